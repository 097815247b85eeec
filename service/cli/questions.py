"""The commands that take a JSON request: the route's request in, and the route's result out."""

from argparse import Namespace
from functools import partial
from typing import Any

from .. import requests, tables
from ..encoding import to_json
from ..requests.base import BaseQuestion, DirectQuestion
from ..requests.parsing import parse_json, validate_fields
from ..settings import Settings
from .arguments import QUESTIONS
from .terminal import CommandError, print_result, progress_bar, read_input, write_output

_FIELDS_OF_A_SITE_SEARCH = {"search", "constraints", "objective"}

_TABLES: dict[tuple[str, str], tables.Table] = {
    ("steady", "week"): tables.week,
    ("transient", "points"): tables.curve,
    ("simulate", "points"): tables.curve,
    ("optimize", "frontier"): tables.frontier,
    ("optimize", "sweep"): tables.sweep,
    ("optimize", "grid"): tables.grid,
    ("site", "stock"): tables.stock_list,
    ("site_optimize", "stock"): tables.stock_list,
    ("site_optimize", "frontier"): tables.site_frontier,
}
_ASKED_FOR_BY = {"week": "include_week", "grid": "include_grid"}


def run(options: Namespace, settings: Settings) -> None:
    """Read the request, solve it, and print the result as the options say."""
    question = _read_question(options, settings)
    table = _table(question, options) if options.output == "csv" else None
    with progress_bar(options.command) as progress:
        if isinstance(question, DirectQuestion):
            result = to_json(question.solve())
        else:
            from .parallel import run_job

            result = to_json(run_job(question, settings, options.workers, progress))
    if table is None:
        print_result(question.kind, result, options.output)
    elif options.headings == "labels":
        from ..labels import fleet_label, site_label

        label = site_label if options.command == "site" else fleet_label
        write_output(tables.to_csv(result, table, label))
    else:
        write_output(tables.to_csv(result, table))


def _read_question(options: Namespace, settings: Settings) -> Any:
    model: type[BaseQuestion] = getattr(requests, f"{options.command.title()}Request")
    body = read_input(options.file, settings, model.size_setting)
    fields = parse_json(body, settings.max_nesting)
    if isinstance(fields, dict):
        asks_for_a_search = not _FIELDS_OF_A_SITE_SEARCH.isdisjoint(fields)
        if options.command == "site" and (options.optimize or asks_for_a_search):
            model = requests.SiteOptimizeRequest
        if options.output == "csv" and (flag := _ASKED_FOR_BY.get(_table_name(options))):
            fields[flag] = True
    question = validate_fields(fields, model)
    question.check_limits(settings)
    return question


def _table_name(options: Namespace) -> str:
    return str(options.table or QUESTIONS[options.command].tables[0])


def _table(question: Any, options: Namespace) -> tables.Table:
    """Choose the table, or refuse before any work is done."""
    name, point = _table_name(options), getattr(options, "point", None)
    if question.kind == "site" and (name == "frontier" or point is not None):
        raise CommandError("Only a search has a frontier. Add --optimize.")
    if question.kind == "simulate" and not {"times", "horizon"} & question.model_fields_set:
        raise CommandError("A simulation has a table only if it is given times or a horizon.")
    if point is None:
        return _TABLES[question.kind, name]
    if name != "stock":
        raise CommandError("--point chooses a stock list, so leave out --table.")
    return partial(tables.stock_list, point=point)

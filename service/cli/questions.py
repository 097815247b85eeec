"""The commands that take a JSON request: the route's request in, and the route's result out."""

from argparse import Namespace
from typing import Any

from ..encoding import to_json
from ..kinds import KINDS, CsvTable, QuestionKind, load
from ..requests.base import DirectQuestion
from ..requests.parsing import parse_json, validate_fields
from ..settings import Settings
from ..tables import to_csv
from .terminal import CommandError, print_result, progress_bar, read_input, write_output


def run(options: Namespace, settings: Settings) -> None:
    """Read the request, solve it, and print the result as the options say."""
    kind = KINDS[options.command]
    body = read_input(options.file, settings, load(kind.request).size_setting)
    answer(kind, parse_json(body, settings.max_nesting), options, settings)


def answer(kind: QuestionKind, fields: Any, options: Namespace, settings: Settings) -> Any:
    """Solve a request, print the result as the options say, and return it."""
    point = getattr(options, "point", None)
    table = _table(kind, options.table, point) if options.output == "csv" else None
    if table and table.asked_for_by and isinstance(fields, dict):
        fields[table.asked_for_by] = True
    question = validate_fields(fields, load(kind.request))
    question.check_limits(settings)
    if table and kind.name == "simulate" and not {"times", "horizon"} & question.model_fields_set:
        raise CommandError("A simulation has a table only if it is given times or a horizon.")
    with progress_bar(options.command) as progress:
        if isinstance(question, DirectQuestion):
            solved: Any = question.solve()
        else:
            from .parallel import run_job

            solved = run_job(question, settings, options.workers, progress)
        result = to_json(solved)
    if table is None:
        print_result(question.kind, result, options.output)
    else:
        label = load(kind.labels) if options.headings == "labels" else None
        write_output(to_csv(result, table.rows_at(point), label))
    return solved


def _table(kind: QuestionKind, name: str | None, point: int | None) -> CsvTable:
    """Choose the table, or refuse before any work is done."""
    table = kind.table(name) if name else kind.tables[0]
    if table is None or (kind.name == "site" and point is not None):
        raise CommandError("Only a search has a frontier. Add --optimize.")
    if point is not None and not table.takes_point:
        raise CommandError("--point chooses a stock list, so leave out --table.")
    return table

"""`sparewise storeroom`: a storeroom's files in, and its stock list out."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from sparewise.core.readers.issues import StoreroomOptions, read_storeroom_files
from sparewise.core.readers.tables import Limits

from ..kinds import KINDS
from ..requests.parsing import parse_json, validate_fields
from ..settings import Settings
from ..storeroom_tables import Record, label, stock_list
from .questions import answer
from .summary import figure_lines, table_lines
from .terminal import CommandError, print_warnings, progress_bar, read_input

_IS_A_REQUEST = re.compile(rb'\s*\{.*"storeroom"\s*:', re.DOTALL)
_FIELDS = {
    "target": ("constraints", "min_fill_rate"),
    "class_target": ("constraints", "classes"),
    "max_purchase": ("constraints", "max_purchase"),
    "max_investment": ("constraints", "max_investment"),
    "holding_rate": ("costs", "holding_rate"),
    "order_cost": ("costs", "order"),
    "backorder_cost": ("costs", "backorder"),
    "review_period": ("storeroom", "review_period"),
}
"""Where each flag goes in the request."""
_TOTALS = ("fill_rate", "unit_fill_rate", "investment", "stock_value", "purchase", "excess_value")


def run(options: Namespace, settings: Settings) -> None:
    """Read the files or a request, plan or measure the levels, and print as the options say."""
    files = [read_input(name, settings, "max_upload_bytes") for name in options.files or [None]]
    reading = {
        name: value
        for name, value in vars(options).items()
        if name in StoreroomOptions.model_fields and value is not None
    }
    fields: Any
    if len(files) == 1 and _IS_A_REQUEST.match(files[0]):
        if reading:
            raise CommandError(f"--{min(reading).replace('_', '-')} is for tables, not for JSON.")
        fields = parse_json(files[0], settings.max_nesting)
    else:
        fields = {"storeroom": _read(files, reading, settings)}
        options.output = options.output or ("summary" if sys.stdout.isatty() else "csv")
    for flag, (block, name) in _FIELDS.items():
        if (value := getattr(options, flag)) is not None and isinstance(
            fields.get(block, {}), dict
        ):
            fields.setdefault(block, {})[name] = value
    if options.objective:
        fields["objective"] = options.objective
    is_search = options.optimize or not {"constraints", "objective"}.isdisjoint(fields)
    result = answer(
        KINDS["storeroom_optimize" if is_search else "storeroom"], fields, options, settings
    )
    print_warnings(result.warnings if options.output == "csv" else ())


def _read(files: list[bytes], reading: Record, settings: Settings) -> Record:
    options = validate_fields(reading, StoreroomOptions)
    limits = Limits(settings.max_upload_rows, settings.max_unpacked_bytes)
    with progress_bar("storeroom"):
        read = read_storeroom_files(files, options, limits)
    print_warnings(read.warnings)
    return dict(read.storeroom)


def brief(result: Record) -> Iterator[str]:
    """Today's totals, their replay, and the items that miss the most issues."""
    yield from figure_lines(result, (*_TOTALS, "cost"), label)
    if (replay := result["replay"]) and replay["issues"]:
        yield f"Replayed on the record, they meet {replay['fill_rate']:.1%} of the issues."
    items = sorted(result["items"], key=lambda item: (item["fill_rate"] - 1) * item["issue_rate"])
    yield from table_lines(items, ("name", "min", "max", "fill_rate", "to_buy", "excess"), label)


def brief_of_search(result: Record) -> Iterator[str]:
    """The plan's totals beside today's, its backtest, and the largest purchases."""
    plan = result["best"] or result["closest"]
    yield "The best levels:" if result["best"] else "No levels meet the targets. The nearest:"
    totals = [
        {"levels": "New", **plan},
        *([{"levels": "Today's", **result["today"]}] if result["today"] else ()),
    ]
    yield from table_lines(totals, ("levels", *_TOTALS), label)
    if backtest := result["backtest"]:
        yield ""
        yield (
            f"Backtest: a plan from the earlier record promised {backtest['promised']:.1%}"
            f" and delivered {backtest['delivered']:.1%} in the rest."
        )
    rows = sorted(stock_list(result), key=lambda row: -(row["outlay"] or 0))
    columns = ("name", "today_min", "today_max", "min", "max", "to_buy", "outlay", "excess")
    yield from table_lines(rows, columns, label)

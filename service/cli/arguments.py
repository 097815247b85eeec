"""The commands and their flags. Only the standard library is imported, so `--help` is instant."""

import os
from argparse import SUPPRESS, Action, ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ..kinds import KINDS

SERVICES = ("serve", "worker")

_MOST_DEFAULT_WORKERS = 4


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    """Read the command line, or print the help or a usage error and exit."""
    parser = ArgumentParser(
        prog="sparewise",
        description="Availability, time to failure and the cheapest mix of spares and repairmen.",
        epilog="Settings are environment variables, such as SPAREWISE_REDIS_URL, "
        "SPAREWISE_DATA_DIR and SPAREWISE_API_KEYS.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    purpose = "the crew and spares that hold on a maintenance log"
    _add_plan(commands.add_parser("plan", help=purpose, description=f"Finds {purpose}."), arguments)
    for name in dict.fromkeys(kind.command for kind in KINDS.values()):
        purpose = KINDS[name].purpose
        description = f"Answers as POST /{name} does, with no server: {purpose}."
        _add_question(commands.add_parser(name, help=purpose, description=description), name)
    purpose = "failure and repair times from work orders"
    _add_fit(commands.add_parser("fit", help=purpose, description=f"Finds {purpose}."), arguments)
    _add_serve(commands.add_parser("serve", help="run the API and job workers"))
    _add_worker(commands.add_parser("worker", help="run job workers only"))

    options = parser.parse_args(arguments)
    if any(getattr(options, name, None) is not None for name in ("table", "headings", "point")):
        if options.output not in (None, "csv"):
            parser.error(f"--{options.output} has no table to choose or shape. Use --csv.")
        options.output = "csv"
    return options


def _add_question(command: ArgumentParser, name: str) -> None:
    offered = [table for kind in KINDS.values() if kind.command == name for table in kind.tables]
    tables = list(dict.fromkeys(table.name for table in offered))
    if name == "storeroom":
        _add_storeroom(command)
    elif name == "site":
        _add_site(command)
    else:
        _add_input(command, "REQUEST.json")
    _add_output(command, has_tables=bool(tables))
    if tables:
        command.add_argument("--table", choices=tables, help=f"as CSV (default: {tables[0]})")
        command.add_argument(
            "--headings",
            choices=("fields", "labels"),
            help="head the columns for programs or for people (default: fields)",
        )
    if any(table.takes_point for table in offered):
        command.add_argument(
            "--point",
            type=_whole_number(0, 1_000_000),
            metavar="N",
            help="the stock at this point of a search's frontier (default: its plan)",
        )
    if KINDS[name].is_job:
        _add_processes(command)


def _add_processes(command: ArgumentParser) -> None:
    command.add_argument(
        "--workers",
        type=_whole_number(1, 1_000),
        default=_cores(),
        metavar="N",
        help="processes for long work (default: one for each core, here %(default)s)",
    )


def _add_site(command: ArgumentParser) -> None:
    text = "a JSON request or a parts list (default, or -: standard input)"
    command.add_argument("file", nargs="?", metavar="FILE", help=text)
    text = "search as /site/optimize does (default: if there is a target, search or objective)"
    command.add_argument("--optimize", action="store_true", help=text)
    for flag, kind, value, text in (
        ("--parts", str, "LIST", "a parts list, for a request that has the fleets and crews"),
        ("--target", _share, "SHARE", "of each fleet running, or with no fleets of demands met"),
        ("--max-purchase", float, "MONEY", "the most to spend now"),
        ("--sheet", str, "NAME", "the list's sheet"),
        ("--encoding", str, "NAME", "of the list's text"),
    ):
        command.add_argument(flag, type=kind, metavar=value, help=text)
    for flag, each, value, text in (
        ("--fleet", _size, "NAME=N", "the machines of a fleet that the list names"),
        ("--crew", _size, "NAME=N", "the repairmen of a crew, who work round the clock"),
        ("--columns", str, "FIELD=HEADER", "a column of the list"),
    ):
        command.add_argument(
            flag, type=each, action="append", metavar=value, help=f"{text}; repeat it for more"
        )


def _add_storeroom(command: ArgumentParser) -> None:
    text = "an item list and its issues, or a JSON request (default: standard input)"
    command.add_argument("files", nargs="*", metavar="FILE", help=text)
    command.epilog = (
        "With a target or a budget it finds the best levels, and else it measures today's. From "
        "tables, a pipe gets the stock list as CSV."
    )
    command.add_argument("--optimize", action="store_true", help="find the best levels by cost")
    for flag, kind, value, text in (
        ("--target", _share, "SHARE", "of issues to meet at once, as 0.95 or 95%%"),
        ("--max-purchase", float, "MONEY", "the most to spend now"),
        ("--max-investment", float, "MONEY", "the most for the sum of price times max"),
        ("--objective", str, "NAME", "min_cost, min_investment or max_fill_rate"),
        ("--holding-rate", _share, "SHARE", "of its price that stock costs a year (default: 0.2)"),
        ("--order-cost", float, "MONEY", "of placing one order"),
        ("--backorder-cost", float, "MONEY", "of one unit short for one unit of time"),
        ("--review-period", float, "TIME", "between checks of the stock (default: 0)"),
        ("--time-unit", str, "UNIT", "of every time (default: a table's period, or day)"),
        ("--default-price", float, "MONEY", "for items that have none"),
        ("--default-lead-time", float, "TIME", "for items that have none"),
        ("--observed-from", str, "DATE", "the record's first day"),
        ("--observed-to", str, "DATE", "the record's last day"),
        ("--date-order", str, "ORDER", "dmy, mdy or ymd"),
        ("--encoding", str, "NAME", "of a text file"),
    ):
        command.add_argument(flag, type=kind, metavar=value, help=text)
    for flag, each, value, text in (
        ("--class-target", _class_target, "CLASS=SHARE", "a target for one class of items"),
        ("--columns", str, "FIELD=HEADER", "a column of the item list"),
        ("--issue-columns", str, "FIELD=HEADER", "a column of the issues"),
        ("--issue-types", str, "TYPE", "a movement type that is an issue"),
        ("--return-types", str, "TYPE", "a movement type that takes one back"),
        ("--sheets", str, "NAME", "a sheet to read"),
    ):
        command.add_argument(
            flag, type=each, action="append", metavar=value, help=f"{text}; repeat it for more"
        )


def _add_plan(command: ArgumentParser, arguments: Sequence[str]) -> None:
    command.add_argument("file", nargs="?", metavar="LOG", help="default, or -: standard input")
    kind: Callable[[str], float]
    for flag, kind, value, text in (
        ("--target", _share, "SHARE", "of the time in which enough machines run, as 0.98 or 98%%"),
        ("--spare-price", float, "PRICE", "what one spare machine costs to buy"),
        ("--pay", float, "PRICE", "what one repairman costs for an hour on duty"),
    ):
        is_needed = "--list-options" not in arguments
        command.add_argument(flag, type=kind, metavar=value, required=is_needed, help=text)
    for flag, kind, value, text in (
        ("--confidence", _share, "SHARE", "the least chance of meeting the target (default: 0.9)"),
        ("--min-operating", int, "N", "how many machines are enough (default: all)"),
        (
            "--holding-rate",
            _share,
            "SHARE",
            "of its price that a spare costs a year (default: 0.2)",
        ),
    ):
        command.add_argument(flag, type=kind, metavar=value, help=text)
    for flag, text in (
        ("--machines", "the machines that should be running (default: those in the log)"),
        ("--repairmen", "today's crew, to replay it beside the plan"),
        ("--spares", "today's spare machines (default: 0)"),
    ):
        command.add_argument(flag, action=_FitOption, metavar="N", help=text)
    text = "plan each group of this column as a fleet, and print one table as CSV"
    command.add_argument("--group-column", action=_FitOption, metavar="HEADER", help=text)
    command.add_argument(
        "--json", dest="output", action="store_const", const="json", help="print the whole result"
    )
    _add_processes(command)
    _add_fit_options(command, arguments)


def _add_fit(command: ArgumentParser, arguments: Sequence[str]) -> None:
    _add_input(command, "FILE")
    _add_output(command, has_tables=False)
    _add_fit_options(command, arguments)


def _add_fit_options(command: ArgumentParser, arguments: Sequence[str]) -> None:
    """Take any other flag as an option of /fit, which is then checked as the route checks it."""
    command.add_argument("--list-options", action="store_true", help="describe every option")
    command.epilog = "Each option of /fit is a flag, such as --machines 40 --time-unit day."
    command.set_defaults(fit_options={})
    for flag in (each.partition("=")[0] for each in arguments if each.startswith("--")):
        with suppress(ArgumentError, ValueError):  # It is known already, or is a bare --.
            command.add_argument(flag, action=_FitOption, metavar="VALUE", help=SUPPRESS)


def _add_input(command: ArgumentParser, file: str) -> None:
    command.add_argument("file", nargs="?", metavar=file, help="default, or -: standard input")


def _add_output(command: ArgumentParser, has_tables: bool) -> None:
    purposes = {
        "summary": "print for people (default on a terminal)",
        "json": "print the whole result (default in a pipe)",
    } | ({"csv": "print a table"} if has_tables else {})
    outputs = command.add_mutually_exclusive_group()
    for name, text in purposes.items():
        outputs.add_argument(
            f"--{name}", dest="output", action="store_const", const=name, help=text
        )


def _add_serve(command: ArgumentParser) -> None:
    command.add_argument("--host", default="127.0.0.1", help="the address (default: %(default)s)")
    command.add_argument(
        "--port",
        type=_whole_number(0, 65_535),
        default=8000,
        help="the port, or 0 for any free one (default: %(default)s)",
    )
    command.add_argument(
        "--workers",
        type=_whole_number(0, 1_000),
        default=min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS),
        metavar="N",
        help="job workers, or 0 for the API alone (default here: %(default)s)",
    )


def _add_worker(command: ArgumentParser) -> None:
    command.add_argument(
        "--workers",
        type=_whole_number(1, 1_000),
        default=1,
        metavar="N",
        help="job workers, each of which uses one core (default: %(default)s)",
    )


class _FitOption(Action):
    def __call__(self, parser: ArgumentParser, options: Namespace, value: Any, *_: Any) -> None:
        if options.fit_options.setdefault(self.dest, value) != value:
            raise ArgumentError(self, "is given twice. Keep one.")


class _Version(Action):
    """Reads the version only if asked, since that takes longer than all the rest."""

    def __call__(self, parser: ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(parser.prog, version("sparewise"))
        parser.exit()


def _cores() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _share(text: str) -> float:
    try:
        return float(text[:-1] + "e-2" if text.endswith("%") else text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a share such as 0.98 or 98%") from None


def _class_target(text: str) -> dict[str, object]:
    name, equals, share = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not a class and a share, such as critical=99%")
    return {"name": name, "min_fill_rate": _share(share)}


def _size(text: str) -> tuple[str, int]:
    name, _, size = text.rpartition("=")
    if not (name and size.isdecimal()):
        raise ArgumentTypeError(f"{text!r} is not a name and a number, such as Trams=24")
    return name, int(size)


def _whole_number(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise ArgumentTypeError(f"{text!r} is not a number from {least} to {most}")
        return int(text)

    return read

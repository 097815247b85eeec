"""The `sparewise` command."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version

_MOST_DEFAULT_WORKERS = 4


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    # One process takes one core. More threads would only fight the workers for theirs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return _run(options)
    except KeyboardInterrupt:
        return 0


def _run(options: argparse.Namespace) -> int:
    # Imported only now, so that --help answers at once.
    from .errors import ServiceError
    from .processes import serve

    try:
        if options.command == "serve":
            serve.serve(options.host, options.port, options.workers)
        else:
            serve.work(options.workers)
    except ServiceError as error:
        print(f"sparewise: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sparewise",
        description="Availability, time to failure and the cheapest mix of spares and repairmen.",
        epilog="Settings are environment variables, such as SPAREWISE_REDIS_URL, "
        "SPAREWISE_DATA_DIR and SPAREWISE_API_KEYS.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('sparewise')}")
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="run the API and job workers")
    serve.add_argument("--host", default="127.0.0.1", help="the address (default: %(default)s)")
    serve.add_argument(
        "--port",
        type=_whole_number(0, 65_535),
        default=8000,
        help="the port, or 0 for any free one (default: %(default)s)",
    )
    serve.add_argument(
        "--workers",
        type=_whole_number(0, 1_000),
        default=min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS),
        metavar="N",
        help="job workers, or 0 for the API alone (default here: %(default)s)",
    )

    worker = commands.add_parser("worker", help="run job workers only")
    worker.add_argument(
        "--workers",
        type=_whole_number(1, 1_000),
        default=1,
        metavar="N",
        help="job workers, each of which uses one core (default: %(default)s)",
    )
    return parser


def _whole_number(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"{text!r} is not a number from {least} to {most}")
        return int(text)

    return read

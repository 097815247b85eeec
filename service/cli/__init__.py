"""The `sparewise` command. Each module is imported only once it is needed, to start quickly."""

import atexit
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from .arguments import SERVICES, parse_arguments

_REFUSED, _INTERRUPTED, _READER_LEFT = 1, 130, 141
_READ_FILES = ("fit", "plan", "site", "storeroom")
"""Each of these commands has a module of its name. The others take only a JSON request."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
    # One process takes one core. More threads would only fight the workers for theirs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if options.command not in SERVICES:
        _collect_less_garbage()
    try:
        return _run(options)
    except KeyboardInterrupt:
        return 0 if options.command in SERVICES else _INTERRUPTED
    except BrokenPipeError:  # As under `| head`. Python would try to flush again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _READER_LEFT


def _collect_less_garbage() -> None:
    """Searching what the imports made, as they go and at the exit, takes a fifth of a short run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _run(options: Namespace) -> int:
    from sparewise.core.errors import SparewiseError

    from ..settings import read_settings
    from .terminal import print_refusal

    try:
        if options.command in SERVICES:
            _serve(options)
        else:
            module = options.command if options.command in _READ_FILES else "questions"
            import_module(f".{module}", __name__).run(options, read_settings())
    except SparewiseError as error:
        print_refusal(error)
        return _REFUSED
    return 0


def _serve(options: Namespace) -> None:
    from ..processes import serve

    if options.command == "serve":
        serve.serve(options.host, options.port, options.workers)
    else:
        serve.work(options.workers)

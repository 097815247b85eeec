"""Compiling the solvers at a first start: once, and on two cores. Run as a program, it helps."""

import gc
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..kinds import load
from ..warm_up import SOLVERS, WarmUp
from .supervisor import PYTHON

_LOADING_SECONDS = 2
"""A solver that takes more processor time than this is being compiled, not loaded from disk."""

_PROGRAM = [*PYTHON, "-m", "sparewise.service.processes.precompile"]


@contextmanager
def second_core(warm_up: WarmUp) -> Iterator[None]:
    """Have another process compile from the last solver on, for `warm_up` to find on disk."""
    leaving = threading.Event()

    def is_compiling() -> bool:
        pending, since = warm_up.pending, time.process_time()
        while pending and not leaving.wait(0.1):
            if pending != warm_up.pending:
                pending, since = warm_up.pending, time.process_time()
            elif time.process_time() - since > _LOADING_SECONDS:
                return True
        return False

    def help_until_done() -> None:
        if (os.cpu_count() or 1) == 1 or not is_compiling():
            return
        # It can fail or be cut short at no cost: a kernel that is not on disk is compiled.
        with subprocess.Popen([*_PROGRAM, "backwards"], stderr=subprocess.DEVNULL) as process:
            while not (warm_up.done.is_set() or leaving.wait(0.1)):
                pass
            process.kill()

    thread = threading.Thread(target=help_until_done)
    try:
        thread.start()
        yield
    finally:
        leaving.set()
    thread.join()


def compile_elsewhere() -> None:
    """Leave the solvers on disk for the workers, without keeping them in this process's memory."""
    subprocess.run(_PROGRAM, check=True)


def _main() -> None:
    gc.set_threshold(200_000)
    if sys.argv[1:] == ["backwards"]:
        for module in reversed(SOLVERS.values()):
            load(module).warm_up()
    else:
        with second_core(warm_up := WarmUp()):
            warm_up.run()


if __name__ == "__main__":
    _main()

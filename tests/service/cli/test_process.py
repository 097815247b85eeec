"""The command as a process: what it imports, its terminal, its workers and how it ends."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress
from functools import partial

import psutil
import pytest

from sparewise.service.cli import parallel
from sparewise.service.cli.terminal import Progress
from sparewise.service.examples import FOLDER
from sparewise.service.requests import OptimizeRequest
from sparewise.service.settings import Settings
from tests.fleets import plain
from tests.servers import SPAREWISE, START_SECONDS, environment, is_alive, wait_for
from tests.service.searches import long_search, undisturbed

ENDLESS = {"fleet": plain(20, repairmen=3), "precision": 1e-4, "max_events": 10**9}


def packages_imported_by(*arguments):
    program = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from sparewise.service.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, *arguments]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


@pytest.mark.parametrize("arguments", ["--help", "--version", "steady --help", "fit --help"])
def test_help_imports_nothing_heavy(arguments):
    assert not packages_imported_by(*arguments.split()) & {"numpy", "numba", "pydantic"}


def test_a_question_imports_neither_the_server_nor_another_solver():
    others = {f"sparewise.core.{name}" for name in ("diffusion", "search", "simulation")}
    imported = packages_imported_by("steady", FOLDER / "bus-depot.steady.json")
    assert "sparewise.core.fleet.steady" in imported
    assert not imported & {"fastapi", "starlette", "redis", "dramatiq", *others}


def test_several_workers_give_the_same_result(monkeypatch):
    monkeypatch.setattr(parallel, "_WORTH_SHARING_SECONDS", 0)
    request, progress = long_search(scenarios=3, machines=100), Progress()
    result = parallel.run_job(OptimizeRequest(**request), Settings(), 2, progress)
    assert json.loads(result.model_dump_json()) == undisturbed(request)
    assert progress.done == progress.total


@contextmanager
def on_a_terminal(*arguments):
    """Yield the process, and a function that returns all that it has shown."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    shown = bytearray()

    def screen():
        while select.select([ours], [], [], 0)[0]:
            shown.extend(os.read(ours, 65_536))
        return shown.decode(errors="replace")

    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    command = [*SPAREWISE, *map(str, arguments)]
    # A test run in the background ignores Ctrl-C, and would pass that on. A terminal does not.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, env=environment(), start_new_session=True, preexec_fn=heed_ctrl_c, **streams
    ) as process:
        try:
            yield process, screen
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            os.close(ours)
            os.close(theirs)


def test_a_terminal_gets_the_summary():
    with on_a_terminal("steady", FOLDER / "bus-depot.steady.json") as (process, screen):
        assert process.wait(START_SECONDS) == 0
        assert "Mean wait for a repairman" in screen()


def test_long_work_shows_a_bar_and_ctrl_c_ends_it_all(tmp_path):
    (tmp_path / "endless.json").write_text(json.dumps(ENDLESS))
    with on_a_terminal("simulate", tmp_path / "endless.json", "--workers", 2) as (process, screen):
        wait_for(lambda: "%|" in screen(), START_SECONDS)
        wait_for(lambda: len(psutil.Process(process.pid).children()) >= 2)
        children = psutil.Process(process.pid).children()
        os.killpg(process.pid, signal.SIGINT)  # As a terminal sends it.
        assert process.wait(60) == 130
        wait_for(lambda: not any(map(is_alive, children)))
        assert "Traceback" not in screen()
        assert "Warning" not in screen()


def test_a_reader_that_leaves_early_is_no_fault():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*SPAREWISE, "steady"], **pipes) as process:
        process.stdout.close()
        _, errors = process.communicate(json.dumps({"fleet": plain()}).encode())
    assert (process.returncode, errors) == (141, b"")

"""Runs a job's steps, or other tasks, on this machine's cores, with no store."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any, TypeAlias

from pydantic import BaseModel

from sparewise.core.plans import Json

from ..requests import JobQuestion
from ..requests.base import checked_seconds
from ..settings import Settings
from .terminal import CommandError, Progress

_Work: TypeAlias = Callable[[Any], Any]

_WORTH_SHARING_SECONDS = 2.0
"""A process takes about a second to start."""

_work_of_process: _Work


def run_job(
    question: JobQuestion, settings: Settings, workers: int, progress: Progress
) -> BaseModel:
    """Do all of a job's steps. The result is the same for any number of workers."""
    plan = question.plan()
    progress.total = plan.total
    outputs: list[Json] = []
    is_shared = checked_seconds(plan, settings) > _WORTH_SHARING_SECONDS and workers > 1
    start = partial(_step_runner, question)
    with processes(start, workers) if is_shared else nullcontext(partial(map, plan.run)) as run:
        while steps := plan.next_steps(outputs):
            for step, output in zip(steps, run([step.instruction for step in steps]), strict=True):
                outputs.append(output)
                progress.done += step.size
    return plan.result(outputs)


def _step_runner(question: JobQuestion) -> _Work:
    return question.plan().run


@contextmanager
def processes(
    start: Callable[[], _Work], count: int
) -> Iterator[Callable[[list[Any]], Iterable[Any]]]:
    """Give a `map` over processes, each of which calls `start` once for the function to apply."""
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, context, _start_worker, (start,))

    def run(tasks: list[Any]) -> Iterable[Any]:
        with _interrupts_held():  # Workers start here.
            futures = [pool.submit(_do, task) for task in tasks]
        return (future.result() for future in futures)

    on_sigterm = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield run
    except BrokenExecutor:
        raise CommandError(
            "A worker process died. If memory ran out, use fewer --workers."
        ) from None
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown()
        signal.signal(signal.SIGTERM, on_sigterm)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C, which would leave a worker half started. New workers never get it."""
    held: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, usual)
        if held:
            signal.raise_signal(signal.SIGINT)


def _start_worker(start: Callable[[], _Work]) -> None:
    global _work_of_process
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    _work_of_process = start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do(task: object) -> Any:
    return _work_of_process(task)

"""Cooperative stopping: long solvers call `checkpoint` about ten times a second."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sparewise.core.errors import StoppedError

_should_stop: ContextVar[Callable[[], bool]] = ContextVar("should_stop", default=lambda: False)


@contextmanager
def stop_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Make solvers called in this block raise `StoppedError` once `should_stop()` is true."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)


def checkpoint() -> None:
    """Raise `StoppedError` if the caller no longer wants the answer."""
    if _should_stop.get()():
        raise StoppedError

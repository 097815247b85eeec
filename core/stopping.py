"""Cooperative stopping: long solvers call `checkpoint` about ten times a second."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from typing import Any

from numpy.typing import NDArray

from sparewise.core.errors import StoppedError

_NUMBERS_PER_SLICE = 20_000

_should_stop: ContextVar[Callable[[], bool]] = ContextVar("should_stop", default=lambda: False)


@contextmanager
def stop_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Make solvers called in this block raise `StoppedError` once `should_stop()` is true."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)


def in_slices(values: NDArray[Any]) -> Any:
    """Iterate over `values.tolist()`, letting other threads run and the work be stopped."""

    def slices() -> Iterator[list[Any]]:
        step = 1 + _NUMBERS_PER_SLICE // values[0].size
        for start in range(0, len(values), step):
            checkpoint()
            yield values[start : start + step].tolist()

    return chain.from_iterable(slices())


def checkpoint() -> None:
    """Raise `StoppedError` if the caller no longer wants the answer."""
    if _should_stop.get()():
        raise StoppedError

"""Long work, cut into short steps that may run anywhere, in any order and more than once.

Stopping is cooperative: a solver that can run long calls `checkpoint` about ten times a second.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from numpy.typing import NDArray

from .errors import StoppedError

Json: TypeAlias = Any
"""What `json.dumps` and `json.loads` carry unchanged, infinities included."""

Result_co = TypeVar("Result_co", covariant=True)

_NUMBERS_PER_SLICE = 20_000

_should_stop: ContextVar[Callable[[], bool]] = ContextVar("should_stop", default=lambda: False)


class Step(NamedTuple):
    """About a second of work, or less."""

    instruction: Json
    size: int
    """Its share of the plan's `total`."""


class Plan(Protocol[Result_co]):
    """Work that goes in rounds of independent steps.

    A plan keeps no state and is cheap to make: each method is a pure function of the question and
    its arguments. `outputs` always holds the output of every step so far, in the order planned.
    """

    @property
    def total(self) -> int:
        """The most that the sizes of all steps can add up to."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""

    def run(self, instruction: Json) -> Json:
        """Do one step."""

    def result(self, outputs: Sequence[Json]) -> Result_co:
        """Assemble the answer."""


def run_plan(plan: Plan[Result_co]) -> Result_co:
    """Do all of a plan here and now."""
    outputs: list[Json] = []
    while steps := plan.next_steps(outputs):
        for step in steps:
            checkpoint()
            outputs.append(plan.run(step.instruction))
    return plan.result(outputs)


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

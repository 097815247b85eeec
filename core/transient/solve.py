"""The exact answer over time for exponential times."""

from collections.abc import Iterator, Sequence
from numbers import Real

import numpy as np

from ..errors import InvalidInputError, WorkLimitError
from ..kernels import Floats
from ..model.chain import chain_of
from ..model.fleet import Fleet
from ..model.measures import Report
from ..model.notices import ASSUMED_EXPONENTIAL, advise
from ..plans import checkpoint, in_slices
from ..records import LARGEST
from ..steady.mttf import time_to_failure
from .curves import Curves, curves_of
from .results import TransientPoint, TransientResult

MOST_TIMES = 100_000
MOST_STATE_PROBABILITIES = 10_000_000


def solve_transient(
    fleet: Fleet,
    times: Sequence[float],
    *,
    initial_failed: int = 0,
    include_state_probabilities: bool = False,
) -> TransientResult:
    """Find how a fleet that starts with `initial_failed` units failed stands at each of `times`.

    Times are in the fleet's `time_unit`, in any order. Every probability above 1e-30 has a
    relative error below 1e-6. Raises `WorkLimitError` where that would take too long.
    """
    _check_times(times)
    fleet = fleet.canonical()
    chain, report = chain_of(fleet), Report()
    start = _checked_start(initial_failed, chain.layout.top)
    if include_state_probabilities:
        _check_size(len(times), chain.layout.top + 1)

    rising, order = np.unique(np.array(times, float) + 0.0, return_inverse=True)
    curves = curves_of(chain, rising, start, include_state_probabilities)
    points = list(_points(rising, curves))
    mttf = report.mttf(*time_to_failure(chain, start))
    warnings = advise(fleet, chain.layout, chain.extra_starts) + report.warnings
    return TransientResult(
        time_unit=fleet.time_unit,
        warnings=warnings if fleet.is_exponential else [ASSUMED_EXPONENTIAL, *warnings],
        points=[points[index] for index in order.tolist()],
        **mttf,
    )


def _points(times: Floats, curves: Curves) -> Iterator[TransientPoint]:
    fields = {"time": times, **curves._asdict()}
    columns = {name: in_slices(column) for name, column in fields.items() if column is not None}
    for row in zip(*columns.values(), strict=True):
        checkpoint()
        yield TransientPoint(**dict(zip(columns, row, strict=True)))


def _check_times(times: Sequence[float]) -> None:
    if len(times) == 0:
        raise InvalidInputError("times is empty. Give at least one time.", "times")
    if len(times) > MOST_TIMES:
        raise WorkLimitError(
            f"There are {len(times):,} times, above the limit of {MOST_TIMES:,}. Ask for fewer.",
            "times",
        )
    for index, time in enumerate(times):
        if not (_is_number(time) and 0 <= time <= LARGEST):
            raise InvalidInputError(
                f"{time!r} is not a time since the start. Use a number from 0 to {LARGEST}.",
                *("times", index),
            )


def _checked_start(initial_failed: int, top: int) -> int:
    if not (_is_number(initial_failed) and 0 <= initial_failed <= top and initial_failed % 1 == 0):
        raise InvalidInputError(
            f"initial_failed is {initial_failed!r}, but at most {top} units of this fleet can be "
            f"failed at once. Use a whole number from 0 to {top}.",
            "initial_failed",
        )
    return int(initial_failed)


def _check_size(times: int, states: int) -> None:
    if times * states > MOST_STATE_PROBABILITIES:
        raise WorkLimitError(
            f"{times:,} times with {states:,} states each make {times * states:,} state "
            f"probabilities, above the limit of {MOST_STATE_PROBABILITIES:,}. Ask for at most "
            f"{MOST_STATE_PROBABILITIES // states:,} times, or leave them out.",
            "include_state_probabilities",
        )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)

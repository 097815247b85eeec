"""The exact answer over time for exponential times."""

from collections.abc import Iterator, Sequence

import numpy as np

from ... import machine_time
from ...errors import InvalidInputError, WorkLimitError
from ...kernels import Floats
from ...model.week import StartAt, Week
from ...plans import checkpoint, in_slices
from ...records import LARGEST
from ..model.chain import build_chain, layout_of
from ..model.fleet import Fleet
from ..model.measures import Report
from ..model.notices import ASSUMED_EXPONENTIAL, advice_for
from ..model.rules import Design, Rules, design_of, rules_of
from ..model.times import checked_start, in_unit, is_number
from ..steady import check_week, mttf_of, seconds_for
from ..steady.cycle import plain_design
from .curves import Curves, curves_of, unreliability_at
from .notices import unused_sample_sizes
from .results import TransientPoint, TransientResult
from .weekly_curves import weekly_curves, weekly_unreliability_at

MOST_TIMES = 100_000
MOST_STATE_PROBABILITIES = 10_000_000


def solve_transient(
    fleet: Fleet,
    times: Sequence[float],
    *,
    initial_failed: int = 0,
    start_at: StartAt | None = None,
    include_state_probabilities: bool = False,
) -> TransientResult:
    """Find how a fleet stands at later times, exactly if its times are exponential.

    Every probability above 1e-30 has a relative error below 1e-6.

    Args:
        fleet: The machines, spares and crew, with their hours if they keep any.
        times: The times since the start, in the fleet's `time_unit` and in any order.
        initial_failed: The units that are failed at the start.
        start_at: The moment of the week at which it starts. Default: Monday at 00:00.
        include_state_probabilities: Also give the chance of each number of units failed.

    Returns:
        A point for each time, and the mean time to the first outage.

    Raises:
        InvalidInputError: If a time or the start is impossible, or there is overtime.
        WorkLimitError: If the answer would be too large, or take too long.
    """
    _check_times(times := in_unit(times, fleet.time_unit))
    fleet, report = fleet.canonical(), Report()
    rules, design = rules_of(fleet), design_of(fleet)
    check_week(fleet, design)
    week, top = fleet.week(start_at) if fleet.has_week else None, layout_of(rules, design).top
    start = checked_start(initial_failed, top)
    if include_state_probabilities:
        _check_size(len(times), top + 1)

    rising, order = np.unique(np.array(times, float) + 0.0, return_inverse=True)
    if plain := plain_design(design, week):
        curves = curves_of(build_chain(rules, plain), rising, start, include_state_probabilities)
    else:
        assert week is not None
        curves = weekly_curves(rules, design, week, rising, start, include_state_probabilities)
    points = list(_points(rising, curves))
    mttf = report.mttf(*mttf_of(rules, design, week, start))
    warnings = advice_for(fleet, rules, design, week=week, start_at=start_at)
    warnings += [*unused_sample_sizes(fleet), *report.warnings]
    return TransientResult(
        time_unit=fleet.time_unit,
        warnings=warnings if fleet.is_exponential else [ASSUMED_EXPONENTIAL, *warnings],
        points=[points[index] for index in order.tolist()],
        **mttf,
    )


def outage_by(rules: Rules, design: Design, week: Week | None, time: float) -> tuple[float, float]:
    """Return the chances of an outage by `time` and of none, from no failed units.

    Time 0 is the start of the `week`, which is None for a fleet that keeps no hours. Each chance is
    summed by itself, so the smaller keeps its digits. Raises `WorkLimitError`.
    """
    if plain := plain_design(design, week):
        return unreliability_at(build_chain(rules, plain), time)
    assert week is not None
    return weekly_unreliability_at(rules, design, week, time)


def outage_seconds(rules: Rules, design: Design, week: Week | None, time: float) -> float:
    """Estimate the work of `outage_by`, in seconds on one core."""
    if week is None or plain_design(design, week):
        units = rules.machines + design.warm_spares + design.cold_spares
        return machine_time.MISSION_DESIGN + units * machine_time.MISSION_STATE
    return seconds_for(rules, design, week) * min(0.2 + time / week.durations.sum() / 10, 3)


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
        if not (is_number(time) and 0 <= time <= LARGEST):
            raise InvalidInputError(
                f"{time!r} is not a time since the start. Use a number from 0 to {LARGEST}.",
                *("times", index),
            )


def _check_size(times: int, states: int) -> None:
    if times * states > MOST_STATE_PROBABILITIES:
        raise WorkLimitError(
            f"{times:,} times with {states:,} states each make {times * states:,} state "
            f"probabilities, above the limit of {MOST_STATE_PROBABILITIES:,}. Ask for at most "
            f"{MOST_STATE_PROBABILITIES // states:,} times, or leave them out.",
            "include_state_probabilities",
        )

"""What a crew and a stock would have done in a fleet's own past."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from ... import machine_time
from ...errors import WorkLimitError
from ...kernels import Floats, Integers
from ...model.history import History
from ...model.week import Week
from ...records import SECONDS
from ..model.costs import Costs, breakdown, check_costs, total_cost
from ..model.fleet import Fleet
from .inputs import ReplayFleet, ReplayRepair, obstacles
from .notices import undefined, waiting_counted_twice
from .results import FailedPoint, ReplayMeasures, ReplayMonth, ReplayResult, Shortage
from .tally import Replayed, Tally, finishes_repairs, first_down, replayed
from .timeline import Timeline

MOST_SHORTAGES, CHART_PARTS = 10, 1_000
MOST_HANDOVERS = 20_000_000
"""The changes of shift in a history times the repairmen who may be at work at each."""


def replay(history: History, fleet: Fleet, costs: Costs | None = None) -> ReplayResult:
    """Run the failures that a fleet really had past a crew and a stock of spares.

    Nothing is failed at the start. Each failure happens when it did, and the crew mends them in
    order of arrival, in its shifts, each in the time that it took.

    Args:
        history: The failures and repairs, as `fit` gives them with `include_history`.
        fleet: The crew, the spares and the hours. Its failure and repair times are not used, and
            a `ReplayFleet` needs none.
        costs: Prices. With them the result has `cost` and `cost_breakdown`.

    Raises:
        InvalidInputError: If the fleet is of another size than the history's, or has a rule that
            would have changed its failures or repairs, such as warm spares.
    """
    check_replay(history, fleet, costs)
    timeline, spares = Timeline.of(history), fleet.stock.cold
    months, month_ends = _months(timeline)
    run = replayed(timeline, fleet.week(), month_ends, finishes=finishes_repairs(fleet))
    means = Tally(run).means(fleet, spares)
    amounts = breakdown(costs, fleet.time_unit, defaultdict(float, means), []) if costs else None
    is_down = run.steps.failed >= first_down(fleet, spares)
    return ReplayResult(
        time_unit=fleet.time_unit,
        warnings=[*waiting_counted_twice(history, means), *undefined(means)],
        measures=ReplayMeasures.of(means),
        cost=None if amounts is None else total_cost(amounts),
        cost_breakdown=amounts,
        months=_by_month(run, months, month_ends, run.operating * is_down),
        shortages=_shortages(run, fleet, np.flatnonzero(is_down)),
        failed=_chart(run, SECONDS[fleet.time_unit]),
    )


def check_replay(history: History, fleet: Fleet, costs: Costs | None) -> None:
    """Refuse what cannot be replayed."""
    for obstacle in obstacles(history, fleet):
        raise obstacle
    check_costs(costs, fleet)
    if (handovers := _handovers(history, fleet.week())) > MOST_HANDOVERS:
        raise WorkLimitError(
            f"The shifts change too often for so long a history: {handovers:,.0f} repairs may be "
            f"handed over, past the limit of {MOST_HANDOVERS:,}. Replay a shorter period.",
            *("history", "span"),
        )


def replay_seconds(history: History, week: Week) -> float:
    """Estimate the work of one replay."""
    failures = machine_time.REPLAYED_FAILURE * len(history.failed_at)
    handovers = machine_time.REPLAYED_HANDOVER * _handovers(history, week)
    return machine_time.REPLAY + failures + handovers


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    history = History(span=1, starts_on="2025-01-01", machines=1, failed_at=[], repair_time=[])
    replay(history, ReplayFleet(machines=1, repair=ReplayRepair(repairmen=1)))


def _handovers(history: History, week: Week) -> float:
    weeks = history.span * SECONDS[history.time_unit] / SECONDS["week"]
    at_work = np.minimum(week.repairmen, len(history.failed_at))
    shrinks = at_work > np.roll(at_work, -1)
    return weeks * float(at_work[shrinks].sum() + 5 * len(at_work))


def _months(timeline: Timeline) -> tuple[list[str], Floats]:
    """Return the name and the end of each calendar month."""
    start = np.datetime64(timeline.start, "us")
    months = start.astype("M8[M]") + np.arange(int(timeline.span / SECONDS["day"] / 28) + 2)
    ends = (months + 1 - start) / np.timedelta64(1, "s")
    count = ends.searchsorted(timeline.span * (1 - 1e-12)) + 1
    return months[:count].astype(str).tolist(), np.append(ends[: count - 1], timeline.span)


def _by_month(run: Replayed, months: list[str], ends: Floats, down: Floats) -> list[ReplayMonth]:
    firsts = run.steps.ends.searchsorted(np.append(0, ends[:-1]), side="right")
    operating, down = (np.add.reduceat(each, firsts).tolist() for each in (run.operating, down))
    failed_at = run.timeline.failed_at
    failures = np.diff(failed_at.searchsorted(ends[:-1]), prepend=0, append=len(failed_at))
    return [
        ReplayMonth(month=month, failures=count, availability=1 - lost / time if time else None)
        for month, count, lost, time in zip(months, failures.tolist(), down, operating, strict=True)
    ]


def _shortages(run: Replayed, fleet: Fleet, down_steps: Integers) -> list[Shortage]:
    if not len(down_steps):
        return []
    begins = np.flatnonzero(np.diff(down_steps, prepend=-2) > 1)
    firsts, lasts = down_steps[begins], down_steps[np.roll(begins, -1) - 1]
    lost = np.add.reduceat(run.operating[down_steps], begins)
    tenth = np.partition(lost, -min(MOST_SHORTAGES, len(lost)))[-MOST_SHORTAGES:].min()
    long = np.flatnonzero((lost >= tenth) & (lost > 0))
    ends, failed = run.steps.ends, run.steps.failed
    return [
        Shortage(
            start=run.timeline.date_at(ends[firsts[k] - 1] if firsts[k] else 0),
            end=run.timeline.date_at(ends[lasts[k]]),
            duration=lost[k] / SECONDS[fleet.time_unit],
            most_short=min(
                int(failed[firsts[k] : lasts[k] + 1].max()) - fleet.stock.cold, fleet.machines
            ),
        )
        for k in long[np.argsort(-lost[long], kind="stable")[:MOST_SHORTAGES]]
    ]


def _chart(run: Replayed, unit: float) -> list[FailedPoint]:
    starts, failed = np.append(0, run.steps.ends), run.steps.failed
    kept = np.flatnonzero(np.diff(failed, prepend=-1))
    if len(kept) >= 2 * CHART_PARTS:
        edges = np.unique(starts.searchsorted(np.linspace(0, starts[-1], CHART_PARTS + 1)))
        parts = [(first, failed[first:last]) for first, last in pairwise(edges.tolist())]
        kept = np.unique([0, *(at + i for at, n in parts for i in (n.argmin(), n.argmax()))])
    times = [*(starts[kept] / unit).tolist(), run.timeline.span / unit]
    counts = [*failed[kept].tolist(), int(failed[-1])]
    return [FailedPoint(time=time, failed=n) for time, n in zip(times, counts, strict=True)]

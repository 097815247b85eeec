"""How far the failure rate, and the repair time, may each grow before a design misses a target."""

import math
from collections.abc import Callable, Mapping, Sequence

from ...errors import WorkLimitError
from ..uncertainty.factors import Factors, scaled
from .history import HistoryJudge
from .problem import Problem
from .results import Margins, ReplayMargins

LARGEST_FACTOR = 1_000
_FIRST_STEP, _TOLERANCE, _MOST_STEPS = 0.2, 5e-4, 30
"""In the logarithm of the factor."""
_NEVER_MISSED = 100.0
"""More room than this comes from a share of exactly 0, and says nothing of where the root is."""


def margins_of(
    problem: Problem, design: Sequence[int], stated: Mapping[str, float]
) -> Margins | None:
    """Find the margins of a design that meets its targets with the `stated` measures.

    If those were simulated, the analytic method is shifted to agree with them.
    """
    targets = problem.rate_targets
    if not targets:
        return None

    accuracy = problem.accuracy_near_targets(_TOLERANCE / 5)

    def rooms(factors: Factors) -> list[float]:
        values = problem.evaluator.judged_values(scaled(problem.fleet, factors), design, accuracy)
        return [target.margin(values) for target in targets]

    own = [max(target.margin(stated), 0.0) for target in targets]
    shifts = [room - analytic for room, analytic in zip(own, rooms(Factors()), strict=True)]

    def room(factors: Factors) -> float:
        return min(each + shift for each, shift in zip(rooms(factors), shifts, strict=True))

    return Margins(
        failure_rate=_largest(lambda factor: room(Factors(failure=factor)), min(own)),
        repair_time=_largest(lambda factor: room(Factors(repair=1 / factor)), min(own)),
        replay=_in_replay(problem.history, design) if problem.history else None,
    )


def _in_replay(history: HistoryJudge, design: Sequence[int]) -> ReplayMargins | None:
    if not history.targets or history.missed(design):
        return None

    def room(failures: float = 1, work: float = 1) -> float:
        past = history.past(design, failures, work)
        return min(target.margin(past) for target in history.targets)

    return ReplayMargins(
        failure_rate=_largest(lambda factor: room(failures=factor), max(room(), 0)),
        repair_time=_largest(lambda factor: room(work=factor), max(room(), 0)),
    )


def _largest(room: Callable[[float], float], room_at_one: float) -> float | None:
    """Find the factor at which the room falls below 0, if it does by `LARGEST_FACTOR`.

    The room is nearly straight in the factor's logarithm, so secants find a bracket, and the
    Illinois method closes it.
    """
    low, above, high, farthest = 0.0, room_at_one, _FIRST_STEP, math.log(LARGEST_FACTOR)
    try:
        while (below := room(math.exp(high))) >= 0:
            if high == farthest:
                return None
            ahead = below * (high - low) / (above - below) if above > below else math.inf
            step = min(max(1.1 * ahead, high / 8), 2 * high)
            low, above, high = high, below, min(high + step, farthest)
        root, was_met = math.inf, False
        for _ in range(_MOST_STEPS):
            is_flat = not 0 < above < _NEVER_MISSED
            last, root = root, low + (high - low) * (0.5 if is_flat else above / (above - below))
            if abs(root - last) < _TOLERANCE:
                break
            if (value := room(math.exp(root))) >= 0:
                low, above, below = root, value, below / (1 + was_met)
            else:
                high, below, above = root, value, above / (2 - was_met)
            was_met = value >= 0
    except WorkLimitError:
        return None
    return math.floor(1_000 * math.exp(root)) / 1_000

"""The distribution that one whole week maps to itself.

Most fleets forget their past within weeks, and are solved by repeating the week, with Anderson's
acceleration (Anderson, 1965; Walker and Ni, 2011). A small change from one week to the next proves
nothing if the fleet forgets slowly, so those fleets are solved by aggregation instead.
"""

import math

import numpy as np

from ...kernels import Floats, dot, kernel, total_of
from .aggregation import by_aggregation, next_week
from .cycle import MOST_WEEKS, Cycle
from .uniformization import FULL_ACCURACY

_TRACE = 1e-250
"""Is put into every state of a first guess, where a likely range of states might be overlooked."""
_FEW_STATES = 12
"""Up to here, following each state through the week takes no more passes than repetition, and
needs no estimate of the error."""
_MOST_PASSES = 200
_MEMORY = 16
"""The passes that the acceleration draws on, before it starts afresh."""
_NEARLY_LINEAR = 1.0
"""It begins once no state's logarithm changes by more than this in a pass."""


def periodic_start(cycle: Cycle, guess: Floats, states: range, restart: int = 0) -> Floats:
    """Return the distribution at the start of every week, which lies within `states`.

    If the cycle is absorbing, what went down in one week starts the next in state `restart`. The
    cycle is given full accuracy if rare states may decide the rest: the fleet may have two regimes,
    or forgets slowly.
    """
    p = np.zeros(cycle.states)
    p[states.start : states.stop] = guess[states.start : states.stop]
    if not cycle.absorbing and (cycle.may_have_regimes or not p.any()):
        p[states.start : states.stop] += _TRACE
        cycle.accuracy = FULL_ACCURACY
    p /= p.sum()
    for accuracy in dict.fromkeys([cycle.accuracy, FULL_ACCURACY]):
        cycle.accuracy, is_worth_trying = accuracy, len(states) > _FEW_STATES
        if is_worth_trying and (q := _by_repetition(cycle, p, len(states), restart)) is not None:
            return q
    if cycle.absorbing:
        p[states.start : states.stop] += _TRACE
    return by_aggregation(cycle, p, len(states), restart)


def _by_repetition(cycle: Cycle, p: Floats, states: int, restart: int) -> Floats | None:
    """Give up, with None, once that cannot succeed or has cost about as much as aggregation."""
    history, known = np.empty((2, _MEMORY + 1, len(p))), 0
    for _ in range(min(states, _MOST_PASSES)):
        after, restarting = next_week(cycle, p, restart)
        if safe := cycle.weeks_within_tolerance(p, after):
            weeks = cycle.weeks_to_forget(after, restart, restarting)
            if weeks <= safe:
                return after
            if weeks > MOST_WEEKS:
                break
        p, known = _accelerate(p, after, history, known, cycle.accuracy.smallest)
    return None


@kernel
def _accelerate(
    before: Floats, after: Floats, history: Floats, known: int, smallest: float
) -> tuple[Floats, int]:
    """Return the next distribution to try, and how many passes `history` then holds.

    Logarithms are combined, so the result is positive and each state counts alike. Row 0 holds the
    last residual and result, and later rows their differences, with orthonormal residuals.
    """
    residuals, results = history[0], history[1]
    residual, result, largest = np.empty(len(after)), np.empty(len(after)), 0.0
    for n in range(len(after)):
        result[n] = math.log(after[n] + smallest)
        residual[n] = math.log((after[n] + smallest) / (before[n] + smallest))
        largest = max(largest, abs(residual[n]))
    if largest > _NEARLY_LINEAR:
        return after, 0

    known %= _MEMORY + 1
    for n in range(len(after)):
        if known:
            residuals[known, n] = residual[n] - residuals[0, n]
            results[known, n] = result[n] - results[0, n]
        residuals[0, n], results[0, n] = residual[n], result[n]
    if known:
        _remove_known(history, known, residuals[known], results[known])
        size = math.sqrt(dot(residuals[known], residuals[known]))
        if not size > 0:
            return after, 0
        for n in range(len(after)):
            residuals[known, n] /= size
            results[known, n] /= size
    _remove_known(history, known + 1, residual, result)

    for n in range(len(after)):
        correction = min(max(result[n] - results[0, n], -_NEARLY_LINEAR), _NEARLY_LINEAR)
        result[n] = after[n] * math.exp(correction)
    total = total_of(result)
    for n in range(len(after)):
        result[n] /= total
    return result, known + 1


@kernel
def _remove_known(history: Floats, known: int, residual: Floats, result: Floats) -> None:
    """Take from `residual` its part along each known one, and change `result` to match."""
    for k in range(1, known):
        part = dot(history[0, k], residual)
        for n in range(len(residual)):
            residual[n] -= part * history[0, k, n]
            result[n] -= part * history[1, k, n]

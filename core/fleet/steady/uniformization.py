"""Carrying a distribution through the periods of a week, by uniformization (Jensen, 1953).

In each period, moves are offered at one fixed rate, and each is a failure, a repair or nothing.
The distribution at a later time is a Poisson mixture of those after 0, 1, 2, ... moves. All terms
are positive, and they are added until the last is negligible beside every single state. So small
probabilities keep their digits.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, borrowing_kernel, kernel, total_of
from ..model.chain import Chain, Layout, switch_failure

SMALLEST = 1e-280
"""Probabilities from here up can keep their digits."""

_ROUNDING = 4e-14
"""A relative change in a state that rounding alone can make."""
_SHARE_OF_TOLERANCE = 1e-5
"""The part of the tolerance that one Poisson mixture may leave out."""
_MOST_MOVES = 600.0
"""The mean of one Poisson mixture. Its weights reach e to this power."""
_OVERHEAD = 48
"""What a move costs beyond its states, in states."""
_PASSES_OF_OVERHEAD = 8
"""What it costs to begin and end, in moves."""

_STAY, _RISE, _FALL, _FAIL = range(4)
_END, _SPENT, _PASSED = 2, 3, 4
"""Rows of the working room: a mixture, its integral, and the plain sum of its terms so far. Rows 0
and 1 take turns to hold the latest term."""
_ONE = np.uint64(1)
"""Loops run as vectors only if no index can be negative."""


class Accuracy(NamedTuple):
    """How closely a distribution is followed. Less accuracy takes fewer states, terms and weeks."""

    tolerance: float
    """The relative error that a solution aims at, in every state that is at least `smallest`."""
    smallest: float
    floor: float
    """The probability below which a state counts as empty."""


FULL_ACCURACY = Accuracy(1e-9, SMALLEST, 1e-300)


def accuracy_of(tolerance: float, smallest: float) -> Accuracy:
    """Add a floor so low that what is dropped, week after week, stays within the tolerance."""
    tolerance, smallest = max(tolerance, FULL_ACCURACY.tolerance), max(smallest, SMALLEST)
    return Accuracy(tolerance, smallest, _SHARE_OF_TOLERANCE * tolerance * smallest)


class Moves(NamedTuple):
    """What one move does in each kind of period. State `n` has column `n + 1`."""

    layout: Layout
    switch_failure_probability: float
    absorbing: bool
    """Whether the last state is the first down state, and is never left."""
    accuracy: Accuracy
    rates: Floats
    """Moves per unit of time."""
    shocks: Floats
    """The chance of a move to the last state."""
    chances: Floats
    """By kind and column: to stay, to rise by one, to fall, and that a machine fails."""


@kernel
def no_moves(layout: Layout, q: float, absorbing: bool, accuracy: Accuracy, kinds: int) -> Moves:
    """Make room for the moves of this many kinds of period."""
    chances = np.zeros((kinds, 4, (layout.first_down if absorbing else layout.top) + 3))
    return Moves(layout, q, absorbing, accuracy, np.empty(kinds), np.empty(kinds), chances)


@kernel
def tabulate_moves(chain: Chain, least_rate: float, moves: Moves, kind: int) -> None:
    """Fill in the entries of `moves` for one kind of period."""
    table, last = moves.chances[kind], moves.chances.shape[2] - 3
    for n in range(last if moves.absorbing else last + 1):
        failures, others = chain.machine_failures[n], chain.other_failures[n]
        goes_on = switch_failure(chain.layout, chain.switch_failure_probability, n + 1)
        table[_STAY, n + 1] = failures + others + chain.returns[n]
        table[_RISE, n + 1] = failures * (1 - goes_on) + others
        table[_FALL, n + 1] = chain.returns[n]
        table[_FAIL, n + 1] = failures
    fastest = least_rate
    for leaving in table[_STAY]:
        fastest = max(fastest, leaving)
    moves.rates[kind] = rate = fastest + chain.system_shock_rate
    moves.shocks[kind] = chain.system_shock_rate / rate
    for i in range(last + 3):
        table[_STAY, i] = fastest - table[_STAY, i]
        for row in range(4):
            table[row, i] /= rate


@kernel
def can_move(moves: Moves, kind: int) -> bool:
    """Tell whether anything can happen in this kind of period."""
    table = moves.chances[kind]
    steps = total_of(table[_RISE]) + total_of(table[_FALL]) + total_of(table[_FAIL])
    return bool(steps + moves.shocks[kind] > 0)


@kernel
def pushes_itself_up(moves: Moves) -> bool:
    """Tell whether, in any period, one more failed unit can speed failures or slow repairs."""
    for table in moves.chances:
        for i in range(2, table.shape[1] - 1):
            if table[_FAIL, i] > table[_FAIL, i - 1] or table[_FALL, i] < table[_FALL, i - 1]:
                return True
    return False


@kernel
def carry(
    moves: Moves,
    kinds: Integers,
    ends: Floats,
    p: Floats,
    time: float,
    stop: float,
    time_in: Floats,
    most_work: int,
) -> tuple[float, int]:
    """Move `p` on from `time` towards `stop`. Return the time reached, and the work that it took.

    Period `k` is of `kinds[k]` and lasts until `ends[k]`. Unless `time_in` is empty, the time spent
    in each state is added to its row for that kind.
    """
    room, period, last = np.zeros((5, len(p) + 2)), 0, len(p) - 1
    alive, smallest = last if moves.absorbing else last + 1, moves.accuracy.smallest
    end, spent = room[_END][1:], room[_SPENT][1:]
    low, high, work = 0, alive, _PASSES_OF_OVERHEAD * len(p)
    while time < stop and work < most_work:
        while ends[period] <= time:
            period += 1
        kind, until = kinds[period], min(ends[period], stop)
        count = math.ceil((until - time) * moves.rates[kind] / _MOST_MOVES)
        span = (until - time) / max(count, 1)
        low, high, cost = _mix(moves, kind, p, low, high, span, len(time_in) > 0, room)
        work, high = work + cost, min(high, alive)

        lost, repeats, kept = end[last] if moves.absorbing else 0.0, 1.0, 1.0
        if count > 2 and change(p[low:high], end[low:high], smallest) <= _ROUNDING:
            # The shape has settled to within rounding: each further span would only repeat it.
            repeats, kept = repeated(lost, total_of(end[low:high]), float(count))
            count = 1
        time = until if count <= 1 else time + span
        for n in range(np.uint64(low), np.uint64(high)):
            p[n] = end[n] * kept
        if moves.absorbing:
            p[last] += lost * repeats
        for n in range(np.uint64(low), np.uint64(high if len(time_in) else 0)):
            time_in[kind, n] += spent[n] * repeats
        for row in range(len(room)):
            for i in range(np.uint64(low), np.uint64(high + 2)):
                room[row, i] = 0.0
    return time, work


@kernel
def change(before: Floats, after: Floats, smallest: float) -> float:
    """Return the largest relative change in any state's share of the total."""
    old, new, largest = total_of(before), total_of(after), 0.0
    if old == 0 or new == 0:
        return 0.0 if old == new else math.inf
    for n in range(len(before)):
        if max(before[n], after[n]) > smallest:
            largest = max(largest, abs(after[n] / before[n] * (old / new) - 1))
    return largest


@kernel
def repeated(lost: float, kept: float, count: float) -> tuple[float, float]:
    """Sum up `count` spans that each lose the same share of the mass as the first did.

    Return what all of them add up to, and what the last leaves, as multiples of the first.
    """
    decay = math.log1p(lost / kept) if lost > 0 else 0.0
    if decay == 0 or count == 1:
        return count, 1.0
    return math.expm1(-count * decay) / math.expm1(-decay), math.exp((1 - count) * decay)


@borrowing_kernel
def _mix(
    moves: Moves, kind: int, p: Floats, low: int, high: int, span: float, timed: bool, room: Floats
) -> tuple[int, int, int]:
    """Follow the states `low` to `high - 1` of `p` for `span`, in a `room` that is all 0.

    Write their end there, and if `timed` their integral. Return the states reached, and the work.
    """
    chances, shock, last = moves.chances[kind], moves.shocks[kind], room.shape[1] - 2
    jumps, shocked = moves.switch_failure_probability > 0, shock * total_of(p[low:high])
    for n in range(np.uint64(low), np.uint64(high)):
        room[0, n + _ONE] = room[_END, n + _ONE] = p[n]
    floor, tolerance = moves.accuracy.floor, _SHARE_OF_TOLERANCE * moves.accuracy.tolerance
    lowest, highest = low, high = _held(room, low + 1, high + 1)
    mean, count, weight, weights = span * moves.rates[kind], 0, 1.0, 1.0
    work = _PASSES_OF_OVERHEAD * (high - low)
    while low < high:
        now, new = np.uint64(count & 1), np.uint64(~count & 1)
        count += 1
        weight *= mean / count
        weights += weight
        low, high = max(low - 1, 1), last + 1 if shock > 0 else min(high + 1, last + 1)
        for i in range(np.uint64(low), np.uint64(high)):
            rising = chances[_RISE, i - _ONE] * room[now, i - _ONE]
            falling = chances[_FALL, i + _ONE] * room[now, i + _ONE]
            here = chances[_STAY, i] * room[now, i] + rising + falling
            room[new, i] = here if here > floor else 0.0
        room[new, last] += shocked
        if jumps:
            high = _add_jumps(moves, chances[_FAIL], room[now], room[new], low, high)
        for i in range(np.uint64(low), np.uint64(high)):
            room[_END, i] += weight * room[new, i]
        lowest, highest = min(lowest, low), max(highest, high)
        for i in range(np.uint64(lowest), np.uint64(highest if timed else 0)):
            room[_PASSED, i] += room[now, i]
            room[_SPENT, i] += weight * room[_PASSED, i]
        work += (high - low) * (1 + timed + 2 * jumps) + _OVERHEAD

        if count % 4 == 0:
            low, high = _held(room, low, high)
            if weight <= tolerance * weights and _is_negligible(
                room, low, high, weight, tolerance, floor * weights
            ):
                break

    for i in range(np.uint64(lowest), np.uint64(highest)):
        end = room[_END, i] / weights
        room[_END, i] = end if end > floor else 0.0
        if timed:
            room[_SPENT, i] = room[_SPENT, i] / weights / moves.rates[kind]
    return lowest - 1, highest - 1, work


@borrowing_kernel
def _held(room: Floats, low: int, high: int) -> tuple[int, int]:
    """Narrow these columns to those in which the last two terms hold any mass."""
    while low < high and room[0, low] == room[1, low] == 0:
        low += 1
    while low < high and room[0, high - 1] == room[1, high - 1] == 0:
        high -= 1
    return low, high


@borrowing_kernel
def _is_negligible(
    room: Floats, low: int, high: int, weight: float, tolerance: float, least: float
) -> bool:
    """Tell whether the term in row 0 has added next to nothing to every state."""
    unfinished = 0
    for i in range(np.uint64(low), np.uint64(high)):
        unfinished += weight * room[0, i] > tolerance * room[_END, i] + least
    return unfinished == 0


@borrowing_kernel
def _add_jumps(
    moves: Moves, failures: Floats, now: Floats, new: Floats, low: int, high: int
) -> int:
    """Add the failures that go on past a spare which fails to switch. Return the new `high`."""
    passing, n = 0.0, low - 1
    while n <= moves.layout.spares and (n + 1 < high or passing > moves.accuracy.floor):
        goes_on = switch_failure(moves.layout, moves.switch_failure_probability, n + 1)
        new[n + 2] += (1 - goes_on) * passing
        passing = goes_on * (passing + failures[n + 1] * now[n + 1])
        n += 1
    return max(high, min(n + 2, len(new) - 1))

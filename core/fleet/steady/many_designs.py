"""The long-run means of many designs at once, for a fleet that keeps no hours.

Designs that differ only in their cold spares can share most of the work. While spares are left, the
rates depend on the number of failed units and not on the stock. Once the fleet is short and the
crew is busy, they depend on the number of missing machines alone. So one sweep up from state 0 and
one down from the top serve all those designs, and each has only to join the two.

A sweep does not keep every state's weight. The means are linear in the state between a few knots,
so each weight is shared between the knots on either side. Nothing is dropped or subtracted.
"""

import math

import numpy as np

from ...kernels import Floats, Integers, borrowing_kernel, inlined_kernel, kernel
from ..model.chain import Chain, Layout, build_chain, layout_of, period_chain
from ..model.means import Means, means_at_knots, some_means_of
from ..model.rules import Design, Rules
from .stationary import probabilities_of, stationary_weights

_MEANS = len(Means._fields)

_MOST_STATES = 200_000
"""A sweep is kept at every state, which takes memory."""
_SHIFT = 128
_RESCALE_AT = 2.0**_SHIFT
_NOWHERE = 2**62

_KNOTS = 4
_LATEST, _WEIGHT, _EXPONENT, _ROOT, _COLUMNS = range(_KNOTS, _KNOTS + 5)
"""A sweep has the mass at each knot, and then the mass at its latest state. Then comes that state's
own weight, as a mantissa and a power of 2, and the square root of that power."""


@kernel
def tabulate_means(
    rules: Rules, designs: Integers, in_full: bool, table: Floats, share: bool
) -> None:
    """Write each design's `Means`, and then its extras' busy shares, into its row of `table`.

    Args:
        rules: The rules of a canonical fleet.
        designs: A row for each, which starts with the fields of `Design`.
        in_full: As for `some_means_of`.
        table: The room for the answer.
        share: Whether to use sweeps where the fleet allows. That pays if several adjacent designs
            differ only in cold spares. It moves the last digits, alike whatever the other designs.
    """
    first = 0
    while first < len(designs):
        stop = first + 1
        while stop < len(designs) and _differ_in_cold_spares(designs[first], designs[stop]):
            stop += 1
        if share and not in_full and _can_share(rules, _at(designs, first)):
            _by_sweeps(rules, designs[first:stop], table[first:stop])
        else:
            for i in range(first, stop):
                _by_itself(rules, _at(designs, i), in_full, table[i])
        first = stop


@kernel
def _by_itself(rules: Rules, design: Design, in_full: bool, row: Floats) -> None:
    chain = build_chain(rules, design)
    means, extra_busy = some_means_of(chain, probabilities_of(stationary_weights(chain)), in_full)
    _write(means, row)
    for j in range(len(extra_busy)):
        row[_MEANS + j] = extra_busy[j]


@kernel
def _by_sweeps(rules: Rules, designs: Integers, table: Floats) -> None:
    """Fill in designs with one crew and warm stock. All rates are read from three chains."""
    crew, warm, cold = designs[0, 0], designs[0, 1], 0
    for i in range(len(designs)):
        cold = max(cold, designs[i, 2])
    bare = build_chain(rules, Design(crew, 0, 0, 0))
    largest = Design(crew, warm, max(cold, crew - warm), 0)
    stocked, unqueued = build_chain(rules, largest), period_chain(rules, largest, _NOWHERE, True)
    room = np.zeros((stocked.layout.top + 2, _COLUMNS)), np.empty(10, np.int64), np.empty(10)
    _sweep_and_join(rules, (bare, stocked, unqueued), room, designs, table)
    for i in range(len(designs)):
        if math.isnan(table[i, 0]):
            _by_itself(rules, _at(designs, i), False, table[i])


@borrowing_kernel
def _sweep_and_join(
    rules: Rules,
    chains: tuple[Chain, Chain, Chain],
    room: tuple[Floats, Integers, Floats],
    designs: Integers,
    table: Floats,
) -> None:
    """Fill in `table`. A design whose rates are too extreme gets NaN in its first column."""
    (bare, stocked, unqueued), (sweeps, states, masses) = chains, room
    crew, warm = designs[0, 0], designs[0, 1]
    spares, top = stocked.layout.spares, stocked.layout.top
    most_short, down = top - spares, top - stocked.layout.first_down

    below, above, upper = sweeps[: spares + 1], sweeps[spares + 1 :], sweeps[-1]
    for column in (_LATEST, _WEIGHT, _ROOT):
        below[0, column] = above[0, column] = 1.0
    lower_knots = 0, warm, crew, _NOWHERE
    for n in range(spares):
        _extend(below[n], lower_knots, n, _rise(stocked, n, stocked, n), below[n + 1])
    for j in range(most_short - 1):
        n, knots = top - j - 1, (0, down, down + 1, _NOWHERE)
        _extend(above[j], knots, j, 1 / _rise(stocked, n, stocked, n), above[j + 1])

    for i in range(len(designs)):
        layout = layout_of(rules, _at(designs, i))
        shift, busy = spares - layout.spares, max(crew, layout.spares + 1)
        knots, source = (0, down, down + 1, layout.top - busy), above[layout.top - busy]
        for n in range(busy - 1, layout.spares, -1):  # Short, but with a repairman free.
            ratio = 1 / _rise(unqueued, n + shift, bare, n)
            _extend(source, knots, layout.top - n - 1, ratio, upper)
            source = upper
        if layout.spares < crew:
            ratio = _rise(unqueued, spares, bare, layout.spares)
        else:
            ratio = _rise(stocked, spares, stocked, spares)
        if not (_in_range(ratio) and below[layout.spares, _WEIGHT] * source[_WEIGHT] > 0):
            table[i, 0] = math.nan
            continue
        _join(layout, below[layout.spares], lower_knots, ratio, source, knots, states, masses)
        _write(means_at_knots(layout, states, masses), table[i])


@kernel
def _can_share(rules: Rules, design: Design) -> bool:
    """Tell whether the chain moves one state at a time, at rates that the module describes."""
    top_with_no_spares = layout_of(rules, Design(0, 0, 0, 0)).top
    return 0 < design.repairmen <= top_with_no_spares <= _MOST_STATES and not (
        rules.switch_failure_probability > 0
        or rules.system_shock_rate > 0
        or len(rules.extra_rates) > 0
        or rules.renege_rate > 0
        or rules.short_renege_rate > 0
        or (rules.cold_first and design.warm_spares > 0)
    )


@inlined_kernel
def _rise(failing: Chain, n: int, returning: Chain, m: int) -> float:
    """Divide the rate up from state `n` of one chain by that down to state `m` of another."""
    return float(
        (failing.machine_failures[n] + failing.other_failures[n]) / returning.returns[m + 1]
    )


@inlined_kernel
def _extend(
    sweep: Floats, knots: tuple[int, int, int, int], latest: int, ratio: float, longer: Floats
) -> None:
    """Take in the next state, which weighs `ratio` times the latest. NaN if that is too extreme."""
    last = knot = 0
    for k in range(_KNOTS):
        longer[k] = sweep[k]
        if knot <= knots[k] <= latest:
            last, knot = k, knots[k]
    share = 1 / (latest + 1 - knot)
    longer[last] += sweep[_LATEST] * share
    carried, weight = sweep[_LATEST] * (share * (latest - knot)), sweep[_WEIGHT] * ratio
    exponent, root = sweep[_EXPONENT], sweep[_ROOT]
    if weight >= _RESCALE_AT and exponent == 0:
        for k in range(_KNOTS):
            longer[k] /= _RESCALE_AT
        carried, weight = carried / _RESCALE_AT, weight / _RESCALE_AT
    elif not _in_range(weight):
        shift = _SHIFT if weight > 1 else -_SHIFT
        weight, exponent = math.ldexp(weight, -shift), exponent + shift
        root = math.ldexp(1.0, int(exponent) // 2)
    longer[_LATEST] = carried + weight * root * root
    longer[_WEIGHT] = weight if _in_range(ratio) else math.nan
    longer[_EXPONENT], longer[_ROOT] = exponent, root


@inlined_kernel
def _join(
    layout: Layout,
    lower: Floats,
    lower_knots: tuple[int, int, int, int],
    ratio: float,
    upper: Floats,
    upper_knots: tuple[int, int, int, int],
    states: Integers,
    masses: Floats,
) -> None:
    """Make one distribution of two sweeps, which end on either side of the first short state."""
    lower_total = upper_total = 0.0
    for k in range(_KNOTS + 1):
        lower_total += lower[k]
        upper_total += upper[k]
    per_lower, per_upper = 1 / lower_total, 1 / upper_total
    odds, exponent = math.frexp(ratio * lower[_WEIGHT] * per_lower * upper_total / upper[_WEIGHT])
    exponent += int(lower[_EXPONENT] - upper[_EXPONENT])
    full, short = math.ldexp(1.0, -max(exponent, 0)), math.ldexp(odds, min(exponent, 0))
    full, short = full / (full + short), short / (full + short)
    for k in range(_KNOTS + 1):
        low, high = (lower_knots[k], upper_knots[k]) if k < _KNOTS else (_NOWHERE, _NOWHERE)
        states[2 * k] = min(low, layout.spares)
        states[2 * k + 1] = max(layout.top - high, layout.spares + 1)
        masses[2 * k] = lower[k] * per_lower * full
        masses[2 * k + 1] = upper[k] * per_upper * short


@inlined_kernel
def _in_range(value: float) -> bool:
    return 1 / _RESCALE_AT < value < _RESCALE_AT


@inlined_kernel
def _differ_in_cold_spares(design: Integers, other: Integers) -> bool:
    return bool(design[0] == other[0] and design[1] == other[1])


@inlined_kernel
def _at(designs: Integers, i: int) -> Design:
    return Design(designs[i, 0], designs[i, 1], designs[i, 2], designs[i, 3])


@inlined_kernel
def _write(means: Means, row: Floats) -> None:
    for k in range(_MEANS):
        row[k] = means[k]

"""The model: what happens, and how fast, when `n` units are failed.

Every rate rule is written here and nowhere else. All solvers, the search and the simulation read
the table that `build_chain` makes.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel
from .fleet import Fleet
from .rules import AS_GIVEN, Design, Rules, design_of, rules_of


class Layout(NamedTuple):
    """The counts that divide the states."""

    machines: int
    spares: int
    """The fleet is short above this state."""
    warm_spares: int
    cold_first: bool
    repairmen: int
    first_down: int
    """The fleet is down from this state on. Always above `spares`, and at most `top`."""
    top: int
    """The last state. Nothing fails there."""


class Chain(NamedTuple):
    """A fleet's Markov chain. Arrays without "extra" in their name run over states 0 to `top`.

    The chain moves down one state at a time, at `returns`. It moves up in three ways: one state at
    `other_failures`; to the top at `system_shock_rate`; and at `machine_failures` by one state and
    then one more for each spare that fails to switch (see `switch_failure`).
    """

    layout: Layout
    switch_failure_probability: float
    warm_rate: float
    unit_shock_rate: float
    system_shock_rate: float
    extra_starts: Integers
    """The state from which each extra repairman works. Not always ascending; may pass `top`."""
    extra_rates: Floats

    failure_rate: Floats
    """Of one operating machine. Not zeroed at the top."""
    join_probability: Floats
    """That a machine which fails in this state enters the shop."""
    pace: Floats
    """Of one permanent repairman."""
    renege_rate: Floats
    """Of one waiting unit."""
    waiting: Floats

    machine_failures: Floats
    """Those that enter the shop."""
    other_failures: Floats
    """Of warm spares, and by shocks to one unit."""
    repairs: Floats
    returns: Floats
    """Repairs and reneges."""


def chain_of(fleet: Fleet) -> Chain:
    """Return the chain of a canonical fleet."""
    return build_chain(rules_of(fleet), design_of(fleet))


@kernel
def operating(layout: Layout, n: int) -> int:
    """Count the machines that run in state `n`."""
    return min(layout.machines, layout.machines + layout.spares - n)


@kernel
def on_shelf(layout: Layout, n: int) -> int:
    """Count the spares on the shelf in state `n`."""
    return max(layout.spares - n, 0)


@kernel
def warm_on_shelf(layout: Layout, n: int) -> int:
    """Count the warm spares on the shelf in state `n`."""
    if layout.cold_first:
        return min(layout.warm_spares, on_shelf(layout, n))
    return max(layout.warm_spares - n, 0)


@kernel
def switch_failure(layout: Layout, probability: float, n: int) -> float:
    """Return the chance that a machine failure which has led to state `n` goes on past it."""
    return probability if n <= layout.spares else 0.0


@kernel
def layout_of(rules: Rules, design: Design) -> Layout:
    """Find where the fleet turns short, down and stopped."""
    spares = design.warm_spares + design.cold_spares
    first_down = rules.machines + spares - rules.min_operating + 1
    top = first_down if rules.halts_when_down else rules.machines + spares
    warm, crew = design.warm_spares, design.repairmen
    return Layout(rules.machines, spares, warm, rules.cold_first, crew, first_down, top)


@kernel
def extra_starts_of(rules: Rules, design: Design) -> Integers:
    """Find the state from which each extra repairman works."""
    once_short = design.warm_spares + design.cold_spares + 1
    starts = np.empty(len(rules.extra_from_failed), np.int64)
    shift = 0
    for j, given in enumerate(rules.extra_from_failed):
        threshold = once_short if given == AS_GIVEN else given
        if j == 0 and design.extra_from_failed != AS_GIVEN:
            shift = design.extra_from_failed - threshold
        starts[j] = max(threshold + shift, design.repairmen + j + 1)
    return starts


@kernel
def build_chain(rules: Rules, design: Design) -> Chain:
    """Tabulate the rates of a fleet that keeps no hours."""
    return period_chain(rules, design, design.repairmen, True)


@kernel
def period_chain(rules: Rules, design: Design, on_duty: int, machines_run: bool) -> Chain:
    """Tabulate the rates of every state in one period of a week.

    `on_duty` takes the place of the design's repairmen. Unless `machines_run`, nothing fails.
    Each rule overrides those above it, from some state on.
    """
    design = Design(on_duty, design.warm_spares, design.cold_spares, design.extra_from_failed)
    warm_rate = rules.warm_rate if machines_run else 0.0
    unit_shock_rate = rules.unit_shock_rate if machines_run else 0.0
    system_shock_rate = rules.system_shock_rate if machines_run else 0.0
    layout = layout_of(rules, design)
    crew, short, states = layout.repairmen, layout.spares + 1, layout.top + 1
    starts = extra_starts_of(rules, design)

    table = np.empty((9, states))  # One allocation costs a search less than nine.
    failure_rate, join, pace, renege_rate = table[0], table[1], table[2], table[3]
    waiting, machine_failures, other_failures = table[4], table[5], table[6]
    repairs, returns = table[7], table[8]

    _override(failure_rate[:short], 0, rules.failure_rate)
    _override(failure_rate, layout.spares, rules.rates_by_shortage[-1])
    for missing in range(min(len(rules.rates_by_shortage), states - layout.spares)):
        failure_rate[layout.spares + missing] = rules.rates_by_shortage[missing]
    if not machines_run:
        _override(failure_rate, 0, 0.0)

    _override(pace, 0, rules.repair_rate)
    _override(pace, crew, rules.busy_repair_rate)
    _override(pace, short, rules.short_repair_rate)

    # A failure joins by the rule of the state that it leads to, and surely if a repairman is free.
    _override(join[:crew], 0, 1.0)
    _override(join, crew, rules.join_probability)
    _override(join, max(crew, short - 1), rules.short_join_probability)

    _override(renege_rate, 0, rules.renege_rate)
    _override(renege_rate, short, rules.short_renege_rate)

    for n in range(states):
        waiting[n] = max(n - crew, 0)
        repairs[n] = min(n, crew) * pace[n]
    for j, start in enumerate(starts):
        _override(join, start - 1, rules.extra_join_probabilities[j])
        _override(renege_rate, start, rules.extra_renege_rates[j])
        _add(waiting, start, -1.0)
        _add(repairs, start, rules.extra_rates[j])

    for n in range(states):
        machine_failures[n] = operating(layout, n) * failure_rate[n] * join[n]
    machine_failures[layout.top] = 0.0
    for n in range(short):
        other_failures[n] = warm_on_shelf(layout, n) * warm_rate + unit_shock_rate
    _override(other_failures, short, 0.0)
    for n in range(states):
        returns[n] = repairs[n] + waiting[n] * renege_rate[n]

    return Chain(
        layout,
        rules.switch_failure_probability,
        warm_rate,
        unit_shock_rate,
        system_shock_rate,
        starts,
        rules.extra_rates,
        failure_rate,
        join,
        pace,
        renege_rate,
        waiting,
        machine_failures,
        other_failures,
        repairs,
        returns,
    )


@kernel
def _override(column: Floats, start: int, value: float) -> None:
    if not math.isnan(value):
        rest = column[start:]
        for n in range(len(rest)):
            rest[n] = value


@kernel
def _add(column: Floats, start: int, value: float) -> None:
    rest = column[start:]
    for n in range(len(rest)):
        rest[n] += value

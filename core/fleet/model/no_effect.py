"""The fields of a request that change nothing, each with the reason."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernels import Integers
from .chain import Layout
from .costs import Costs
from .fleet import PATIENT, Fleet

Reasons: TypeAlias = Iterator[tuple[str, str]]
"""Dotted names of fields, each with why it has no effect."""


class Crew(NamedTuple):
    """A design with one number of repairmen on duty."""

    layout: Layout
    extra_starts: Integers


class _Rule(NamedTuple):
    """A value that holds from some state on, until a later rule overrides it."""

    name: str
    value: float | None
    start: int


def idle_fields(fleet: Fleet, crews: Sequence[Crew], costs: Costs | None) -> Reasons:
    """Go through one design of a canonical fleet, given each size that its crew has in a week.

    A field that depends on the crew is idle only if it is so with every size.
    """
    layout = crews[0].layout
    yield from _idle_stock(fleet, layout)
    staffed = [crew for crew in crews if crew.layout.repairmen] or crews
    yield from _with_all([_idle_paces(fleet, crew.layout) for crew in staffed])
    if fleet.impatience or fleet.repair.extra:
        yield from _with_all([_idle_queue(fleet, *crew) for crew in crews])
    yield from _idle_hours(fleet, costs)
    if costs:
        yield from _idle_prices(fleet, layout, costs)


def can_balk(fleet: Fleet) -> bool:
    """Tell whether any join probability is below 1."""
    impatience = fleet.impatience or PATIENT
    chances = [impatience.join_probability, impatience.short_join_probability]
    chances += [extra.join_probability for extra in fleet.repair.extra or ()]
    return any(chance not in (None, 1) for chance in chances)


def can_renege(fleet: Fleet) -> bool:
    """Tell whether any renege rate is above 0."""
    impatience = fleet.impatience or PATIENT
    rates = [extra.renege_rate for extra in fleet.repair.extra or ()]
    return any([impatience.renege_rate, impatience.short_renege_rate, *rates])


def _with_all(each_crew: Sequence[Reasons]) -> Reasons:
    """Keep the fields that are idle for every crew, themselves or with their whole block."""
    if len(each_crew) == 1:
        yield from each_crew[0]
        return
    found = [dict(reasons) for reasons in each_crew]
    for name, why in {name: why for reasons in found for name, why in reasons.items()}.items():
        if all(_is_among(name, reasons) for reasons in found):
            yield name, why


def _is_among(name: str, blocks: Iterable[str]) -> bool:
    return any(f"{name}.".startswith(f"{block}.") for block in blocks)


def _idle_stock(fleet: Fleet, layout: Layout) -> Reasons:
    failure, stock = fleet.failure, fleet.stock
    failing_states = layout.top - layout.spares  # Those with an empty shelf, below the top.
    if failure.warm_rate is not None and layout.warm_spares == 0:
        yield "failure.warm_rate", "there are no warm spares"
    if failure.rates_by_shortage and layout.spares == 0:
        yield "failure.rate", "with no spares, rates_by_shortage always applies"
    if failure.short_rate and failing_states == 1:
        yield "failure.short_rate", "no machine runs while the fleet is short"
    if len(failure.rates_by_shortage or ()) > failing_states:
        name = f"failure.rates_by_shortage.{failing_states}"
        yield name, "no machine runs with that many missing, or more"
    if stock.switch_failure_probability and layout.spares == 0:
        yield "spares.switch_failure_probability", "there are no spares"
    if layout.cold_first and not 0 < layout.warm_spares < layout.spares:
        yield "spares.use_first", "it takes both warm and cold spares"
    if fleet.halts_when_down and layout.top == layout.machines + layout.spares:
        yield "halts_when_down", "the fleet is down only when no machine is left to halt"
    if fleet.common_cause and fleet.common_cause.rate == 0:
        yield "common_cause", "its rate is 0"


def _idle_paces(fleet: Fleet, layout: Layout) -> Reasons:
    repair, crew = fleet.repair, layout.repairmen
    if repair.has_mean and crew == 0 and not repair.extra:
        yield "repair.rate", "there are no repairmen"
    elif repair.short_rate and crew and layout.spares == 0:
        yield "repair.rate", "with no spares, repair.short_rate always applies"
    elif repair.busy_rate and crew == 1:
        yield "repair.rate", "with one repairman, repair.busy_rate always applies"
    if repair.busy_rate and not 0 < crew <= layout.top:
        yield "repair.busy_rate", "there never is a whole crew at work"
    elif repair.busy_rate and repair.short_rate and crew > layout.spares:
        yield "repair.busy_rate", "repair.short_rate applies whenever the whole crew is busy"
    if repair.short_rate and crew == 0:
        yield "repair.short_rate", "there are no permanent repairmen"


def _idle_queue(fleet: Fleet, layout: Layout, starts: Integers) -> Reasons:
    for index, start in enumerate(starts.tolist()):
        if start > layout.top:
            yield f"repair.extra.{index}", "too few units can fail for this repairman to start"
    if fleet.impatience and layout.repairmen >= layout.top:
        yield "impatience", "there is a repairman for every unit that can fail"
    else:
        yield from _idle_patience(fleet, layout, starts)


def _idle_patience(fleet: Fleet, layout: Layout, starts: Integers) -> Reasons:
    own, crew, short = fleet.impatience or PATIENT, layout.repairmen, layout.spares + 1
    usual_join = None if own.join_probability == 1 else own.join_probability
    joins = [
        _Rule("impatience.join_probability", usual_join, crew + 1),
        _Rule(
            "impatience.short_join_probability", own.short_join_probability, max(crew + 1, short)
        ),
    ]
    reneges = [
        _Rule("impatience.renege_rate", own.renege_rate or None, 0),
        _Rule("impatience.short_renege_rate", own.short_renege_rate, short),
    ]
    for j, (extra, start) in enumerate(zip(fleet.repair.extra or (), starts.tolist(), strict=True)):
        if start <= layout.top:
            joins.append(_Rule(f"repair.extra.{j}.join_probability", extra.join_probability, start))
            reneges.append(_Rule(f"repair.extra.{j}.renege_rate", extra.renege_rate, start))

    def any_wait(start: int, stop: int) -> bool:
        # The queue is longest in the last state, or just before an extra repairman starts.
        states = np.append(starts[(start < starts) & (starts < stop)], stop) - 1
        return bool((states - crew > np.searchsorted(np.sort(starts), states, "right")).any())

    for name in _never_used(joins, layout.top, lambda start, stop: True):
        yield name, "another join probability always replaces it"
    for name in _never_used(reneges, layout.top, any_wait):
        yield name, "no unit ever waits under this rate"


def _never_used(rules: Sequence[_Rule], top: int, acts: Callable[[int, int], bool]) -> list[str]:
    unused, stop = [], top + 1
    for name, value, start in reversed(rules):
        if value is not None:
            if not (start < stop and acts(start, stop)):
                unused.append(name)
            stop = min(stop, start)
    return unused[::-1]


def _idle_hours(fleet: Fleet, costs: Costs | None) -> Reasons:
    shifts = fleet.repair.shifts or ()
    if fleet.usage:
        yield "usage", "the machines run throughout the operating hours anyway"
    if fleet.repair.at_shift_end == "finish" and not shifts:
        yield "repair.at_shift_end", "there are no shifts"
    if shifts and all(shift.repairmen is not None for shift in shifts):
        yield "repair.repairmen", "every shift has its own number of repairmen"
    unpaid = costs and not (costs.idle_repairman or costs.busy_repairman)
    for index, shift in enumerate(shifts):
        if shift.repairmen == 0:
            yield f"repair.shifts.{index}", "it has no repairmen"
        elif unpaid and shift.pay_factor != 1:
            yield f"repair.shifts.{index}.pay_factor", "repairmen have no price"


def _idle_prices(fleet: Fleet, layout: Layout, costs: Costs) -> Reasons:
    switching = fleet.stock.switch_failure_probability > 0 and layout.spares > 0
    needs = [
        (("warm_spare_on_shelf", "warm_spare_owned"), layout.warm_spares, "warm spares"),
        (
            ("cold_spare_on_shelf", "cold_spare_owned"),
            layout.spares - layout.warm_spares,
            "cold spares",
        ),
        (("spare_price",), layout.spares, "spares"),
        (("per_switch_failure",), switching, "switching failures"),
        (("per_balk",), can_balk(fleet), "balks"),
        (("per_renege",), can_renege(fleet), "reneges"),
    ]
    if costs.holding_rate is not None and not costs.spare_price:
        yield "costs.holding_rate", "there is no spare_price"
    for prices, present, what in needs:
        for price in prices:
            if getattr(costs, price) and not present:
                yield f"costs.{price}", f"there are no {what}"

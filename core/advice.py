"""Warnings about requests that are valid, but probably not what was meant."""

from collections.abc import Iterator

from sparewise.core.chain import Layout
from sparewise.core.compiled import Integers
from sparewise.core.costs import Costs
from sparewise.core.fleet import PATIENT, Fleet
from sparewise.core.values import Notice

_SUSPICIOUS_SLOWNESS = 3
"""A repair that takes this many lifetimes is more likely a slip than a fact."""

ASSUMED_EXPONENTIAL = Notice(
    code="assumed_exponential",
    message="This answer is for exponential times with the same means: scv and distribution were "
    "not used. Diffusion and simulation do use them.",
)


def advise(
    fleet: Fleet, layout: Layout, extra_starts: Integers, costs: Costs | None = None
) -> list[Notice]:
    """Return the warnings that any solver gives for one design of a canonical fleet."""
    idle = [*_idle_stock(fleet, layout), *_idle_crew(fleet, layout, extra_starts)]
    idle += _idle_prices(fleet, layout, costs) if costs else ()
    return [
        *_slips(fleet, layout),
        *(Notice(code="no_effect", message=f"{name} has no effect: {why}.") for name, why in idle),
    ]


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


def _slips(fleet: Fleet, layout: Layout) -> Iterator[Notice]:
    life, repair = 1 / fleet.failure.base_rate, 1 / fleet.repair.base_rate
    if repair >= _SUSPICIOUS_SLOWNESS * life:
        unit = f"{fleet.time_unit}s"
        yield Notice(
            code="slow_repair",
            message=f"A machine runs for {life:.4g} {unit} but takes {repair:.4g} {unit} to "
            "repair. Check that a rate and a mean_time were not swapped, and check the units.",
        )
    if layout.spares == 0 and fleet.min_operating is None and fleet.machines > 1:
        yield Notice(
            code="all_machines_required",
            message="With no spares and no min_operating, availability is the share of time in "
            "which no machine at all is failed. For the share of machines that run, read "
            "machine_availability; or set min_operating.",
        )


def _idle_stock(fleet: Fleet, layout: Layout) -> Iterator[tuple[str, str]]:
    failure, stock = fleet.failure, fleet.stock
    failing_states = layout.top - layout.spares  # Those with an empty shelf, below the top.
    if failure.warm_rate is not None and layout.warm_spares == 0:
        yield "failure.warm_rate", "there are no warm spares"
    if failure.short_rate and failing_states == 1:
        yield "failure.short_rate", "no machine runs while the fleet is short"
    if len(failure.rates_by_shortage or ()) > failing_states:
        name = f"failure.rates_by_shortage from entry {failing_states} on"
        yield name, "no machine runs with that many missing"
    if stock.switch_failure_probability and layout.spares == 0:
        yield "spares.switch_failure_probability", "there are no spares"
    if layout.cold_first and not 0 < layout.warm_spares < layout.spares:
        yield "spares.use_first", "it takes both warm and cold spares"
    if fleet.halts_when_down and layout.top == layout.machines + layout.spares:
        yield "halts_when_down", "the fleet is down only when no machine is left to halt"
    if fleet.common_cause and fleet.common_cause.rate == 0:
        yield "common_cause", "its rate is 0"


def _idle_crew(fleet: Fleet, layout: Layout, starts: Integers) -> Iterator[tuple[str, str]]:
    repair, crew = fleet.repair, layout.repairmen
    if repair.busy_rate and not 0 < crew <= layout.top:
        yield "repair.busy_rate", "there never is a whole crew at work"
    elif repair.busy_rate and repair.short_rate and crew > layout.spares:
        yield "repair.busy_rate", "repair.short_rate applies whenever the whole crew is busy"
    if repair.short_rate and crew == 0:
        yield "repair.short_rate", "there are no permanent repairmen"
    for index, start in enumerate(starts.tolist()):
        if start > layout.top:
            yield f"repair.extra.{index}", "too few units can fail for this repairman to start"
    if fleet.impatience and crew >= layout.top:
        yield "impatience", "there is a repairman for every unit that can fail"


def _idle_prices(fleet: Fleet, layout: Layout, costs: Costs) -> Iterator[tuple[str, str]]:
    switching = fleet.stock.switch_failure_probability > 0 and layout.spares > 0
    needs = [
        (("warm_spare_on_shelf", "warm_spare_owned"), layout.warm_spares, "warm spares"),
        (
            ("cold_spare_on_shelf", "cold_spare_owned"),
            layout.spares - layout.warm_spares,
            "cold spares",
        ),
        (("per_switch_failure",), switching, "switching failures"),
        (("per_balk",), can_balk(fleet), "balks"),
        (("per_renege",), can_renege(fleet), "reneges"),
    ]
    for prices, present, what in needs:
        for price in prices:
            if getattr(costs, price) and not present:
                yield f"costs.{price}", f"there are no {what}"

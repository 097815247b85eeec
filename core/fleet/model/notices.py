"""Warnings about requests that are valid, but probably not what was meant."""

from collections.abc import Iterator

from ...kernels import uncompiled
from ...model.week import StartAt, Week
from ...records import Notice
from .chain import Layout, extra_starts_of, layout_of
from .costs import Costs
from .fleet import Fleet
from .no_effect import Crew, idle_fields
from .rules import Design, Rules

_SUSPICIOUS_SLOWNESS = 3
"""A repair that takes this many lifetimes is more likely a slip than a fact."""

ASSUMED_EXPONENTIAL = Notice(
    code="assumed_exponential",
    message="This answer is for exponential times with the same means: scv and distribution were "
    "not used. Diffusion and simulation do use them.",
)

_IN_PUBLISHED_DIFFUSION = ("failure.short_rate", "repair.rate")
"""These always act there, if only in an end cell."""


def advice_for(
    fleet: Fleet,
    rules: Rules,
    design: Design,
    costs: Costs | None = None,
    method: str = "exact",
    *,
    week: Week | None = None,
    start_at: StartAt | None = None,
) -> list[Notice]:
    """Return the warnings that any solver gives for one design of a canonical fleet.

    `week` says who is on duty in this design, and is None if the fleet keeps no hours.
    """
    sizes = [design.repairmen] if week is None else sorted(set(week.repairmen.tolist()))
    crews = [_crew_of(rules, design._replace(repairmen=size)) for size in sizes]
    idle = dict(idle_fields(fleet, crews, costs))
    if method in ("reflecting", "shifted"):
        idle = {name: why for name, why in idle.items() if name not in _IN_PUBLISHED_DIFFUSION}
        for name, block in ("failure", fleet.failure), ("repair", fleet.repair):
            if block.distribution in ("lognormal", "weibull"):
                idle[f"{name}.distribution"] = f"the {method} method reads scv alone"
    if start_at and not fleet.has_week:
        idle["start_at"] = "there are no operating_hours or repair.shifts"
    slips = _slips(fleet, crews[-1].layout) if sizes[-1] or fleet.repair.extra else ()
    return [*slips, *(no_effect(name, why) for name, why in idle.items())]


def no_effect(name: str, why: str) -> Notice:
    """Make the warning that a field of the request, or of its fleet, changes nothing."""
    path = f"fleet.{name}" if name.partition(".")[0] in Fleet.model_fields else name
    named = f"{name} or mean_time" if name in ("failure.rate", "repair.rate") else name
    message = f"{named} has no effect: {why}."
    return Notice(code="no_effect", message=message, path=path, values={"reason": why})


def _crew_of(rules: Rules, design: Design) -> Crew:
    return Crew(uncompiled(layout_of)(rules, design), uncompiled(extra_starts_of)(rules, design))


def _slips(fleet: Fleet, layout: Layout) -> Iterator[Notice]:
    """These are about the long run, and so only for a fleet that someone repairs."""
    life, repair = 1 / fleet.failure.base_rate, 1 / fleet.repair.base_rate
    if fleet.repair.has_mean and repair >= _SUSPICIOUS_SLOWNESS * life:
        unit = f"{fleet.time_unit}s"
        yield Notice(
            code="slow_repair",
            message=f"A machine runs for {life:.4g} {unit} but takes {repair:.4g} {unit} to "
            "repair. Check that a rate and a mean_time were not swapped, and check the units.",
            path="fleet.repair",
            values={"life": life, "repair_time": repair, "time_unit": fleet.time_unit},
        )
    if layout.spares == 0 and fleet.min_operating is None and fleet.machines > 1:
        yield Notice(
            code="all_machines_required",
            message="With no spares and no min_operating, availability is the share of time in "
            "which no machine at all is failed. For the share of machines that run, read "
            "machine_availability; or set min_operating.",
            path="fleet.min_operating",
        )

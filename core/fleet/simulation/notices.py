"""A simulation's warnings about its request, and about how far to believe its answer."""

import math
from collections.abc import Iterator

from ...model.distributions import EXPONENTIAL
from ...records import Notice, TimeUnit
from ..model.fleet import Fleet
from ..model.measures import Report
from ..model.notices import advice_for, no_effect
from ..model.rules import design_of, rules_of
from .inputs import MOST_EVENTS, Simulation
from .mttf import Mttf

FEW_OUTAGES = 100
LOOK_LONGER = "To simulate for longer, ask for a smaller precision and raise max_events."


def request_notices(asked: Simulation, fleet: Fleet) -> list[Notice]:
    """Warn of likely slips, and of fields that change nothing. `fleet` is the canonical one."""
    week = fleet.week() if fleet.has_week else None
    start_at = asked.start_at if asked.parts > 1 else None
    rules, design = rules_of(fleet), design_of(fleet)
    advice = advice_for(fleet, rules, design, asked.costs, week=week, start_at=start_at)
    return [*advice, *(no_effect(name, why) for name, why in _unused(asked))]


def not_settled(warm_up: int, enough: float) -> Notice:
    """Say that the warm-up was too short, and that a `max_events` of `enough` would do."""
    return Notice(
        code="not_settled",
        message=f"A warm-up of {warm_up:,} events a run is too short for this fleet to forget how "
        f"it started, so the measures may be off by more than their half-widths. {_advice(enough)}",
        path="max_events",
        values={"warm_up": int(warm_up), "max_events": _possible(enough)},
    )


def rare_events(enough: float) -> Notice:
    """Say that too few rare events were met, and that a `max_events` of `enough` would do."""
    return Notice(
        code="rare_events",
        message="This fleet's measures hang on rare events, such as system shocks, very long "
        "repairs or long swings. Too few were met, so the measures may be off by more than their "
        f"half-widths. {_advice(enough)}",
        path="max_events",
        values={"max_events": _possible(enough)},
    )


def mttf_notices(mttf: Mttf, time_unit: TimeUnit) -> Iterator[Notice]:
    """Say why `mttf` is null, or rough."""
    if math.isinf(mttf.value):
        report = Report()
        report.duration("mttf", mttf.value, 0)
        yield from report.warnings
    elif math.isnan(mttf.value):
        bound = f"With 95% confidence it is at least {mttf.at_least:.3g} {time_unit}s. "
        yield Notice(
            code="not_seen",
            message=f"mttf is null: it is too long to measure in {mttf.events:,} events, which "
            f"showed {mttf.outages} outages. {bound * (mttf.at_least > 0)}Raise max_events.",
            path="max_events",
            values={"measures": ["mttf"], "at_least": float(mttf.at_least)},
        )
    elif 0 < mttf.outages < FEW_OUTAGES:
        yield Notice(
            code="few_outages",
            message=f"mttf rests on only {mttf.outages} outages, so it may be off by more than "
            "its half-width. Raise max_events.",
            path="max_events",
            values={"measures": ["mttf"], "outages": int(mttf.outages)},
        )


def _unused(asked: Simulation) -> Iterator[tuple[str, str]]:
    failure, repair = asked.fleet.failure, asked.fleet.repair
    for name, block in ("failure", failure), ("repair", repair):
        if block.sample_size:
            yield f"{name}.sample_size", "a simulation takes the rates as stated"
    start = {
        "initial_failed": asked.initial_failed,
        "start_at": asked.start_at,
        "initial_ages": asked.initial_ages != "new",
    }
    if asked.parts == 1:
        why = "the long run forgets its start. Ask for include_mttf, times or horizon"
        yield from ((name, why) for name, is_given in start.items() if is_given)
        return
    repairs_age = asked.initial_failed and repair.shape != EXPONENTIAL
    if start["initial_ages"] and failure.shape == EXPONENTIAL and not repairs_age:
        yield "initial_ages", "with exponential times, a unit of any age is as good as new"


def _possible(events: float) -> int | None:
    return int(events) if events <= MOST_EVENTS else None


def _advice(events: float) -> str:
    if not _possible(events):
        return "No simulation is long enough: compare the steady and diffusion answers."
    return f"Raise max_events to {events:,} or more."

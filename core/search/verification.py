"""Checking a search's answer by simulating the best design and its close rivals."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels import Floats
from ..model.chain import extra_starts_of
from ..model.rules import Design, rules_of
from ..records import Notice
from ..simulation import SimulateResult, Simulation, SimulationPlan
from .constraints import verdicts
from .inputs import Constraints, Objective
from .ranking import GOALS
from .results import Decisions, Scenario, SimulatedDesign, Verification
from .scenario import decisions
from .sweep import Situation

PRECISION = 0.003
MAX_EVENTS = 30_000_000

_MORE_IS_BETTER = {
    "availability": True,
    "fill_rate": True,
    "unavailability": False,
    "mean_wait": False,
    "cost": False,
}


class _Trial(NamedTuple):
    """A simulated design, with each measure at the kind and the harsh end of its interval."""

    design: SimulatedDesign
    kindly: Mapping[str, Floats]
    harshly: Mapping[str, Floats]


def simulation_of(situation: Situation, design: Design) -> SimulationPlan:
    """Plan the simulation of one design."""
    fleet = situation.fleet
    starts = extra_starts_of(rules_of(fleet), design).tolist()
    extras = [
        extra.model_copy(update={"from_failed": start})
        for extra, start in zip(fleet.repair.extra or (), starts, strict=True)
    ]
    repair = fleet.repair.model_copy(
        update={"repairmen": design.repairmen, "extra": extras or None}
    )
    spares = fleet.stock.model_copy(update={"warm": design.warm_spares, "cold": design.cold_spares})
    fleet = fleet.model_copy(update={"repair": repair, "spares": spares})
    return SimulationPlan(
        Simulation(fleet=fleet, costs=situation.costs, precision=PRECISION, max_events=MAX_EVENTS)
    )


def verified(
    scenario: Scenario,
    situation: Situation,
    objective: Objective,
    simulated: Sequence[tuple[Design, SimulateResult]],
) -> Scenario:
    """Add what simulation found to a scenario. The first design is the search's own choice."""
    constraints = situation.constraints.model_copy(update={"min_mttf": None, "mission": None})
    trials = [_trial(situation, constraints, design, result) for design, result in simulated]
    first = trials[0]
    best = _best(trials, constraints, GOALS[objective][0], chosen=scenario.best is not None)
    warnings = [*scenario.warnings]
    if scenario.best:
        warnings += _misses(first, constraints)
    if best and not (scenario.best and best is first):
        message = f"By simulation the best of the close designs has {_named(best.design)}."
        warnings.append(Notice(code="winner_changed", message=message))
    if constraints != situation.constraints:
        message = "Simulation measures the long run, so min_mttf and mission were not verified."
        warnings.append(Notice(code="not_verified", message=message))
    warnings += (
        Notice(code=notice.code, message=f"In simulating {_named(first.design)}: {notice.message}")
        for notice in simulated[0][1].warnings
        if notice.code not in {own.code for own in scenario.warnings} | {"no_effect"}
    )
    verification = Verification(best=best and best.design, designs=[t.design for t in trials])
    return scenario.model_copy(update={"verification": verification, "warnings": warnings})


def _trial(
    situation: Situation, constraints: Constraints, design: Design, result: SimulateResult
) -> _Trial:
    estimates = vars(result.measures) | {"cost": result.cost}
    half_widths = vars(result.half_widths) | {"cost": result.cost_half_width}
    kindly, harshly = {}, {}
    for name, more_is_better in _MORE_IS_BETTER.items():
        estimate, margin = estimates[name], half_widths[name]
        if estimate is None or margin is None:  # Not measured: it proves nothing either way.
            estimate, margin = 0.0, math.inf
        ends = np.array([estimate - margin]), np.array([estimate + margin])
        harshly[name], kindly[name] = ends if more_is_better else ends[::-1]
    for values in (kindly, harshly):
        values["unfilled_share"] = 1 - values["fill_rate"]
    simulated = SimulatedDesign(
        **decisions(situation.fleet, design),
        cost=result.cost,
        cost_half_width=result.cost_half_width,
        availability=result.measures.availability,
        unavailability=result.measures.unavailability,
        availability_half_width=result.half_widths.availability,
        missed_constraints=_missed(constraints, kindly),
        events=result.events,
    )
    return _Trial(simulated, kindly, harshly)


def _missed(constraints: Constraints, values: Mapping[str, Floats]) -> list[str]:
    return [verdict.constraint for verdict in verdicts(constraints, values) if verdict.missed[0]]


def _best(
    trials: Sequence[_Trial], constraints: Constraints, goal: str, *, chosen: bool
) -> _Trial | None:
    """The search's choice stands unless the evidence against it is beyond the half-widths."""
    first = trials[0]
    sure = [trial for trial in trials if not _missed(constraints, trial.harshly)]
    if chosen and not first.design.missed_constraints:
        eligible = [trial for trial in sure if trial.harshly[goal] < first.kindly[goal]] or [first]
    elif chosen:
        eligible = sure or [trial for trial in trials if not trial.design.missed_constraints]
    else:
        eligible = sure
    return min(eligible, key=lambda trial: trial.harshly[goal][0], default=None)


def _misses(first: _Trial, constraints: Constraints) -> Iterator[Notice]:
    missed = first.design.missed_constraints
    if missed:
        message = f"By simulation the best design misses {' and '.join(missed)}."
        yield Notice(code="constraint_missed", message=message)
    if unsure := [name for name in _missed(constraints, first.harshly) if name not in missed]:
        message = f"Simulation cannot tell whether the best design meets {' and '.join(unsure)}."
        yield Notice(code="constraint_unconfirmed", message=message)


def _named(design: Decisions) -> str:
    values = {name: getattr(design, name) for name in Decisions.model_fields}
    return ", ".join(f"{name} {value}" for name, value in values.items() if value is not None)

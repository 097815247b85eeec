"""`verify`: simulation confirms a right answer, and catches a wrong one."""

import json

import pytest

from sparewise.core.plans import run_plan
from sparewise.core.search import Optimization, OptimizationPlan, solve
from sparewise.core.validation import validated
from tests.fleets import plain
from tests.oracle import Oracle

SPARES = {"cold_spares": {"min": 0, "max": 8}}
OWNED = {"cold_spare_owned": 10}


def planned(fleet, costs=OWNED, search=SPARES, **options):
    question = validated(Optimization, fleet=fleet, search=search, costs=costs, **options)
    return OptimizationPlan(question.model_copy(update={"verify": True}))


def verify(*arguments, **options):
    [scenario] = run_plan(planned(*arguments, **options)).scenarios
    return scenario, {warning.code for warning in scenario.warnings}


def test_an_exact_answer_is_confirmed():
    fleet = plain(4, 0.1, repair={"extra": [{"rate": 0.2}]})
    costs = OWNED | {"downtime": 100}
    scenario, codes = verify(fleet, costs, constraints={"min_availability": 0.96})
    first, *rivals = scenario.verification.designs
    assert codes == set()
    assert scenario.verification.best == first
    assert first.cold_spares == scenario.best.cold_spares
    assert len(rivals) >= 2
    for design in scenario.verification.designs:
        exact = Oracle(fleet | {"spares": {"cold": design.cold_spares}}).measures()["availability"]
        cost = 10 * design.cold_spares + 100 * (1 - exact)
        assert abs(design.availability - exact) < 2 * design.availability_half_width
        assert abs(design.unavailability - (1 - exact)) < 2 * design.availability_half_width
        assert abs(design.cost - cost) < 2 * design.cost_half_width


def test_a_design_that_really_misses_is_caught():
    """Taking very variable repairs as exponential promises too much."""
    fleet = plain(4, 0.1, repair={"scv": 2.5})
    scenario, codes = verify(fleet, constraints={"min_availability": 0.94}, method="exact")
    assert {"constraint_missed", "winner_changed"} <= codes
    assert scenario.verification.designs[0].missed_constraints == ["min_availability"]
    assert scenario.verification.best.cold_spares > scenario.best.cold_spares


def test_a_cheaper_design_that_really_suffices_is_found():
    """Taking fixed repair times as exponential asks for a spare too many."""
    fleet = plain(4, 0.1, repair={"scv": 0})
    scenario, codes = verify(fleet, constraints={"min_availability": 0.96}, method="exact")
    assert "winner_changed" in codes
    assert "constraint_missed" not in codes
    assert scenario.verification.best.cold_spares == scenario.best.cold_spares - 1


def test_what_simulation_cannot_confirm_is_said():
    constraints = {"min_availability": 0.999999999999, "min_mttf": 1}
    search = {"cold_spares": {"min": 8, "max": 8}}
    scenario, codes = verify(plain(1, 0.01), OWNED, search, constraints=constraints)
    assert {"constraint_unconfirmed", "not_verified"} <= codes
    assert scenario.verification.best.availability is None


@pytest.mark.parametrize("designs_per_step", [2, 100])
def test_the_steps_survive_storage_and_stay_within_the_total(designs_per_step, monkeypatch):
    arguments = plain(4, 0.1), OWNED, {"cold_spares": {"min": 0, "max": 2}}
    expected = run_plan(planned(*arguments))
    monkeypatch.setattr(solve, "_MOST_DESIGNS_PER_STEP", designs_per_step)
    pieces, outputs, done = planned(*arguments), [], 0
    while steps := pieces.next_steps(outputs):
        for step in steps:
            output = pieces.run(json.loads(json.dumps(step.instruction)))
            outputs.append(json.loads(json.dumps(output)))
            done += step.size
    assert done <= pieces.total
    assert pieces.result(outputs) == expected

"""The simulation as a plan: its input, its steps and when it stops."""

import json
import subprocess
import sys

import pytest
from pydantic import ValidationError

from sparewise.core.errors import InvalidInputError, StoppedError
from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import Simulation, SimulationPlan, simulate
from sparewise.core.fleet.simulation.forecast import forecast_of
from sparewise.core.fleet.steady.solve import solve_steady
from sparewise.core.plans import stop_when
from tests.fleets import plain

FLEET = Fleet(**plain(10, 0.1, 2, spares={"cold": 2}, repair={"scv": 4}))


def test_the_result_depends_on_the_seed_alone():
    settings = {"seed": 7, "precision": 0.02, "include_mttf": True, "times": [30, 2]}
    asked = Simulation(fleet=FLEET, costs=Costs(downtime=3), **settings)
    outputs, sizes = [], []
    while steps := SimulationPlan(asked).next_steps(outputs):
        carried = [json.loads(json.dumps(step.instruction)) for step in reversed(steps)]
        done = [SimulationPlan(asked).run(instruction) for instruction in carried]
        outputs += json.loads(json.dumps(done[::-1]))
        sizes += [step.size for step in steps]
    result = SimulationPlan(asked).result(outputs)
    assert len(sizes) > 1
    assert result.events <= sum(sizes) <= SimulationPlan(asked).total
    assert result == simulate(FLEET, asked.costs, **settings)
    assert simulate(FLEET, seed=8, max_events=1e4) != simulate(FLEET, seed=9, max_events=1e4)


def test_it_stops_at_the_precision():
    result = simulate(FLEET, precision=0.008)
    assert result.stopped_by == "precision"
    assert 0.002 < result.half_widths.mean_failed / result.measures.mean_failed <= 0.008
    assert result.warnings == []
    assert not {"cost", "cost_half_width", "cost_breakdown"} & set(result.model_dump())


@pytest.mark.parametrize("max_events", [100, 12_345, 2_000_000])
def test_it_stops_at_max_events(max_events):
    result = simulate(FLEET, precision=1e-100, max_events=max_events)
    assert result.stopped_by == "max_events"
    assert 0.8 * max_events < result.events <= max_events


def test_a_warm_up_that_proves_too_short_is_lengthened(monkeypatch):
    monkeypatch.setattr(
        "sparewise.core.fleet.simulation.solve.forecast_of",
        lambda *arguments: forecast_of(*arguments)._replace(warm_up=10),
    )
    fleet = Fleet(**plain(100, 0.02, spares={"cold": 1_000}))
    result, exact = simulate(fleet), solve_steady(fleet).measures.mean_failed
    assert result.measures.mean_failed == pytest.approx(
        exact, abs=2 * result.half_widths.mean_failed
    )
    assert "not_settled" not in [warning.code for warning in result.warnings]
    assert "not_settled" in [w.code for w in simulate(fleet, max_events=530_000).warnings]


def test_a_trillion_events_come_in_rounds_of_short_steps():
    plan = SimulationPlan(Simulation(fleet=FLEET, precision=1e-9, max_events=1e12))
    steps = plan.next_steps([])
    assert 100 < len(steps) <= 2_000
    assert max(step.size for step in steps) < 5_000_000
    assert plan.seconds > 10_000


def test_a_step_can_be_stopped_in_the_middle():
    plan = SimulationPlan(Simulation(fleet=FLEET, precision=1e-9, max_events=1e12))
    answers = iter([False] * 5 + [True])
    with stop_when(lambda: next(answers)), pytest.raises(StoppedError):
        plan.run(plan.next_steps([])[0].instruction)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("seed", seed) for seed in (-1, 2**53 + 1, 0.5, True)),
        *(("precision", precision) for precision in (0, 5, float("nan"))),
        *(("max_events", events) for events in (99, 1e13, 1000.5, "1000")),
    ],
)
def test_bad_settings_are_refused(name, value):
    with pytest.raises(ValidationError, match=name):
        Simulation(fleet=FLEET, **{name: value})


def test_prices_that_do_not_fit_the_fleet_are_refused_at_once():
    with pytest.raises(InvalidInputError, match="busy_extra_repairmen"):
        SimulationPlan(Simulation(fleet=FLEET, costs=Costs(busy_extra_repairmen=[1])))


def test_nothing_is_compiled_after_warm_up():
    program = """
from numba.core.event import install_recorder
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.simulation import simulate, warm_up
from tests.fleets import random_fleet, random_week
warm_up()
with install_recorder("numba:compiler_lock") as recorder:
    for seed in range(10):
        simulate(Fleet(**random_fleet(seed, edgy=True)), max_events=1000)
        simulate(Fleet(**random_week(seed, edgy=True)), max_events=9000, times=[1])
assert not recorder.buffer
"""
    subprocess.run([sys.executable, "-c", program], check=True)

"""A search pauses between steps, and its progress follows its work."""

import json
from itertools import accumulate

import pytest

from sparewise.core.fleet.search import Optimization, OptimizationPlan, solve
from sparewise.core.machine_time import metered
from sparewise.core.plans import run_plan
from sparewise.core.progress import sizes_of
from sparewise.core.validation import validated
from tests.core.fleet.search.searches import between, wages
from tests.fleets import DAY_SHIFT, plain

OPEN = {"repairmen": {}, "cold_spares": {}}
BOX = between(repairmen=(1, 3), cold_spares=(2, 5))
SURE = {"min_availability": 0.9, "confidence": 0.8}


def question(machines=8, search=OPEN, constraints=SURE, shifts=(DAY_SHIFT,), **options):
    repair = {"shifts": list(shifts) or None, "sample_size": 60}
    fleet = plain(machines, 0.002, 1, 0.125, failure={"sample_size": 60}, repair=repair)
    costs = {"cold_spare_owned": 6} | wages(48)
    fields = {"fleet": fleet, "search": search, "costs": costs, "constraints": constraints}
    return validated(Optimization, **fields, **options)


def steps_and_outputs(asked):
    """Each step goes from JSON to JSON, on a plan of its own."""
    steps, outputs = [], []
    while planned := OptimizationPlan(asked).next_steps(outputs):
        steps += planned
        for instruction, _ in json.loads(json.dumps(planned)):
            outputs.append(json.loads(json.dumps(OptimizationPlan(asked).run(instruction))))
    return steps, outputs


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"search": BOX, "include_grid": True},
        {"search": BOX, "constraints": {"min_availability": 0.9999, "confidence": 0.8}},
        {"shifts": (), "constraints": {"mission": {"time": 100, "min_reliability": 0.9}}},
        {"shifts": (), "sweep": [{"parameter": "machines", "values": [5, 30, 9]}]},
    ],
)
def test_the_answer_does_not_depend_on_where_the_search_pauses(options, monkeypatch):
    asked = question(**options)
    whole = run_plan(OptimizationPlan(asked))
    monkeypatch.setattr(solve, "_PAUSE_SECONDS", 0.008)
    _, outputs = steps_and_outputs(asked)
    assert any("paused" in finding for output in outputs for finding in output["findings"])
    assert OptimizationPlan(asked).result(outputs) == whole


def test_no_step_of_a_long_search_is_long_and_each_moves_its_progress(monkeypatch):
    monkeypatch.setattr(solve, "_PAUSE_SECONDS", 0.03)
    plan = OptimizationPlan(asked := question(60))
    steps, outputs = steps_and_outputs(asked)
    work = [0, *(output["findings"][0]["seconds"] for output in outputs[:-1])]
    done = [0, *accumulate(step.size for step in steps)]
    assert len(steps) > 5
    assert all(step.size for step in steps)
    assert done[-1] < plan.total
    for index in range(1, len(work)):
        assert work[index] - work[index - 1] < 0.06
        assert done[index] / plan.total == pytest.approx(work[index] / work[-1], abs=0.4)


def test_a_week_that_forgets_slowly_counts_the_work_that_it_really_takes():
    def counted(end):
        problem = (asked := question(shifts=[DAY_SHIFT | {"end": end}])).problem(asked.extremes[0])
        with metered() as meter:
            problem.evaluator.judged_values(problem.fleet, [300, 0, 300, 0])
        return meter.seconds

    assert counted("08:01") > counted("16:00") > 0


def test_progress_is_complete_only_with_the_last_round():
    assert sizes_of([1, 3], later=4, left=80) == [10, 30]
    assert sizes_of([1, 1, 1], later=0, left=10) == [3, 4, 3]
    assert sizes_of([1], later=1e-9, left=5) == [4]

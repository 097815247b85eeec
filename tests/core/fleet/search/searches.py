"""Running searches in tests."""

import json

from sparewise.core.fleet.search import Optimization, OptimizationPlan
from sparewise.core.plans import run_plan
from sparewise.core.validation import validated
from tests.fleets import plain

PRICES = {"cold_spare_owned": 7, "idle_repairman": 31, "busy_repairman": 38, "missing_machine": 90}
SHOP = plain(6, 0.12)


def between(**ranges):
    return {name: {"min": least, "max": most} for name, (least, most) in ranges.items()}


SMALL = between(repairmen=(1, 3), cold_spares=(0, 6))


def run(fleet=SHOP, search=SMALL, costs=PRICES, **options):
    question = validated(Optimization, fleet=fleet, search=search, costs=costs, **options)
    return run_plan(OptimizationPlan(question))


def one(*arguments, **options):
    [scenario] = run(*arguments, **options).scenarios
    return scenario


def codes(result):
    return [warning.code for warning in result.warnings]


def pair(design):
    return design.repairmen, design.cold_spares


def fitted(fleet, repairmen, cold, warm=None):
    spares = fleet.get("spares", {}) | {"cold": cold} | ({} if warm is None else {"warm": warm})
    return fleet | {"repair": fleet["repair"] | {"repairmen": repairmen}, "spares": spares}


def wages(wage):
    return {"idle_repairman": wage, "busy_repairman": wage}


def run_as_stored(question):
    """Run a search as workers do: each step from JSON to JSON, and each on a plan of its own."""
    outputs = []
    while steps := OptimizationPlan(question).next_steps(outputs):
        for step in steps:
            output = OptimizationPlan(question).run(json.loads(json.dumps(step.instruction)))
            outputs.append(json.loads(json.dumps(output)))
    return OptimizationPlan(question).result(outputs)

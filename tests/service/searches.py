"""Requests for /optimize and /simulate, small and long, and their undisturbed results."""

import json
from functools import cache

from sparewise.core.plans import run_plan
from sparewise.service.kinds import JOB_KINDS, load
from tests.fleets import plain

COSTS = {"missing_machine": 500, "cold_spare_owned": 20, "idle_repairman": 80}


def small_search(machines=5):
    search = {"repairmen": {"min": 1, "max": 4}, "cold_spares": {"min": 0, "max": 5}}
    return {"fleet": plain(machines), "search": search, "costs": COSTS}


def long_search(scenarios=8, machines=1000):
    """A sweep of 20,000 designs a scenario."""
    rates = [0.04 + index / 10_000 for index in range(scenarios)]
    return {
        "fleet": plain(machines),
        "search": {"repairmen": {"min": 1, "max": 100}, "cold_spares": {"min": 0, "max": 199}},
        "costs": COSTS,
        "sweep": [{"parameter": "failure.rate", "values": rates}],
    }


def long_simulation():
    fleet = plain(20, repairmen=3, repair={"scv": 2}, spares={"cold": 2})
    return {"fleet": fleet, "seed": 7, "precision": 0.001, "max_events": 10_000_000}


def undisturbed(request, kind="optimize"):
    """Return the result of the same plan, run in this process with no store and no worker."""
    return _undisturbed(kind, json.dumps(request))


@cache
def _undisturbed(kind, text):
    plan = load(JOB_KINDS[kind].request).model_validate_json(text).plan()
    return json.loads(run_plan(plan).model_dump_json())

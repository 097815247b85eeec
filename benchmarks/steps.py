"""The longest step of each kind of job, at a usual size and at ten times it.

Planning a round and putting the result together count as steps, since they hold a worker too.
"""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from benchmarks.harness import Row, duration
from sparewise.core.errors import StoppedError
from sparewise.core.plans import Json, Plan
from sparewise.service.encoding import to_json
from sparewise.service.examples import FOLDER
from sparewise.service.kinds import JOB_KINDS, load
from tests.storerooms import made_up

T = TypeVar("T")

_MOST_STEP_SECONDS = 5
_MOST_JOB_SECONDS = 60
"""A job is followed for this long."""

_COSTS = {"missing_machine": 50, "cold_spare_owned": 6, "idle_repairman": 48, "busy_repairman": 48}
_FILL_RATE = {"min_fill_rate": 0.95}
_SHIFT = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "07:00", "end": "15:00"}


def _fleet(machines: int, **repair: Any) -> dict[str, Any]:
    crew = {"repairmen": machines // 12, "mean_time": 8, "shifts": [_SHIFT]}
    return {"machines": machines, "failure": {"mean_time": 540}, "repair": crew | repair}


def _search(fleet: dict[str, Any]) -> dict[str, Any]:
    return {
        "fleet": fleet,
        "search": {"repairmen": {}, "cold_spares": {}},
        "costs": _COSTS,
        "constraints": {"min_availability": 0.95, "confidence": 0.9},
    }


def _tram_depots(kind: str, parts: int) -> dict[str, Any]:
    """Copy the example's 28 parts. Lives grow with the copies, so the crews' load stays."""
    request: dict[str, Any] = json.loads((FOLDER / f"tram-depot.{kind}.json").read_text())
    originals = request["site"]["parts"]
    copies = parts // len(originals)
    request["site"]["parts"] = [
        part
        | {"name": f"{part['name']} {copy}"}
        | {"failure": part["failure"] | {"mean_time": part["failure"]["mean_time"] * copies}}
        for copy in range(copies)
        for part in originals
    ]
    return request


def _storeroom(items: int, **fields: Any) -> dict[str, Any]:
    storeroom = made_up(items, months=60).model_dump(exclude_unset=True)
    for item in storeroom["items"]:
        item.update(min=1, max=4)
    return {"storeroom": storeroom, **fields}


_JOBS: list[tuple[str, str, int, Callable[[int], Any]]] = [
    (
        "optimize",
        "{:,} machines, a week, confidence",
        150,
        lambda n: _search(_fleet(n, sample_size=400)),
    ),
    (
        "optimize",
        "{:,} machines, a week, skewed repairs",
        45,
        lambda n: _search(_fleet(n, scv=2, sample_size=400)),
    ),
    ("simulate", "{:,} machines", 150, lambda n: {"fleet": _fleet(n, scv=2), "precision": 0.002}),
    ("site", "{:,} parts", 280, lambda n: _tram_depots("site", n)),
    ("site_optimize", "{:,} parts", 280, lambda n: _tram_depots("site_optimize", n)),
    ("storeroom", "{:,} items", 5_000, _storeroom),
    ("storeroom_optimize", "{:,} items", 5_000, partial(_storeroom, constraints=_FILL_RATE)),
]


def run() -> Iterator[Row]:
    """Run each job as a worker would, and time its steps."""
    assert {kind for kind, *_ in _JOBS} == JOB_KINDS.keys(), "A kind of job is missing here."
    for kind, words, usual, request_of in _JOBS:
        for size in (usual, 10 * usual):
            yield measure(kind, words.format(size), request_of(size))


def measure(kind: str, words: str, request: object) -> Row:
    """Report one job's longest step."""
    question = load(JOB_KINDS[kind].request).model_validate(request)
    steps, left = _Steps(), " in its first"
    with suppress(StoppedError):
        steps.run(steps.timed("making the plan", question.plan))
        left = " in"
    seconds, what = max(steps.times)
    total = duration(sum(seconds for seconds, _ in steps.times))
    outcome = f"{what}; {len(steps.times):,} steps{left} {total}"
    work, met = f"The longest step of `{kind}`: {words}", seconds <= _MOST_STEP_SECONDS
    return Row(work, duration(seconds), "", outcome, f"{_MOST_STEP_SECONDS} s", met)


class _Steps:
    def __init__(self) -> None:
        self.times: list[tuple[float, str]] = []
        self._end = time.process_time() + _MOST_JOB_SECONDS

    def run(self, plan: Plan[Any]) -> None:
        outputs: list[Json] = []
        while steps := self.timed("planning a round", plan.next_steps, outputs):
            outputs += [self.timed("solving", plan.run, step.instruction) for step in steps]
        self.timed("the result", lambda: to_json(plan.result(outputs)))

    def timed(self, what: str, work: Callable[..., T], *arguments: object) -> T:
        if (start := time.process_time()) > self._end:
            raise StoppedError
        answer = work(*arguments)
        self.times.append((time.process_time() - start, what))
        return answer

"""The estimates in core/machine_time.py, each beside the work that it is an estimate of."""

from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.harness import Row, duration, timed
from benchmarks.site_search import large_site
from sparewise.core import Fleet, machine_time, simulate, solve_site, solve_steady
from sparewise.core.fleet.search import Optimization, OptimizationPlan
from sparewise.core.fleet.steady import steady_seconds
from sparewise.core.plans import run_plan
from tests.fleets import DAY_SHIFT, plain

MOST_FACTOR = 3

_COSTS = {"cold_spare_owned": 6, "idle_repairman": 48, "busy_repairman": 48}
_GRID = {"repairmen": {"min": 25, "max": 34}, "cold_spares": {"min": 20, "max": 39}}
_OPEN = {"repairmen": {}, "cold_spares": {}}
_SURE = {"min_availability": 0.95, "confidence": 0.9}
_MISSION = {"mission": {"time": 100, "min_reliability": 0.5}}
_KNOWN_FROM = {"sample_size": 400}


def run() -> Iterator[Row]:
    """An estimate that is off by more than `MOST_FACTOR` needs its constants measured again."""
    large = Fleet(**_fleet(100_000))
    in_full = partial(solve_steady, large, include_state_probabilities=True)
    yield _row("STEADY_STATE", lambda: in_full().model_dump_json(), steady_seconds(large))
    shift = {"shifts": [DAY_SHIFT]}
    for names, fleet, search, fields in [
        ("TABULATED_*", _fleet(5_000), _GRID, {"constraints": {"min_fill_rate": 0.5}}),
        ("GRID_POINT", _fleet(), {"cold_spares": {"max": 999}}, {"include_grid": True}),
        ("DIFFUSION_*", _fleet(scv=2), _GRID, {"method": "refined"}),
        ("MISSION_*", _fleet(), _GRID, {"constraints": _MISSION}),
        ("WEEK_*", _fleet(**shift), _GRID, {}),
        ("OTHER_RATES, BOX_*", _fleet(**_KNOWN_FROM), _OPEN, {"constraints": _SURE}),
        ("SCENARIO", _fleet(), {}, {"sweep": [{"parameter": "machines", "values": [9] * 50}]}),
    ]:
        question = Optimization(fleet=fleet, search=search, costs=_COSTS, **fields)
        yield _row(names, partial(_search, question), OptimizationPlan(question).seconds)
    for machines in (50, 100_000):
        work = partial(simulate, Fleet(**_fleet(machines)), precision=1e-9, max_events=5_000_000)
        estimate = 5_000_000 * machine_time.fleet_event(machines)
        yield _row(f"FLEET_EVENT*, {machines:,} machines", work, estimate)
    work = partial(solve_site, large_site(1_000), method="approximate")
    yield _row("SITE_PART", work, 1_000 * machine_time.SITE_PART)


def _fleet(machines: int = 400, **repair: object) -> dict:
    failure = _KNOWN_FROM if "sample_size" in repair else {}
    return plain(machines, 1 / 540, machines // 15, 1 / 8, failure=failure, repair=repair)


def _search(question: Optimization) -> object:
    return run_plan(OptimizationPlan(question))


def _row(names: str, work: Callable[[], object], estimate: float) -> Row:
    seconds = timed(work, 0.3).seconds
    return Row(
        names,
        duration(seconds),
        f"The estimate: {duration(estimate)}",
        f"{seconds / estimate:.2g} times the estimate",
        f"within a factor of {MOST_FACTOR}",
        1 / MOST_FACTOR <= seconds / estimate <= MOST_FACTOR,
    )

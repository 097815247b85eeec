"""`sparewise plan --group-column`: a plan for each group of a log, in one table."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any

from sparewise.core.errors import SparewiseError
from sparewise.core.planning import PlanOptions, PlanResult
from sparewise.core.readers.work_orders import FitResult
from sparewise.core.readers.work_orders.results import FittedGroup
from sparewise.core.records import Result

from ..encoding import to_json
from ..tables import Record, to_csv
from .parallel import processes
from .terminal import print_warning, print_warnings, progress_bar, write_output

Planner = Callable[[FitResult, FittedGroup], PlanResult]


class GroupPlans(Result):
    """What the command prints. Its `warnings` are about the whole file."""

    options: PlanOptions
    groups: list[dict[str, Any]]


def run(fitted: FitResult, wanted: PlanOptions, planner: Planner, options: Namespace) -> None:
    """Plan the groups side by side. One that cannot be planned gets a row with the reason."""
    groups = fitted.groups or []
    whole = fitted.model_copy(update={"groups": None, "history": None})
    start = partial(_row_maker, planner, whole)
    workers = min(options.workers, len(groups))
    rows = []
    with (
        progress_bar("plan") as progress,
        processes(start, workers) if workers > 1 else nullcontext(partial(map, start())) as plan,
    ):
        progress.total = len(groups)
        for row in plan(groups):
            rows.append(row)
            progress.done += 1
    result = GroupPlans(
        time_unit=whole.time_unit, warnings=whole.warnings, options=wanted, groups=rows
    )
    if options.output == "json":
        write_output(to_json(result) + b"\n")
    else:
        write_output(to_csv(to_json(result), _table))
        print_warnings(whole.warnings)
    if failed := sum(bool(row["error"]) for row in rows):
        print_warning(f"{failed:,} of {len(rows):,} groups have no plan. Their rows say why.")


def _table(result: Record) -> Iterator[Record]:
    yield from result["groups"]


def _row_maker(planner: Planner, whole: FitResult) -> Callable[[FittedGroup], Record]:
    return partial(_row, planner, whole)


def _row(planner: Planner, whole: FitResult, group: FittedGroup) -> Record:
    row: Record = {
        "group": group.name,
        "machines": group.observation and group.observation.machines,
        "failures": group.failure.sample_size if group.failure else 0,
    }
    try:
        plan = planner(whole, group)
    except Exception as error:  # The night's other plans must not be lost to a fault of ours.
        reason = str(error) if isinstance(error, SparewiseError) else f"A fault of ours: {error!r}"
        return row | dict.fromkeys(_FIGURES) | {"error": reason, "warnings": group.warnings}
    figures = {name: figure(plan) for name, figure in _FIGURES.items()}
    return row | figures | {"error": None, "warnings": plan.warnings}


_FIGURES: Mapping[str, Callable[[PlanResult], object]] = {
    "feasible": lambda plan: plan.search.best is not None,
    "repairmen": lambda plan: plan.design.repairmen,
    "spares": lambda plan: plan.design.cold_spares,
    "yearly_cost": lambda plan: plan.yearly_cost,
    "assurance": lambda plan: plan.design.assurance,
    "availability": lambda plan: plan.design.measures.availability,
    "replay_availability": lambda plan: plan.replay and plan.replay.measures.availability,
    "backtest_held": lambda plan: plan.search.backtest and plan.search.backtest.held,
}

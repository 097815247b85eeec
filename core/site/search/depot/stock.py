"""The order in which a depot buys spare parts, which turns its stock list into a few numbers."""

from typing import TypeAlias

import numpy as np

from ....kernels import Integers
from ...approximation import Approximation, flows_of
from ...arrays import NO_CREW, SiteArrays, SiteDesign, capacity_of, mean_required, planned_workloads
from ..goal import Goal
from ..margins import SpareMargins, margins_of
from ..tasks import QUEUE_SECONDS

Axis: TypeAlias = list[list[int]]
"""Purchases in order. Each lists a part for each spare that it buys."""

_FEW_PARTS = 4
_MOST_PURCHASES = 60
_LEAST_LEFT = 1e-4
"""The share of the backorders that is left for the last of many purchases to remove."""
_NEGLIGIBLE = 1e-7
"""The backorders that the last spare of a part removes."""
_TOLERANCE = 1e-3


def stock_axes(goal: Goal, design: SiteDesign) -> list[Axis]:
    """Give each of a few parts an axis. Of more, those that one fleet uses most share an axis."""
    arrays = _averaged(goal.arrays, design)
    solution = Approximation(flows_of(arrays), QUEUE_SECONDS).estimate(design, _TOLERANCE)
    margins = margins_of(goal, solution, goal.fewest, goal.most)
    margins = margins.where(margins.shortage > _NEGLIGIBLE)
    groups = margins.part
    if len(np.unique(groups)) > _FEW_PARTS:
        demands = np.column_stack([arrays.failure_rates * arrays.machines, arrays.outside_demand])
        groups = demands.argmax(axis=1)[margins.part]
    return [_axis(goal, margins.where(groups == each)) for each in np.unique(groups)]


def _axis(goal: Goal, margins: SpareMargins) -> Axis:
    """Put spares in the order of marginal analysis, and buy several at a time if there are many."""
    order = np.argsort(goal.prices.spare[margins.part] / margins.shortage, kind="stable")
    cuts = np.arange(1, len(order))
    if len(order) > _MOST_PURCHASES:
        left = np.cumsum(margins.shortage[order][::-1])[::-1]
        levels = np.geomspace(left[0], max(left[-1], _LEAST_LEFT * left[0]), _MOST_PURCHASES)
        cuts = np.unique(np.searchsorted(-left, -levels[1:]))
    return [each.tolist() for each in np.split(margins.part[order], cuts) if len(each)]


def spares_at(goal: Goal, axes: list[Axis], counts: Integers) -> Integers:
    """Return the stock list after so many purchases on each axis."""
    purchases = (each for axis, count in zip(axes, counts, strict=True) for each in axis[:count])
    parts = np.array([part for purchase in purchases for part in purchase], np.int64)
    return goal.fewest + np.bincount(parts, minlength=len(goal.fewest))


def purchases_in(goal: Goal, axes: list[Axis], spares: Integers) -> list[int]:
    """Count on each axis the purchases that come to about as many spares as a stock list has."""
    counts = []
    for axis in axes:
        parts = np.unique([part for purchase in axis for part in purchase])
        wanted = (spares - goal.fewest)[parts].sum()
        counts.append(int(np.searchsorted(np.cumsum(list(map(len, axis))), wanted, "right")))
    return counts


def _averaged(arrays: SiteArrays, design: SiteDesign) -> SiteArrays:
    """Level the peaks, and slow the repairs by the time that absence and planned work take."""
    capacity = capacity_of(arrays, design.repairmen)
    planned = planned_workloads(arrays, design.spare_machines) / np.maximum(capacity, 1e-300)
    pace = np.append((1 - arrays.absence) * (1 - planned), 1)
    return arrays._replace(
        failure_rates=arrays.failure_rates * mean_required(arrays) / arrays.machines,
        repair_time=arrays.repair_time / pace[np.where(arrays.crew == NO_CREW, -1, arrays.crew)],
        week=arrays.week._replace(required=arrays.week.operating * arrays.machines),
    )

"""Choosing among scored designs: the best, the nearest miss and the frontier."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ..model.costs import Amount
from .constraints import TIE
from .space import COLD, THRESHOLD, WARM
from .table import Rows, Table


class Criteria(NamedTuple):
    """The columns that rank designs. In each, less is better."""

    goal: str
    other: str
    """What settles a tie in the goal."""
    risk: str
    """What the frontier sets against cost."""


def winner(scores: Table, criteria: Criteria) -> int:
    """Return the row of the best feasible design or, if none is feasible, of the nearest miss."""
    rows = np.arange(len(scores["cost"]))
    return _first_by(scores, rows, "violation", criteria.goal, criteria.other)


def frontier(scores: Table, criteria: Criteria) -> Rows:
    """Return the rows that none beats on both cost and risk, cheapest first.

    Take the first by cost and then risk; drop all that are no better in risk; and repeat.
    """
    rows = _unbeaten(scores, np.arange(len(scores["cost"])), "cost", criteria.risk)
    costs, risks = scores["cost"][rows], scores[criteria.risk][rows]
    tie_ends = np.searchsorted(costs, tying_with(costs), side="right").tolist()
    values, reaches = risks.tolist(), tying_with(risks).tolist()
    picks, to_beat = [], np.inf
    for start, end in enumerate(tie_ends):
        if reaches[start] < to_beat:
            least = min(reaches[start:end])
            tied = [k for k in range(start, end) if values[k] <= least and reaches[k] < to_beat]
            picks.append(_first_by(scores, rows[tied]) if len(tied) > 1 else rows[tied[0]])
            to_beat = float(scores[criteria.risk][picks[-1]])
    return np.array(picks, np.intp)


def shortlist(scores: Table, criteria: Criteria, *, with_misses: bool = False) -> Rows:
    """Drop the rows that this module would never pick, whatever others it were shown too.

    `with_misses` also keeps those that no cheaper one comes nearer to the constraints than.
    """
    every = np.arange(len(scores["cost"]))
    nearest = _least(scores["violation"], every)
    could_win = _unbeaten(scores, nearest, criteria.goal, "violation", criteria.other)
    if with_misses:
        could_win = np.union1d(could_win, _unbeaten(scores, every, "cost", "violation"))
    return np.union1d(could_win, _unbeaten(scores, every, "cost", criteria.risk))


def tying_with(values: Amount) -> Amount:
    """Return the greatest values that still tie."""
    return values + TIE * abs(values)


def _least(column: Floats, rows: Rows) -> Rows:
    values = column[rows]
    return rows[np.flatnonzero(values <= tying_with(values.min()))]


def _first_by(scores: Table, rows: Rows, *columns: str) -> int:
    for name in columns:
        rows = _least(scores[name], rows)
    return int(rows[np.lexsort(_preference(scores, rows))[0]] if len(rows) > 1 else rows[0])


def _preference(scores: Table, rows: Rows) -> list[Floats]:
    """Keys for `lexsort`: fewer hours on duty, fewer spares, fewer warm, a higher threshold."""
    design = scores["design"][rows].T
    spares = design[WARM] + design[COLD]
    return [*design[::-1], -design[THRESHOLD], design[WARM], spares, scores["hours_on_duty"][rows]]


def _unbeaten(scores: Table, rows: Rows, x: str, y: str, *others: str) -> Rows:
    """Keep, in order of `x`, the rows that none matches in one column and beats in the other."""
    rows = rows[np.argsort(scores[x][rows])]
    xs, ys = scores[x][rows], scores[y][rows]
    least_y = np.minimum.accumulate(ys)
    hopeful = np.flatnonzero(ys <= tying_with(least_y))
    clearly_less = np.searchsorted(tying_with(xs), xs[hopeful])
    hopeful = hopeful[(clearly_less == 0) | (least_y[clearly_less - 1] > ys[hopeful])]
    return _one_of_each(scores, rows[hopeful], x, y, *others)


def _one_of_each(scores: Table, rows: Rows, *columns: str) -> Rows:
    """Sort by the columns. Of rows that are equal in all, only the preferred one can be picked."""
    keys = np.array([scores[name][rows] for name in columns])
    order = np.lexsort([*_preference(scores, rows), *keys[::-1]])
    keys = keys[:, order]
    is_first = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))
    return np.asarray(rows[order[is_first]])

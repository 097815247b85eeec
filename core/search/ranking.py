"""Choosing among scored designs: the best, the nearest miss, the frontier and the rivals."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernels import Floats, Integers
from ..model.rules import Design
from .constraints import TIE, verdicts
from .inputs import Constraints, Objective

Scores: TypeAlias = NDArray[np.void]
"""A table with a row of type `SCORE` for each design."""

_MEASURES = ("cost", "availability", "unavailability")
SCORE = np.dtype(
    [(name, np.int64) for name in Design._fields]
    + [(name, np.float64) for name in (*_MEASURES, "violation")]
    + [("feasible", np.bool_)]
)

GOALS: Mapping[Objective, tuple[str, str]] = {
    "min_cost": ("cost", "unavailability"),
    "max_availability": ("unavailability", "cost"),
}
"""What each objective minimises, and what settles its ties."""

_RIVALS_OF_A_KIND = 2
MOST_CONTENDERS = 1 + 3 * _RIVALS_OF_A_KIND


def score(designs: Integers, values: Mapping[str, Floats], constraints: Constraints) -> Scores:
    """Reduce the measures of designs to what ranks them."""
    scores = np.zeros(len(designs), SCORE)
    for name, column in zip(Design._fields, designs.T, strict=True):
        scores[name] = column
    for name in _MEASURES:
        scores[name] = values[name]
    scores["feasible"] = True
    for verdict in verdicts(constraints, values):
        scores["feasible"] &= ~verdict.missed
        scores["violation"] += verdict.violation
    return scores


def design_in(row: np.void) -> Design:
    """Return the design of one row."""
    return Design(*row.item()[: len(Design._fields)])


def winner(scores: Scores, objective: Objective) -> np.void:
    """Return the best feasible design or, if none is feasible, the nearest miss."""
    if scores["feasible"].any():
        return _first_by(scores[scores["feasible"]], *GOALS[objective])
    return _first_by(scores, "violation", *GOALS[objective])


def frontier(scores: Scores) -> Scores:
    """Return the designs that none beats on both cost and availability, cheapest first."""
    return _front(scores, "cost", "unavailability")


def contenders(scores: Scores, objective: Objective) -> list[Design]:
    """Return the winner, then the designs that a small error in the measures could put first.

    Those are the runners-up, the next safer designs, and better ones that only just miss.
    """
    goal, other = GOALS[objective]
    first, feasible = winner(scores, objective), scores[scores["feasible"]]
    near = _near_misses(scores, goal)
    near = near[near[goal] < first[goal]] if first["feasible"] else near[:-1]
    rows = [
        first,
        *_leaders(feasible, goal),
        *_front(feasible, goal, other)[1 : 1 + _RIVALS_OF_A_KIND],
        *near[::-1][:_RIVALS_OF_A_KIND],
    ]
    return list(dict.fromkeys(map(design_in, rows)))[:MOST_CONTENDERS]


def shortlist(scores: Scores, objective: Objective) -> Scores:
    """Drop the designs that this module would never pick, whatever others it were shown too."""
    goal, _ = GOALS[objective]
    feasible, infeasible = scores[scores["feasible"]], scores[~scores["feasible"]]
    kept = [
        _unbeaten(scores, "cost", "unavailability"),
        _unbeaten(feasible, "cost", "unavailability"),
        _unbeaten(infeasible, goal, "violation"),
        _leaders(feasible, goal),
    ]
    return np.unique(np.concatenate(kept))


def _first_by(scores: Scores, *columns: str) -> np.void:
    for column in columns:
        scores = scores[scores[column] <= _tying_with(scores[column].min())]
    first: np.void = scores[np.lexsort(_preference(scores))[0]]
    return first


def _preference(scores: Scores) -> tuple[Integers, ...]:
    """Keys for `lexsort`: fewer repairmen, fewer spares, fewer warm ones, a higher threshold."""
    spares = scores["warm_spares"] + scores["cold_spares"]
    return -scores["extra_from_failed"], scores["warm_spares"], spares, scores["repairmen"]


def _tying_with(values: Floats) -> Floats:
    """Return the greatest values that still tie."""
    return values + TIE * np.abs(values)


def _leaders(scores: Scores, goal: str) -> Scores:
    count = 1 + _RIVALS_OF_A_KIND
    if len(scores) > count:
        scores = scores[scores[goal] <= np.partition(scores[goal], count)[count]]
    return scores[np.lexsort((*_preference(scores), scores[goal]))[:count]]


def _near_misses(scores: Scores, goal: str) -> Scores:
    return _front(scores[~scores["feasible"] & (scores["violation"] <= 1)], goal, "violation")


def _front(scores: Scores, x: str, y: str) -> Scores:
    """Take the first by `x` and then `y`; drop all that are no better in `y`; and repeat."""
    scores = _unbeaten(scores, x, y)
    xs, ys = scores[x], scores[y]
    tie_ends = np.searchsorted(xs, _tying_with(xs), side="right").tolist()
    picks, to_beat = [], None
    for start, (end, reach) in enumerate(zip(tie_ends, _tying_with(ys).tolist(), strict=True)):
        if to_beat is None or reach < to_beat:
            tied = scores[start:end]
            if len(tied) > 1 and to_beat is not None:
                tied = tied[_tying_with(tied[y]) < to_beat]
            picks.append(_first_by(tied, y) if len(tied) > 1 else tied[0])
            to_beat = picks[-1][y]
    return np.array(picks, SCORE)


def _unbeaten(scores: Scores, x: str, y: str) -> Scores:
    """Keep, in order of `x`, the designs that none matches in one column and beats in the other."""
    order = np.argsort(scores[x])
    xs, ys = scores[x][order], scores[y][order]
    least_y = np.minimum.accumulate(ys)
    hopeful = np.flatnonzero(ys <= _tying_with(least_y))
    clearly_less = np.searchsorted(_tying_with(xs), xs[hopeful])
    hopeful = hopeful[(clearly_less == 0) | (least_y[clearly_less - 1] > ys[hopeful])]
    scores = scores[order[hopeful]]
    # Of designs that are equal in everything, only the preferred one can be picked.
    keys = [scores[name] for name in ("cost", "unavailability", y, x)]
    order = np.lexsort((*_preference(scores), *keys))
    fresh = np.ones(len(scores), np.bool_)
    fresh[1:] = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    kept: Scores = scores[order[fresh]]
    return kept

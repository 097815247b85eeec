"""Which spares to hold: first as shares, then as whole units.

The linear relaxation is marginal analysis with a price on each constraint. The parts that it comes
nearest to stocking otherwise are its core (Balas and Zemel, 1980), and dynamic programming over
those closes the gap to the limits.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InvalidInputError
from ...kernels import Floats, Integers
from ...plans import checkpoint
from .margins import Programme, SpareMargins

_CORE, _OPTIONS, _STATES = 60, 8, 2_000
"""The most parts to decide, numbers of spares to try for each, and stock lists to carry along."""
_REPAIR = 0.25
"""The share of a stock list's distance from the limits, at their prices, that closing it wastes."""
_PRICE_OF_TARGETS, _PRICE_OF_MONEY = 1e3, 1e6
"""What it costs to pass a limit by some share, in that share of the objective."""
_ROUNDING = 1e-13


class Relaxation(NamedTuple):
    """The best shares of the spares."""

    shares: Floats
    value: float
    """Of the objective. No whole choice does better."""
    prices: Floats
    """What more room in each row would take off the objective."""
    is_feasible: bool


def relax(programme: Programme, scale: float) -> Relaxation:
    """Choose shares that pass the limits as little as can be. The objective is about `scale`."""
    from scipy.optimize import linprog

    objective, base, rows, room, is_money = programme
    count = len(objective)
    if not len(room):
        shares = (objective < 0).astype(np.float64)
        return Relaxation(shares, base + float(objective @ shares), room, True)
    penalties = np.where(is_money, _PRICE_OF_MONEY, _PRICE_OF_TARGETS)
    costs = np.append(np.clip(objective / scale, -_PRICE_OF_MONEY, _PRICE_OF_MONEY), penalties)
    most = np.append(np.ones(count), np.full(len(room), np.inf))
    bounds: Any = np.column_stack([np.zeros_like(most), most])
    found = linprog(  # Times `count`, so that a spare's entries are near 1.
        count * costs,
        A_ub=count * np.hstack([rows, -np.eye(len(room))]),
        b_ub=count * room,
        bounds=bounds,
        method="highs-ds",
        options={"presolve": False},
    )
    if found.x is None:
        raise InvalidInputError(
            "The prices, rates and limits differ by too many orders of magnitude to search. "
            "Check their units.",
            "constraints",
        )
    shares, prices = found.x[:count], -scale * found.ineqlin.marginals
    is_feasible = bool(found.x[count:].max() < 1e-9)
    return Relaxation(shares, base + float(objective @ shares), prices, is_feasible)


def rounded(programme: Programme, relaxation: Relaxation) -> NDArray[np.bool_]:
    """Round the shares up, unless that takes too much money."""
    up = relaxation.shares > 1e-9
    too_dear = (programme.rows @ up > programme.room)[programme.is_money].any()
    return relaxation.shares > 1 - 1e-9 if too_dear else up


def whole(programme: Programme, margins: SpareMargins, relaxation: Relaxation) -> NDArray[np.bool_]:
    """Choose whole spares.

    At the relaxation's prices each part has a best number, and any other wastes something. A stock
    list exceeds the bound by its waste plus the worth of the room it leaves. So the core's parts
    are changed in turn, dearest first, keeping the lists that waste less than the best one exceeds.
    """
    programme, prices = _without_missed(programme, relaxation)
    objective, _, rows, room, _ = programme
    if not len(room):
        return rounded(programme, relaxation)
    parts, counts, totals = _options(programme, margins)
    waste = totals[:, 0] + totals[:, 1:] @ prices
    order = np.lexsort((waste, parts))
    firsts = np.flatnonzero(np.diff(parts[order], prepend=-1))
    usual = order[firsts]
    options = [each[:_OPTIONS] for each in np.split(order, firsts[1:])]
    nearest = np.argsort(waste[order[firsts + 1]] - waste[usual], kind="stable")[:_CORE]
    sizes = np.abs(totals[order[firsts + 1]] - totals[usual])[nearest, 1:] @ prices
    core = nearest[np.argsort(-sizes, kind="stable")]
    changes = [totals[options[part]] - totals[usual[part]] for part in core]
    start = totals[usual].sum(axis=0) - np.append(0, room)
    simple = rounded(programme, relaxation)
    to_beat = float(objective @ simple) if (rows @ simple <= room + _ROUNDING).all() else np.inf
    picks = _best_changes(start, changes, prices, to_beat)
    if picks is None:
        return simple
    usual[core] = [options[part][pick] for part, pick in zip(core, picks, strict=True)]
    held = np.zeros(parts.max() + 1, np.int64)
    held[parts[usual]] = counts[usual]
    return margins.places < held[margins.part]


def _without_missed(programme: Programme, relaxation: Relaxation) -> tuple[Programme, Floats]:
    """Move each limit that cannot be kept into the objective. Return the others' prices too."""
    objective, base, rows, room, is_money = programme
    kept, prices = rows @ relaxation.shares <= room + 1e-7, relaxation.prices
    objective = objective + prices[~kept] @ rows[~kept]
    return Programme(objective, base, rows[kept], room[kept], is_money[kept]), prices[kept]


def _options(programme: Programme, margins: SpareMargins) -> tuple[Integers, Integers, Floats]:
    """List each part's numbers of spares, from none, with what they add to objective and rows."""
    parts = np.unique(margins.part)
    totals = margins.accumulated(np.column_stack([programme.objective, programme.rows.T]))
    return (
        np.append(parts, margins.part),
        np.append(np.zeros_like(parts), margins.places + 1),
        np.vstack([np.zeros((len(parts), totals.shape[1])), totals]),
    )


def _best_changes(
    start: Floats, changes: list[Floats], prices: Floats, to_beat: float
) -> Integers | None:
    """Pick a row of each table of changes, for the least first column with the others not above 0.

    Each table's first row is no change. Returns None if nothing does better than `to_beat`.
    """
    states, picks, best = start[None], np.zeros((1, len(changes)), np.int8), None
    for turn, table in enumerate(changes):
        checkpoint()
        states = (states[:, None] + table).reshape(-1, len(start))
        values, over = states[:, 0], states[:, 1:]
        feasible = np.where((over <= _ROUNDING).all(axis=1), values, np.inf)
        if feasible.min() < to_beat:
            parent, pick = divmod(int(feasible.argmin()), len(table))
            to_beat, best = feasible.min(), picks[parent].astype(np.int64)
            best[turn] = pick
        bounds = values + over @ prices
        kept = np.flatnonzero(bounds < to_beat)
        if len(prices) == 1:  # Drop each list that another beats on both counts.
            kept = kept[np.lexsort((values[kept], over[kept, 0]))]
            kept = kept[values[kept] < np.minimum.accumulate(np.append(np.inf, values[kept]))[:-1]]
        distances = np.abs(over[kept]) @ prices + over[kept].clip(0).sum(axis=1) * prices.mean()
        kept = kept[np.unique(bounds[kept] + _REPAIR * distances, return_index=True)[1][:_STATES]]
        if not len(kept):
            break
        states, picks = states[kept], picks[kept // len(table)]
        picks[:, turn] = kept % len(table)
    return best

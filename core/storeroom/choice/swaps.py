"""Branch and bound, to win back what marginal analysis loses by overshooting a target.

Multipliers for the constraints give every candidate a reduced cost, and the objective a lower
bound. A plan lies above that bound by at least the sum of its reduced costs. So only few candidates
can be in a better plan than the one in hand, and only few together.
"""

from collections.abc import Callable

import numpy as np

from ...kernels import Floats, Integers, kernel

_MOST_SWAPS = 5_000
_MOST_CHECKS = 3_000_000
"""Of one constraint each. A search that ends sooner has found the best plan."""


def improved(
    item: Integers,
    relaxed: Floats,
    rows: Callable[[Integers], Floats],
    least: Floats,
    multipliers: Floats,
    chosen: Integers,
) -> Integers:
    """Return a plan that meets the constraints, and is no worse than the `chosen`, which does.

    `rows` gives what some candidates add to each constraint, whose total must reach `least`.
    `relaxed` is each candidate's objective, less those rows times their `multipliers`.
    """

    def changes_of(new: Integers, old: Integers) -> Floats:
        added = rows(new) - rows(old)
        return np.vstack([relaxed[new] - relaxed[old] + multipliers @ added, added])

    firsts = np.searchsorted(item, np.arange(len(chosen)))
    reduced = relaxed - np.minimum.reduceat(relaxed, firsts)[item]
    base = np.empty_like(chosen)
    base[item[reduced == 0]] = np.flatnonzero(reduced == 0)
    base = np.where(reduced[chosen] == 0, chosen, base)
    spare = rows(base).sum(1) - least
    offset = float(multipliers @ spare)
    gap = float(changes_of(chosen, base)[0].sum()) + offset
    if offset < gap and (spare >= 0).all():
        chosen, gap = base.copy(), offset
    swaps = np.flatnonzero((reduced < gap) & (base[item] != np.arange(len(item))))
    swaps = swaps[np.argsort(reduced[swaps], kind="stable")[:_MOST_SWAPS]]
    changes = changes_of(swaps, base[item[swaps]])
    totals = np.concatenate([[offset], spare])
    found, made = _search(item[swaps], reduced[swaps], changes.T.copy(), totals, gap, len(base))
    if not found:
        return chosen
    base[item[swaps[made]]] = swaps[made]
    return base


@kernel
def _search(
    item: Integers, reduced: Floats, changes: Floats, start: Floats, gap: float, items: int
) -> tuple[bool, Integers]:
    """Try the sets of swaps, under an allowance of reduced cost that doubles each time round.

    A total holds the objective above its bound, and then what each constraint has to spare.
    """
    count, width = changes.shape
    path, totals = np.zeros(count + 1, np.int64), np.zeros((count + 1, width))
    spent, is_swapped = np.zeros(count + 1), np.zeros(items, np.bool_)
    best, found, checks, allowance = path[:0].copy(), False, 0, gap / 1_024
    for column in range(width):
        totals[0, column] = start[column]
    while allowance < gap and checks < _MOST_CHECKS:
        allowance, depth, k = 2 * allowance, 0, 0
        while checks < _MOST_CHECKS:
            checks += width
            if k == count or spent[depth] + reduced[k] >= min(allowance, gap):
                if depth == 0:
                    break
                depth -= 1
                is_swapped[item[path[depth]]], k = False, path[depth]
            elif not is_swapped[item[k]]:
                path[depth], is_swapped[item[k]] = k, True
                depth, is_met = depth + 1, True
                spent[depth] = spent[depth - 1] + reduced[k]
                for column in range(width):
                    totals[depth, column] = totals[depth - 1, column] + changes[k, column]
                    is_met = is_met and (column == 0 or totals[depth, column] >= 0)
                if is_met and totals[depth, 0] < gap * (1 - 1e-9):
                    gap, found, best = totals[depth, 0], True, path[:depth].copy()
            k += 1
    return found, best

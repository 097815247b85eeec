"""How many units of a part are away, given how many units of all parts are at its crew.

The units at the crew are a binomial share of them all. Those in transit, at a vendor or on order
are Poisson (Palm, 1938). Their sum is then narrowed, keeping its mean, because each machine that
waits for the part has stopped failing. For one part, that is the product form of a closed network
(Gordon and Newell, 1967).
"""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers, kernel
from .counts import fill_counts, tilt_to_mean

_LEAST_DEMAND = 1e-4
"""Keeps the narrowing finite at levels that the fleets cannot reach."""
_LARGEST_SHARE = 1 - 1e-8
"""Of a crew's units. Any nearer to 1, and rounding would add a trial to the binomial."""


class Shelves(NamedTuple):
    """Each part's spares, and how its demand falls as its backorders rise."""

    spares: Integers
    covered: Floats
    """The backorders that spare machines make up for."""
    demand_lost: Floats
    """The share of the demand that each further backorder stops."""
    outside_share: Floats
    """The share of the demand that nothing stops."""


class Shortages(NamedTuple):
    """Tables with a row for each part, and a column for each level of its crew."""

    mean: Floats
    variance: Floats
    empty_probability: Floats
    """That the shelf is empty, which is also the slope of `mean` in the units away."""
    fill_rate: Floats


class Distributions(NamedTuple):
    """The probabilities of 0, 1, 2... units away, for one part after another."""

    probabilities: Floats
    starts: Integers
    """Where each part's begin, and last where they all end."""


def shortages_of(
    shelves: Shelves,
    levels: Integers,
    weights: Floats,
    at_crew: Floats,
    elsewhere: Floats,
    sizes: Integers,
    cut: float,
) -> tuple[Shortages, Distributions]:
    """Return the shortages at each level, and the distributions over levels with these `weights`.

    `at_crew` and `elsewhere` are the mean units, by part and level. Each part's distribution has
    room for its entry of `sizes`, and leaves out probabilities under `cut` times the largest.
    """
    starts = np.append(0, np.cumsum(sizes))
    shortages = Shortages(*np.empty((len(Shortages._fields), *at_crew.shape)))
    distributions = Distributions(np.zeros(starts[-1]), starts)
    buffers = np.empty((3, sizes.max(initial=1)))
    _fill(shelves, levels, weights, at_crew, elsewhere, cut, buffers, shortages, distributions)
    return shortages, distributions


@kernel
def _fill(
    shelves: Shelves,
    levels: Integers,
    weights: Floats,
    at_crew: Floats,
    elsewhere: Floats,
    cut: float,
    buffers: Floats,
    shortages: Shortages,
    distributions: Distributions,
) -> None:
    means, variances, empty_probabilities, fill_rates = shortages
    probabilities, starts = distributions
    for part in range(len(at_crew)):
        size, spares = starts[part + 1] - starts[part], shelves.spares[part]
        binomial, poisson, away = buffers[0, :size], buffers[1, :size], buffers[2, :size]
        knee, slope = spares + shelves.covered[part], shelves.demand_lost[part]
        least = max(shelves.outside_share[part], _LEAST_DEMAND)
        for node in range(len(levels)):
            here, there = at_crew[part, node], elsewhere[part, node]
            share = min(here / max(levels[node], 1), _LARGEST_SHARE)
            low, high = fill_counts(share * levels[node], 1 - share, cut, binomial)
            first, stop = fill_counts(there, 1.0, cut, poisson)
            first, stop = _convolve(binomial, low, high, poisson, first, stop, away)
            if slope > 0 and stop > knee + 2:
                _narrow(away, first, stop, here + there, knee, slope, least)
            mean = square = empty = filled = demand = 0.0
            for count in range(first, stop):
                chance = away[count]
                probabilities[starts[part] + count] += weights[node] * chance
                if count < spares:
                    filled += chance
                else:
                    empty += chance
                    mean += chance * (count - spares)
                    square += chance * (count - spares) ** 2
                    demand += chance * _demand(count, knee, slope, least)
            means[part, node], variances[part, node] = mean, max(square - mean**2, 0.0)
            empty_probabilities[part, node] = empty
            fill_rates[part, node] = filled / (filled + demand)


@kernel
def _demand(away: float, knee: float, slope: float, least: float) -> float:
    """Return the share of a part's demand that goes on with so many units away."""
    return max(1 - slope * max(away - knee, 0.0), least)


@kernel
def _convolve(
    one: Floats, low: int, high: int, other: Floats, first: int, stop: int, out: Floats
) -> tuple[int, int]:
    end = min(high + stop - 1, len(out))
    for count in range(low + first, end):
        total = 0.0
        for term in range(max(low, count - stop + 1), min(high, count - first + 1)):
            total += one[term] * other[count - term]
        out[count] = total
    return low + first, end


@kernel
def _narrow(
    away: Floats, first: int, stop: int, mean: float, knee: float, slope: float, least: float
) -> None:
    """Weigh each count by the demand at all lower counts, working outwards from the mean."""
    middle = min(max(int(mean), first), stop - 1)
    usual = _demand(mean, knee, slope, least)
    factor = 1.0
    for count in range(middle + 1, stop):
        factor *= _demand(count - 1, knee, slope, least) / usual
        away[count] *= factor
    factor = 1.0
    for count in range(middle - 1, first - 1, -1):
        factor *= usual / _demand(count, knee, slope, least)
        away[count] *= factor
    tilt_to_mean(away, first, stop, mean)

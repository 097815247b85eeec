"""Which distribution durations follow. It is the exponential unless they clearly say otherwise."""

import math
from typing import NamedTuple

import numpy as np

from ..model.distributions import EXPONENTIAL, Shape
from .families import FAMILIES, NARROWEST, Family, Weibull
from .likelihood import (
    NO_DURATIONS,
    Durations,
    Fit,
    Likelihood,
    fit_family,
    fit_mean,
    log_variances,
)

FEWEST_FOR_A_SHAPE = 10
Z_95 = 1.959964

_EVIDENCE = 7.5
"""Twice the gain in log likelihood that it takes to leave the exponential. Exponential samples
reach it about once in a hundred. Past 1,800 durations, the stricter log n of the BIC applies."""

_BEYOND_SAMPLE, _LEAST_WORTH = 3, 3
"""A fitted scv may be the first times the sample's own, as long as n / scv, the worth of the mean
in exponential durations, stays above the second. The sample's scv is mostly too low: on 40 to 300
lognormal durations with an scv of 8 to 54, it gives a 90% bound on the mean that holds 67 to 83
times in 100, and these limits one that holds 85 to 91 times."""
_ALWAYS_SUPPORTED = 2.0


class Choice(NamedTuple):
    """A shape, and the grounds for it."""

    shape: Shape
    scv_interval: tuple[float, float] | None = None
    exponential: Fit | None = None
    rivals: tuple[Fit, ...] = ()
    """The best member of each family, most likely first."""
    family: Family | None = None
    """The rival that was chosen, if one was."""
    log_mean_variance: float = 0.0
    """That of `family`."""

    @property
    def plausible(self) -> list[Family]:
        """The chosen distribution, and the rivals that a likelihood-ratio test would not reject."""
        close = [family for family, room in _rooms(self.rivals) if room > 0]
        return close if self.family or not self.exponential else [self.exponential.family, *close]


ASSUMED = Choice(EXPONENTIAL)


def choose_shape(durations: Durations, rests: Durations = NO_DURATIONS) -> Choice:
    """Compare the candidates by likelihood. With too few durations, assume the exponential."""
    count = len(durations.finished)
    if count < FEWEST_FOR_A_SHAPE or durations.finished.sum() <= 0:
        return ASSUMED
    if _never_vary(durations):
        return Choice(Shape("deterministic", 0.0))
    likelihood = Likelihood(durations, rests)
    exponential = fit_mean(Weibull, 1.0, likelihood)
    fits = (fit_family(kind, likelihood) for kind in FAMILIES)
    rivals = tuple(sorted(fits, key=lambda fit: -fit.log_likelihood))
    best, interval = rivals[0].family, _scv_interval(likelihood, rivals)
    gain = 2 * (rivals[0].log_likelihood - exponential.log_likelihood)
    if gain < max(_EVIDENCE, math.log(count)):
        return Choice(EXPONENTIAL, (min(interval[0], 1), max(interval[1], 1)), exponential, rivals)
    variance, _ = log_variances(likelihood, best)
    if best.scv > (most := _most_scv(durations, rests)):
        best = fit_mean(type(best), _spread_for(best, most), likelihood).family
        interval = min(interval[0], best.scv), interval[1]
    return Choice(Shape(best.name, best.scv), interval, exponential, rivals, best, variance)


def _most_scv(durations: Durations, rests: Durations) -> float:
    """Return the largest scv that a sample supports.

    The likelihood follows the bulk of the durations. A lognormal that spans minutes to weeks then
    has an scv in the hundreds, nearly all of it from durations far longer than any that was seen.
    Unfinished durations hide some of the spread, so they raise the limit in proportion.
    """
    finished, _, _, unfinished = durations.joined(rests)
    seen = max(
        each.var() / each.mean() ** 2 for each in (finished, np.append(finished, unfinished))
    )
    most = _BEYOND_SAMPLE * seen * (1 + len(unfinished) / len(finished))
    return float(max(min(most, len(finished) / _LEAST_WORTH), seen, _ALWAYS_SUPPORTED))


def _spread_for(family: Family, scv: float) -> float:
    """Find the spread that gives a family a smaller `scv`."""
    from scipy.optimize import brentq

    return brentq(lambda spread: type(family)(1, spread).scv - scv, NARROWEST, family.spread)


def _never_vary(durations: Durations) -> bool:
    """Tell whether all are equal, but for one tick of a clock that is fine enough to show it."""
    longest, tick = durations.finished.max(), durations.ticks.max()
    slack = tick if tick <= longest / 20 else 0.0
    return bool(
        longest - durations.finished.min() <= slack
        and np.all(durations.unfinished <= longest + tick)
    )


def _rooms(rivals: tuple[Fit, ...]) -> list[tuple[Family, float]]:
    """Find how much of the test's threshold each rival has left, beside the most likely one."""
    return [(each, Z_95**2 - 2 * (rivals[0].log_likelihood - score)) for each, score in rivals]


def _scv_interval(likelihood: Likelihood, rivals: tuple[Fit, ...]) -> tuple[float, float]:
    """Span every member of any family that a likelihood-ratio test would not reject."""
    ends = []
    for family, room in _rooms(rivals):
        if room > 0:
            factor = math.exp(min(math.sqrt(room * log_variances(likelihood, family)[1]), 20))
            low, high = family.spread / factor, family.spread * factor
            spreads = max(low, NARROWEST), min(high, family.widest)
            ends += [type(family)(family.mean, spread).scv for spread in spreads]
    return min(ends), max(ends)

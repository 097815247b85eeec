"""Which distribution durations follow. It is the exponential unless they clearly say otherwise."""

import math
from typing import NamedTuple

import numpy as np

from ..model.distributions import EXPONENTIAL, Shape
from .families import FAMILIES, NARROWEST, Family
from .likelihood import (
    NO_DURATIONS,
    Durations,
    Fit,
    Likelihood,
    fit_exponential,
    fit_family,
    log_variances,
)

FEWEST_FOR_A_SHAPE = 10
Z_95 = 1.959964

_EVIDENCE = 7.5
"""Twice the gain in log likelihood that it takes to leave the exponential. Exponential samples
reach it about once in a hundred. Past 1,800 durations, the stricter log n of the BIC applies."""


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
    exponential = fit_exponential(likelihood)
    fits = (fit_family(kind, likelihood) for kind in FAMILIES)
    rivals = tuple(sorted(fits, key=lambda fit: -fit.log_likelihood))
    best, interval = rivals[0].family, _scv_interval(likelihood, rivals)
    gain = 2 * (rivals[0].log_likelihood - exponential.log_likelihood)
    if gain < max(_EVIDENCE, math.log(count)):
        return Choice(EXPONENTIAL, (min(interval[0], 1), max(interval[1], 1)), exponential, rivals)
    variance, _ = log_variances(likelihood, best)
    return Choice(Shape(best.name, best.scv), interval, exponential, rivals, best, variance)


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

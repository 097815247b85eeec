"""Which distribution durations follow. It is the exponential unless they clearly say otherwise."""

import math
from typing import NamedTuple

import numpy as np

from sparewise.core.fitting.families import FAMILIES, NARROWEST, Family, Gamma
from sparewise.core.fitting.likelihood import (
    Durations,
    Fit,
    Likelihood,
    fit_exponential,
    fit_family,
    log_variances,
)
from sparewise.core.fleet import EXPONENTIAL, Shape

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


ASSUMED = Choice(EXPONENTIAL)


def choose_shape(durations: Durations) -> Choice:
    """Compare the candidates by likelihood. With too few durations, assume the exponential."""
    count = len(durations.finished)
    if count < FEWEST_FOR_A_SHAPE or durations.finished.sum() <= 0:
        return ASSUMED
    if _never_vary(durations):
        return Choice(Shape("deterministic", 0.0))
    likelihood = Likelihood(durations)
    exponential = fit_exponential(likelihood)
    fits = {kind: fit_family(kind, likelihood, exponential.family.mean) for kind in FAMILIES}
    rivals = tuple(sorted(fits.values(), key=lambda fit: -fit.log_likelihood))
    best = rivals[0].family
    gain = 2 * (rivals[0].log_likelihood - exponential.log_likelihood)
    if gain < max(_EVIDENCE, math.log(count)):
        gamma = fits[Gamma].family  # It holds the exponential, so it can say how near that is.
        interval = _scv_interval(gamma, log_variances(likelihood, gamma)[1])
        return Choice(EXPONENTIAL, interval, exponential, rivals)
    of_mean, of_spread = log_variances(likelihood, best)
    interval = _scv_interval(best, of_spread)
    return Choice(Shape(best.name, best.scv), interval, exponential, rivals, best, of_mean)


def _never_vary(durations: Durations) -> bool:
    """Tell whether all are equal, but for one tick of a clock that is fine enough to show it."""
    longest, tick = durations.finished.max(), durations.ticks.max()
    slack = tick if tick <= longest / 20 else 0.0
    return bool(
        longest - durations.finished.min() <= slack
        and np.all(durations.unfinished <= longest + tick)
    )


def _scv_interval(family: Family, log_spread_variance: float) -> tuple[float, float]:
    factor = math.exp(min(Z_95 * math.sqrt(log_spread_variance), 20))
    spreads = max(family.spread / factor, NARROWEST), min(family.spread * factor, family.widest)
    low, high = (type(family)(family.mean, spread).scv for spread in spreads)
    return low, high

"""The candidate distributions, each set by its mean and one number for its spread."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..kernels import Floats
from ..model.distributions import Distribution

NARROWEST = 0.0011
"""The least spread that is tried. In every family its scv is just above `SMALLEST_SCV`."""


@dataclass(frozen=True)
class Family:
    """A distribution of times. For small values, `spread` is about the square root of `scv`."""

    mean: float
    spread: float

    name: ClassVar[Distribution]
    widest: ClassVar[float]
    """The most spread that is tried. Its scv is just below `LARGEST_SCV`."""

    @property
    def scv(self) -> float:
        """The variance divided by the squared mean."""
        raise NotImplementedError

    def log_density(self, times: Floats) -> Floats:
        """Return the logarithm of the density."""
        raise NotImplementedError

    def log_survival(self, times: Floats) -> Floats:
        """Return log P(X > t)."""
        raise NotImplementedError

    def log_share_beyond(self, times: Floats) -> Floats:
        """Return the logarithm of the share of the mean that is due to values above t."""
        raise NotImplementedError

    def mean_beyond(self, times: Floats) -> Floats:
        """Return E[X | X > t]."""
        log_ratio = np.minimum(self.log_share_beyond(times) - self.log_survival(times), 300)
        return np.maximum(self.mean * np.exp(log_ratio), times * (1 + 1e-12))

    def log_rest_density(self, times: Floats) -> Floats:
        """Return the log density of R, the life that is left to a machine of a random age."""
        return self.log_survival(times) - math.log(self.mean)

    def log_rest_survival(self, times: Floats) -> Floats:
        """Return log P(R > t)."""
        return self.log_rest_density(times) + np.log(self.mean_beyond(times) - times)


class Gamma(Family):
    """Its shape is `1 / spread ** 2`."""

    name = "gamma"
    widest = 31.0

    @property
    def scv(self) -> float:
        return self.spread**2

    def log_density(self, times: Floats) -> Floats:
        shape, scaled = 1 / self.scv, times / (self.mean * self.scv)
        return shape * np.log(scaled) - scaled - math.lgamma(shape) - np.log(times)

    def log_survival(self, times: Floats) -> Floats:
        return _log_gamma_tail(1 / self.scv, times / (self.mean * self.scv))

    def log_share_beyond(self, times: Floats) -> Floats:
        return _log_gamma_tail(1 / self.scv + 1, times / (self.mean * self.scv))


class Lognormal(Family):
    """Its logarithm has the standard deviation `spread`."""

    name = "lognormal"
    widest = 2.6

    @property
    def scv(self) -> float:
        return math.expm1(self.spread**2)

    def log_density(self, times: Floats) -> Floats:
        return -(self._score(times) ** 2) / 2 - np.log(times * self.spread * math.sqrt(math.tau))

    def log_survival(self, times: Floats) -> Floats:
        from scipy.special import log_ndtr

        return log_ndtr(-self._score(times))

    def log_share_beyond(self, times: Floats) -> Floats:
        from scipy.special import log_ndtr

        return log_ndtr(self.spread - self._score(times))

    def _score(self, times: Floats) -> Floats:
        return np.log(times / self.mean) / self.spread + self.spread / 2


class Weibull(Family):
    """Its shape is `1 / spread`, so a spread of 1 is the exponential."""

    name = "weibull"
    widest = 6.0

    @property
    def scv(self) -> float:
        return math.expm1(math.lgamma(1 + 2 * self.spread) - 2 * math.lgamma(1 + self.spread))

    def log_density(self, times: Floats) -> Floats:
        log_hazard = self._log_hazard(times)
        return log_hazard - np.exp(log_hazard) - np.log(times * self.spread)

    def log_survival(self, times: Floats) -> Floats:
        return -np.exp(self._log_hazard(times))

    def log_share_beyond(self, times: Floats) -> Floats:
        return _log_gamma_tail(1 + self.spread, np.exp(self._log_hazard(times)))

    def _log_hazard(self, times: Floats) -> Floats:
        """The logarithm of the cumulative hazard, held where its sums cannot overflow."""
        log_scaled = np.log(times / self.mean) + math.lgamma(1 + self.spread)
        return np.minimum(log_scaled / self.spread, 300)


FAMILIES: tuple[type[Family], ...] = (Gamma, Lognormal, Weibull)


def _log_gamma_tail(shape: float, x: Floats) -> Floats:
    """The logarithm of the regularized upper incomplete gamma function, even where that is 0."""
    from scipy.special import gammaincc

    tail = gammaincc(shape, x)
    vanishes = tail < 1e-300
    logarithm: Floats = np.log(np.where(vanishes, 1.0, tail))
    far = x[vanishes]
    logarithm[vanishes] = shape * np.log(far) - far - math.lgamma(shape) - np.log(far + 1 - shape)
    return logarithm

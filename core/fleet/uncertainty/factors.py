"""The true rates: the stated ones times two independent gamma factors of mean 1.

After `n` exponential times, this is the posterior of their rate under the prior 1 / rate, and it
gives the classical chi-square and F limits (Trivedi, Probability and Statistics with Reliability,
Queuing and Computer Science Applications, 2001, chapter 10). For other times the shape is
`n / scv`, which gives the factor the variance of a sample's mean.
"""

import math
from typing import NamedTuple, TypeVar

from ...records import Value
from ..model.fleet import Failure, Fleet, Repair

Record = TypeVar("Record", bound=Value)

SMALLEST_FACTOR = 1e-50
"""Keeps the rates of a fleet within what the solvers take."""

_AS_GOOD_AS_KNOWN = 1e12


class Factors(NamedTuple):
    """What the stated rates are multiplied by."""

    failure: float = 1.0
    repair: float = 1.0


class Shapes(NamedTuple):
    """The shapes of the two gamma factors. That of a known rate is infinite."""

    failure: float
    repair: float

    @property
    def pace_count(self) -> int:
        """The points that it takes to follow a measure as both factors move together."""
        total = self.failure + self.repair
        return 1 if total == math.inf else 3 if total >= 50 else 5 if total >= 8 else 9

    def factors_at(self, failure_score: float, repair_score: float) -> Factors:
        """Return the factors that are as unusual as these standard normal scores."""
        return Factors(
            gamma_factor(self.failure, failure_score), gamma_factor(self.repair, repair_score)
        )


def has_sample_size(fleet: Fleet) -> bool:
    """Tell whether either rate is said to be an estimate."""
    return fleet.failure.sample_size is not None or fleet.repair.sample_size is not None


def shapes_of(fleet: Fleet) -> Shapes:
    """Return how uncertain a fleet's rates are."""
    return Shapes(_shape_of(fleet.failure), _shape_of(fleet.repair))


def gamma_factor(shape: float, score: float) -> float:
    """Return the quantile of a gamma factor of mean 1 that matches a standard normal score."""
    from scipy import special  # Here, since a fleet with known rates needs no SciPy.

    if shape == math.inf:
        return 1.0
    inverse = special.gammainccinv if score > 0 else special.gammaincinv
    return max(float(inverse(shape, float(special.ndtr(-abs(score))))) / shape, SMALLEST_FACTOR)


def scaled(fleet: Fleet, factors: Factors) -> Fleet:
    """Multiply every rate in a canonical fleet's `failure`, and every repairman's rate."""
    if factors == Factors():
        return fleet
    failure = _times(fleet.failure, factors.failure, "rate", "warm_rate", "short_rate")
    if by_shortage := failure.rates_by_shortage:
        rates = [rate * factors.failure for rate in by_shortage]
        failure = failure.model_copy(update={"rates_by_shortage": rates})
    repair = _times(fleet.repair, factors.repair, "rate", "busy_rate", "short_rate")
    if repair.extra:
        extras = [_times(extra, factors.repair, "rate") for extra in repair.extra]
        repair = repair.model_copy(update={"extra": extras})
    return fleet.model_copy(update={"failure": failure, "repair": repair})


def _shape_of(block: Failure | Repair) -> float:
    scv = block.shape.scv
    if block.sample_size is None or block.sample_size > scv * _AS_GOOD_AS_KNOWN:
        return math.inf
    return block.sample_size / scv


def _times(record: Record, factor: float, *names: str) -> Record:
    rates = {name: rate * factor for name in names if (rate := getattr(record, name))}
    return record.model_copy(update=rates)

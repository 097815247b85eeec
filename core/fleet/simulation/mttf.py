"""The mean time to the first outage, from runs that each go on until one comes.

A batch has only so many events, so its last run may be cut off. Leaving that run out would make
the mean too short. By then it has forgotten its start, and the time that it still had to go is
close to exponential (Keilson, Markov Chain Models, 1979). The mean of that time is estimated from
all runs that got so far, as for censored data: their time since then, over their outages.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...montecarlo.intervals import student
from ...plans import Json
from ..model.fleet import Fleet
from ..steady.mttf import time_to_failure
from .forecast import forecast_of
from .paths import InitialAges, PathSimulator, RunSpec
from .periods import Periods

FEWEST_OUTAGES = 10
"""With fewer than this, only a lower bound is given."""

_STREAM = 1


class Mttf(NamedTuple):
    """An estimate of the mean time to the first outage."""

    value: float
    """NaN if too few outages were seen, and infinite if the fleet may never go down."""
    half_width: float
    at_least: float
    """A lower bound that holds with 95% confidence or more."""
    outages: int
    """Those that the estimate hangs on."""
    events: int


def first_outages(
    fleet: Fleet, seed: int, number: int, events: int, initial_ages: InitialAges = "new"
) -> Json:
    """Make batch `number` of runs of a canonical fleet from nothing failed, for `estimate_mttf`."""
    periods = Periods(fleet)
    warm_up = forecast_of(periods).warm_up
    return outage_batch(periods, 0, initial_ages, warm_up, seed, number, events)


def outage_batch(
    periods: Periods,
    initial_failed: int,
    ages: InitialAges,
    warm_up: int,
    seed: int,
    number: int,
    events: int,
) -> Json:
    """Spend at most `events` on runs to an outage, and return sums for `estimate_mttf`."""
    mantissa, _ = time_to_failure(periods.chain, initial_failed)
    if mantissa in (0, math.inf):  # It starts down, or may get stuck without going down.
        return {"known": mantissa, "events": 0}
    reserve = min(max(4 * warm_up, events // 50), events // 2)
    spec = RunSpec(initial_failed, np.array([math.inf]), True, min(warm_up, reserve // 2))
    simulator = PathSimulator(periods, spec, ages, seed, (_STREAM, number))
    products = np.zeros((5, 5))
    for paths in simulator.follow(events, reserve, events):
        products += _products(paths.first_outage, paths.settled_at, cut_off=False)
    if simulator.unfinished:
        time, settled_at = simulator.unfinished
        products += _products(np.array([time]), np.array([settled_at]), cut_off=True)
    return {"products": products.tolist(), "events": simulator.events}


def estimate_mttf(batches: Sequence[Json]) -> Mttf:
    """Estimate the mean time to the first outage, with its half-width by the delta method."""
    from scipy.special import gammaincinv

    events = sum(batch["events"] for batch in batches)
    if batches and (known := batches[0].get("known")) is not None:
        return Mttf(known, 0.0, known, 0, events)
    products = sum((np.array(batch["products"]) for batch in batches), np.zeros((5, 5)))
    runs, time, cut_off, late_time, late_outages = products[0].tolist()
    outages = int(late_outages if cut_off else runs)
    if outages < FEWEST_OUTAGES:
        rest = late_time / float(gammaincinv(late_outages + 1, 0.95))
        at_least = (time + cut_off * rest) / runs if cut_off else 0.0
        return Mttf(math.nan, math.nan, at_least, outages, events)

    rest, weight = (late_time / late_outages, cut_off / late_outages) if cut_off else (0.0, 0.0)
    value = (time + cut_off * rest) / runs
    slopes = np.array([-value, 1, rest, weight, -weight * rest])
    variance = max(float((products * np.outer(slopes, slopes)).sum()), 0.0) / (runs * (runs - 1))
    half_width = student(outages - 1) * math.sqrt(variance)
    return Mttf(value, half_width, max(value - half_width, 0.0), outages, events)


def _products(times: Floats, settled_at: Floats, *, cut_off: bool) -> Floats:
    """Return the sum over runs of each product of two of their numbers, of which one is 1."""
    ones, is_late = np.ones(len(times)), settled_at <= times
    late_time = np.where(is_late, times - np.minimum(settled_at, times), 0.0)
    numbers = np.array([ones, times, ones * cut_off, late_time, is_late * (not cut_off)])
    products: Floats = (numbers[:, None] * numbers).sum(axis=-1)
    return products

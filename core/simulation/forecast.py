"""What a simulation will need, judged from the same fleet with exponential times."""

import math
from typing import NamedTuple

import numpy as np

from sparewise.core.chain import Chain
from sparewise.core.compiled import Floats
from sparewise.core.fleet import Fleet
from sparewise.core.passage import time_to_failure
from sparewise.core.simulation.draws import skewness
from sparewise.core.stationary import probabilities_of, stationary_weights

_ENDLESS = 1e18
"""More events than any simulation may have."""


class Forecast(NamedTuple):
    """Amounts of work, in events."""

    warm_up: int
    """For one run to forget its start."""
    for_tails: int
    """To meet enough of the rare long times that the spread between runs can be believed."""
    for_unit_precision: float
    """For a precision of 1. It grows as the inverse square of the precision."""


def forecast_of(fleet: Fleet, chain: Chain) -> Forecast:
    """Size up a canonical fleet."""
    p = probabilities_of(stationary_weights(chain))
    rates = _event_rates(chain)
    states, rate = np.arange(len(p)), float((p * rates).sum())
    mean = float((p * states).sum())
    variance = float((p * (states - mean) ** 2).sum())
    spread = _spread_of_mean(chain, p, mean, variance) * rate
    memory = spread / (2 * variance) if variance else 0.0
    climb = _events_to_reach(chain, rates, int(np.searchsorted(np.cumsum(p), 0.5)))
    if chain.system_shock_rate:
        climb = min(climb, 4 * float(rates.max()) / chain.system_shock_rate)

    lives, repairs = fleet.failure.shape, fleet.repair.shape
    variability = max((lives.scv + repairs.scv) / 2, 1)
    renewals = 0 if fleet.is_exponential else 8 * fleet.units  # Some four lives of every unit.
    warm_up = 100 + 2 * climb + variability * (10 * memory + renewals)
    return Forecast(
        warm_up=math.ceil(min(warm_up, _ENDLESS)),
        for_tails=math.ceil(200 * max(skewness(lives), skewness(repairs)) ** 2),
        for_unit_precision=4 * variability * spread / mean / mean if mean else 0.0,
    )


def typical_start(chain: Chain) -> Floats | None:
    """Return the long-run distribution for exponential times, if it is safe to start from.

    It is not where nothing comes back until after the fleet is short: the way from state 0 may then
    decide the fleet's fate.
    """
    if not chain.returns[: chain.layout.spares + 2].any():
        return None
    return probabilities_of(stationary_weights(chain))


def _event_rates(chain: Chain) -> Floats:
    layout = chain.layout
    running = np.minimum(layout.machines, layout.machines + layout.spares - np.arange(layout.top))
    failures = running * chain.failure_rate[:-1] + chain.system_shock_rate
    return np.append(failures, 0.0) + chain.other_failures + chain.returns


def _spread_of_mean(chain: Chain, p: Floats, mean: float, variance: float) -> float:
    """Return the variance of the mean number failed over a long time, times that time.

    The sum is exact for a chain that moves one state at a time, and near enough for short jumps.
    """
    terms = p * (np.arange(len(p)) - mean)
    below, above = -np.cumsum(terms)[:-1], np.cumsum(terms[::-1])[::-1][1:]
    pull = np.where(np.arange(len(p) - 1) < mean, below, above)  # Equal, but without cancelling.
    flow = np.maximum(p[1:] * chain.returns[1:], np.finfo(float).tiny)
    with np.errstate(over="ignore"):
        spread = min(2 * float((pull * (pull / flow)).sum()), np.finfo(float).max.item())
    if chain.system_shock_rate:  # A shock wipes out the past.
        return min(spread, 2 * variance / chain.system_shock_rate)
    return spread


def _events_to_reach(chain: Chain, rates: Floats, state: int) -> float:
    """Return the mean number of events from state 0 to `state`, if there are no system shocks."""
    per_event = np.where(rates > 0, rates, 1.0)
    mantissa, exponent = time_to_failure(
        chain._replace(
            layout=chain.layout._replace(first_down=state),
            system_shock_rate=0.0,
            machine_failures=chain.machine_failures / per_event,
            other_failures=chain.other_failures / per_event,
            returns=chain.returns / per_event,
        ),
        0,
    )
    if math.isinf(mantissa) and not chain.system_shock_rate:
        return 2.0 * state  # It may get stuck on the way.
    return _ENDLESS if exponent > 64 else min(mantissa * 2.0**exponent, _ENDLESS)

"""What a simulation will need, judged from the same fleet with exponential times.

Run lengths are planned from the asymptotic variance of a birth-and-death process, after Whitt
(Planning queueing simulations, 1989). A week is judged by its mean rates.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...montecarlo.draws import skewness, tail_length
from ..model.chain import Chain
from ..model.fleet import Fleet
from ..steady.mttf import time_to_failure
from ..steady.stationary import probabilities_of, stationary_weights
from .periods import Periods

_ENDLESS = 1e18
"""More events than any simulation may have."""
_TYPICAL_RUN = 100_000
_WEEKS_OF_WARM_UP = 4
_PER_SKEW = 200
"""The draws that make a mean close to normal, for each unit of their squared skewness."""


class Forecast(NamedTuple):
    """Amounts of work, in events."""

    warm_up: int
    """For one run to forget its start."""
    for_rarities: int
    """To meet enough long times, swings and system shocks for the half-widths to be believed."""
    for_unit_precision: float
    """For a precision of 1 with exponential times. It grows as the precision's inverse square."""
    week_events: int
    """More than a week is likely to take. 0 for a fleet with no week."""


def forecast_of(periods: Periods) -> Forecast:
    """Size up the long run of a fleet."""
    fleet, chain = periods.fleet, periods.chain
    p, rates = _distribution(chain), _event_rates(chain)
    mean, variance = _moments(p)
    memory = _memory(chain, p, rates)
    climb = _events_to_reach(chain, rates, int(np.searchsorted(np.cumsum(p), 0.5)))
    lives, repairs = fleet.failure.shape, fleet.repair.shape
    rarities = _PER_SKEW * max(skewness(lives), skewness(repairs)) ** 2
    if chain.system_shock_rate:  # A shock wipes out the past; between shocks the fleet recovers.
        unshocked = chain._replace(system_shock_rate=0.0)
        recovery = _memory(unshocked, _distribution(unshocked), rates) + 2 * chain.layout.top
        interval = float((p * rates).sum()) / chain.system_shock_rate
        memory = min(memory, recovery, interval)
        climb = min(climb, 4 * float(rates.max()) / chain.system_shock_rate)
        rarities = max(rarities, 100 * interval)
    elif variance:  # Rare long swings make the number failed skewed.
        skew = float((p * (np.arange(len(p)) - mean) ** 3).sum()) / variance
        rarities = max(rarities, _PER_SKEW * skew**2 * memory / variance)

    renewals = 0 if fleet.is_exponential else 4 * fleet.units  # Some two lives of every unit.
    stretch, repair_time = max(variability(fleet), 1), 1 / (float(chain.pace.min()) or math.inf)
    longest = 5 * tail_length(repairs) * repair_time * float((p * rates).sum())
    # Variable times call for more lives, but beyond three only until the longest repairs are over.
    lives_pass = min(stretch * renewals, 1.5 * renewals + longest)
    warm_up = 100 + 2 * climb + stretch * 10 * memory + lives_pass
    if _has_two_outcomes(chain, p):  # However long a run is, it shows only one.
        memory = _TYPICAL_RUN
    scale, week_events = 1.0, 0.0
    if periods.has_week:
        rate = float((p * rates).sum())
        scale += _period_ends(periods, p, rate) / rate if rate else 0.0
        week_events = 2 * rate * periods.length + len(periods.week.durations) + 20
    for_unit_precision = 1.96**2 * 2 * memory * variance / mean / mean if mean else 0.0
    return Forecast(
        warm_up=math.ceil(min(scale * warm_up + _WEEKS_OF_WARM_UP * week_events, _ENDLESS)),
        for_rarities=math.ceil(min(scale * rarities, _ENDLESS)),
        for_unit_precision=scale * for_unit_precision,
        week_events=math.ceil(min(week_events, _ENDLESS)),
    )


def events_until(periods: Periods, time: float) -> float:
    """Return about how many events a run takes to reach `time`, from any start."""
    chain = periods.chain
    p, rates = _distribution(chain), _event_rates(chain)
    rate = float((p * rates).sum())
    settling = min(float(rates.max()) * time, 2 * chain.layout.top)
    if not periods.has_week:
        return settling + rate * time
    weeks = min(time / periods.length, 2 * settling) + 1
    ends = _period_ends(periods, p, rate) * time + weeks * len(periods.week.durations)
    return settling + rate * time + ends


def variability(fleet: Fleet) -> float:
    """Return the factor by which the shapes of the times stretch a busy shop's swings."""
    return (fleet.failure.shape.scv + fleet.repair.shape.scv) / 2


def typical_start(chain: Chain) -> Floats | None:
    """Return the long-run distribution for exponential times, if it is safe to start from."""
    p = _distribution(chain)
    return None if _has_two_outcomes(chain, p) else p


def _period_ends(periods: Periods, p: Floats, rate: float) -> float:
    """Return how often periods end. Weeks in which nothing happens are passed over."""
    attended = float(p[periods.chain.returns > 0].sum())
    return min(attended + rate * periods.length, 1) * len(periods.week.durations) / periods.length


def _has_two_outcomes(chain: Chain, p: Floats) -> bool:
    """Tell whether the way from state 0 decides for good if the fleet ends up short."""
    short = chain.layout.spares + 1
    return bool(chain.returns[short] == 0 and p[:short].any() and p[short:].any())


def _distribution(chain: Chain) -> Floats:
    return probabilities_of(stationary_weights(chain))


def _moments(p: Floats) -> tuple[float, float]:
    states = np.arange(len(p))
    mean = float((p * states).sum())
    return mean, float((p * (states - mean) ** 2).sum())


def _event_rates(chain: Chain) -> Floats:
    layout = chain.layout
    running = np.minimum(layout.machines, layout.machines + layout.spares - np.arange(layout.top))
    rates = chain.other_failures + chain.returns
    rates[:-1] += running * chain.failure_rate[:-1] + chain.system_shock_rate
    return rates


def _memory(chain: Chain, p: Floats, rates: Floats) -> float:
    """Return the integrated autocorrelation time of the number failed, as a number of events.

    The sum is exact for a chain that moves one state at a time, and too large for one that jumps.
    """
    mean, variance = _moments(p)
    if variance == 0:
        return 0.0
    terms = p * (np.arange(len(p)) - mean)
    below, above = -np.cumsum(terms)[:-1], np.cumsum(terms[::-1])[::-1][1:]
    pull = np.where(np.arange(len(p) - 1) < mean, below, above)  # Equal, but without cancelling.
    flow = np.maximum(p[1:] * chain.returns[1:], np.finfo(float).tiny)
    with np.errstate(over="ignore"):
        time = float((pull * (pull / flow))[chain.returns[1:] > 0].sum()) / variance
    return min(time * float((p * rates).sum()), _ENDLESS)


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

"""Where a site's failed units go: all that the approximation needs and no design changes."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from ...model.distributions import weibull_power
from ..arrays import DISTRIBUTIONS, HOURS_PER_WEEK, NO_CREW, SiteArrays, full_demand
from .hours import Hours, typical_times


class Stream(NamedTuple):
    """The parts that share a crew, or that have none.

    Each array has a row for each part. Tables have a column for each fleet.
    """

    crew: int
    parts: Integers
    """Indices into the site's."""
    rates: Floats
    """The weekly mean demand from one running machine."""
    outside: Floats
    shares: Floats
    """Each fleet's share of the demand, with every machine running."""
    outside_share: Floats
    sent: Floats
    """The share of failed units that go to the crew."""
    work: Floats
    """The crew's mean work for one failed unit."""
    length: Floats
    """The mean length of the repair that a repairman is found at, if it is of this part."""
    delay: Floats
    """The mean time that a failed unit is away but not at the crew."""
    seen_delay: Floats
    """What `delay` seems to be, from the units away while each fleet runs."""
    own_delay: Floats
    """The same, from that fleet's own units."""
    found_delay: Floats
    """The same, from the units away when a demand comes."""

    def demand(self, running: Floats) -> Floats:
        """Return each part's demand, in a column for each row of machines running."""
        return self.rates @ running.T + self.outside[:, None]


class Workload(NamedTuple):
    """What reaches a crew."""

    unit: float
    """The mean repair time, with every machine running."""
    moments: Floats
    """Arrival rates times the moments 0 to 3 of the repair time, in that `unit`. There is a row
    for one running machine of each fleet, and a last one for the outside demand."""
    largest_share: float
    """Of the arrivals or of the work, for any one part."""
    intensity: Floats
    """By hour and fleet: its units' arrivals over their weekly mean."""


class Flows(NamedTuple):
    """A site, made ready for the approximation."""

    arrays: SiteArrays
    hours: Hours
    streams: list[Stream]
    workloads: dict[int, Workload]
    """Of each crew that has work."""
    swapping: Floats
    """Each fleet's machines that are having a part fitted, for each one that runs."""


def flows_of(arrays: SiteArrays) -> Flows:
    """Group the parts that ever fail by the crew that repairs them."""
    hours = Hours(arrays.week)
    streams, swaps = _streams(arrays, hours), arrays.swap_time[:, None]
    rates = arrays.failure_rates * hours.shares
    workloads = {s.crew: _workload(s, arrays, hours) for s in streams if s.crew != NO_CREW}
    swapping = (rates * (swaps + hours.excess(swaps, rates)[1])).sum(axis=0)
    return Flows(arrays, hours, streams, workloads, swapping)


def _streams(arrays: SiteArrays, hours: Hours) -> list[Stream]:
    demand, repaired = full_demand(arrays), 1 - arrays.scrap_probability
    crews = np.where(repaired > 0, arrays.crew, NO_CREW)
    rates, whole = arrays.failure_rates * hours.shares, np.where(demand > 0, demand, 1)
    shares, outside_share = rates * arrays.machines / whole[:, None], arrays.outside_demand / whole
    sent, at_vendor = repaired * (crews != NO_CREW), arrays.repair_time * (crews == NO_CREW)
    delay = repaired * (arrays.transit_time + at_vendor) + (1 - repaired) * arrays.lead_time
    seen = own = delay[:, None] + np.zeros_like(rates)
    if hours.vary:
        trips = arrays.transit_time[:, None] + typical_times(at_vendor, arrays.repair_scv)
        for times, chance in (trips, repaired), (arrays.lead_time[:, None], 1 - repaired):
            of_all, of_own = hours.excess(times, shares)
            seen = (seen + chance[:, None] * of_all).clip(0)
            own = (own + chance[:, None] * of_own).clip(0)
    found = (shares * seen).sum(axis=1) + outside_share * delay
    columns = (
        *(rates, arrays.outside_demand, shares, outside_share),
        *(sent, sent * arrays.repair_time, arrays.repair_time * (1 + arrays.repair_scv)),
        *(delay, seen, own, found),
    )
    groups = {crew: np.flatnonzero((crews == crew) & (demand > 0)) for crew in np.unique(crews)}
    return [
        Stream(int(crew), parts, *(column[parts] for column in columns))
        for crew, parts in groups.items()
        if len(parts)
    ]


def _workload(stream: Stream, arrays: SiteArrays, hours: Hours) -> Workload:
    """Mix the repair times and the transit times of a crew's parts."""
    sources = np.column_stack([stream.rates, stream.outside]) * stream.sent[:, None]
    arrivals = sources @ np.append(arrays.machines, 1)
    shares, scvs = arrivals / arrivals.sum(), arrays.repair_scv[stream.parts]
    unit = float(shares @ arrays.repair_time[stream.parts])
    times = arrays.repair_time[stream.parts] / unit
    kinds = arrays.repair_distribution[stream.parts]
    thirds = list(map(_third_moment, kinds.tolist(), scvs.tolist()))
    moments = np.column_stack([times**0, times, times**2 * (1 + scvs), times**3 * thirds])
    late = np.rint(arrays.transit_time[stream.parts] / hours.length % 1 * HOURS_PER_WEEK)
    by_lateness = np.zeros((HOURS_PER_WEEK, len(arrays.machines)))
    np.add.at(by_lateness, late.astype(int) % HOURS_PER_WEEK, sources[:, :-1])
    by_lateness /= np.maximum(by_lateness.sum(axis=0), 1e-300)
    spectrum = np.fft.rfft(by_lateness, axis=0) * np.fft.rfft(hours.intensity, axis=0)
    return Workload(
        unit=unit,
        moments=sources.T @ moments,
        largest_share=float(np.maximum(shares, shares * times).max()),
        intensity=np.fft.irfft(spectrum, axis=0).clip(0),
    )


def _third_moment(distribution: int, scv: float) -> float:
    """Return the third moment of a time with mean 1."""
    if DISTRIBUTIONS[distribution] == "lognormal":
        return (1 + scv) ** 3
    if DISTRIBUTIONS[distribution] == "weibull":
        power = weibull_power(scv)
        return math.exp(math.lgamma(1 + 3 * power) - 3 * math.lgamma(1 + power))
    return (1 + scv) * (1 + 2 * scv)

"""Adding the time since a record last changed to its totals."""

from typing import Any

from ...kernels import Floats, borrowing_kernel
from ..arrays import HOURS_PER_WEEK


@borrowing_kernel
def tally_fleet(fleets: Any, index: int, clock: Any, hourly: Floats, shortfalls: Floats) -> None:
    """Bring a fleet's totals up to now."""
    fleet = fleets[index]
    shortfall = fleet.required - fleet.units + fleet.now_down
    is_out, is_peak = shortfall > fleet.may_miss, fleet.required == fleet.machines
    if len(hourly):
        begin, end = fleet.since / clock.hour, clock.now / clock.hour
        for hour in range(int(begin), int(end) + 1):
            share = min(hour + 1.0, end) - max(float(hour), begin)
            hourly[index, hour % HOURS_PER_WEEK, 0] += share * fleet.now_down
            hourly[index, hour % HOURS_PER_WEEK, 1] += share * is_out
    time, fleet.since = (clock.now - fleet.since) * (fleet.required > 0), clock.now
    fleet.unavailability += time * is_out
    fleet.peak_unavailability += time * (is_out & is_peak)
    fleet.down += time * fleet.now_down
    fleet.missing += time * max(shortfall, 0)
    if len(shortfalls):
        shortfalls[fleet.zero_shortfall + shortfall, int(is_peak)] += time


@borrowing_kernel
def tally_crew(crew: Any, now: float) -> None:
    """Bring a crew's totals up to now."""
    time, crew.since = now - crew.since, now
    crew.busy += time * crew.now_busy
    crew.waiting += time * (crew.now_present - crew.now_busy)


@borrowing_kernel
def tally_part(part: Any, now: float) -> None:
    """Bring a part's totals up to now."""
    time, part.since = now - part.since, now
    part.away += time * part.now_away
    part.shortage += time * max(part.now_away - part.spares, 0)

"""The search of a large site, against a marginal analysis that rescans every part at each step."""

import random
from collections.abc import Iterator

import numpy as np
from scipy.special import betainc, pdtrc

from benchmarks.harness import Row, duration, peak_megabytes, timed, versus
from calibration.sites import SiteSet, random_site, units_away
from sparewise.core.site.arrays import arrays_of, full_demand
from sparewise.core.site.records import Site
from sparewise.core.site.search import SiteConstraints, SiteOptimizeResult, optimize_site, warm_up

PARTS = 5_000


def run() -> Iterator[Row]:
    """Time the approximate search with its whole curve."""
    warm_up()
    site, work = large_site(PARTS), f"Search {PARTS:,} parts, 10 fleets and 5 crews"
    result, seconds = timed(lambda: search(site), budget=5)
    yield Row(work, duration(seconds), target="10 s", met=seconds < 10)
    end = result.frontier[-1].investment
    rescanning = timed(lambda: marginal_analysis(site, end, with_queues=True), budget=0).seconds
    yield versus(work, seconds, "NumPy marginal analysis, with queues", rescanning, 10)
    rescanning = timed(lambda: marginal_analysis(site, end, with_queues=False), budget=0).seconds
    yield versus(work, seconds, "the same with no queues (METRIC)", rescanning)
    megabytes = peak_megabytes(f"from benchmarks.site_search import *\nsearch(large_site({PARTS}))")
    yield Row(f"{work}: memory", f"{megabytes:.0f} MB", target="1,000 MB", met=megabytes < 1_000)
    larger = large_site(10 * PARTS)
    longer = timed(lambda: search(larger), budget=0).seconds
    growth = longer / seconds
    work = f"Search {10 * PARTS:,} parts"
    yield Row(work, duration(longer), "", f"{growth:.1f} times as long", "15 times", growth <= 15)


def large_site(parts: int) -> Site:
    """Draw a site with shifts and operating hours, whose fleets and crews grow with its parts."""
    scale = parts / PARTS
    ranges = SiteSet(
        size=1,
        parts=(parts, parts),
        fleets=(10, 10),
        machines=(round(100 * scale), round(400 * scale)),
        crews=(5, 5),
        repairmen=(round(20 * scale), round(60 * scale)),
        load=(0.7, 0.9),
        life=(100, 100),
    )
    return Site(**random_site(ranges, random.Random(0)))


def search(site: Site) -> SiteOptimizeResult:
    """Find the cheapest stock that keeps 97% of each fleet's machines up."""
    constraints = SiteConstraints(min_machine_availability=0.97)
    return optimize_site(site, constraints=constraints, method="approximate")


def marginal_analysis(site: Site, budget: float, with_queues: bool) -> list[tuple[float, float]]:
    """Trace the curve of investment against backorders, with the units away fixed in advance.

    With queues they are negative binomial, from two moments, and without they are Poisson.
    """
    arrays, prices = arrays_of(site), np.array([part.price for part in site.parts])
    scrapped, trip = arrays.scrap_probability, arrays.transit_time + arrays.repair_time
    free = full_demand(arrays) * (scrapped * arrays.lead_time + (1 - scrapped) * trip)
    mean, deviation = units_away(site).T
    odds = np.maximum(deviation**2 / mean - 1, 1e-6)
    size, chance = mean / odds, odds / (1 + odds)
    spares, curve = np.zeros(len(mean)), [(0.0, (mean if with_queues else free).sum())]
    while curve[-1][0] < budget:
        gains = betainc(spares + 1, size, chance) if with_queues else pdtrc(spares, free)
        best = np.argmax(gains / prices)
        spares[best] += 1
        curve.append((curve[-1][0] + prices[best], curve[-1][1] - gains[best]))
    return curve

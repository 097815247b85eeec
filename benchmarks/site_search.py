"""The search of a large site, against a marginal analysis that rescans every part at each step."""

import json
import random
from collections.abc import Iterator

import numpy as np
from scipy.special import betainc, pdtrc

from benchmarks.harness import Row, as_long_as, duration, peak_megabytes, timed, versus
from benchmarks.site_depot import stepped
from calibration.sites import SiteSet, random_site, units_away
from sparewise.core.site.arrays import arrays_of, full_demand
from sparewise.core.site.records import Site
from sparewise.core.site.search import (
    SiteConstraints,
    SiteOptimization,
    SiteOptimizeResult,
    optimize_site,
    warm_up,
)
from sparewise.service.examples import FOLDER

PARTS = 5_000


def run() -> Iterator[Row]:
    """Time the approximate search with its whole curve."""
    warm_up()
    site, work = large_site(PARTS), f"Search {PARTS:,} parts, 10 fleets and 5 crews"
    result, seconds = timed(lambda: search(site), budget=5)
    yield Row(work, duration(seconds), target="10 s", met=seconds < 10)
    end = result.frontier[-1].investment
    rescanning = timed(lambda: marginal_analysis(site, end, with_queues=True), budget=0).seconds
    yield versus(work, seconds, "NumPy marginal analysis, with queues", rescanning, 6)
    rescanning = timed(lambda: marginal_analysis(site, end, with_queues=False), budget=0).seconds
    yield versus(work, seconds, "the same with no queues (METRIC)", rescanning)
    megabytes = peak_megabytes(f"from benchmarks.site_search import *\nsearch(large_site({PARTS}))")
    yield Row(f"{work}: memory", f"{megabytes:.0f} MB", target="1,000 MB", met=megabytes < 1_000)
    larger = stepped(question_of(large_site(10 * PARTS)))
    work = f"Search {10 * PARTS:,} parts"
    yield as_long_as(work, larger.seconds, f"{PARTS:,} parts", seconds, 15)
    yield Row(
        f"{work}: longest step", duration(larger.longest), target="5 s", met=larger.longest < 5
    )

    work, trams = "Search 2,800 parts and two crews with shifts, and check", stepped(tram_parts())
    yield as_long_as(work, trams.seconds, f"{PARTS:,} parts, unchecked", seconds)
    yield Row(f"{work}: longest step", duration(trams.longest), target="3 s", met=trams.longest < 3)
    megabytes = peak_megabytes("from benchmarks.site_search import *\nstepped(tram_parts())")
    yield Row(f"{work}: memory", f"{megabytes:.0f} MB", target="500 MB", met=megabytes < 500)
    one = timed(one_part).seconds
    work = "Search one part on 100 machines for a fill rate of 99.9%"
    yield Row(work, duration(one), target="0.5 s", met=one < 0.5)


def one_part() -> SiteOptimizeResult:
    """Stock a part that seldom fails, and that a vendor repairs."""
    times = {"failure": {"rate": 3.6e-6}, "repair": {"mean_time": 10, "unit": "day"}}
    part = {"name": "part", "fitted": [{"fleet": "fleet"}], "price": 1_000, **times}
    site = Site(fleets=[{"name": "fleet", "machines": 100}], parts=[part])
    return optimize_site(site, constraints=SiteConstraints(min_fill_rate=0.999))


def tram_parts() -> SiteOptimization:
    """Split each part of the tram depot into a hundred, which together fail as often."""
    request = json.loads((FOLDER / "tram-depot.site_optimize.json").read_bytes())
    rng, whole, parts = random.Random(0), request["site"]["parts"], []
    for number in range(100):
        for part in whole:
            life = part["failure"]["mean_time"] * 100 * rng.uniform(0.7, 1.4)
            changes = {
                "failure": {"mean_time": life},
                "price": part["price"] * rng.uniform(0.005, 0.02),
            }
            parts.append(part | changes | {"name": f"{part['name']} {number}"})
    request["site"]["parts"] = parts
    return SiteOptimization(**request)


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


def question_of(site: Site) -> SiteOptimization:
    """Ask for the cheapest stock that keeps 97% of each fleet's machines up."""
    constraints = SiteConstraints(min_machine_availability=0.97)
    return SiteOptimization(site=site, constraints=constraints, method="approximate")


def search(site: Site) -> SiteOptimizeResult:
    """Answer `question_of` a site."""
    return stepped(question_of(site)).result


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

"""What a design of a site costs."""

from typing import NamedTuple

import numpy as np

from ..fleet.model.costs import holding_share
from ..kernels import Floats
from ..model.week import week_of
from .arrays import SiteArrays, SiteDesign, all_parts, weekly_mean
from .records import Crew, Site, SiteCosts


class Prices(NamedTuple):
    """Every price of a site. The cost is linear in each, and is per unit of calendar time."""

    spare: Floats
    """To buy one spare of each part."""
    spare_machine: Floats
    """To buy one spare machine of each fleet."""
    holding: float
    """The share of the investment that owning it costs."""
    fixed_wages: Floats
    """Of each crew's shifts that have a number of their own."""
    repairman: Floats
    """What each crew's wages rise by when its `repairmen` rises by 1."""
    missing_machine: Floats
    """For one machine of each fleet that is missing throughout its operating hours."""
    backorder: float


def prices_of(site: Site, costs: SiteCosts, arrays: SiteArrays) -> Prices:
    """Return the prices of a site."""
    fixed_wages = np.array([_wages(crew, 0) for crew in site.crews])
    return Prices(
        spare=np.array([part.price for part in all_parts(site)]),
        spare_machine=np.array([fleet.price for fleet in site.fleets]),
        holding=holding_share(costs.holding_rate, site.time_unit),
        fixed_wages=fixed_wages,
        repairman=np.array([_wages(crew, 1) for crew in site.crews]) - fixed_wages,
        missing_machine=costs.missing_machine * weekly_mean(arrays.week, arrays.week.operating),
        backorder=costs.backorder,
    )


def investment_of(prices: Prices, design: SiteDesign) -> float:
    """Return what a design's spares and spare machines cost to buy."""
    parts, machines = prices.spare * design.spares, prices.spare_machine * design.spare_machines
    return float(parts.sum() + machines.sum())


def purchase_of(prices: Prices, design: SiteDesign, today: SiteDesign) -> float:
    """Return what the spares and spare machines cost that a design has beyond today's."""
    more = (np.maximum(planned - owned, 0) for planned, owned in zip(design, today, strict=True))
    return investment_of(prices, SiteDesign._make(more))


def breakdown(
    prices: Prices, design: SiteDesign, missing: Floats, shortage: float
) -> dict[str, float]:
    """Return the parts of the cost, which `total_cost` adds up.

    `missing` is each fleet's machines short of those required, and `shortage` the site's.
    """
    return {
        "holding": prices.holding * investment_of(prices, design),
        "wages": float((prices.fixed_wages + prices.repairman * design.repairmen).sum()),
        "missing_machine": float((prices.missing_machine * missing).sum()),
        "backorder": prices.backorder * shortage,
    }


def _wages(crew: Crew, repairmen: int) -> float:
    week = week_of(None, crew.shifts, repairmen, "minute")
    paid = (week.durations * week.repairmen * week.pay_factors).sum() / week.durations.sum()
    return crew.wage * float(paid)

"""Prices, and the cost per unit of time that follows from them."""

from collections.abc import Iterable, Mapping
from functools import reduce
from operator import add
from typing import Annotated, Any, TypeVar

from pydantic import Field, field_validator

from ...errors import InvalidInputError
from ...kernels import Floats
from ...records import SECONDS, NonNegative, Number, TimeUnit, Value
from .fleet import Fleet
from .means import Means

Amount = TypeVar("Amount", float, Floats)

DEFAULT_HOLDING_RATE = 0.2


class Costs(Value):
    """Prices per `time_unit`, or per event if the name starts with `per_`. Negative is income."""

    operating_machine: Number = 0.0
    """For each machine that runs."""
    full_fleet_machine: Number = 0.0
    """For each machine, while the fleet is not short."""
    failed_unit: Number = 0.0
    """For each unit in repair or waiting for it."""
    missing_machine: Number = 0.0
    """For each machine missing for want of a spare."""
    downtime: Number = 0.0
    """While the fleet is down."""
    warm_spare_on_shelf: Number = 0.0
    """For each warm spare on the shelf."""
    cold_spare_on_shelf: Number = 0.0
    """For each cold spare on the shelf."""
    warm_spare_owned: Number = 0.0
    """For each warm spare, wherever it is."""
    cold_spare_owned: Number = 0.0
    """For each cold spare, wherever it is."""
    spare_price: Number = 0.0
    """What one spare, warm or cold, costs to buy. Owning it costs `holding_rate` times that."""
    holding_rate: NonNegative | None = None
    """The share of `spare_price` that owning a spare costs in a year. Default: 0.2."""
    idle_repairman: Number = 0.0
    """For each permanent repairman with nothing to repair."""
    busy_repairman: Number = 0.0
    """For each permanent repairman at work."""
    busy_extra_repairmen: Annotated[list[Number], Field(fail_fast=True)] | None = None
    """For each extra repairman while at work: one price for each entry of `repair.extra`."""
    per_repair: Number = 0.0
    """For each repair."""
    per_switch_failure: Number = 0.0
    """For each failure at which the first spare fails to switch in."""
    per_balk: Number = 0.0
    """For each failure that does not join the queue."""
    per_renege: Number = 0.0
    """For each unit that leaves the queue."""

    @field_validator("busy_extra_repairmen")
    @classmethod
    def _one_spelling_of_none(cls, prices: list[float] | None) -> list[float] | None:
        return prices or None


QUANTITIES: Mapping[str, str] = {
    "operating_machine": "running_machines",
    "full_fleet_machine": "full_fleet_machines",
    "failed_unit": "mean_failed",
    "missing_machine": "missing_machines",
    "downtime": "downtime",
    "warm_spare_on_shelf": "mean_warm_spares",
    "cold_spare_on_shelf": "mean_cold_spares",
    "warm_spare_owned": "warm_spares",
    "cold_spare_owned": "cold_spares",
    "idle_repairman": "paid_idle_repairmen",
    "busy_repairman": "paid_busy_repairmen",
    "per_repair": "throughput",
    "per_switch_failure": "switch_failure_rate",
    "per_balk": "balk_rate",
    "per_renege": "renege_rate",
}
"""The field of `Means` that each price multiplies."""


def check_costs(costs: Costs | None, fleet: Fleet) -> None:
    """Refuse prices that do not fit the fleet."""
    prices, extras = costs and costs.busy_extra_repairmen, len(fleet.repair.extra or ())
    if prices and len(prices) != extras:
        raise InvalidInputError(
            f"busy_extra_repairmen has {len(prices)} prices, but repair.extra lists {extras} "
            "extra repairmen. Give one price for each.",
            *("costs", "busy_extra_repairmen"),
        )


def holding_share(holding_rate: float | None, time_unit: TimeUnit) -> float:
    """Return the share of its purchase price that owning a thing costs per `time_unit`."""
    yearly = DEFAULT_HOLDING_RATE if holding_rate is None else holding_rate
    return yearly * SECONDS[time_unit] / SECONDS["year"]


def breakdown(
    costs: Costs, time_unit: TimeUnit, means: Mapping[str, Amount], extra_busy: Iterable[Amount]
) -> dict[str, Amount]:
    """Return what each price that is not 0 adds to the cost, for one design or an array of them."""
    amounts = {
        name: price * means[quantity]
        for name, quantity in QUANTITIES.items()
        if (price := getattr(costs, name))
    }
    if costs.spare_price:
        owning = costs.spare_price * holding_share(costs.holding_rate, time_unit)
        amounts["spare_price"] = owning * (means["warm_spares"] + means["cold_spares"])
    if any(prices := costs.busy_extra_repairmen or []):
        first, *others = (price * busy for price, busy in zip(prices, extra_busy, strict=True))
        amounts["busy_extra_repairmen"] = reduce(add, others, first)
    return amounts


def total_cost(amounts: Mapping[str, float]) -> float:
    """Add up a `breakdown` as a search does its arrays. `sum` rounds by the Python version."""
    return reduce(add, amounts.values(), 0.0)


def cost_fields(
    costs: Costs | None, time_unit: TimeUnit, means: Means, extra_busy: Floats
) -> dict[str, Any]:
    """Return a result's `cost` and `cost_breakdown`, or nothing if it is not priced."""
    if costs is None:
        return {}
    amounts = breakdown(costs, time_unit, means._asdict(), extra_busy.tolist())
    return {"cost": total_cost(amounts), "cost_breakdown": amounts}

"""From runs to measures and costs, with a warning for whatever was seen too seldom to measure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels import Floats
from ...montecarlo.intervals import Estimate, difference, estimate, is_rare
from ...records import Notice
from ..model.costs import QUANTITIES, Costs, breakdown, total_cost
from ..model.fleet import Fleet
from ..model.means import Means
from ..model.measures import Report
from ..steady.stationary import stationary_weights
from .notices import FEW_OUTAGES, LOOK_LONGER
from .periods import Periods
from .replication import OPERATING_AVERAGES, TIME_AVERAGES
from .results import HalfWidths, SimulatedMeasures
from .run_table import RunTable

_OUTAGE_MEASURES = ("availability", "unavailability")
_OUTAGE_TIMING = ("outage_frequency", "mean_up_time", "mean_down_time")
_RESTS_ON: Mapping[str, tuple[str, ...]] = {
    "short_probability": ("short_probability", "full_fleet_machines"),
    "full_fleet_machines": ("short_probability", "full_fleet_machines"),
    **dict.fromkeys(("mean_operating", "operating_share", "running_machines"), ("mean_shortage",)),
    **dict.fromkeys(
        ("mean_busy_repairmen", "paid_busy_repairmen", "repairman_utilization"),
        ("mean_idle_repairmen",),
    ),
    "all_busy_probability": ("all_busy_probability", "mean_idle_repairmen"),
    "fill_rate": ("fill_rate", "unfilled_share"),
    "mean_wait": ("mean_waiting",),
    **dict.fromkeys((*_OUTAGE_MEASURES, "downtime"), _OUTAGE_MEASURES),
    **dict.fromkeys(_OUTAGE_TIMING, ("outage_frequency",)),
}
"""The quantities that must be seen above 0 for a measure to be known. By default, only itself."""
_PER_ENTRY = ("mean_wait", "mean_turnaround", "wait_probability")
_HAS_CEILING = ("mean_warm_spares", "mean_cold_spares", "wait_probability")
"""These must also be seen below their highest value."""


class Summary:
    """What the rows of a canonical fleet's long runs say together.

    A quantity is named as in `Means` or `SimulatedMeasures`, or is `cost` if there are `costs`.
    """

    def __init__(
        self, fleet: Fleet, rows: Sequence[Sequence[float]], costs: Costs | None = None
    ) -> None:
        table, periods = RunTable(rows), Periods(fleet)
        self._table, self._time_unit, self._costs = table, fleet.time_unit, costs
        self.events = int(table["events"].sum())
        self._ratios = _ratios(table)
        self._extras = [f"extra_busy_probabilities.{j}" for j in range(len(table.extra_busy))]
        for name, busy in zip(self._extras, table.extra_busy, strict=True):
            self._ratios[name] = busy, table["time"]

        # What is 0 when every state that the fleet keeps visiting has weight, is 0 for certain.
        chain = periods.chain
        visited = stationary_weights(chain).mantissas > 0
        self._any_means, extra_busy = periods.means(np.outer(periods.shares, visited))
        self._bounds = self._any_means._asdict() | dict(zip(self._extras, extra_busy, strict=True))
        down = chain.layout.first_down
        self._bounds["outage_frequency"] = visited[down] * chain.returns[down]

    def estimate(self, name: str) -> Estimate:
        """Estimate a quantity. One that `is_unseen` comes out as 0, with a half-width of 0."""
        return estimate(*self._ratio(name))

    def minus(self, other: "Summary", name: str) -> Estimate:
        """Estimate by how much a quantity exceeds that of another design, from paired runs."""
        runs = min(self._table.runs, other._table.runs)
        amounts, per, others, other_per = (
            column[:runs] for column in (*self._ratio(name), *other._ratio(name))
        )
        return difference(amounts, per, others, other_per)

    def is_unseen(self, name: str) -> bool:
        """Tell whether a quantity rests on something that can happen but was never seen."""
        return not all(column.any() for column in self._evidence(name))

    def is_rare(self, name: str) -> bool:
        """Tell whether a quantity rests on something seen, but too seldom for its half-width."""
        return not self.is_unseen(name) and any(map(is_rare, self._evidence(name)))

    def means(self) -> tuple[Means, Floats]:
        """Return the estimates of the `Means`, and of each extra repairman's share at work."""
        means = Means._make(self.estimate(name).value for name in Means._fields)
        return means, np.array([self.estimate(name).value for name in self._extras])

    def measures(self) -> tuple[SimulatedMeasures, HalfWidths, list[Notice]]:
        """Return the measures, their half-widths and the warnings about them."""
        found = {name: estimate(*ratio) for name, ratio in self._ratios.items()}
        values = {name: _number(each.value) for name, each in found.items()}
        widths = {
            name: None if name in self._unseen else _number(each.half_width)
            for name, each in found.items()
        }
        values |= dict.fromkeys(self._unseen & {*_OUTAGE_MEASURES, *_OUTAGE_TIMING})

        report = Report()
        report.means(self._any_means, np.empty(0))
        if self._bounds["outage_frequency"] == 0:
            for name, share in zip(_OUTAGE_TIMING[1:], _OUTAGE_MEASURES, strict=True):
                report.duration(name, math.inf if self._bounds[share] else math.nan, 0)
        warnings = [*self._outage_warnings(), *self._other_warnings(), *report.warnings]
        return (
            SimulatedMeasures(**self._fields(values)),
            HalfWidths(**self._fields(widths)),
            warnings,
        )

    def cost_fields(self) -> tuple[dict[str, Any], list[Notice]]:
        """Return `cost`, `cost_half_width` and `cost_breakdown`, and the warnings about them."""
        costs, parts = self._costs, self._cost_parts
        if costs is None:
            return {}, []
        amounts = {name: float(part.sum()) for name, part in parts.items()}
        fields = {
            "cost": total_cost(amounts),
            "cost_half_width": _number(self.estimate("cost").half_width),
            "cost_breakdown": amounts,
        }
        priced = {name: QUANTITIES[name] for name in parts if name in QUANTITIES}
        for j, price in enumerate(costs.busy_extra_repairmen or ()):
            priced |= {f"busy_extra_repairmen.{j}": self._extras[j]} if price else {}
        unseen = [f"costs.{name}" for name, quantity in priced.items() if quantity in self._unseen]
        notice = Notice(
            code="cost_not_seen",
            message=f"The cost depends on something that can happen but was never seen, through "
            f"{', '.join(unseen)}. cost and cost_half_width take it that it never happens.",
            path="costs",
            values={"prices": unseen},
        )
        return fields, [notice] if unseen else []

    @cached_property
    def _unseen(self) -> set[str]:
        return set(filter(self.is_unseen, self._ratios))

    @cached_property
    def _cost_parts(self) -> dict[str, Floats]:
        """What each run adds to each part of the cost."""
        time = self._table["time"].sum()
        quantities = {name: amounts / time for name, (amounts, _) in self._ratios.items()}
        extra_busy = [quantities[name] for name in self._extras]
        return breakdown(self._costs or Costs(), self._time_unit, quantities, extra_busy)

    def _ratio(self, name: str) -> tuple[Floats, Floats]:
        if name != "cost":
            return self._ratios[name]
        share = self._table["time"] / self._table["time"].sum()
        return sum(self._cost_parts.values(), 0 * share), share

    def _evidence(self, name: str) -> Iterator[Floats]:
        """Give the columns that can be above 0, and must have been for a quantity to be known."""
        for each in _RESTS_ON.get(name, [name]):
            if self._bounds[each] > 0:
                yield self._ratios[each][0]
        amounts, per = self._ratios[name]
        if name in _PER_ENTRY and math.isfinite(self._bounds[name]):
            yield per
        if (name in _HAS_CEILING or name in self._extras) and per.any():
            ceiling = (amounts[per > 0] / per[per > 0]).max() * (1 - 1e-12)
            if self._bounds[name] < ceiling:
                yield np.maximum(ceiling * per - amounts, 0)

    def _fields(self, numbers: Mapping[str, float | None]) -> dict[str, Any]:
        return {**numbers, "extra_busy_probabilities": [numbers[name] for name in self._extras]}

    def _outage_warnings(self) -> Iterator[Notice]:
        time, outages = self._table["time"].sum(), int(self._table["outages"].sum())
        span = f"{time:.3g} {self._time_unit}s"
        nulls = [name for name in (*_OUTAGE_MEASURES, *_OUTAGE_TIMING) if name in self._unseen]
        if nulls:
            mostly_down = self._table["down_time"].sum() > time / 2
            what = "The fleet was not seen to come up" if mostly_down else "No outage was seen"
            at_least = float(time / -math.log(0.05))
            yield Notice(
                code="not_seen",
                message=f"{what} in {span}, so {', '.join(nulls)} are null. With 95% confidence, "
                f"that happens less often than once in {at_least:.3g} "
                f"{self._time_unit}s, or else in bursts that are that rare. {LOOK_LONGER}",
                values={"measures": nulls, "at_least": at_least, "is_down": bool(mostly_down)},
            )
        elif 0 < outages < FEW_OUTAGES or self.is_rare("outage_frequency"):
            yield Notice(
                code="few_outages",
                message=f"Outages seen in {span}: only {outages}. availability, unavailability and "
                "all else that outages weigh on may be off by more than their half-widths. "
                + LOOK_LONGER,
                values={"measures": [*_OUTAGE_MEASURES, *_OUTAGE_TIMING], "outages": outages},
            )

    def _other_warnings(self) -> Iterator[Notice]:
        shown = [*HalfWidths.model_fields, *self._extras]
        others = [name for name in shown if name not in (*_OUTAGE_MEASURES, *_OUTAGE_TIMING)]
        if unseen := [name for name in others if name in self._unseen]:
            yield Notice(
                code="not_seen",
                message="These measures rest on something that can happen but was never seen, so "
                f"they are as observed and have no half-width: {', '.join(unseen)}.",
                values={"measures": unseen},
            )
        if rare := [name for name in others if name in self._ratios and self.is_rare(name)]:
            yield Notice(
                code="rarely_seen",
                message="These measures rest on something that was seen only a few times, so they "
                f"may be off by more than their half-widths: {', '.join(rare)}. {LOOK_LONGER}",
                values={"measures": rare},
            )


def _ratios(table: RunTable) -> dict[str, tuple[Floats, Floats]]:
    """Return each quantity as what the runs added up, and what that is divided by."""
    time, entered, outages = table["time"], table["entered"], table["outages"]
    failed, failures = table["mean_failed"], table["covered"] + table["uncovered"]
    offsets = failed / np.where(time > 0, time, 1) - failed.sum() / time.sum()
    return {
        **{name: (table[name], table["operating_time"]) for name in OPERATING_AVERAGES},
        **{name: (table[name], time) for name in TIME_AVERAGES},
        "entry_rate": (entered, time),
        "queueing_rate": (table["queued"], time),
        "covered_rate": (table["covered"], time),
        "uncovered_rate": (table["uncovered"], time),
        "failed_variance": (table["failed_variance"] + time * offsets**2, time),
        "repairman_utilization": (table["mean_busy_repairmen"], table["duty_time"]),
        "wait_probability": (table["queued"], entered),
        "fill_rate": (table["covered"], failures),
        "unfilled_share": (table["uncovered"], failures),
        "throughput": (table["repairs"], time),
        "balk_rate": (table["balks"], time),
        "renege_rate": (table["reneges"], time),
        "switch_failure_rate": (table["switch_failures"], time),
        "mean_wait": (table["mean_waiting"], entered),
        "mean_turnaround": (failed, entered),
        "outage_frequency": (outages, time),
        "mean_up_time": (table["up_time"], outages),
        "mean_down_time": (table["down_time"], outages),
    }


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None

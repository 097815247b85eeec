"""From runs to measures and costs, with a warning for whatever was seen too seldom to measure."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..kernels import Floats
from ..model.chain import Chain
from ..model.costs import QUANTITIES, Costs, breakdown, total_cost
from ..model.means import means_of
from ..model.measures import Report
from ..records import Notice, TimeUnit
from ..steady.stationary import stationary_weights
from .intervals import estimate, is_rare
from .replication import TIME_AVERAGES
from .results import HalfWidths, SimulatedMeasures
from .sample import Sample

_FEW_OUTAGES = 100
_LOOK_LONGER = "To simulate for longer, ask for a smaller precision and raise max_events."

_OUTAGE_MEASURES = ("availability", "unavailability")
_OUTAGE_TIMING = ("outage_frequency", "mean_up_time", "mean_down_time")
_RESTS_ON: Mapping[str, tuple[str, ...]] = {
    "short_probability": ("short_probability", "full_fleet_machines"),
    "full_fleet_machines": ("short_probability", "full_fleet_machines"),
    "mean_operating": ("mean_shortage",),
    "operating_share": ("mean_shortage",),
    "mean_busy_repairmen": ("mean_idle_repairmen",),
    "repairman_utilization": ("mean_idle_repairmen",),
    "all_busy_probability": ("all_busy_probability", "mean_idle_repairmen"),
    "fill_rate": ("fill_rate", "unfilled_share"),
    "mean_wait": ("mean_waiting",),
    **dict.fromkeys(_OUTAGE_MEASURES, _OUTAGE_MEASURES),
    **dict.fromkeys(_OUTAGE_TIMING, ("outage_frequency",)),
}
"""The quantities that must be seen above 0 for a measure to be known. By default, only itself."""
_HAS_CEILING = ("mean_warm_spares", "mean_cold_spares", "wait_probability")
"""These must also be seen below their highest value."""


class Summary:
    """The fields of a result that come from its runs."""

    def __init__(self, sample: Sample, chain: Chain, time_unit: TimeUnit) -> None:
        self._sample, self._time_unit = sample, time_unit
        self._ratios = _ratios(sample, chain.layout.repairmen)
        self._extras = [f"extra_busy_probabilities.{j}" for j in range(len(sample.extra_busy))]
        for name, busy in zip(self._extras, sample.extra_busy, strict=True):
            self._ratios[name] = busy, sample["time"]

        # What is 0 when every state that the fleet keeps visiting has weight, is 0 for certain.
        visited = stationary_weights(chain).mantissas > 0
        self._any_means, extra_busy = means_of(chain, visited / visited.sum())
        self._bounds = self._any_means._asdict() | dict(zip(self._extras, extra_busy, strict=True))
        down = chain.layout.first_down
        self._bounds["outage_frequency"] = visited[down] * chain.returns[down]

        self._unseen, self._rare = set[str](), set[str]()
        for name in self._ratios:
            evidence = list(self._evidence(name))
            if not all(column.any() for column in evidence):
                self._unseen.add(name)
            elif any(is_rare(column) for column in evidence):
                self._rare.add(name)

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

    def cost(self, costs: Costs) -> tuple[dict[str, Any], list[Notice]]:
        """Return `cost`, `cost_half_width` and `cost_breakdown`, and the warnings about them."""
        time = self._sample["time"]
        share = time / time.sum()
        quantities = {name: amounts / time.sum() for name, (amounts, _) in self._ratios.items()}
        parts = breakdown(
            costs, self._time_unit, quantities, [quantities[name] for name in self._extras]
        )
        amounts = {name: float(part.sum()) for name, part in parts.items()}
        total = estimate(sum(parts.values(), 0 * share), share)
        fields = {
            "cost": total_cost(amounts),
            "cost_half_width": total.half_width,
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
        )
        return fields, [notice] if unseen else []

    def _evidence(self, name: str) -> Iterator[Floats]:
        """Give the columns that can be above 0, and must have been for a quantity to be known."""
        for each in _RESTS_ON.get(name, [name]):
            if self._bounds[each] > 0:
                yield self._ratios[each][0]
        amounts, per = self._ratios[name]
        if name in ("mean_wait", "mean_turnaround") and math.isfinite(self._bounds[name]):
            yield per
        if (name in _HAS_CEILING or name in self._extras) and per.any():
            ceiling = (amounts[per > 0] / per[per > 0]).max() * (1 - 1e-12)
            if self._bounds[name] < ceiling:
                yield np.maximum(ceiling * per - amounts, 0)

    def _fields(self, numbers: Mapping[str, float | None]) -> dict[str, Any]:
        return {**numbers, "extra_busy_probabilities": [numbers[name] for name in self._extras]}

    def _outage_warnings(self) -> Iterator[Notice]:
        time, outages = self._sample["time"].sum(), int(self._sample["outages"].sum())
        span = f"{time:.3g} {self._time_unit}s"
        nulls = [name for name in (*_OUTAGE_MEASURES, *_OUTAGE_TIMING) if name in self._unseen]
        if nulls:
            mostly_down = self._sample["unavailability"].sum() > time / 2
            what = "The fleet was not seen to come up" if mostly_down else "No outage was seen"
            yield Notice(
                code="not_seen",
                message=f"{what} in {span}, so {', '.join(nulls)} are null. With 95% confidence, "
                f"that happens less often than once in {time / -math.log(0.05):.3g} "
                f"{self._time_unit}s, or else in bursts that are that rare. {_LOOK_LONGER}",
            )
        elif 0 < outages < _FEW_OUTAGES or "outage_frequency" in self._rare:
            yield Notice(
                code="few_outages",
                message=f"Outages seen in {span}: only {outages}. availability, unavailability and "
                "all else that outages weigh on may be off by more than their half-widths. "
                + _LOOK_LONGER,
            )

    def _other_warnings(self) -> Iterator[Notice]:
        shown = [*HalfWidths.model_fields, *self._extras]
        others = [name for name in shown if name not in (*_OUTAGE_MEASURES, *_OUTAGE_TIMING)]
        if unseen := [name for name in others if name in self._unseen]:
            yield Notice(
                code="not_seen",
                message="These measures rest on something that can happen but was never seen, so "
                f"they are as observed and have no half-width: {', '.join(unseen)}.",
            )
        if rare := [name for name in others if name in self._rare]:
            yield Notice(
                code="rarely_seen",
                message="These measures rest on something that was seen only a few times, so they "
                f"may be off by more than their half-widths: {', '.join(rare)}. {_LOOK_LONGER}",
            )


def _ratios(sample: Sample, crew: int) -> dict[str, tuple[Floats, Floats]]:
    """Return each quantity as what the runs added up, and what that is divided by."""
    time, entered, outages = sample["time"], sample["entered"], sample["outages"]
    failed, failures = sample["mean_failed"], sample["covered"] + sample["uncovered"]
    offsets = failed / np.where(time > 0, time, 1) - failed.sum() / time.sum()
    return {name: (sample[name], time) for name in TIME_AVERAGES} | {
        "failed_variance": (sample["failed_variance"] + time * offsets**2, time),
        "repairman_utilization": (sample["mean_busy_repairmen"], crew * time),
        "wait_probability": (sample["queued"], entered),
        "fill_rate": (sample["covered"], failures),
        "unfilled_share": (sample["uncovered"], failures),
        "throughput": (sample["repairs"], time),
        "balk_rate": (sample["balks"], time),
        "renege_rate": (sample["reneges"], time),
        "switch_failure_rate": (sample["switch_failures"], time),
        "mean_wait": (sample["mean_waiting"], entered),
        "mean_turnaround": (failed, entered),
        "outage_frequency": (outages, time),
        "mean_up_time": (sample["availability"], outages),
        "mean_down_time": (sample["unavailability"], outages),
    }


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None

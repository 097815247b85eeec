"""The measures as planners get them: named, described, and null with a reason if not a number.

A measure is declared here once. Its description in the specification, its half-width, its CSV
column and its label on the page all follow from that.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field, GetJsonSchemaHandler, create_model
from pydantic_core import CoreSchema

from ...kernels import Floats
from ...records import Answer, Notice, omitted_when_none
from .means import Means

OUT_OF_RANGE = 2**62
"""The power of 2 of a time between or within outages that are too rare to time with a week."""

_NONE_ENTER = "in the long run no unit enters the shop"


@dataclass(frozen=True)
class Measure:
    """What a measure's declaration holds beside its type and description."""

    label: str
    quantity: Literal["share", "count", "time", "rate"]
    undefined_when: str | None = None

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return handler(schema) | {"x-label": self.label, "x-quantity": self.quantity}


class MeanMeasures(Answer):
    """Long-run means over the number of failed units."""

    availability: Annotated[float, Measure("Availability", "share")]
    """The share of time in which at least `min_operating` machines run."""
    unavailability: Annotated[float, Measure("Share of time down", "share")]
    """The share of time in which the fleet is down. It keeps its digits however small it is."""
    short_probability: Annotated[float, Measure("Share of time short of machines", "share")]
    """The share of time in which fewer than `machines` run."""
    machine_availability: Annotated[float, Measure("Units not failed, spares included", "share")]
    """The mean share of all units, spares included, that are not failed."""
    mean_failed: Annotated[float, Measure("Units failed, on average", "count")]
    """Units in repair or waiting for it."""
    failed_variance: Annotated[float, Measure("Variance of units failed", "count")]
    """The variance of the number of failed units."""
    mean_waiting: Annotated[float, Measure("Units waiting, on average", "count")]
    """Failed units that wait for a repairman."""
    mean_operating: Annotated[float, Measure("Machines running, on average", "count")]
    """Machines that run."""
    operating_share: Annotated[float | None, Measure("Share of machines running", "share")] = (
        omitted_when_none()
    )
    """The mean share of `machines` that run. Only results stored by release 0.1 lack it."""
    mean_shortage: Annotated[float, Measure("Machines missing, on average", "count")]
    """Machines missing for want of a spare: the expected backorders."""
    mean_warm_spares: Annotated[float, Measure("Warm spares on the shelf", "count")]
    """Warm spares on the shelf."""
    mean_cold_spares: Annotated[float, Measure("Cold spares on the shelf", "count")]
    """Cold spares on the shelf."""
    mean_busy_repairmen: Annotated[float, Measure("Repairmen at work", "count")]
    """Permanent repairmen at work."""
    mean_idle_repairmen: Annotated[float, Measure("Repairmen standing by", "count")]
    """Permanent repairmen with nothing to repair."""
    repairman_utilization: Annotated[
        float | None,
        Measure("Share of the crew's time at work", "share", "there are no permanent repairmen"),
    ]
    """The share of time in which a permanent repairman works. Null with no crew."""
    mean_busy_extra_repairmen: Annotated[float, Measure("Extra repairmen at work", "count")]
    """Extra repairmen at work."""
    extra_busy_probabilities: Annotated[
        list[float], Measure("Share of each extra's time at work", "share")
    ]
    """The share of time in which each extra repairman works."""
    all_busy_probability: Annotated[float, Measure("Share of time with all at work", "share")]
    """The share of time in which the whole permanent crew is busy."""
    wait_probability: Annotated[
        float | None, Measure("Units that must queue", "share", _NONE_ENTER)
    ]
    """The share of units entering the shop that must queue. Null if none enter."""
    fill_rate: Annotated[
        float | None,
        Measure(
            "Failures that a spare covers at once",
            "share",
            "in the long run no failed machine enters the shop, or too few to count",
        ),
    ]
    """The share of entering machine failures that a spare covers at once. Null if none enter."""
    throughput: Annotated[float, Measure("Repairs", "rate")]
    """Repairs per unit of time."""
    balk_rate: Annotated[float, Measure("Failures sent elsewhere", "rate")]
    """Failures per unit of time that do not join the queue."""
    renege_rate: Annotated[float, Measure("Units that leave the queue", "rate")]
    """Units per unit of time that leave the queue."""
    switch_failure_rate: Annotated[float, Measure("Failed switch-overs", "rate")]
    """Failures per unit of time at which the first spare fails to switch in."""
    mean_wait: Annotated[float | None, Measure("Mean wait for a repairman", "time", _NONE_ENTER)]
    """The time that a unit entering the shop waits for a repairman. Null if none enter."""
    mean_turnaround: Annotated[float | None, Measure("Mean time in the shop", "time", _NONE_ENTER)]
    """The time that a unit spends in the shop, waiting included. Null if none enter."""


class Measures(MeanMeasures):
    """The long-run means, and the timing of outages."""

    outage_frequency: Annotated[float, Measure("Outages", "rate")]
    """How often the fleet goes down, per unit of time."""
    mean_up_time: Annotated[float | None, Measure("Mean time between outages", "time")]
    """The mean time from the end of one outage to the next. Null if too large or not defined."""
    mean_down_time: Annotated[float | None, Measure("Mean length of an outage", "time")]
    """The mean length of an outage. Null if too large or not defined."""
    mttf: Annotated[float | None, Measure("Mean time to the first outage", "time")]
    """The mean time from no failed units to the first outage. Null if too large or infinite."""
    log10_mttf: Annotated[float | None, Measure("Logarithm of that time", "count")]
    """The base-10 logarithm of `mttf`, which is given even where that is too large."""


MEASURES: Mapping[str, Measure] = {
    name: each
    for name, field in Measures.model_fields.items()
    for each in field.metadata
    if isinstance(each, Measure)
}
_UNDEFINED_WHEN = {name: why for name, each in MEASURES.items() if (why := each.undefined_when)}


def half_widths_of(measures: type[Answer]) -> type[Answer]:
    """Make the base of a record that has a half-width for each field of `measures`."""
    fields: dict[str, Any] = {}
    for measure, field in measures.model_fields.items():
        is_list = field.annotation == list[float]
        text = f"The half-width of {'each entry of ' if is_list else ''}`{measure}`."
        kind = list[float | None] if is_list else float | None
        fields[measure] = kind, Field(... if field.is_required() else None, description=text)
    return create_model("HalfWidthFields", __base__=Answer, **fields)


class Report:
    """Turns raw numbers into fields, and keeps the reason for each that has to be null."""

    def __init__(self) -> None:
        self._nulls: dict[tuple[str, str], list[str]] = {}

    @property
    def warnings(self) -> list[Notice]:
        """One for each reason, with the measures that are null for it."""
        return [_null_notice(code, why, names) for (code, why), names in self._nulls.items()]

    def means(self, means: Means, extra_busy: Floats) -> dict[str, Any]:
        """Return the fields of `MeanMeasures`."""
        fields: dict[str, Any] = means._asdict()
        for name, reason in _UNDEFINED_WHEN.items():
            if not math.isfinite(fields[name]):
                fields[name] = self._null(name, "undefined", reason)
        return fields | {"extra_busy_probabilities": extra_busy.tolist()}

    def duration(self, name: str, mantissa: float, exponent: int) -> float | None:
        """Return the time `mantissa * 2 ** exponent`."""
        if exponent == OUT_OF_RANGE:
            rare = "fewer than one outage begins in 10^270 weeks"
            return self._null(name, "undefined" if math.isnan(mantissa) else "too_large", rare)
        if math.isnan(mantissa):
            return self._null(name, "undefined", "the fleet never is in that state")
        if math.isinf(mantissa):
            return self._null(name, "infinite", "that time may never end")
        try:
            return math.ldexp(mantissa, exponent)
        except OverflowError:
            size = f"about 10^{_log10_of(mantissa, exponent):.1f}"
            return self._null(name, "too_large", f"a JSON number cannot hold {size}")

    def mttf(self, mantissa: float, exponent: int) -> dict[str, Any]:
        """Return the fields `mttf` and `log10_mttf`."""
        logarithm = _log10_of(mantissa, exponent)
        if mantissa == 0:
            self._null("log10_mttf", "undefined", "the fleet starts down, so mttf is 0")
        return {
            "mttf": self.duration("mttf", mantissa, exponent),
            "log10_mttf": logarithm if math.isfinite(logarithm) else None,
        }

    def _null(self, name: str, code: str, why: str) -> float | None:
        self._nulls.setdefault((code, why), []).append(name)
        return None


def _null_notice(code: str, why: str, names: list[str]) -> Notice:
    verb = "is" if len(names) == 1 else "are"
    message = f"{', '.join(names)} {verb} {code.replace('_', ' ')}: {why}."
    return Notice(code=code, message=message, values={"measures": names, "reason": why})


def _log10_of(mantissa: float, exponent: int) -> float:
    """Return the logarithm of `mantissa * 2 ** exponent`."""
    return math.log10(mantissa) + exponent * math.log10(2) if mantissa else -math.inf

"""The measures as planners get them: named, described, and null with a reason if not a number."""

import math
from collections.abc import Mapping
from typing import Any

from ..kernels import Floats
from ..records import Answer, Notice
from ..steady.mttf import log10_of
from .means import Means


class MeanMeasures(Answer):
    """Long-run means over the number of failed units."""

    availability: float
    """The share of time in which at least `min_operating` machines run."""
    unavailability: float
    """The share of time in which the fleet is down. It keeps its digits however small it is."""
    short_probability: float
    """The share of time in which fewer than `machines` run."""
    machine_availability: float
    """The mean share of all units, spares included, that are not failed."""
    mean_failed: float
    """Units in repair or waiting for it."""
    failed_variance: float
    """The variance of the number of failed units."""
    mean_waiting: float
    """Failed units that wait for a repairman."""
    mean_operating: float
    """Machines that run."""
    mean_shortage: float
    """Machines missing for want of a spare: the expected backorders."""
    mean_warm_spares: float
    """Warm spares on the shelf."""
    mean_cold_spares: float
    """Cold spares on the shelf."""
    mean_busy_repairmen: float
    """Permanent repairmen at work."""
    mean_idle_repairmen: float
    """Permanent repairmen with nothing to repair."""
    repairman_utilization: float | None
    """The share of time in which a permanent repairman works. Null with no crew."""
    mean_busy_extra_repairmen: float
    """Extra repairmen at work."""
    extra_busy_probabilities: list[float]
    """The share of time in which each extra repairman works."""
    all_busy_probability: float
    """The share of time in which the whole permanent crew is busy."""
    wait_probability: float | None
    """The share of units entering the shop that must queue. Null if none enter."""
    fill_rate: float | None
    """The share of entering machine failures that a spare covers at once. Null if none enter."""
    throughput: float
    """Repairs per unit of time."""
    balk_rate: float
    """Failures per unit of time that do not join the queue."""
    renege_rate: float
    """Units per unit of time that leave the queue."""
    switch_failure_rate: float
    """Failures per unit of time at which the first spare fails to switch in."""
    mean_wait: float | None
    """The time that a unit entering the shop waits for a repairman. Null if none enter."""
    mean_turnaround: float | None
    """The time that a unit spends in the shop, waiting included. Null if none enter."""


class Measures(MeanMeasures):
    """The long-run means, and the timing of outages."""

    outage_frequency: float
    """How often the fleet goes down, per unit of time."""
    mean_up_time: float | None
    """The mean time from the end of one outage to the next. Null if too large or not defined."""
    mean_down_time: float | None
    """The mean length of an outage. Null if too large or not defined."""
    mttf: float | None
    """The mean time from no failed units to the first outage. Null if too large or infinite."""
    log10_mttf: float | None
    """The base-10 logarithm of `mttf`, which is given even where that is too large."""


class Report:
    """Turns raw numbers into fields, and keeps a warning for each that has to be null."""

    def __init__(self) -> None:
        self.warnings: list[Notice] = []

    def means(self, means: Means, extra_busy: Floats) -> dict[str, Any]:
        """Return the fields of `MeanMeasures`."""
        fields: dict[str, Any] = means._asdict()
        for name, reason in _UNDEFINED_WHEN.items():
            if not math.isfinite(fields[name]):
                fields[name] = self._null("undefined", f"{name} is undefined: {reason}.")
        return fields | {"extra_busy_probabilities": extra_busy.tolist()}

    def duration(self, name: str, mantissa: float, exponent: int) -> float | None:
        """Return the time `mantissa * 2 ** exponent`."""
        if math.isnan(mantissa):
            return self._null(
                "undefined", f"{name} is undefined: the fleet never is in that state."
            )
        if math.isinf(mantissa):
            return self._null("infinite", f"{name} is infinite: that time may never end.")
        try:
            return math.ldexp(mantissa, exponent)
        except OverflowError:
            size = f"about 10^{log10_of(mantissa, exponent):.1f}"
            return self._null("too_large", f"{name} is {size}, too large for a JSON number.")

    def mttf(self, mantissa: float, exponent: int) -> dict[str, Any]:
        """Return the fields `mttf` and `log10_mttf`."""
        logarithm = log10_of(mantissa, exponent)
        if mantissa == 0:
            self._null("undefined", "log10_mttf is undefined: the fleet starts down, so mttf is 0.")
        return {
            "mttf": self.duration("mttf", mantissa, exponent),
            "log10_mttf": logarithm if math.isfinite(logarithm) else None,
        }

    def _null(self, code: str, message: str) -> float | None:
        self.warnings.append(Notice(code=code, message=message))
        return None


_UNDEFINED_WHEN: Mapping[str, str] = {
    "repairman_utilization": "there are no permanent repairmen",
    "wait_probability": "in the long run no unit enters the shop",
    "fill_rate": "in the long run no failed machine enters the shop, or too few to count",
    "mean_wait": "in the long run no unit enters the shop",
    "mean_turnaround": "in the long run no unit enters the shop",
}

"""What a record shows of one time, and how that is reported."""

from dataclasses import replace
from typing import NamedTuple

from ..records import Notice
from .averages import Average
from .families import Family, Weibull
from .goodness import histogram
from .likelihood import Durations
from .results import Estimate, FittedTime, Interval, candidates_of
from .selection import Choice


class Finding(NamedTuple):
    """A mean and a shape, in seconds, and the grounds for them."""

    average: Average
    choice: Choice
    durations: Durations
    """Those that show the shape."""
    sample_size: int
    censored: int
    total_time: float
    warnings: list[Notice]

    def fitted(self, unit: float) -> FittedTime:
        """Return the fields for a fleet, with times in a `unit` of so many seconds."""
        return FittedTime(
            mean_time=self.average.mean / unit,
            sample_size=self.sample_size,
            **self.choice.shape._asdict(),
        )

    def estimate(self, unit: float, with_histogram: bool) -> Estimate:
        """Return the grounds, with times in a `unit` of so many seconds."""
        scv, (_, low, high) = self.choice.scv_interval, self.average
        return Estimate(
            mean_time_interval=Interval(low=low / unit, high=high / unit),
            scv_interval=scv and Interval(low=scv[0], high=scv[1]),
            sample_size=self.sample_size,
            censored=self.censored,
            total_time=max(self.total_time, 0) / unit,
            shape_sample_size=len(self.durations.finished),
            candidates=candidates_of(self.choice, unit),
            histogram=histogram(self.durations, self.family, unit) if with_histogram else None,
        )

    @property
    def family(self) -> Family | None:
        """The distribution that is reported, unless it is a fixed time."""
        if self.choice.shape.distribution == "deterministic":
            return None
        return replace(self.choice.family or Weibull(1.0, 1.0), mean=self.average.mean)

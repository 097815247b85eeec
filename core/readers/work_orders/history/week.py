"""The hours of a log's crew and of its machines: as given, as found, or as a warning."""

from collections.abc import Callable
from datetime import UTC, timedelta, timezone, tzinfo

import numpy as np

from ....errors import InvalidInputError
from ....fitting import Moments, OutageRecord
from ....fitting.results import WeeklyHours
from ....kernels import Floats
from ....model.week import DAYS, Span
from ....records import Notice
from ...tables.clocks import DAY
from ..rows.log import Log
from ..rows.timestamps import zone_offsets
from ..spans import parse_spans, written
from .working_hours import WorkingClock, find_hours

_HOUR = 3_600
_MOST_OUTSIDE = 0.1
"""The share of events that may be outside the hours, as call-outs and overtime are."""
_EVENTS = {"crew_hours": "times of repair", "operating_hours": "failures"}


class Week:
    """Settles the options `crew_hours` and `operating_hours` for one record."""

    def __init__(self, log: Log, record: OutageRecord, times_repairs: bool) -> None:
        """Repairs keep no hours unless the file `times_repairs` by the clock."""
        self.warnings: list[Notice] = []
        self._options, self._zone = log.options, _zone(log)
        self._suggested: dict[str, str] = {}
        _, failed, started, restored, guessed = record.outages
        # Work that ends at 15:00 was done before 15:00.
        ends = Moments(np.where(guessed, np.nan, restored.times - 1), restored.ticks)
        repairs = [started, ends] if times_repairs else []
        self._spans = {
            "crew_hours": self._settle("crew_hours", repairs),
            "operating_hours": self._settle("operating_hours", [failed]),
        }
        if found := self._suggested:
            sentences = (
                f"The {_EVENTS[name]} keep to {name}={text}." for name, text in found.items()
            )
            message = (
                f"{' '.join(sentences)} Times are clock time, with nights and weekends, "
                "until those hours are given as an option, or as auto."
            )
            self.warnings.append(
                Notice(code="keeps_hours", message=message, path=next(iter(found)), values=found)
            )

    def hours(self, option: str) -> list[WeeklyHours] | None:
        """Return the hours of an option as a fleet takes them, if there are any."""
        spans = self._spans[option]
        return (
            spans
            and [
                WeeklyHours(days=span.days or list(DAYS), start=span.start, end=span.end)
                for span in spans
            ]
        ) or None

    def timed(self, record: OutageRecord, option: str) -> OutageRecord:
        """Return a record as timed in the hours of an option alone."""
        spans = self._spans[option]
        return record.on_clock(self._clock(spans)) if spans else record

    def on_clock(self, moments: Moments, option: str) -> Moments:
        """Return some moments as timed in the hours of an option alone."""
        spans = self._spans[option]
        return self._clock(spans)(moments) if spans else moments

    def _clock(self, spans: list[Span]) -> Callable[[Moments], Moments]:
        clock = WorkingClock(spans)
        return lambda moments: clock.time(Moments(self.wall(moments.times), moments.ticks))

    def _settle(self, option: str, events: list[Moments]) -> list[Span] | None:
        text, what = getattr(self._options, option), _EVENTS[option]
        timed = [each.pick(np.isfinite(each.times) & (each.ticks < DAY)) for each in events]
        times = self.wall(np.concatenate([np.empty(0), *(each.times for each in timed)]))
        if text not in (None, "auto"):
            spans = parse_spans(text)
            outside = int(WorkingClock(spans).is_stopped(times).sum())
            if outside > _MOST_OUTSIDE * len(times):
                message = (
                    f"{outside:,} of {len(times):,} {what} are outside {option}. The time outside "
                    "is not counted, so the fitted mean is too short if those hours are wrong."
                )
                self.warnings.append(
                    Notice(
                        code="outside_hours",
                        message=message,
                        path=option,
                        values={"count": outside, "times": len(times)},
                    )
                )
            return spans
        is_hourly = any((each.ticks == _HOUR).any() for each in timed)
        found = find_hours(times, _HOUR if is_hourly else _HOUR // 2)
        if found and text is None:
            self._suggested[option] = written(found)
        if text and not found:
            message = (
                f"{option} is auto, but the {len(times):,} {what} with a time of day show no clear "
                "weekly hours. Times are clock time, with nights and weekends."
            )
            self.warnings.append(Notice(code="no_hours_found", message=message, path=option))
        return found if text else None

    def wall(self, times: Floats) -> Floats:
        """Turn times since 1970 into those on the local clock."""
        if self._zone is UTC:
            return times
        wall, known = times.copy(), np.isfinite(times)
        roughly = times[known] + zone_offsets(times[known], self._zone)
        wall[known] += zone_offsets(roughly, self._zone)
        return wall


def _zone(log: Log) -> tzinfo:
    """Return the zone of the local clock: that which was given, or the file's own offset."""
    options, offsets = log.options, log.cells.reader.offsets
    if options.time_zone or not any(offsets):
        return options.zone
    if len(offsets) > 1 and (options.crew_hours or options.operating_hours):
        raise InvalidInputError(
            "The file's times have several offsets from UTC. Give time_zone, such as "
            "Europe/Berlin, to say on which clock the hours are.",
            "time_zone",
        )
    return timezone(timedelta(seconds=min(offsets)))

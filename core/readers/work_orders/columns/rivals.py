"""The other dates and durations that could time an outage, beside those that were chosen."""

from collections.abc import Iterator

import numpy as np

from ....validation import quoted
from ...tables import words as w
from ...tables.clocks import DAY
from ...tables.durations import tick_of
from .date_names import unknown_words
from .dates import DateColumn, find_dates
from .roles import STEPS, Rival, Roles
from .sample import Column
from .times import are_alike, follows, is_labour, marks_idle_rows, ranked_durations, sampled_seconds

_LIKELY = {"failed_at": (2.0, 0.6), "restored_at": (2.5, 1.0)}
"""The lowest rank of a likely rival's name, and how far below the chosen one's it may be."""


class RivalTimes:
    """Compares the times of a settled reading with the columns that it leaves unused."""

    def __init__(self, roles: Roles) -> None:
        self._roles, unsettled = roles, Roles(roles.sample, roles.options)
        self._dates, clocks = find_dates(unsettled), [roles.one(f"{step}_time") for step in STEPS]
        self._durations = {
            c: rank for c, rank in ranked_durations(unsettled).items() if c not in clocks
        }
        self.steps = {step: self._date_of(step) for step in STEPS}

    def rivals(self) -> list[Rival]:
        """List the rivals for the roles that the options leave free, likeliest first."""
        roles, found = self._roles, list[Rival]()
        for step in _LIKELY:
            if roles.given(step) is None and (chosen := self.steps[step]):
                found += self._other_dates(step, chosen)
        if roles.layout == "outages" and not (
            roles.given("restored_at") or roles.given("duration")
        ):
            found += self._other_lengths()
        return found

    def disagreement(self) -> str:
        """Say so if the file has a column of downtime, and none that the dates bear out."""
        named = [each for each in self._durations if each.says(w.FAILURE, w.STOP)]
        roles = self._roles
        if roles.given("duration") is not None or roles["duration"]:
            return ""
        if not named or any(self._agrees(each) is not False for each in named):
            return ""
        return f"{quoted(named[0].name)} disagrees with the dates"

    def _date_of(self, step: str) -> DateColumn | None:
        own = [each for each in self._dates if each.date == self._roles[step]]
        clock = self._roles.one(f"{step}_time")
        return next((each for each in own if each.clock is clock), own[0] if own else None)

    def _other_dates(self, step: str, chosen: DateColumn) -> Iterator[Rival]:
        def rank(date: DateColumn) -> float:
            return float(getattr(date.ranks, step))

        (lowest, gap), taken = _LIKELY[step], list(filter(None, self.steps.values()))
        failed, restored = self.steps["failed_at"], self.steps["restored_at"]
        for date in sorted(self._dates, key=rank, reverse=True):
            earlier, later = (date, restored) if step == "failed_at" else (failed, date)
            if any(are_alike([date, each]) for each in taken) or (date.is_named and not rank(date)):
                continue
            if earlier and later and not follows(later, earlier):
                continue
            is_foreign = unknown_words(date.words) - unknown_words(chosen.words)
            is_likely = rank(date) >= max(lowest, rank(chosen) - gap) and not is_foreign
            yield Rival(self._options(step, date), is_likely and date.is_timed >= chosen.is_timed)

    def _other_lengths(self) -> Iterator[Rival]:
        chosen, failed = self._roles.one("duration"), self.steps["failed_at"]
        least = max(self._durations.get(chosen, 0) - 1, 1) if chosen else 2
        for column, rank in sorted(self._durations.items(), key=lambda each: -each[1]):
            if column is not chosen and self._agrees(column) is False:
                yield Rival({"duration_column": column.name}, rank >= least)
        for date in self._dates if chosen and failed else ():
            if date.ranks.restored_at and failed and follows(date, failed):
                yield Rival(self._options("restored_at", date), is_likely=False)

    def _agrees(self, duration: Column) -> bool | None:
        """Tell whether a column gives the chosen lengths, or their labour. None if it is unread."""
        seconds, (failed, started, restored) = (
            sampled_seconds(duration, self._roles),
            self.steps.values(),
        )
        if not (known := ~np.isnan(seconds)).any() or not seconds[known].any():
            return None
        if chosen := self._roles.one("duration"):
            rivals, slack = [sampled_seconds(chosen, self._roles)], 120
        elif failed and restored:
            rivals = [restored.times - each.times for each in (failed, started) if each]
            if failed.date == restored.date:  # An end that is earlier in the day is on the next.
                rivals = [each % DAY for each in rivals]
            slack = 120 if failed.is_timed and restored.is_timed else DAY
        else:
            return None
        for lengths in rivals:
            rows = known & ~np.isnan(lengths)
            close = np.isclose(seconds[rows], lengths[rows], 0.1, max(slack, tick_of(seconds)))
            if not chosen and marks_idle_rows(duration, seconds, lengths):
                return False
            if 2 * close.sum() >= len(close) or is_labour(seconds, lengths):
                return True
        return False

    def _options(self, step: str, date: DateColumn) -> dict[str, str]:
        options = {f"{step}_column": date.name}
        if date.clock or self._roles[f"{step}_time"]:
            options[f"{step}_time_column"] = date.clock.name if date.clock else ""
        return options

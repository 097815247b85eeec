"""How often a log's machines have each kind of planned work, and how long it takes."""

from collections.abc import Callable

import numpy as np

from ....fitting import Mask, Moments, OutageRecord
from ....records import SECONDS
from ..results import FittedInterval, FittedPlannedWork
from ..rows.log import Log
from ..rows.orders import Orders
from .stale_orders import are_far_out

_MOST_KINDS = 10
_THE_REST = "Other planned work"


class PlannedWork:
    """The planned jobs that began within a record's window."""

    def __init__(
        self, log: Log, jobs: Orders, record: OutageRecord, clock: Callable[[Moments], Moments]
    ) -> None:
        """Jobs are timed by `clock`, from the start of work if that is known."""
        self._unit = log.options.time_unit
        kinds = log.work_types.kinds(np.searchsorted(log.ledger.lines, jobs.lines))
        begun = jobs.started.unless(np.isnan(jobs.started.times), jobs.failed)
        inside = np.flatnonzero((record.start <= begun.times) & (begun.times <= record.end))
        if not record.anonymous:  # A job may have a row for each of its tasks.
            keys = np.column_stack([jobs.assets, kinds.codes, begun.times])
            inside = inside[np.argsort(-jobs.restored.times[inside], kind="stable")]
            inside = inside[np.unique(keys[inside], axis=0, return_index=True)[1]]
        begun, ended = begun.pick(inside), jobs.restored.pick(inside)
        lengths = clock(ended).times - clock(begun).times
        has_starts = ~np.isnan(jobs.started.times[inside])
        is_timed = (lengths >= 0) & (has_starts | (2 * has_starts.sum() < len(inside)))
        self.assets, self._kinds = jobs.assets[inside], kinds.codes[inside]
        self._lengths = np.where(is_timed, lengths, np.nan)
        self._names = [*kinds.texts, _THE_REST]
        loads = np.zeros(len(kinds.texts))
        for kind in np.unique(self._kinds):
            own = self._kinds == kind
            closed_late = are_far_out(begun.pick(own), ended.pick(own))
            self._lengths[np.flatnonzero(own)[closed_late]] = np.nan
            if (timed := own & ~np.isnan(self._lengths)).any():
                loads[kind] = own.sum() * self._lengths[timed].mean()
        self.seconds = float(loads.sum())
        """The time that all the jobs took. One with no length counts as its kind's mean."""
        if np.count_nonzero(loads) > _MOST_KINDS:
            largest = np.argsort(-loads, kind="stable")[: _MOST_KINDS - 1]
            self._kinds = np.where(np.isin(self._kinds, largest), self._kinds, len(loads))

    def fitted(self, jobs: Mask, running_time: float) -> list[FittedPlannedWork]:
        """Describe some of the jobs, on machines that ran for so many seconds between them."""
        found, unit = [], SECONDS[self._unit]
        kinds, all_lengths = self._kinds[jobs], self._lengths[jobs]
        for kind in np.unique(kinds):
            lengths = all_lengths[kinds == kind]
            timed, every = lengths[~np.isnan(lengths)], running_time / len(lengths)
            # Jobs that last until the next is due show how long an order was open, not the work.
            if timed.any() and (mean := timed.mean()) < every:
                work = FittedPlannedWork(
                    name=self._names[kind],
                    every=FittedInterval(time=every / unit, unit=self._unit, clock="running"),
                    mean_time=mean / unit,
                    scv=timed.var(ddof=1) / mean**2 if len(timed) > 1 else 0,
                )
                found.append(work)
        return sorted(found, key=lambda each: each.every.time / each.mean_time)

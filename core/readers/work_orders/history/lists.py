"""Files with no dates: lists of lifetimes or of repair times, and the ages of assets."""

import numpy as np

from ....errors import InvalidInputError
from ....fitting import Durations, Mask, fit_ages, fit_list
from ....kernels import Floats, Integers
from ....records import SECONDS, Notice
from ....validation import quoted
from ...tables import words as w
from ...tables.durations import tick_of
from ..columns.lists import ended_of
from ..reading import no_failure_advice
from ..results import Fitted, Observation
from ..rows.ledger import cited
from ..rows.log import Log


class Lists:
    """The durations of a file, which can be fitted together or by group."""

    def __init__(self, log: Log) -> None:
        self._log, ledger = log, log.ledger
        log.skip_other_work()
        log.skip_unnamed()
        self._seconds = log.read_durations(needed=True)
        self._ended = _ended(log)
        ledger.check(no_failure_advice())
        self._tick = tick_of(self._seconds[ledger.used])
        self.groups: Integers = np.unique(log.assets.groups.codes[ledger.used])
        self.warnings = [
            *ledger.warnings(),
            *log.work_types.warnings(ledger),
            *_counts_ignored(log),
        ]

    def whole(self) -> Fitted:
        """Fit all the rows, or refuse a file in which nothing ends."""
        fitted, rows = self.part(None), self._log.ledger.used
        if fitted.life or fitted.repair:
            return fitted
        if self._log.roles.layout == "repair_times":
            raise InvalidInputError("There is too little data: no repair in the list is finished.")
        total = self._lives(rows).total / SECONDS[self._log.options.time_unit]
        raise InvalidInputError(
            f"There is too little data: no machine is seen to run and then fail. "
            f"{no_failure_advice(total)}"
        )

    def part(self, group: int | None) -> Fitted:
        """Fit the rows of one group, or of all."""
        log = self._log
        rows = log.ledger.used & (group is None or log.assets.groups.codes == group)
        if log.roles.layout == "repair_times":
            return Fitted(None, fit_list(self._lives(rows), "repair"), None)
        if log.roles.layout == "lifetimes":
            return Fitted(fit_list(self._lives(rows), "lifetime"), None, None)
        assets = len(np.unique(log.assets.codes[rows]))
        seen = Observation(
            machines=assets, spares=0, assets=assets, observed_from=None, observed_to=None
        )
        return Fitted(fit_ages(self._lives(rows), assets), None, seen)

    def _lives(self, rows: Mask) -> Durations:
        seconds, ended = self._seconds[rows], self._ended[rows]
        if self._log.roles.layout == "ages":
            seconds, ended = self._between_ages(rows)
        unfinished = seconds[~ended]
        return Durations.recorded(seconds[ended], unfinished[unfinished > 0], self._tick)

    def _between_ages(self, which: Mask) -> tuple[Floats, Mask]:
        """Return the time from each asset's last row to each row, and whether that is a failure."""
        rows, assets = np.flatnonzero(which), self._log.assets.codes
        rows = rows[np.lexsort((~self._ended[rows], self._seconds[rows], assets[rows]))]
        ages, ended = self._seconds[rows], self._ended[rows]
        is_first = np.diff(assets[rows], prepend=-1) != 0
        if (early := ~ended & ~np.roll(is_first, -1)).any():
            raise InvalidInputError(
                "An asset has rows after the end of its watch, which is on "
                f"{cited(self._log.ledger.lines[rows[early]])}. Each row must give the asset's "
                "age. If it gives the time since its last failure, give layout=lifetimes.",
                "layout",
            )
        return np.where(is_first, ages, np.diff(ages, prepend=0)), ended


def _ended(log: Log) -> Mask:
    """Tell which rows end in a failure or a finished repair. Leave out those that do not say."""
    labels, column = log.labels("status"), log.roles.one("status")
    if not (labels and column):
        return np.ones(len(log.cells.lines), bool)
    unclear = labels.where(lambda text: ended_of(text, column) is None) & log.ledger.used
    example = log.cells.example(unclear, [column])
    if "2" in column.counts or unclear.sum() > log.ledger.used.sum() / 10:
        raise InvalidInputError(
            f"The status must be 1 where a duration ended, and 0 where it was cut off. {example}",
            "status_column",
        )
    log.ledger.skip("unreadable_status", unclear, example)
    return labels.where(lambda text: bool(ended_of(text, column)))


def _counts_ignored(log: Log) -> list[Notice]:
    for column in log.roles.free:
        is_count = column.says(w.COUNT) or column.words.startswith(("n |", "number |"))
        if is_count and column.is_numeric and column.repeats and set(column.counts) != {"1"}:
            message = (
                f"Each row counts once. If {quoted(column.name)} says how many units a row stands "
                "for, write a row for each unit."
            )
            return [Notice(code="counts_ignored", message=message, values={"column": column.name})]
    return []

"""A log with dates as the record of a fleet, which can be fitted whole or by group."""

from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from ....errors import InvalidInputError
from ....fitting import (
    Finding,
    Moments,
    OutageRecord,
    Service,
    fit_lifetimes,
    fit_repairs,
    planned_work_load,
    shows_starts,
    unsteadiness,
)
from ....fitting.crew import starts_in_turn
from ....kernels import Integers
from ....model.history import History
from ....records import SECONDS, Notice
from ...tables.clocks import DAY
from ..columns.times import is_hands_on
from ..reading import no_failure_advice
from ..results import Fitted, Observation
from ..rows.ledger import about, cited
from ..rows.log import Log
from ..rows.orders import read_orders
from ..rows.states import read_states, unused_up_values
from ..rows.work_types import suspected_planned_work
from .asset_differences import assets_come_and_go, assets_differ
from .checks import FEWEST, Check, check_record, count_while_down
from .fleet_size import FleetSize
from .notices import doubts
from .outages import Merged
from .planned_work import PlannedWork
from .replayable import history_of
from .week import Week
from .window import last_seen, outages_within, own_periods, window_of

_MOST_OVERLAPS = 0.05
"""The share of one machine's orders that may begin during the one before."""
_NO_REPAIR_TIMES = Notice(
    code="no_repair_times",
    path="restored_at_column",
    message="The file does not say when any outage ended, so repair is null, and the time that "
    "repairs took counts as running time. If it has an end or a duration, name that column.",
)


class FleetHistory:
    """The outages of a log, with its machines, its window and its week."""

    def __init__(self, log: Log) -> None:
        self._log, self._options, roles = log, log.options, log.roles
        self.warnings: list[Notice] = []
        self._is_states = log.layout == "states"
        timeline = read_states(log) if self._is_states else read_orders(log)
        orders, planned, self._seen_at, tick = timeline
        self._has_ends = log.layout != "failures"
        anonymous = self._is_anonymous()
        if anonymous:
            orders = orders._replace(assets=np.arange(len(orders.lines)))
        self._window = window_of(log, orders, self.warnings)
        merged = outages_within(log, orders, self._window)
        self.warnings += log.ledger.warnings()
        if self._is_states:
            self.warnings += log.work_types.unused_values() + unused_up_values(log)
        else:
            self.warnings += log.work_types.warnings(log.ledger)
            self.warnings += suspected_planned_work(roles, log.ledger)
        self._assets = self._named_assets(merged) if not anonymous else np.empty(0, np.int64)
        self._merged = merged
        self._first_to_fail = merged.outages.assets[merged.outages.failed.times.argmin()]
        self._refuse_unnamed_fleet()
        self._size = FleetSize(log, self._assets, merged.outages.assets)
        self.warnings += self._size.warnings
        self.groups: Integers = np.flatnonzero(self._size.of_groups)
        record = self._history(merged)._replace(anonymous=anonymous, duration_tick=tick)
        self.warnings += doubts(record, merged, self._has_ends)
        # A duration that is the repair's own, or has only a date, is not read off the clock.
        is_dated = tick is not None and (merged.outages.failed.ticks == DAY).mean() > 0.5
        self._by_clock = self._has_ends and not (is_dated or is_hands_on(roles.one("duration")))
        self.week = Week(log, record, self._by_clock)
        self.warnings += self.week.warnings
        if not self._has_ends:
            self.warnings.append(_NO_REPAIR_TIMES)
        self._whole = self._with_crew(record, merged)
        if self._options.machines is None:  # Other assets' running time is not counted.
            is_sized = np.isin(log.assets.group_of[planned.assets], list(self._size.given))
            planned = planned.pick(is_sized | np.isin(planned.assets, self._assets))
        self.planned = PlannedWork(log, planned, record, self._on_repair_clock)

    def whole(self) -> Fitted:
        """Fit the whole fleet, or refuse a log that shows no lifetime or no repair."""
        record = self._whole
        fitted = self._fit(record, len(self._assets), group=None)
        if fitted.life is None:
            running = self.week.timed(record, "operating_hours").running_time
            raise InvalidInputError(
                "There is too little data: no machine is seen to run and then fail. Send a longer "
                "history, or give observed_from, observed_to and machines. "
                + no_failure_advice(running / SECONDS[self._options.time_unit])
            )
        if self._has_ends and fitted.repair is None:
            raise InvalidInputError(
                "There is too little data: no repair is seen to take time and then finish. Send a "
                "history with closed orders, in which restored_at is later than failed_at; or give "
                "layout=failures."
            )
        return fitted

    def checks(self) -> list[Check]:
        """Test whether the history could have happened."""
        return check_record(self._whole, self._merged, self._log.ledger)

    def part(self, group: int) -> Fitted:
        """Fit the assets of one group, over the window of all."""
        whole, members = self._whole, self._log.assets.group_of == group
        # Assets are numbered group by group, so a group's outages lie together.
        own = np.searchsorted(self._log.assets.group_of, [group, group + 1])
        outages = whole.outages.pick(np.arange(*np.searchsorted(whole.outages.assets, own)))
        assets, machines = int(self._size.shown[group]), int(self._size.of_groups[group])
        service = whole.service
        if not len(outages.assets):
            return Fitted(
                None, None, self._observation(whole._replace(machines=machines, spares=0), assets)
            )
        # The failure that starts the clock is one group's.
        record = whole._replace(
            outages=outages,
            machines=machines,
            spares=0,
            starts_at_failure=whole.starts_at_failure and bool(members[self._first_to_fail]),
            service=service.only(members) if service else None,
        )
        return self._fit(record, assets, group)

    def _fit(self, record: OutageRecord, assets: int, group: int | None) -> Fitted:
        log, running = self._log, self.week.timed(record, "operating_hours")
        differ, come_and_go = assets_differ(log, running), []
        if not (record.service or record.anonymous):
            own = record._replace(service=self._own_periods(record), starts_at_failure=False)
            come_and_go = assets_come_and_go(log, running, self.week.timed(own, "operating_hours"))
        life = fit_lifetimes(running, may_be_new=not (differ or come_and_go))
        is_pooled = group is None and log.roles["group"]  # Its groups are known to differ.
        jobs = (log.assets.group_of[self.planned.assets] == group) | (group is None)
        warnings = come_and_go if is_pooled else differ + come_and_go
        if life:
            warnings += unsteadiness(record, running, life, self.week.wall)
        repair, history = self._repairs(record)
        if repair and group is None:
            warnings += planned_work_load(self.planned.seconds, repair, record.failures)
        planned = self.planned.fitted(jobs, running.running_time) if jobs.any() else ()
        return Fitted(life, repair, self._observation(record, assets), warnings, planned, history)

    def _on_repair_clock(self, moments: Moments) -> Moments:
        return self.week.on_clock(moments, "crew_hours") if self._by_clock else moments

    def _repairs(self, record: OutageRecord) -> tuple[Finding | None, History | None]:
        if not self._has_ends:
            return None, None
        timed = self.week.timed(record, "crew_hours") if self._by_clock else record
        repair = fit_repairs(timed)
        if not (repair and self._options.include_history):
            return repair, None
        return repair, history_of(record, timed, repair, self.week, self._options.time_unit)

    def _observation(self, record: OutageRecord, assets: int) -> Observation:
        return Observation(
            machines=record.machines,
            spares=record.spares,
            assets=assets,
            observed_from=datetime.fromtimestamp(record.start, UTC),
            observed_to=datetime.fromtimestamp(record.end, UTC),
        )

    def _is_anonymous(self) -> bool:
        """Tell whether the rows are those of several machines, but do not say which."""
        options, roles = self._options, self._log.roles
        if options.service_periods == "own" and options.spares:
            detail = "With service_periods=own, time on the shelf is not known. Leave out spares."
            raise InvalidInputError(detail, "spares")
        if roles["asset"] or roles["group"] or (options.machines or 1) + options.spares == 1:
            return False
        if self._is_states or options.service_periods == "own":
            detail = "The rows of several machines must say which is meant. Give asset_column."
            raise InvalidInputError(detail, "asset_column")
        return True

    def _refuse_unnamed_fleet(self) -> None:
        """Refuse rows that overlap too often to be one machine's, if nothing says whose."""
        roles, (count, orders) = self._log.roles, count_while_down(self._merged)
        is_said = roles["asset"] or roles.given("asset") == "" or self._options.machines
        if not is_said and count >= max(FEWEST, _MOST_OVERLAPS * orders):
            detail = (
                "No column names the asset, but many outages overlap, so they seem to be those of "
                "several machines. Give machines, or asset_column."
            )
            raise InvalidInputError(detail, "machines", values={"count": count})

    def _named_assets(self, merged: Merged) -> Integers:
        """Return the fleet's assets: those that failed, and any that the log shows running."""
        assets = merged.outages.assets[merged.outages.is_first]
        (start, end), times = self._window, self._seen_at
        running = ~np.isnan(times)
        if not self._is_states and self._options.service_periods == "shared":
            running &= (times >= (start or -np.inf)) & (times < (end or np.inf))
        seen = self._log.assets.codes[running]
        return np.union1d(assets, seen[seen >= 0])

    def _history(self, merged: Merged) -> OutageRecord:
        (start, end), failed = self._window, merged.outages.failed.times
        record = OutageRecord(
            merged.outages,
            machines=self._size.machines,
            spares=self._options.spares,
            start=float(failed.min()) if start is None else start,
            end=float(failed.max()) if end is None else end,
            last_seen=last_seen(merged, self._window),
            starts_at_failure=start is None,
        )
        if self._options.service_periods == "shared":
            return record
        service = self._service
        return record._replace(
            service=service,
            start=float(service.starts.min()) if start is None else start,
            end=float(service.ends[self._assets].max()) if end is None else end,
            starts_at_failure=False,
        )

    @cached_property
    def _service(self) -> Service:
        return own_periods(self._log, self._seen_at, self._window)

    def _own_periods(self, record: OutageRecord) -> Service:
        """Return the periods that `service_periods=own` would give the assets of a record."""
        service = self._service
        return service.only(np.bincount(record.outages.assets, minlength=len(service.starts)) > 0)

    def _with_crew(self, record: OutageRecord, merged: Merged) -> OutageRecord:
        """Take the waits out of the repair times, if the crew is given and the starts are not."""
        repairmen, outages = self._options.repairmen, record.outages
        if repairmen is None or not self._has_ends:
            return record
        if not self._by_clock or shows_starts(record):
            why = "the file times the repairs themselves, or has no times of day"
            message = f"repairmen has no effect: {why}."
            self.warnings.append(Notice(code="no_effect", message=message, path="repairmen"))
            return record
        started, contradicts = starts_in_turn(outages, repairmen)
        if contradicts.any():
            message = (
                f"{contradicts.sum():,} of {len(contradicts):,} outages end before a crew of "
                f"{repairmen:,}, taking them in turn, could have begun them: "
                f"{cited(merged.lines[contradicts])}. They give no repair time. If the crew is "
                "larger, repairs take longer than this fit says."
            )
            values = about(merged.lines[contradicts])
            self.warnings.append(
                Notice(code="crew_contradicted", message=message, path="repairmen", values=values)
            )
        return record._replace(outages=outages._replace(started=started))

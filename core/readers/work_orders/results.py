"""What `/fit` answers."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypeAlias
from warnings import warn

from ...fitting import Finding
from ...fitting.results import Estimates, FittedTime, WeeklyHours
from ...fleet.model.fleet import Fleet
from ...model.history import History
from ...records import SECONDS, Answer, Notice, Result, TimeUnit, omitted_when_none
from ...validation import validated
from .reading import ColumnNames, Layout, Preview

FilterRole: TypeAlias = Literal["work_type", "breakdown_flag", "planned_flag", "status"]


class FilterValue(Answer):
    """One value in a column that can remove rows."""

    value: str
    """As it is first written. `breakdown_values` takes it in double quotes."""
    count: int
    """The rows that have it."""
    counts_as_failure: bool
    """Whether this column lets those rows count. Another may still remove them."""


class RowFilter(Answer):
    """A column whose values decide which rows are failures."""

    column: str
    """Its header."""
    role: FilterRole
    """What it holds: types of work, a tick for a breakdown or for planned work, or the status of
    an order, which may be cancelled."""
    values: list[FilterValue]
    """The 60 commonest, commonest first."""


class FittedInterval(Answer):
    """How often one machine has a kind of planned work."""

    time: float
    """The fleet's running time, divided by the jobs."""
    unit: TimeUnit
    """The fit's `time_unit`."""
    clock: Literal["running"]
    """The time counts only while the machine runs."""


class FittedPlannedWork(Answer):
    """One kind of planned work. With a `crew`, it is an entry of a site's `planned_work`."""

    name: str
    """Its work type in the log."""
    every: FittedInterval
    """How often each machine has it."""
    mean_time: float
    """The mean length of a job, timed as repairs are."""
    scv: float
    """The variance of that length, divided by its squared mean."""


class SkippedRows(Answer):
    """The rows that were left out for one reason."""

    reason: str
    """A stable name for the reason, such as `preventive`. New ones may appear."""
    message: str
    """The reason in words."""
    count: int
    """How many rows."""
    first_lines: list[int]
    """The line numbers of the first five, as an editor or a spreadsheet shows them."""


class Rows(Answer):
    """What became of the rows below the header. Empty ones are not counted."""

    read: int
    """All of them."""
    used: int
    """Those that are an outage, or a part of one."""
    skipped: int
    """Those that were left out."""
    skipped_by_reason: list[SkippedRows]
    """Why, and where."""


class Observation(Answer):
    """The fleet and the period that the fit is for, as given or as taken from the file."""

    machines: int
    """The machines that should be running."""
    spares: int
    """The spare units."""
    assets: int
    """The units that have a breakdown in the file. 0 if several machines have no names."""
    observed_from: datetime | None
    """When running time begins to count, in UTC. Null for a file of ages."""
    observed_to: datetime | None
    """When it stops counting, in UTC. Null for a file of ages."""


class FittedGroup(Answer):
    """The fit of one class of assets, over the window of the whole file."""

    name: str
    """Its value in `group_column`."""
    failure: FittedTime | None
    """The time that one machine runs before it fails. Null if no failure counts."""
    repair: FittedTime | None
    """The time that one repair takes. Null if no repair is timed."""
    estimates: Estimates
    """Intervals, sample sizes and the comparison of distributions."""
    observation: Observation | None
    """Its assets and the period. Null for a list of durations."""
    planned_work: list[FittedPlannedWork] | None = omitted_when_none()
    """The planned work on its assets, if the log shows how long that takes."""
    history: History | None = omitted_when_none()
    """With `include_history`, its failures and repairs, if any repair is timed."""
    warnings: list[Notice]
    """The limits of this group's own fit."""


class FitResult(Result):
    """A fleet's failure and repair times, as its log shows them."""

    failure: FittedTime | None
    """The time that one machine runs before it fails. Null for a list of repair times."""
    repair: FittedTime | None
    """The time that one repair takes. Null if the file has no repair times."""
    operating_hours: list[WeeklyHours] | None = None  # Go's client sends back no null list.
    """The hours in which lifetimes were timed, for a fleet. Null if that was all the time."""
    estimates: Estimates
    """Intervals, sample sizes and the comparison of distributions."""
    observation: Observation | None
    """The fleet and the period. Null for a list of durations."""
    planned_work: list[FittedPlannedWork] | None = omitted_when_none()
    """The planned work that was left out of `failure` and `repair`, if the log shows how long it
    takes. The kind that takes most time is first. Past ten kinds, the rest are taken as one."""
    history: History | None = omitted_when_none()
    """With `include_history`, each failure and its repair, for `/replay` and `/optimize`."""
    groups: list[FittedGroup] | None = omitted_when_none()
    """With `group_column`, each class in order of first appearance. The rest is for all."""
    layout: Layout
    """What each row was taken to be."""
    columns: ColumnNames
    """The column that was read for each role."""
    rows: Rows
    """What became of each row."""
    row_filters: list[RowFilter] | None = omitted_when_none()
    """Each column that can remove rows, with its values and their counts."""
    preview: Preview | None = omitted_when_none()
    """With `include_preview`, the top of the file."""

    def model_post_init(self, _: object, /) -> None:
        """Tell each fitted time its unit."""
        for fitted in [self, *(self.groups or ())]:
            for time in filter(None, [fitted.failure, fitted.repair]):
                time._unit = self.time_unit

    def to_fleet(self, *, repairmen: int | None = None, **changes: Any) -> Fleet:
        """Return the fleet that the file shows: its machines, spares, times and hours.

        Args:
            repairmen: The size of the crew, which a log does not show. Default: 1, with a warning.
            **changes: Other fields of a `Fleet`. A dictionary for `failure` or `repair` is merged
                into the fitted block, and anything else replaces the field.

        Raises:
            InvalidInputError: The file lacks a field that `changes` does not give, or it is wrong.
        """
        fields: dict[str, Any] = {"time_unit": self.time_unit}
        fields["operating_hours"] = self.operating_hours
        if seen := self.observation:
            fields |= {"machines": seen.machines, "spares": {"cold": seen.spares}}
        for name, fitted in ("failure", self.failure), ("repair", self.repair):
            given = changes.pop(name, {})
            fields[name] = _merged(fitted, given) if isinstance(given, dict) else given
        if repairmen is not None:
            fields["repair"] = dict(fields["repair"]) | {"repairmen": repairmen}
        elif isinstance(fields["repair"], dict) and "repairmen" not in fields["repair"]:
            warn("A log does not show its crew, so it is 1. Give repairmen.", stacklevel=2)
            fields["repair"]["repairmen"] = 1
        return validated(Fleet, **fields | changes)


def _merged(fitted: FittedTime | None, given: dict[str, Any]) -> dict[str, Any]:
    """A mean or a shape that is given replaces the fitted one, however either is spelt."""
    fields = fitted._as_input() if fitted else {}
    if given.keys() & {"rate", "mean_time", "scale"}:
        fields |= {"mean_time": None, "sample_size": None}
    elif fields and given.get("unit") in SECONDS:
        fields["mean_time"] *= SECONDS[fields["unit"]] / SECONDS[given["unit"]]
    if given.keys() & {"scv", "distribution", "shape"}:
        fields |= {"scv": None, "distribution": None}
    return fields | given


class Fitted(NamedTuple):
    """What was found for a fleet or for one group, before it is put into a unit."""

    life: Finding | None
    repair: Finding | None
    observation: Observation | None
    warnings: Sequence[Notice] = ()
    planned_work: Sequence[FittedPlannedWork] = ()
    history: History | None = None

"""What a planner can say about a file."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import Field, field_validator

from ...errors import InvalidInputError
from ...records import TimeUnit, Value
from ...validation import quoted
from ..tables import Encoding
from ..tables.zones import zone_named
from .reading import Layout
from .spans import parse_spans

MOST_UNITS = 2_000_000

DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=200)]
_Column: TypeAlias = Annotated[str, Field(max_length=700)]
_List: TypeAlias = Annotated[str, Field(min_length=1, max_length=2_000)]
_Sizes: TypeAlias = Annotated[str, Field(min_length=1, max_length=50_000)]
"""With the other options this fits an address, of which the server reads 65,535 characters."""
_SIZE = re.compile(r"[=:]\s*(\d{1,7})\s*(?:[,;]|$)")


class FitOptions(Value):
    """The query of `/fit`.

    A column that is not named is sought by its name and its cells. An empty name says that the
    file has no such column.
    """

    time_unit: TimeUnit = "hour"
    """The unit of the times in the result."""
    machines: Annotated[int, Field(ge=1, le=MOST_UNITS)] | None = None
    """The machines that should be running, also those that never failed. Default: the assets in
    the file, less `spares`."""
    spares: Annotated[int, Field(ge=0, le=MOST_UNITS)] = 0
    """The spare units that stand in for failed machines. Time on the shelf is not running time."""
    observed_from: _Name | None = None
    """When the record of failures begins, as `2025-01-01` or `2025-01-01T06:00`. Default: at the
    first failure."""
    observed_to: _Name | None = None
    """When the record ends. A date with no time includes that whole day. Default: at the last
    failure."""
    date_order: DateOrder | None = None
    """How to read a date like 01/02/2025. Needed only if the file's own dates do not show it."""
    time_zone: _Name | None = None
    """The zone of times that have no offset, such as `Europe/Berlin`. Default: UTC."""
    encoding: Encoding | None = None
    """The code page of a text file, such as `windows-1250`. Default: detected."""
    sheet: _Name | None = None
    """The sheet of a workbook. Default: the first visible one that has the columns."""
    layout: Layout | None = None
    """What a row is. Default: detected, but `lifetimes` and `repair_times` never are."""
    asset_column: _Column | None = None
    """The column that names the machine. If names start again in each place, name that column
    first, as `Site + Unit`."""
    failed_at_column: _Column | None = None
    """The column that says when it failed or changed state. A date over three columns is
    named as `Year + Month + Day`."""
    failed_at_time_column: _Column | None = None
    """The column with the time of day of the failure, if that is apart from the date."""
    repair_started_at_column: _Column | None = None
    """The column that says when its repair began."""
    repair_started_at_time_column: _Column | None = None
    """The column with the time of day at which repair began, if that is apart from the date."""
    restored_at_column: _Column | None = None
    """The column that says when it was mended."""
    restored_at_time_column: _Column | None = None
    """The column with the time of day at which it was mended, if that is apart from the date."""
    duration_column: _Column | None = None
    """The column with the length of the outage, lifetime or repair, or with the asset's age."""
    duration_unit: TimeUnit | None = None
    """The unit of that column. Default: shown by its header, or by a form such as `2:30`."""
    status_column: _Column | None = None
    """The column that says whether an order is cancelled or closed; or whether a duration or an
    age ended in a failure (1) or not (0)."""
    state_column: _Column | None = None
    """The column with the state that the asset changed to."""
    up_values: _List | None = None
    """The states in which an asset is not failed, separated by commas, as `Running,Idle`."""
    group_column: _Column | None = None
    """The column that splits the assets into classes, each of which is also fitted alone."""
    group_sizes: _Sizes | None = None
    """The assets in each group, also those that never failed, as `Pumps=100,Fans=20`. A group
    that is not listed has the assets that the file shows."""
    work_type_column: _Column | None = None
    """The one column that tells breakdowns from other work: a work type, or a breakdown flag.
    Default: all that do so by their names or their cells."""
    breakdown_values: _List | None = None
    """The values in that column that mean a breakdown, separated by commas, as `CM,EM`. All other
    rows are left out. Put a value that has a comma in double quotes. An empty item, as in `X,`,
    means an empty cell. Default: every row counts, unless it is clearly planned work or no
    failure, or its flag is not ticked."""
    daily_rows: Literal["join", "separate"] | None = None
    """Whether an asset's rows on consecutive days are one outage, or a failure each. Default:
    joined if the file shows that."""
    service_periods: Literal["shared", "own"] = "shared"
    """Whether every asset ran throughout the window, or each from its first row to its last."""
    repairmen: Annotated[int, Field(ge=1, le=MOST_UNITS)] | None = None
    """The size of the crew. If the file does not say when repairs began, each is then taken to
    begin when its turn came, which takes the wait out of the repair time."""
    crew_hours: _List | None = None
    """When the crew works, as `mon-fri 07:00-15:00; sat 08:00-12:00`, or `auto` to read that from
    the file. Repairs are then timed in those hours alone. Default: always."""
    operating_hours: _List | None = None
    """When the machines run, written as `crew_hours` is. Lifetimes are then timed in those hours
    alone. Default: always."""
    include_preview: bool = False
    """Whether to return the file's header and first rows."""
    include_history: bool = False
    """Whether to return each failure's time and repair, for `/replay` and `/optimize`."""
    include_histograms: bool = False
    """Whether each estimate has a histogram of the durations, beside the fitted distribution."""

    @property
    def zone(self) -> tzinfo:
        """The zone of times that have no offset."""
        return zone_named(self.time_zone) if self.time_zone else UTC

    @property
    def window(self) -> tuple[float | None, float | None]:
        """The ends of the window that were given, in seconds since 1970."""
        start = self._seconds(self.observed_from, days_later=0)
        end = self._seconds(self.observed_to, days_later=1)
        if start is not None and end is not None and end <= start:
            raise InvalidInputError(
                f"observed_to is {quoted(self.observed_to)}, which is not after observed_from, "
                f"{quoted(self.observed_from)}. Correct one of them.",
                "observed_to",
            )
        return start, end

    @property
    def sizes(self) -> list[tuple[str, int]]:
        """The names and numbers in `group_sizes`."""
        parts = _SIZE.split(self.group_sizes or "")
        return [
            (n.strip(' "'), int(size)) for n, size in zip(parts[:-1:2], parts[1::2], strict=True)
        ]

    def _seconds(self, text: str | None, days_later: int) -> float | None:
        if text is None:
            return None
        try:
            moment = datetime.combine(date.fromisoformat(text) + timedelta(days_later), time())
        except ValueError:
            moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or self.zone).timestamp()

    @field_validator("observed_from", "observed_to", "time_zone", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        return str(value) if isinstance(value, date | np.datetime64 | tzinfo) else value

    @field_validator("observed_from", "observed_to")
    @classmethod
    def _is_a_moment(cls, text: str | None) -> str | None:
        if text is None:
            return None
        # In a query, the plus sign of an offset arrives as a space.
        head, _, tail = text.strip().rpartition(" ")
        repaired = f"{head}+{tail}" if ":" in head else text.strip()
        try:
            if 1900 <= datetime.fromisoformat(repaired).year < 2200:
                return repaired
        except ValueError:
            pass
        raise InvalidInputError(
            f"{quoted(text)} is not a date from 1900 to 2199. Write it as 2025-12-31 or "
            "2025-12-31T13:05."
        )

    @field_validator("group_sizes", mode="before")
    @classmethod
    def _are_sizes(cls, value: object) -> object:
        if isinstance(value, Mapping):
            value = ",".join(f"{name}={size}" for name, size in value.items())
        if isinstance(value, str) and _SIZE.split(value)[-1].strip():
            raise InvalidInputError(
                f"{quoted(value)} is not a list of groups and their sizes. Write it as "
                "Pumps=100,Fans=20."
            )
        return value

    @field_validator("crew_hours", "operating_hours")
    @classmethod
    def _are_hours(cls, text: str | None) -> str | None:
        if text is not None and text.strip().lower() == "auto":
            return "auto"
        if text is not None:
            parse_spans(text)
        return text

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        try:
            return name and zone_named(name).key
        except KeyError:
            raise InvalidInputError(
                f"{quoted(name)} is not a time zone. Use a name such as Europe/Berlin, "
                "America/Chicago or UTC."
            ) from None

"""How a file was read: its layout, and the column for each role."""

from typing import Literal, TypeAlias

from ...errors import InvalidInputError
from ...records import Answer

Layout: TypeAlias = Literal["outages", "failures", "states", "ages", "lifetimes", "repair_times"]


class ColumnNames(Answer):
    """The header of the column that has each role, or null."""

    asset: str | None = None
    """Names the machine."""
    failed_at: str | None = None
    """When it failed, or changed state. A date over several columns reads `Year + Month + Day`."""
    failed_at_time: str | None = None
    """The time of day of that, if it is apart from the date."""
    repair_started_at: str | None = None
    """When its repair began."""
    repair_started_at_time: str | None = None
    """The time of day of that, if it is apart from the date."""
    restored_at: str | None = None
    """When it was mended."""
    restored_at_time: str | None = None
    """The time of day of that, if it is apart from the date."""
    duration: str | None = None
    """The length of the outage, lifetime or repair; or the asset's age."""
    work_type: str | None = None
    """Tells breakdowns from other work. If several columns do, this is the first."""
    group: str | None = None
    """Names the class of the asset."""
    state: str | None = None
    """The state that the asset changed to."""
    status: str | None = None
    """The status of an order; or whether a duration or an age ended in a failure."""


class Preview(Answer):
    """The top of the file, as text."""

    header: list[str]
    """The names of the columns. One that is empty or repeated has its position added."""
    rows: list[list[str]]
    """The first ten rows."""
    lines: list[int]
    """Their line numbers."""


class OpenRole(Answer):
    """A role for which the file does not show the column."""

    role: str
    """Such as `asset`."""
    option: str
    """The option that names its column. An empty value says that it has none."""
    candidates: list[str]
    """The columns that could have the role, likeliest first."""


class Reading(Answer):
    """What was made of a file before it was refused."""

    preview: Preview
    """Its header and first rows."""
    layout: Layout | None
    """What a row is, if that was settled."""
    columns: ColumnNames
    """The roles that were settled."""
    open_roles: list[OpenRole]
    """Those that were not."""


class UnclearFileError(InvalidInputError):
    """A file whose header was read, but which cannot be fitted as it stands.

    `faults` has one error for each option that is needed, and `reading` what is known so far.
    """

    def __init__(self, faults: list[InvalidInputError], reading: Reading) -> None:
        super().__init__(" ".join(fault.detail for fault in faults), *faults[0].path)
        self.faults = faults
        self.reading = reading


def no_failure_advice(running_time: float = 0.0) -> str:
    """Say how to describe a fleet that ran without failing, for this long if that is known."""
    mean = f"{2 * running_time:.6g}" if running_time > 0 else "2T"
    return (
        "If the machines ran for a total time T with no failure, give the fleet's failure block "
        f"mean_time {mean}{' (which is 2T)' * (running_time > 0)} and sample_size 0.5."
    )

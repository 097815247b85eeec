"""How a parts list is to be read, and what is found in it."""

from typing import Annotated

from pydantic import Field

from ...errors import InvalidInputError
from ...records import Name, Result, TimeUnit, Value
from ...site.records import Part
from ..tables import Encoding


class PartsListOptions(Value):
    """What a parts list does not say about itself. An ordinary file needs none of it."""

    time_unit: TimeUnit | None = None
    """The unit of the result, and of each time or rate whose header and cell name none.
    Default: hour."""
    columns: Annotated[list[Name], Field(max_length=50)] | None = None
    """Columns that are not recognised, each as `field=header`, such as `price=Listenpreis`.
    With nothing after the `=`, no column is read for that field."""
    sheet: Name | None = None
    """The sheet of a workbook. Default: the one with the most columns that are recognised."""
    encoding: Encoding | None = None
    """The encoding of a text file, such as `cp1252`. Default: detected."""


class PartsList(Result):
    """The parts of a site, as a file lists them."""

    fleets: list[str]
    """The names of the fleets that the parts are fitted to. A site must describe each."""
    crews: list[str]
    """The names of the crews that repair the parts. A site must describe each."""
    columns: dict[str, str]
    """For each field that was read, the header of its column."""
    parts: list[Part]
    """Ready to be the `parts` of a site with this `time_unit`."""


class BadCellsError(InvalidInputError):
    """A list with cells that cannot be read. `faults` has an error for each, from the top."""

    def __init__(self, faults: list[InvalidInputError]) -> None:
        first, detail = faults[0], "\n".join(fault.detail for fault in faults)
        super().__init__(detail, *first.path, code=first.code, values=first.values)
        self.faults = faults

"""How a storeroom's files are to be read, and what is found in them."""

import datetime
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from ...records import Answer, Name, Result, TimeUnit, Value
from ...storeroom.records import Storeroom
from ..tables import Encoding

Names: TypeAlias = Annotated[list[Name], Field(max_length=100)]
Amount: TypeAlias = Annotated[float, Field(ge=0, le=1e15)]
Role: TypeAlias = Literal["items", "periods", "issues"]
Movement: TypeAlias = Literal["issue", "return", "receipt", "other"]


class StoreroomOptions(Value):
    """What the files do not say about themselves. Ordinary files need none of it."""

    time_unit: TimeUnit | None = None
    """The unit of the result, of `default_lead_time`, and of lead times whose header and cell name
    none. Default: month or week for a table of those, and else day."""
    columns: Names | None = None
    """Columns of the item list that are not recognised, each as `field=header`, such as
    `price=Listenpreis`. With nothing after the `=`, no column is read for that field."""
    issue_columns: Names | None = None
    """The same for the list of issues, whose own fields are `name`, `date`, `quantity`,
    `movement_type` and `amount`."""
    issue_types: Names | None = None
    """The movement types that are issues. Default: SAP's, and those with words such as issue."""
    return_types: Names | None = None
    """The movement types that take an issue back."""
    default_price: Amount | None = None
    """For the items that have no price."""
    default_lead_time: Amount | None = None
    """For the items that have no lead time."""
    observed_from: datetime.date | None = None
    """The record's first day. Default: that of its first row or period."""
    observed_to: datetime.date | None = None
    """The record's last day. Default: that of its last row or period."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year. Default: the one that fits the dates."""
    sheets: Names | None = None
    """The sheets of a workbook to read. Default: all that hold items or issues."""
    encoding: Encoding | None = None
    """The encoding of a text file, such as `cp1252`. Default: detected."""


class TableRead(Answer):
    """One of the tables that were read."""

    role: Role
    """`items` is an item list, `periods` one with a column for each month or week, and `issues` has
    a row for each issue."""
    file: int
    """Its file's place among those sent, from 0."""
    sheet: str
    """Empty for a text file."""
    header: list[str]
    """All its headers, for correcting `columns` or `issue_columns`."""
    columns: dict[str, str]
    """The header that was read for each field."""
    period_columns: list[int]
    """The places in `header` of the months or weeks, from 0."""
    first_rows: list[list[str]]
    """The cells of the first three, shortened."""
    rows: int
    """The rows below the header."""


class MovementType(Answer):
    """A value in the column of movement types."""

    value: str
    """As written."""
    count: int
    """The rows that have it."""
    read_as: Movement
    """A `receipt` only shows that an item was in use, and an `other` is left out."""


class StoreroomFiles(Result):
    """A storeroom, as its files describe it."""

    columns: dict[str, str]
    """The header that was read for each field of an item."""
    issue_columns: dict[str, str]
    """The same for the list of issues, if there is one."""
    tables: list[TableRead]
    """What each table was taken for."""
    movement_types: list[MovementType]
    """The commonest first."""
    issues: int
    """The issues in all the items' records."""
    storeroom: Storeroom
    """Ready to plan, once every item has a price and a lead time."""

"""What questions and answers are made of: frozen records and checked numbers."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictBool

from . import notebook
from .errors import InvalidInputError
from .notices import Severity, severity_of

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

SMALLEST = 1e-100
LARGEST = 1e100
"""Rates and times stay between these, so that the ratio of any two fits a double."""

LARGEST_COUNT = 1_000_000_000

TimeUnit: TypeAlias = Literal["second", "minute", "hour", "day", "week", "month", "year"]
SECONDS: dict[TimeUnit, int] = {
    "second": 1,
    "minute": 60,
    "hour": 3_600,
    "day": 86_400,
    "week": 604_800,
    "month": 2_628_000,
    "year": 31_536_000,
}


class Value(BaseModel):
    """A frozen record of input. It refuses unknown fields, NaN and infinities."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


class Answer(BaseModel):
    """A frozen record of output. Later releases may add fields to it."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    def _as_input(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


def as_input(fields: object) -> object:
    """Let a part of one answer, such as a fitted time, be a part of the next question."""
    return fields._as_input() if isinstance(fields, Answer) else fields


def omitted_when_none() -> Any:
    """Declare a field of an `Answer` that is left out of the JSON unless it has a value."""
    return Field(
        default=None, exclude_if=lambda value: value is None, json_schema_extra=_never_null
    )


def _never_null(schema: dict[str, Any]) -> None:
    present, _null = schema.pop("anyOf")
    schema.pop("default", None)
    schema.update(present)


class Notice(Answer):
    """Something to know before acting on a result."""

    code: str
    """A stable name for the kind of warning. New ones may appear."""
    severity: Severity = Field(default_factory=lambda fields: severity_of(fields["code"]))
    """`serious`: deal with it before acting. `caution`: it could change the decision. `note`: it
    only explains the answer."""
    message: str
    """What it means for this request, in a planner's words. The wording may change."""
    path: str | None = omitted_when_none()
    """The field or option of the request that it concerns, such as `fleet.repair.scv`."""
    values: dict[str, Any] = Field(default_factory=dict)
    """The figures and names in the message, for a program to use."""

    def model_post_init(self, _: object, /) -> None:
        """Keep these in an answer that leaves out the fields that were not set."""
        self.model_fields_set.update(("severity", "values"))

    def __hash__(self) -> int:
        return hash((self.code, self.message))

    def within(self, opening: str, **values: object) -> "Notice":
        """Pass on a warning about one part of a larger answer, with words that say which part."""
        changes = {"message": f"{opening}: {self.message}", "values": self.values | values}
        return self.model_copy(update=changes)


class Result(Answer):
    """What every solver's answer holds."""

    time_unit: TimeUnit
    """The unit of every time, rate and cost rate in this result."""
    warnings: list[Notice]
    """Likely slips in the request, and limits of the answer."""

    def to_frame(self, table: str | None = None) -> "DataFrame":
        """Return the result's rows as a pandas frame: for a search, its frontier.

        Args:
            table: The dotted name of another list in the result, such as `best.parts`.
        """
        return notebook.frame(self.model_dump(by_alias=True), table)

    def plot(self) -> "Figure":
        """Draw the result's curve as a Plotly figure, which a notebook shows."""
        return notebook.chart(self.model_dump(by_alias=True))

    def _repr_html_(self) -> str:
        return notebook.html(type(self).__name__, self.model_dump(by_alias=True))


def _whole(value: object) -> object:
    """JSON does not tell 2.0 from 2, and NumPy's integers are not Python's."""
    if type(value) is int:
        return value
    value = _from_numpy(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _from_numpy(value: Any) -> object:
    is_number = getattr(value, "ndim", None) == 0 and value.dtype.kind in "biuf"
    return value.item() if is_number else value


def _not_vanishing(value: float) -> float:
    if 0 < value < SMALLEST:
        raise InvalidInputError(f"{value} is too small to compute with. Use at least {SMALLEST}.")
    return value + 0.0  # Turns -0.0 into 0.0.


WHOLE = BeforeValidator(_whole)
_NOT_VANISHING = AfterValidator(_not_vanishing)

Flag: TypeAlias = Annotated[StrictBool, BeforeValidator(_from_numpy)]
Name: TypeAlias = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Count: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=LARGEST_COUNT), WHOLE]
PositiveCount: TypeAlias = Annotated[int, Field(strict=True, ge=1, le=LARGEST_COUNT), WHOLE]
Positive: TypeAlias = Annotated[float, Field(strict=True, gt=0, le=LARGEST), _NOT_VANISHING]
NonNegative: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=LARGEST), _NOT_VANISHING]
Probability: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1), _NOT_VANISHING]
Number: TypeAlias = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]

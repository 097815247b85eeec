"""What a simulation answers."""

from typing import Any, Literal, TypeAlias

from pydantic import Field, SerializerFunctionWrapHandler, create_model, model_serializer

from ...records import Answer, Result, omitted_when_none
from ..model.measures import MeanMeasures, half_widths_of
from ..transient.results import TransientPoint

StoppedBy: TypeAlias = Literal["precision", "max_events"]


class _MttfIfAsked(Answer):
    """Leaves `mttf` out of the JSON unless it was set, so that a null one means unknown."""

    @model_serializer(mode="wrap")
    def _serialize(self, handler: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # With a return type, pydantic would publish that in place of the record's own schema.
        fields = handler(self)
        if "mttf" not in self.model_fields_set:
            fields.pop("mttf", None)
        return fields


class SimulatedMeasures(MeanMeasures, _MttfIfAsked):
    """The long-run measures, as observed."""

    availability: float | None  # type: ignore[assignment]
    """The share of time in which at least `min_operating` machines run. Null if no outage was
    seen, or nothing else."""
    unavailability: float | None  # type: ignore[assignment]
    """The share of time in which the fleet is down. Null if no outage was seen, or nothing else."""
    outage_frequency: float | None
    """How often the fleet goes down, per unit of time. Null if it was never seen to."""
    mean_up_time: float | None
    """The mean time from the end of one outage to the next. Null if not seen or not defined."""
    mean_down_time: float | None
    """The mean length of an outage. Null if not seen or not defined."""
    mttf: float | None = None
    """The mean time from the start to the first outage. Present with `include_mttf`. Null if it
    is infinite, or too long to simulate."""


class HalfWidths(half_widths_of(SimulatedMeasures), _MttfIfAsked):  # type: ignore[misc]
    """With 95% confidence, each true measure is within this distance of the simulated one.

    Null where the measure is null, or rests on something that can happen but was never seen.
    """


_POINT_FIELDS: dict[str, Any] = {
    name: (float, Field(description=str(field.description).split(" It keeps its digits")[0]))
    for name, field in TransientPoint.model_fields.items()
    if name not in ("time", "state_probabilities")
}
_PointMeasures = create_model("PointMeasures", __base__=Answer, **_POINT_FIELDS)


class PointHalfWidths(half_widths_of(_PointMeasures)):  # type: ignore[misc]
    """With 95% confidence, each true value at this time is within this distance."""


class _Time(Answer):
    time: float
    """The time since the start, as asked for."""


class SimulatedPoint(_PointMeasures, _Time):  # type: ignore[misc, valid-type]
    """How a fleet stands at one time, as observed."""

    half_widths: PointHalfWidths
    """The 95% half-width of each value."""


class SimulateResult(Result):
    """How a fleet does in the long run, and from a known start, by simulation."""

    measures: SimulatedMeasures
    """Availability, queues, stock, crew and outages."""
    half_widths: HalfWidths
    """The 95% half-width of each measure."""
    cost: float | None = omitted_when_none()
    """The cost per unit of time. Present if `costs` were given."""
    cost_half_width: float | None = omitted_when_none()
    """The 95% half-width of `cost`. Present if `costs` were given."""
    cost_breakdown: dict[str, float] | None = omitted_when_none()
    """What each price that is not 0 adds to `cost`. Present if `costs` were given."""
    events: int
    """The failures, repairs, reneges, shocks and changes of shift that were simulated, warm-up
    included. In a run from a known start, each unit and each time to report counts too."""
    stopped_by: StoppedBy
    """`precision` if that was reached. `max_events` if too few events were left to reach it, or
    to trust the half-widths."""
    points: list[SimulatedPoint] | None = omitted_when_none()
    """One for each time, in the order asked for. Present with `times` or `horizon`."""

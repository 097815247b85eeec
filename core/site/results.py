"""What is answered about one design of a site."""

from typing import Annotated, Literal

from ..fleet.model.measures import Measure, half_widths_of
from ..records import Answer, Result, omitted_when_none


class FleetMeasures(Answer):
    """Means over a fleet's operating hours."""

    availability: Annotated[float, Measure("Availability", "share")]
    """The share of time in which at least `min_operating` machines run. With `required`, the
    fleet may be as far short of that as `min_operating` is of `machines`."""
    peak_availability: Annotated[float | None, Measure("Availability in the peak", "share")] = (
        omitted_when_none()
    )
    """The same over the hours in which all `machines` are required."""
    machine_availability: Annotated[float, Measure("Machines not down, spares included", "share")]
    """The mean share of all machines, spare ones included, that are not down."""
    mean_down: Annotated[float, Measure("Machines down, on average", "count")]
    """Machines that wait for a part, a repair or planned work, or are being worked on."""
    mean_operating: Annotated[float, Measure("Machines running, on average", "count")]
    """Machines that run."""
    operating_share: Annotated[float | None, Measure("Share of machines running", "share")] = (
        omitted_when_none()
    )
    """The mean share of the machines that should run that do. Idle spare machines do not count."""


class CrewMeasures(Answer):
    """A crew's means over the whole week."""

    repairman_utilization: Annotated[float | None, Measure("Share of time at work", "share")]
    """The share of the time of those present that is spent at work. Null if nobody ever is."""
    mean_wait: Annotated[float | None, Measure("Mean wait for a repairman", "time")]
    """The time that a job spends at the crew with nobody working on it, hours off duty included.
    Null if no job comes."""


class PartMeasures(Answer):
    """A part's means over the whole week."""

    mean_away: Annotated[float, Measure("Units away, on average", "count")]
    """Failed units that are travelling, waiting, in repair or being replaced."""
    mean_shortage: Annotated[float, Measure("Backorders, on average", "count")]
    """Demands that wait for a unit: the expected backorders."""
    fill_rate: Annotated[float | None, Measure("Demands met from the shelf", "share")]
    """The share of demands that the shelf meets at once. Null if there are none."""


class SiteMeasures(Answer):
    """The means of the whole site."""

    mean_shortage: Annotated[float, Measure("Backorders, on average", "count")]
    """The sum of the parts' `mean_shortage`."""
    fill_rate: Annotated[float | None, Measure("Demands met from the shelf", "share")]
    """The share of all demands that the shelves meet at once. Null if none was seen."""
    cost: float
    """Per unit of time: the sum of `cost_breakdown`."""


class FleetHalfWidths(half_widths_of(FleetMeasures)):  # type: ignore[misc]
    """The 95% half-widths of a fleet's measures. Null where too little was seen to tell."""


class CrewHalfWidths(half_widths_of(CrewMeasures)):  # type: ignore[misc]
    """The 95% half-widths of a crew's measures. Null where too little was seen to tell."""


class PartHalfWidths(half_widths_of(PartMeasures)):  # type: ignore[misc]
    """The 95% half-widths of a part's measures. Null where too little was seen to tell."""


class SiteHalfWidths(half_widths_of(SiteMeasures)):  # type: ignore[misc]
    """The 95% half-widths of the site's measures. Null where too little was seen to tell."""


class _Named(Answer):
    name: str
    """As in the request."""


class PlannedWorkResult(_Named):
    """How one kind of planned work goes, over the whole week."""

    rate: Annotated[float, Measure("Jobs done", "rate")]
    """The jobs per unit of time."""
    forced_share: Annotated[float | None, Measure("Share that was forced", "share")]
    """The share of them that went in because their slack had run out. Null if none was seen."""
    mean_down: Annotated[float, Measure("Machines down, on average", "count")]
    """The machines that are down for it, waiting or being worked on."""


class FleetHour(Answer):
    """A fleet's means over one hour of every week."""

    hour: int
    """The hours from Monday at 00:00 to its start."""
    required: float
    """The machines that should run."""
    mean_ready: float
    """The machines that are not down, spare ones included."""
    availability: float
    """The share of the hour in which enough of them are ready."""


class CrewShift(Answer):
    """The repairmen of one shift."""

    name: str | None
    """As in the request."""
    repairmen: int
    """Those on it, absent or not."""


class CrewLoad(Answer):
    """What one kind of work takes of a crew's time."""

    kind: Literal["breakdowns", "planned_work", "parts"]
    """A fleet's own breakdowns, one kind of its planned work, or the repairs of all parts."""
    fleet: str | None
    """The name of that fleet. Null for parts."""
    name: str | None
    """The name of the planned work. Null for the others."""
    share: Annotated[float, Measure("Share of time at work", "share")]
    """Its part of the crew's `repairman_utilization`."""


class FleetResult(FleetMeasures, _Named):
    """How one fleet does."""

    spare_machines: int
    """The whole machines that stand by."""
    spare_machines_today: int | None = omitted_when_none()
    """Those that the request's site has."""
    price: float
    """Of one spare machine."""
    spare_ratio: Annotated[float | None, Measure("Spare ratio", "share")] = omitted_when_none()
    """`spare_machines` divided by `machines`."""
    planned_work: list[PlannedWorkResult] | None = omitted_when_none()
    """In the request's order. Present if the fleet has any."""
    week: list[FleetHour] | None = omitted_when_none()
    """The 168 hours from Monday at 00:00. Present if the site keeps hours, and has peaks, planned
    work, priorities or absence."""
    half_widths: FleetHalfWidths | None = omitted_when_none()
    """Present if the site was simulated."""


class CrewResult(CrewMeasures, _Named):
    """How one crew does."""

    repairmen: int
    """The repairmen on each shift that has no number of its own."""
    shifts: list[CrewShift] | None = omitted_when_none()
    """In the request's order. Present if the crew has any."""
    total_repairmen: int | None = omitted_when_none()
    """Those of all its shifts together, or with no shifts `repairmen`."""
    load: list[CrewLoad] | None = omitted_when_none()
    """Each kind of work that it does."""
    downtime_share: Annotated[float, Measure("Share of downtime from its queue", "share")]
    """The share of the downtime that its queue and its hours off duty cause. A part's shortage is
    put down to the queue in proportion to its units away that are waiting there."""
    half_widths: CrewHalfWidths | None = omitted_when_none()
    """Present if the site was simulated."""


class PartResult(PartMeasures, _Named):
    """How one part does."""

    spares: int
    """The units that are owned beyond those fitted."""
    spares_today: int | None = omitted_when_none()
    """Those that the request's site has."""
    price: float
    """Of one spare."""
    downtime_share: Annotated[float, Measure("Share of downtime", "share")]
    """The share of all machines' time down that is spent waiting for this part or fitting it.
    With no fleets, its share of the site's `mean_shortage`."""
    half_widths: PartHalfWidths | None = omitted_when_none()
    """Present if the site was simulated."""


class SiteResult(SiteMeasures, Result):
    """How a site does in the long run, with one choice of spares and repairmen."""

    method: Literal["approximate", "simulation"]
    """How the measures were found."""
    investment: float
    """What the spares and the spare machines cost to buy."""
    purchase: float | None = omitted_when_none()
    """What those of them cost that the request's site does not have yet."""
    cost_breakdown: dict[str, float]
    """What `holding`, `wages`, `missing_machine` and `backorder` each add to `cost`."""
    assurance: float | None = omitted_when_none()
    """The chance that a search's plan meets its targets at the true rates. Present if it was
    simulated with a `sample_size`."""
    half_widths: SiteHalfWidths | None = omitted_when_none()
    """Present if the site was simulated."""
    events: int | None = omitted_when_none()
    """The events that were simulated, warm-up included. Present if the site was simulated."""
    fleets: list[FleetResult]
    """In the request's order."""
    crews: list[CrewResult]
    """In the request's order."""
    parts: list[PartResult]
    """In the request's order."""

"""Readable headers for the columns of the CSV downloads."""

import re
from collections.abc import Mapping

from sparewise.core.fleet.model.measures import MEASURES, Measure
from sparewise.core.site.results import FleetResult, PartResult

_OF_ANY_TABLE = {
    "cost": "Cost per unit of time",
    "feasible": "Meets the targets",
    "time_unit": "Unit of time",
}
_OF_FLEETS = {
    **{name: measure.label for name, measure in MEASURES.items()},
    "hour": "Hours since Monday 00:00",
    "operating": "In operating hours",
    "reliability": "Chance of no outage so far",
    "unreliability": "Chance of an outage so far",
    "interval_availability": "Availability so far",
    "repair_busy_probability": "Chance that a unit is failed",
    "extra_from_failed": "Units failed when extra help is called",
    "assurance": "Chance of meeting the targets",
    "mission_reliability": "Chance of a mission with no outage",
}
_OF_SITES = {
    **{
        name: each.label
        for record in (FleetResult, PartResult)
        for name, field in record.model_fields.items()
        for each in field.metadata
        if isinstance(each, Measure)
    },
    "name": "Part",
    "availability": "Availability of the worst fleet",
    "machine_availability": "Machines not down in the worst fleet",
    "operating_share": "Share of machines running in the worst fleet",
    "peak_availability": "Availability in the peak of the worst fleet",
    "assurance": _OF_FLEETS["assurance"],
    "kind": "Part or machine",
    "today": "In stock today",
    "outlay": "Cost to buy",
    "purchase": "Cost to buy",
    "chosen": "The plan",
}
_OF_RECORDS = {
    "half_widths": "{label} (95% half-width)",
    "cost_breakdown": "Cost: {words}",
    "shifts": "Repairmen: {name}",
    "repairmen": "Repairmen: {name}",
    "spare_machines": "Spare machines: {name}",
}
"""The headers of the columns that a record's fields have. A user's own `name` stays as written."""


def fleet_label(field: str) -> str:
    """Return the header of a column about one fleet."""
    if failed := re.fullmatch(r"probability_(\d+)_failed", field):
        return f"Chance of {failed[1]} failed"
    return _label(field, _OF_FLEETS)


def site_label(field: str) -> str:
    """Return the header of a column about a site."""
    return _label(field, _OF_SITES)


def _label(field: str, known: Mapping[str, str]) -> str:
    if field.endswith("_half_width") and "." not in field:
        field = f"half_widths.{field.removesuffix('_half_width')}"
    record, _, name = field.partition(".")
    if name and record in _OF_RECORDS:
        return _OF_RECORDS[record].format(name=name, words=_words(name), label=_label(name, known))
    return known.get(field) or _OF_ANY_TABLE.get(field) or _words(field).capitalize()


def _words(field: str) -> str:
    return field.replace("_", " ").replace(".", ": ")

"""From a file to a fit."""

from collections.abc import Iterator
from typing import Any

from ...errors import InvalidInputError, WorkLimitError
from ...fitting.results import Estimates, WeeklyHours
from ...records import SECONDS, Notice
from ...validation import quoted, validated
from ..tables import Limits, Source, Table, read_tables
from .columns.assets import shared_names
from .columns.find import LISTS, Columns, find_columns
from .columns.known_names import KnownHeader
from .columns.roles import ROLES, Roles, listed
from .columns.sample import Sample
from .history.fleet import FleetHistory
from .history.lists import Lists
from .options import FitOptions
from .reading import UnclearFileError
from .results import FitResult, Fitted, FittedGroup
from .rows.log import Log

MOST_GROUPS = 5_000
_MOST_SHEETS = 20

_FOR_DATES = (
    *("machines", "spares", "observed_from", "observed_to", "date_order", "time_zone"),
    *("service_periods", "repairmen", "crew_hours", "operating_hours", "include_history"),
)


def fit(file: Source, **options: object) -> FitResult:
    """Estimate a fleet's failure and repair times from its maintenance log.

    `file` is a path, an open file, a file's bytes, or a pandas or Polars frame. Its columns are
    found by their names and cells. `options` are the fields of `FitOptions`, such as
    `machines=40`, `asset_column="Wagon"` or `crew_hours="mon-fri 07:00-15:00"`.

    The result's `failure` and `repair` merge into a `Fleet`. Read its `warnings` first.

    Raises `InvalidInputError`, with the option that would help as its `path`, if the file cannot
    be read or does not show what is needed.
    """
    return fit_work_orders(file, validated(FitOptions, **options), Limits())


def fit_work_orders(file: Source, options: FitOptions, limits: Limits) -> FitResult:
    """Do what `fit` does, within `limits`. Past the header, it raises `UnclearFileError`."""
    options.window  # noqa: B018 - A window that ends before it begins is refused at once.
    tables = read_tables(
        file, limits, KnownHeader(options), sheet=options.sheet, encoding=options.encoding
    )
    table, roles, columns, warnings = _first_log(tables, options)
    try:
        return _result(Log(table, roles, columns), warnings)
    except WorkLimitError:
        raise
    except InvalidInputError as error:
        raise roles.refusal(error) from None


def _first_log(
    tables: list[Table], options: FitOptions
) -> tuple[Table, Roles, Columns, list[Notice]]:
    """Take the first sheet whose columns can be settled, or refuse the longest."""
    logs, refusals = [], []
    for table in tables[:_MOST_SHEETS]:
        roles = Roles(Sample(table), options)
        try:
            logs.append((table, roles, find_columns(roles)))
        except UnclearFileError as error:
            refusals.append((roles.sample.size, error))
    # A list of assets with a date each looks like a log of failures, so outages go first.
    logs.sort(key=lambda log: log[1].layout == "failures")
    size, refusal = max(refusals, key=lambda each: each[0], default=(0, None))
    if refusal and (
        not logs or (logs[0][1].layout == "failures" and logs[0][1].sample.size < size)
    ):
        raise refusal
    others = [table.sheet for table, _, _ in logs[1:]]
    message = (
        f"Only the sheet {quoted(logs[0][0].sheet)} was read, not {listed(others)}. Give sheet to "
        "choose."
    )
    return *logs[0], [Notice(code="other_sheets", message=message)] if others else []


def _result(log: Log, warnings: list[Notice]) -> FitResult:
    roles, options = log.roles, log.options
    source = Lists(log) if roles.layout in LISTS else FleetHistory(log)
    week = source.week if isinstance(source, FleetHistory) else None
    shifts = week.hours("crew_hours") if week else None
    if len(source.groups) > MOST_GROUPS:
        raise InvalidInputError(
            f"group_column has {len(source.groups):,} values, but may have at most "
            f"{MOST_GROUPS:,}. Name a column of classes, such as the model.",
            "group_column",
        )
    fields = _fields(source.whole(), options, shifts)
    names = log.assets.groups.texts
    groups = [
        FittedGroup(name=names[group], **_fields(source.part(group), options, shifts))
        for group in (source.groups.tolist() if roles["group"] else ())
    ]
    warnings += [*roles.guesses(_doubt_of_names(roles)), *_idle_options(roles), *source.warnings]
    return FitResult(
        **fields | {"warnings": warnings + fields["warnings"]},
        time_unit=options.time_unit,
        operating_hours=week.hours("operating_hours") if week else None,
        groups=groups or None,
        layout=roles.layout or "outages",
        columns=roles.names(),
        rows=log.ledger.rows(),
        row_filters=log.filters or None,
        preview=roles.sample.preview if options.include_preview else None,
    )


def _fields(
    fitted: Fitted, options: FitOptions, shifts: list[WeeklyHours] | None
) -> dict[str, Any]:
    """Return what the whole fit and a group's have in common."""
    life, repair, observation, warnings, planned_work, history = fitted
    unit, histograms = SECONDS[options.time_unit], options.include_histograms
    return {
        "failure": life and life.fitted(unit),
        "repair": repair and repair.fitted(unit).model_copy(update={"shifts": shifts}),
        "estimates": Estimates(
            failure=life and life.estimate(unit, histograms),
            repair=repair and repair.estimate(unit, histograms),
        ),
        "observation": observation,
        "planned_work": planned_work or None,
        "history": history,
        "warnings": [
            *warnings,
            *(note for each in (life, repair) if each for note in each.warnings),
        ],
    }


def _doubt_of_names(roles: Roles) -> str:
    if column := shared_names(roles):
        return (
            f"The same assets come up under several values of {quoted(column.name)}. If those are "
            "different machines, give that as group_column."
        )
    return ""


def _idle_options(roles: Roles) -> Iterator[Notice]:
    """Warn of the options that were given, but that this layout has no use for."""
    options, layout = roles.options, roles.layout
    idle = [f"{role}_column" for role in ROLES if roles.given(role) and not roles[role]]
    idle += _FOR_DATES if layout in LISTS else ()
    idle += ("repairmen", "crew_hours", "include_history") if layout == "failures" else ()
    idle += ["up_values"] * (layout != "states") + ["duration_unit"] * (not roles["duration"])
    for name in idle:
        if getattr(options, name) != FitOptions.model_fields[name].default:
            message = f"{name} has no effect: it is of no use as this file is read, as {layout}."
            yield Notice(code="no_effect", message=message)

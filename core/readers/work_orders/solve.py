"""From a file to a fit."""

from collections.abc import Iterator
from typing import Any

from ...errors import InvalidInputError
from ...fitting.results import Estimates, WeeklyHours
from ...records import SECONDS, Notice
from ...validation import quoted, validated
from ..tables import Limits, Source, Table, read_tables
from .columns.find import LISTS, find_columns
from .columns.known_names import KnownHeader
from .columns.roles import ROLES, Roles, listed
from .columns.sample import Sample
from .history.fleet import FleetHistory
from .options import FitOptions
from .reading import Layout, UnclearFileError
from .results import FitResult, Fitted, FittedGroup
from .trial import Trial, best_trial

MOST_GROUPS = 5_000
_MOST_SHEETS = 20

_FOR_DATES = (
    *("machines", "spares", "observed_from", "observed_to", "date_order", "time_zone"),
    *("service_periods", "repairmen", "crew_hours", "operating_hours", "include_history"),
    *("group_sizes", "daily_rows"),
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
    table, sample, warnings = _first_log(tables, options)
    trial, doubts = best_trial(table, Roles(sample, options))
    return _result(trial, doubts + warnings)


def _first_log(tables: list[Table], options: FitOptions) -> tuple[Table, Sample, list[Notice]]:
    """Take the first sheet whose columns can be settled, or else the longest."""
    if len(tables) == 1:
        return tables[0], Sample(tables[0]), []
    logs, unclear = [], []
    for table in tables[:_MOST_SHEETS]:
        roles = Roles(Sample(table), options)
        try:
            find_columns(roles)
            logs.append((table, roles))
        except UnclearFileError:
            unclear.append((table, roles))
    # A list of assets with a date each looks like a log of failures, so outages go first.
    logs.sort(key=lambda log: log[1].layout == "failures")
    if not logs or logs[0][1].layout == "failures":
        longest = max(logs[:1] + unclear, key=lambda log: log[1].sample.size)
        logs = [longest, *(log for log in logs if log is not longest)]
    (table, roles), others = logs[0], [table.sheet for table, _ in logs[1:]]
    notice = Notice(
        code="other_sheets",
        message=f"Only the sheet {quoted(table.sheet)} was read, not {listed(others)}. Give sheet "
        "to choose.",
        path="sheet",
        values={"sheet": table.sheet, "others": others},
    )
    return table, roles.sample, [notice] if others else []


def _result(trial: Trial, warnings: list[Notice]) -> FitResult:
    log, source, roles, options = trial.log, trial.source, trial.roles, trial.log.options
    week = source.week if isinstance(source, FleetHistory) else None
    shifts = week.hours("crew_hours") if week else None
    if len(source.groups) > MOST_GROUPS:
        too_many = InvalidInputError(
            f"group_column has {len(source.groups):,} values, but may have at most "
            f"{MOST_GROUPS:,}. Name a column of classes, such as the model.",
            "group_column",
        )
        raise roles.refusal(too_many)
    fields = _fields(trial.fitted, options, shifts)
    names = log.assets.groups.texts
    groups = [
        FittedGroup(name=names[group], **_fields(source.part(group), options, shifts))
        for group in (source.groups.tolist() if roles["group"] else ())
    ]
    warnings += [*roles.guesses(), *_idle_options(roles, log.layout), *source.warnings]
    return FitResult(
        **fields | {"warnings": warnings + fields["warnings"]},
        time_unit=options.time_unit,
        operating_hours=week.hours("operating_hours") if week else None,
        groups=groups or None,
        layout=log.layout,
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


def _idle_options(roles: Roles, layout: Layout) -> Iterator[Notice]:
    """Warn of the options that were given, but that this layout has no use for."""
    options = roles.options
    idle = [f"{role}_column" for role in ROLES if roles.given(role) and not roles[role]]
    idle += _FOR_DATES if layout in LISTS else ()
    idle += ("repairmen", "crew_hours", "include_history") if layout == "failures" else ()
    idle += ["daily_rows" if layout == "states" else "up_values"] + ["duration_unit"] * (
        not roles["duration"]
    )
    for name in idle:
        if getattr(options, name) != FitOptions.model_fields[name].default:
            message = f"{name} has no effect: it is of no use as this file is read, as {layout}."
            yield Notice(code="no_effect", message=message, path=name)

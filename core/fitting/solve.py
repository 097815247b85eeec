"""Lifetimes and repair times from a fleet's record, or from a list of them.

Each function returns None if nothing is seen to last and then end.
"""

from typing import Literal

from ..records import SECONDS, Notice
from .averages import Average, mean_between_failures, mean_duration
from .families import Weibull
from .finding import Finding
from .likelihood import NO_DURATIONS, Durations, Likelihood, fit_family
from .notices import FEW, SHELF_ORDER_ASSUMED, hours, new_fleet, with_doubts
from .record import OutageRecord, repairs_of, spells_of
from .selection import ASSUMED, FEWEST_FOR_A_SHAPE, choose_shape

_EVIDENCE_OF_NEW = 3.0
"""The gain in log likelihood that it takes to believe that a fleet began the window new."""
_MOST_CONTRADICTIONS = 0.02
_MOST_INSTANT = 0.05
_SMALL_SHELF = 0.1
"""With no more spares per machine than this, the order in which they go in hardly matters."""

_OPEN_SHIFT = 1.1
"""Unfinished repairs are pointed out if they change the mean by this factor."""


def fit_lifetimes(record: OutageRecord, may_be_new: bool = True) -> Finding | None:
    """Estimate how long a machine runs: running time over failures, and the likeliest shape.

    If the fleet `may_be_new` and its first failures say so, first spells count as whole lifetimes.
    """
    failures, running_time = record.failures, record.running_time
    if failures < 1 or running_time <= 0:
        return None
    units, warnings = record.machines + record.spares, []
    renewed, first, contradictions = (
        (NO_DURATIONS, NO_DURATIONS, 0) if record.anonymous else spells_of(record)
    )
    unfinished = units if record.anonymous else len(renewed.unfinished) + len(first.unfinished)
    seen = failures, unfinished, running_time
    # First spells would make the shape depend on `machines` and on the starting ages, so they
    # help only where the others are mostly too short to show it.
    rests = first if len(renewed.unfinished) > len(renewed.finished) else NO_DURATIONS
    if contradictions > max(_MOST_CONTRADICTIONS * failures, 1):
        message = (
            f"{contradictions:,} units failed while they should have been on the shelf, had the "
            "spare longest there gone in first. So single lifetimes are not known, and are taken "
            "as exponential. Their mean holds if machines and spares are right."
        )
        warnings.append(
            Notice(code="shelf_order_unknown", message=message, values={"count": contradictions})
        )
        choice = ASSUMED
    else:
        if record.spares > _SMALL_SHELF * record.machines and not record.anonymous:
            warnings.append(SHELF_ORDER_ASSUMED)
        if may_be_new and (lives := _lives_if_new(record, renewed, first)):
            choice = choose_shape(lives)
            average = mean_duration(lives, choice)
            advice = "Set observed_from to when they entered service."
            warnings.append(new_fleet(average.mean, running_time / failures, advice))
            finding = Finding(average, choice, lives, *seen, warnings)
            return with_doubts(finding, "failure", "lifetime")
        choice = choose_shape(renewed, rests)
    average = mean_between_failures(running_time, failures, units, choice, len(renewed.finished))
    finding = Finding(average, choice, renewed, *seen, warnings)
    return with_doubts(finding, "failure", "lifetime", test_fit=rests is NO_DURATIONS)


def fit_ages(lives: Durations, assets: int) -> Finding | None:
    """Estimate lifetimes from those of `assets` that were each watched from new.

    Machines that wear out fail seldom while young, so running time over failures would then be
    too long, and the unfinished lives count for what the shape expects of them.
    """
    failures, warnings = len(lives.finished), []
    if failures < 1 or lives.total <= 0:
        return None
    choice = choose_shape(lives)
    average = mean_between_failures(lives.total, failures, assets, choice, failures)
    if choice.shape.scv < 1:
        plain_mean, average = average.mean, mean_duration(lives, choice)
        warnings.append(new_fleet(average.mean, plain_mean))
    seen = failures, len(lives.unfinished), lives.total
    return with_doubts(Finding(average, choice, lives, *seen, warnings), "failure", "lifetime")


def fit_repairs(record: OutageRecord) -> Finding | None:
    """Estimate how long a repair takes: the plain average, and the likeliest shape."""
    warnings: list[Notice] = []
    durations = _without_instant(_repair_durations(record, warnings), warnings)
    finding = fit_list(durations, "repair")
    return finding and finding._replace(warnings=warnings + finding.warnings)


def fit_list(durations: Durations, kind: Literal["lifetime", "repair"]) -> Finding | None:
    """Estimate a time from durations that each began at 0. Some may be unfinished."""
    count, warnings = len(durations.finished), []
    if count == 0 or (kind == "lifetime" and durations.finished.sum() <= 0):
        return None
    choice = choose_shape(durations)
    if durations.finished.sum() > 0:
        average = mean_duration(durations, choice)
        closed = float(durations.finished.mean())
        if kind == "repair" and not 1 / _OPEN_SHIFT < average.mean / closed < _OPEN_SHIFT:
            message = (
                f"The repairs that are still open ({len(durations.unfinished):,}) count for as "
                f"long as they are likely to take. The mean is {hours(average.mean)} with them, "
                f"and {hours(closed)} for the closed ones alone. Close any that are done."
            )
            values = {"count": len(durations.unfinished), "mean_over_closed": average.mean / closed}
            warnings.append(Notice(code="open_repairs", message=message, values=values))
    else:
        tick = max(float(durations.ticks.max()), 1.0)
        message = (
            f"The file shows only that repairs take under {hours(tick)}. "
            "repair.mean_time is half of that: replace it with a better figure."
        )
        warnings.append(
            Notice(
                code="repair_time_unknown",
                message=message,
                values={"most_hours": tick / SECONDS["hour"]},
            )
        )
        average = Average(tick / 2, 0.0, tick)
    seen = count, len(durations.unfinished), durations.total
    event = "finished repair" if kind == "repair" else "failure"
    return with_doubts(Finding(average, choice, durations, *seen, warnings), event, kind)


def shows_starts(record: OutageRecord) -> bool:
    """Tell whether enough orders say when their repair began for repairs to be timed from then."""
    known, closed = (
        len(repairs_of(record, begun).finished)
        for begun in (record.outages.started, record.outages.failed)
    )
    return known >= min(FEW, closed / 2)


def _lives_if_new(record: OutageRecord, renewed: Durations, first: Durations) -> Durations | None:
    """Return all the spells, if the first look like whole lifetimes and not the rest of some.

    The two views are the same for exponential lifetimes, and are compared for Weibull ones.
    """
    if len(first.finished) < FEWEST_FOR_A_SHAPE:
        return None
    aged = fit_family(Weibull, Likelihood(renewed, first))
    if record.starts_at_failure:
        # They would have been new earlier, by the mean of the shortest of their lifetimes.
        earlier = aged.family.mean * record.machines**-aged.family.spread
        first = first._replace(
            finished=first.finished + earlier, unfinished=first.unfinished + earlier
        )
    lives = renewed.joined(first)
    gain = fit_family(Weibull, Likelihood(lives)).log_likelihood - aged.log_likelihood
    return lives if gain > _EVIDENCE_OF_NEW else None


def _repair_durations(record: OutageRecord, warnings: list[Notice]) -> Durations:
    """Measure from the start of repair, unless too few orders have one."""
    worked = repairs_of(record, record.outages.started)
    whole = repairs_of(record, record.outages.failed)
    known, closed = len(worked.finished), len(whole.finished)
    if not shows_starts(record):
        message = (
            f"{'Few orders have' if known else 'No order has'} a start of repair, so repair times "
            "run from the failure and include any wait for a repairman. A solver adds that wait "
            "again, and so overstates downtime. Export repair_started_at if you can, "
            "or give repairmen."
        )
        warnings.append(Notice(code="repair_includes_waiting", message=message, path="repairmen"))
        return whole
    if known < closed:
        message = (
            f"{closed - known:,} of {closed:,} finished outages have no start of repair between "
            "their failure and their end. They count as failures, but give no repair time."
        )
        values = {"count": closed - known, "of": closed}
        warnings.append(Notice(code="missing_repair_starts", message=message, values=values))
    return worked


def _without_instant(durations: Durations, warnings: list[Notice]) -> Durations:
    """Leave out orders that were opened and closed at once, if there are too many to be true."""
    instant = (durations.finished == 0) & (durations.ticks <= SECONDS["minute"])
    if instant.sum() <= max(_MOST_INSTANT * len(instant), 1):
        return durations
    message = (
        f"{instant.sum():,} of {len(instant):,} repairs took no time, as when an order is written "
        "after the work. They count as failures, but give no repair time."
    )
    values = {"count": int(instant.sum()), "of": len(instant)}
    warnings.append(Notice(code="instant_repairs", message=message, values=values))
    finished, start_ticks, end_ticks, unfinished = durations
    return Durations(finished[~instant], start_ticks[~instant], end_ticks[~instant], unfinished)

"""A fleet's failure and repair times from its history."""

from typing import NamedTuple

import numpy as np

from ..errors import InvalidInputError
from ..records import SECONDS, Notice, TimeUnit
from .averages import Average, mean_between_failures, mean_duration
from .families import Weibull
from .history import History, repairs_of, spells_of
from .likelihood import NO_DURATIONS, Durations, Likelihood, fit_family
from .results import (
    Estimate,
    Estimates,
    FittedTime,
    FittedTimes,
    Interval,
    candidates_of,
)
from .selection import ASSUMED, FEWEST_FOR_A_SHAPE, Choice, choose_shape

_FEW = 30
_EVIDENCE_OF_NEW = 3.0
"""The gain in log likelihood that it takes to believe that a fleet began the window new."""
_MOST_CONTRADICTIONS = 0.02
_MOST_INSTANT = 0.05
_SMALL_SHELF = 0.1
"""With no more spares per machine than this, the order in which they go in hardly matters."""

_NEW_FLEET = Notice(
    code="new_fleet",
    message="The first failures suggest that the machines were new when the window began, so the "
    "time to each counts as a whole lifetime. Set observed_from to when they entered service.",
)
_SHELF_ORDER_ASSUMED = Notice(
    code="shelf_order_assumed",
    message="The shape of lifetimes assumes that the spare longest on the shelf goes in first. "
    "Their mean holds in any order.",
)


class _Finding(NamedTuple):
    average: Average
    choice: Choice
    sample_size: int
    censored: int
    total_time: float
    shape_sample_size: int


def fit_times(history: History, time_unit: TimeUnit = "hour") -> FittedTimes:
    """Estimate how long machines run and how long repairs take."""
    warnings: list[Notice] = []
    life, repair = _lifetimes(history, warnings), _repairs(history, warnings)
    warnings += _doubts(life, "failure", "lifetime") + _doubts(repair, "finished repair", "repair")
    unit = SECONDS[time_unit]
    return FittedTimes(
        time_unit=time_unit,
        warnings=warnings,
        failure=_fitted(life, unit),
        repair=_fitted(repair, unit),
        estimates=Estimates(failure=_estimate(life, unit), repair=_estimate(repair, unit)),
    )


def _lifetimes(history: History, warnings: list[Notice]) -> _Finding:
    failures, running_time = history.failures, history.running_time
    if failures < 1 or running_time <= 0:
        raise InvalidInputError(
            "There is too little data: no machine is seen to run and then fail. Send a longer "
            "history, or give observed_from, observed_to and machines."
        )
    renewed, first, contradictions = spells_of(history)
    seen = failures, len(renewed.unfinished) + len(first.unfinished), running_time
    if contradictions > max(_MOST_CONTRADICTIONS * failures, 1):
        message = (
            f"{contradictions:,} units failed while they should have been on the shelf, had the "
            "spare longest there gone in first. So single lifetimes are not known, and are taken "
            "as exponential. Their mean holds if machines and spares are right."
        )
        warnings.append(Notice(code="shelf_order_unknown", message=message))
        choice = ASSUMED
    else:
        if history.spares > _SMALL_SHELF * history.machines:
            warnings.append(_SHELF_ORDER_ASSUMED)
        if lives := _lives_if_new(history, renewed, first):
            warnings.append(_NEW_FLEET)
            choice = choose_shape(lives)
            return _Finding(mean_duration(lives, choice), choice, *seen, len(lives.finished))
        # First spells would make the shape depend on `machines` and on the starting ages, so
        # they help only where the others are mostly too short to show it.
        needed = len(renewed.unfinished) > len(renewed.finished)
        choice = choose_shape(renewed, first if needed else NO_DURATIONS)
    units, whole = history.machines + history.spares, len(renewed.finished)
    average = mean_between_failures(running_time, failures, units, choice, whole)
    return _Finding(average, choice, *seen, whole)


def _lives_if_new(history: History, renewed: Durations, first: Durations) -> Durations | None:
    """Return all the spells, if the first look like whole lifetimes and not the rest of some.

    The two views are the same for exponential lifetimes, and are compared for Weibull ones.
    """
    if len(first.finished) < FEWEST_FOR_A_SHAPE:
        return None
    aged = fit_family(Weibull, Likelihood(renewed, first))
    if history.starts_at_failure:
        # They would have been new earlier, by the mean of the shortest of their lifetimes.
        earlier = aged.family.mean * history.machines**-aged.family.spread
        first = first._replace(
            finished=first.finished + earlier, unfinished=first.unfinished + earlier
        )
    lives = renewed.joined(first)
    gain = fit_family(Weibull, Likelihood(lives)).log_likelihood - aged.log_likelihood
    return lives if gain > _EVIDENCE_OF_NEW else None


def _repairs(history: History, warnings: list[Notice]) -> _Finding:
    durations = _without_instant(_repair_durations(history, warnings), warnings)
    count = len(durations.finished)
    if count == 0:
        raise InvalidInputError(
            "There is too little data: no repair is seen to take time and then finish. Send a "
            "history with closed orders, in which restored_at is later than failed_at."
        )
    choice = choose_shape(durations)
    if durations.finished.sum() > 0:
        average = mean_duration(durations, choice)
    else:
        tick = float(durations.ticks.max())
        message = (
            f"The file shows only that repairs take under {tick / SECONDS['hour']:.3g} hours. "
            "repair.mean_time is half of that: replace it with a better figure."
        )
        warnings.append(Notice(code="repair_time_unknown", message=message))
        average = Average(tick / 2, 0.0, tick)
    return _Finding(average, choice, count, len(durations.unfinished), durations.total, count)


def _repair_durations(history: History, warnings: list[Notice]) -> Durations:
    """Measure from the start of repair, unless too few orders have one."""
    worked = repairs_of(history, history.outages.started)
    whole = repairs_of(history, history.outages.failed)
    known, closed = len(worked.finished), len(whole.finished)
    if known < min(_FEW, closed / 2):
        message = (
            f"{'Few orders have' if known else 'No order has'} a start of repair, so repair times "
            "run from the failure and include any wait for a repairman. A solver adds that wait "
            "again, and so overstates downtime. Export repair_started_at if you can."
        )
        warnings.append(Notice(code="repair_includes_waiting", message=message))
        return whole
    if known < closed:
        message = (
            f"{closed - known:,} of {closed:,} finished outages have no start of repair between "
            "their failure and their end. They count as failures, but give no repair time."
        )
        warnings.append(Notice(code="missing_repair_starts", message=message))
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
    warnings.append(Notice(code="instant_repairs", message=message))
    finished, start_ticks, end_ticks, unfinished = durations
    return Durations(finished[~instant], start_ticks[~instant], end_ticks[~instant], unfinished)


def _doubts(finding: _Finding, event: str, duration: str) -> list[Notice]:
    mean, low, high = finding.average
    count, scarce = finding.sample_size, []
    if count < _FEW:
        scarce.append(
            f"With only {count} {event}{'s' * (count != 1)}, the true mean may be "
            f"{low / mean:.2g} to {high / mean:.2g} times the estimate."
        )
    if finding.shape_sample_size < FEWEST_FOR_A_SHAPE:
        scarce.append(
            f"It takes {FEWEST_FOR_A_SHAPE} whole {duration}s to judge their shape and the file "
            f"shows {finding.shape_sample_size}, so they are taken as exponential."
        )
    doubts = [Notice(code="too_little_data", message=" ".join(scarce))] if scarce else []
    if finding.choice.shape.distribution == "deterministic":
        message = (
            f"Every {duration} is equally long. Check that the file holds real times, not "
            "planned ones."
        )
        doubts.append(Notice(code="no_spread", message=message))
    return doubts


def _fitted(finding: _Finding, unit: float) -> FittedTime:
    return FittedTime(mean_time=finding.average.mean / unit, **finding.choice.shape._asdict())


def _estimate(finding: _Finding, unit: float) -> Estimate:
    scv = finding.choice.scv_interval
    low, high = np.array(finding.average[1:]) / unit
    return Estimate(
        mean_time_interval=Interval(low=low, high=high),
        scv_interval=scv and Interval(low=scv[0], high=scv[1]),
        sample_size=finding.sample_size,
        censored=finding.censored,
        total_time=max(finding.total_time, 0) / unit,
        shape_sample_size=finding.shape_sample_size,
        candidates=candidates_of(finding.choice, unit),
    )

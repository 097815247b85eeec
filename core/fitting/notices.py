"""Warnings about how far a fitted time can be trusted."""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np

from ..kernels import Floats
from ..records import Notice
from .finding import Finding
from .goodness import is_rejected, sample_scv
from .record import OutageRecord
from .selection import FEWEST_FOR_A_SHAPE
from .steadiness import Stretch, bursts, rate_change

FEW = 30
_HOUR = 3_600
_MOST_PLANNED_SHARE = 0.1

SHELF_ORDER_ASSUMED = Notice(
    code="shelf_order_assumed",
    message="The shape of lifetimes assumes that the spare longest on the shelf goes in first. "
    "Their mean holds in any order.",
)


def with_doubts(finding: Finding, event: str, duration: str, test_fit: bool = True) -> Finding:
    """Add the warnings that any time may call for. A poor fit also widens the scv's interval."""
    choice, durations = finding.choice, finding.durations
    warnings = [*finding.warnings, *_scarcity(finding, event, duration)]
    if choice.shape.distribution == "deterministic":
        message = (
            f"Every {duration} is equally long. Check that the file holds real times, not "
            "planned ones."
        )
        warnings.append(Notice(code="no_spread", message=message, values={"time": duration}))
    if choice.family and (likeliest := choice.rivals[0].family.scv) > choice.shape.scv:
        message = (
            f"The likeliest {choice.shape.distribution} has an scv of {likeliest:.3g}, which comes "
            f"from {duration}s far longer than any in the file. The scv is held to "
            f"{choice.shape.scv:.3g}, the most that the {duration}s themselves support."
        )
        values = {"time": duration, "scv": choice.shape.scv, "likeliest_scv": likeliest}
        warnings.append(Notice(code="scv_limited", message=message, values=values))
    interval = choice.scv_interval
    if test_fit and interval and all(is_rejected(each, durations) for each in choice.plausible):
        scv = sample_scv(durations)
        message = (
            f"No distribution that was tried fits the {duration}s well. The nearest has an scv "
            f"of {choice.shape.scv:.3g}, and the finished {duration}s themselves {scv:.3g}. They "
            "may be a mix of unlike kinds. Try the plan with both values of scv."
        )
        values = {"time": duration, "scv": choice.shape.scv, "sample_scv": scv}
        warnings.append(Notice(code="poor_fit", message=message, values=values))
        choice = choice._replace(scv_interval=(min(interval[0], scv), max(interval[1], scv)))
    return finding._replace(choice=choice, warnings=warnings)


def new_fleet(mean: float, plain_mean: float, advice: str = "") -> Notice:
    """Say that first spells count as whole lifetimes, and what the mean would be otherwise."""
    message = (
        "The first failures suggest that the machines were new when the record began, so the time "
        f"to each counts as a whole lifetime. That gives a mean of {hours(mean)}; running time "
        f"divided by failures gives {hours(plain_mean)}. {advice}"
    )
    values = {"mean_hours": mean / _HOUR, "plain_mean_hours": plain_mean / _HOUR}
    return Notice(code="new_fleet", message=message.strip(), values=values)


def unsteadiness(
    record: OutageRecord, running: OutageRecord, life: Finding, local: Callable[[Floats], Floats]
) -> list[Notice]:
    """Warn of a change in the failure rate, and of bursts.

    `running` is the record on the machines' clock, and `local` reads times on the wall clock.
    """
    warnings = []
    # The rate of new machines that wear out rises, which `new_fleet` says already.
    is_new = life.choice.shape.scv < 1 and any(each.code == "new_fleet" for each in life.warnings)
    if not is_new and (stretches := rate_change(running, life.average.mean, life.choice.shape.scv)):
        times = np.sort(
            np.append(record.outages.failed.times[record.counted], [record.start, record.end])
        )
        places = [stretch.start for stretch in stretches]
        starts = local(np.interp(places, np.arange(len(times)), times)).tolist()
        dates = [str(datetime.fromtimestamp(each, UTC).date()) for each in starts]
        warnings.append(_rate_changes(stretches, dates))
    if found := bursts(record):
        message = (
            f"Failures come in bursts: within {hours(found.within)} of one, {found.company:.2g} "
            "more other machines fail than chance explains, on average. The solvers take machines "
            "to fail independently, and so advise too few spares. A plan with the history allows "
            "for the bursts."
        )
        values = {"within_hours": found.within / _HOUR, "others": found.company}
        warnings.append(Notice(code="failures_cluster", message=message, values=values))
    return warnings


def planned_work_load(planned: float, repair: Finding, failures: int) -> list[Notice]:
    """Warn if the seconds of `planned` work that a fit leaves out are many beside the repairs'."""
    repairs = repair.average.mean * max(failures, repair.sample_size)
    if planned <= _MOST_PLANNED_SHARE * repairs:
        return []
    message = (
        f"The planned work that was left out took {hours(planned)}, beside {hours(repairs)} of "
        "repairs. If the same crew does both, it has less time for repairs than a plan for this "
        "fleet assumes. Plan it as a site, with its planned_work, or add those hours to the crew."
    )
    values = {"planned_hours": planned / _HOUR, "repair_hours": repairs / _HOUR}
    return [Notice(code="planned_work_load", message=message, values=values)]


def hours(seconds: float) -> str:
    """Write a time for a message."""
    value = seconds / _HOUR
    return f"{value:,.0f} hours" if value >= 100 else f"{value:.3g} hours"


def _rate_changes(stretches: list[Stretch], dates: list[str]) -> Notice:
    """A stretch with no failure counts as half of one, as a fit advises."""
    lives = [each.running_time / max(each.failures, 0.5) for each in stretches]
    later = (f"{hours(life)} from {date}" for life, date in zip(lives[1:], dates[1:], strict=True))
    advice = "If that is a season, plan for the worst part of it. " * (len(stretches) > 2)
    return Notice(
        code="rate_changes",
        message=f"The failure rate changes. A machine ran for {hours(lives[0])} between failures "
        f"at first, and for {' and '.join(later)}. The fit is the average of all. {advice}To fit "
        f"the recent part alone, set observed_from to {dates[-1]}. A plan with the history allows "
        "for the change.",
        path="observed_from",
        values={
            "mean_hours": [life / _HOUR for life in lives],
            "changed_on": dates[1:],
            "observed_from": dates[-1],
        },
    )


def _scarcity(finding: Finding, event: str, duration: str) -> list[Notice]:
    mean, low, high = finding.average
    count, whole, scarce = finding.sample_size, len(finding.durations.finished), []
    if count < FEW:
        scarce.append(
            f"With only {count} {event}{'s' * (count != 1)}, the true mean may be "
            f"{low / mean:.2g} to {high / mean:.2g} times the estimate."
        )
    if whole < FEWEST_FOR_A_SHAPE:
        scarce.append(
            f"It takes {FEWEST_FOR_A_SHAPE} whole {duration}s to judge their shape and the file "
            f"shows {whole}, so they are taken as exponential."
        )
    values = {"time": duration, "sample_size": count, "shape_sample_size": whole}
    notice = Notice(code="too_little_data", message=" ".join(scarce), values=values)
    return [notice] if scarce else []

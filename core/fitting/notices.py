"""Warnings about how far a fitted time can be trusted."""

from ..records import Notice
from .finding import Finding
from .goodness import is_rejected, sample_scv
from .selection import FEWEST_FOR_A_SHAPE

FEW = 30
_HOUR = 3_600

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
        warnings.append(Notice(code="no_spread", message=message))
    interval = choice.scv_interval
    if test_fit and interval and all(is_rejected(each, durations) for each in choice.plausible):
        scv = sample_scv(durations)
        message = (
            f"No distribution that was tried fits the {duration}s well. The nearest has an scv "
            f"of {choice.shape.scv:.3g}, and the finished {duration}s themselves {scv:.3g}. They "
            "may be a mix of unlike kinds. Try the plan with both values of scv."
        )
        warnings.append(Notice(code="poor_fit", message=message))
        choice = choice._replace(scv_interval=(min(interval[0], scv), max(interval[1], scv)))
    return finding._replace(choice=choice, warnings=warnings)


def new_fleet(mean: float, plain_mean: float, advice: str = "") -> Notice:
    """Say that first spells count as whole lifetimes, and what the mean would be otherwise."""
    message = (
        "The first failures suggest that the machines were new when the record began, so the time "
        f"to each counts as a whole lifetime. That gives a mean of {hours(mean)}; running time "
        f"divided by failures gives {hours(plain_mean)}. {advice}"
    )
    return Notice(code="new_fleet", message=message.strip())


def hours(seconds: float) -> str:
    """Write a time for a message."""
    value = seconds / _HOUR
    return f"{value:,.0f} hours" if value >= 100 else f"{value:.3g} hours"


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
    return [Notice(code="too_little_data", message=" ".join(scarce))] if scarce else []

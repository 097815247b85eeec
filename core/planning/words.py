"""A plan in sentences."""

import math
from collections.abc import Iterator

from ..fleet.replay import ReplayResult
from ..fleet.search.results import Backtest, Decisions, DesignDetail, Margins
from ..readers.work_orders.spans import written
from ..records import SECONDS
from .results import PlanResult, Today


def paragraphs(result: PlanResult) -> Iterator[str]:
    """Give the plan, its replay, its backtest, its margins and the warnings that matter."""
    search, design = result.search, result.design
    yield _plan(result, design)
    if result.replay:
        yield _replay(result, result.replay)
    if search.backtest:
        yield _backtest(search.backtest)
    if design.margins:
        yield _margins(design.margins)
    for severity in ("serious", "caution"):
        messages = (each.message for each in result.warnings if each.severity == severity)
        yield from (f"Warning: {message}" for message in dict.fromkeys(messages))


def _plan(result: PlanResult, design: DesignDetail) -> str:
    fleet, options = result.fleet, result.options
    opening = "The plan:" if result.search.best else "No plan meets the target. The nearest:"
    crew, machines = (
        written(spans) if spans else "round the clock"
        for spans in (fleet.repair.shifts, fleet.operating_hours)
    )
    enough = f"at least {fleet.min_operating:,}" if fleet.min_operating else "all"
    return (
        f"{opening} {_design(design)} for {_count(fleet.machines, 'machine')}, at "
        f"{result.yearly_cost:,.0f} a year. The crew works {crew}, and the machines run "
        f"{machines}. The chance is {_percent(design.assurance, 0)} that {enough} of them run "
        f"{100 * options.target:.10g}% of that time, in a coming period as long as the log."
    )


def _replay(result: PlanResult, replay: ReplayResult) -> str:
    history = result.fit.history
    assert history
    hours = SECONDS[result.time_unit] / SECONDS["hour"]
    text = (
        f"Had you had this plan in the {_count(round(history.span * hours / 24), 'day')} from "
        f"{history.start.date()}, with their {_count(len(history.failed_at), 'failure')}, the "
        f"fleet would have been available {_percent(replay.measures.availability)} of the time."
    )
    for worst in replay.shortages[:1]:
        text += (
            f" The longest shortage would have begun on {worst.start[:10]} and cost "
            f"{worst.duration * hours:,.1f} operating hours, with up to "
            f"{_count(worst.most_short, 'machine')} missing."
        )
    if today := result.today:
        text += f" Today's {_design(today)} give {_percent(today.replay.measures.availability)}."
    return text


def _backtest(backtest: Backtest) -> str:
    if not (backtest.design and backtest.reached):
        return backtest.not_run or ""
    return (
        f"Planned in the same way on {backtest.split_on[:10]}, from the first half of the log, it "
        f"would have been {_design(backtest.design)}. That reached "
        f"{_percent(backtest.reached.availability)} in the second half, and so "
        f"{'met' if backtest.held else 'missed'} the target."
    )


def _margins(margins: Margins) -> str:
    past = margins.replay or margins
    failures = min(margins.failure_rate or math.inf, past.failure_rate or math.inf)
    repairs = min(margins.repair_time or math.inf, past.repair_time or math.inf)
    return (
        f"Failures may grow {_growth(failures)}, or repair times {_growth(repairs)}, before the "
        "plan misses the target."
    )


def _growth(factor: float) -> str:
    if factor == math.inf:
        return "a thousandfold"
    return f"by {factor - 1:.0%}" if factor < 2 else f"{factor:.1f}-fold"


def _design(design: Decisions | Today) -> str:
    crew = _count(design.repairmen, "repairman", "repairmen")
    return f"{crew} and {_count(design.cold_spares, 'spare')}"


def _count(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def _percent(share: float | None, digits: int = 2) -> str:
    """Round down, so that a near miss never reads as the target."""
    scale = 10**digits
    return "none" if share is None else f"{math.floor(100 * share * scale + 1e-9) / scale:g}%"

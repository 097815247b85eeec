"""What a planner should know before loading a storeroom's levels."""

import math
from collections.abc import Iterator, Sequence

from ..records import Notice
from ..validation import listed
from .learning import Evidence
from .records import (
    TIME_TOLERANCE,
    Item,
    Storeroom,
    StoreroomEvaluation,
    StoreroomOptimization,
    StoreroomQuestion,
)
from .report import Columns
from .results import StoreroomBacktest, StoreroomLevels

_FEW_ISSUES = 300
"""With fewer, chance alone moves a fill rate of 90% by three points."""
_FEW_YEARS = 0.95
_MOST_NAMED = 20
_POINTS = 0.03
"""A shortfall in the fill rate that is worth a warning."""


def of_evaluation(
    asked: StoreroomEvaluation, columns: Columns, evidence: Evidence | None
) -> Iterator[Notice]:
    """Warn about the measures of today's levels."""
    yield from _of_either(asked, columns, evidence)
    if asked.include_stock_history and evidence is None:
        yield _no_effect("include_stock_history", "No item has a record to replay.")


def of_optimization(
    asked: StoreroomOptimization,
    columns: Columns,
    evidence: Evidence | None,
    backtest: StoreroomBacktest | None,
) -> Iterator[Notice]:
    """Warn about a plan."""
    constraints, items = asked.constraints, asked.storeroom.items
    yield from _of_either(asked, columns, evidence)
    if backtest and _fell_short(backtest.promised, backtest.delivered, backtest.plan.issues):
        yield Notice(
            code="backtest_missed",
            message=f"A plan from the earlier part of the record promised {backtest.promised:.1%}, "
            f"and delivered {backtest.delivered:.1%} in the rest. This plan has learnt from that, "
            "but may fall short too. Plan again every few months.",
            values={"promised": backtest.promised, "delivered": backtest.delivered},
        )
    has_target = (
        constraints.min_fill_rate or constraints.classes or any(i.min_fill_rate for i in items)
    )
    if (
        asked.goal != "max_fill_rate"
        and not has_target
        and not (asked.goal == "min_cost" and asked.costs.backorder)
    ):
        yield Notice(
            code="nothing_to_gain",
            message="Nothing in the objective or the targets counts against being short, so "
            "hardly anything is stocked. Set min_fill_rate, a budget or costs.backorder.",
            path="constraints.min_fill_rate",
        )
    if constraints.max_purchase is not None:
        yield from _about_items(
            "stock_unknown",
            [item for item in items if item.on_hand is None],
            "These items have no on_hand, so the budget pays for them as if their shelves were "
            "empty",
        )


def unmet_targets(asked: StoreroomOptimization, plan: StoreroomLevels) -> list[Notice]:
    """Say which targets and budgets a plan misses."""
    constraints = asked.constraints
    reached = {each.name: each.fill_rate for each in plan.classes}
    targets = [
        ("constraints.min_fill_rate", constraints.min_fill_rate, plan.fill_rate),
        *(
            (f"constraints.classes.{index}.min_fill_rate", each.min_fill_rate, reached[each.name])
            for index, each in enumerate(constraints.classes)
        ),
        *(
            (f"storeroom.items.{index}.min_fill_rate", item.min_fill_rate, levels.fill_rate)
            for index, (item, levels) in enumerate(
                zip(asked.storeroom.items, plan.items, strict=True)
            )
            if item.min_fill_rate
        ),
    ]
    budgets = [
        ("constraints.max_investment", constraints.max_investment, plan.investment),
        ("constraints.max_purchase", constraints.max_purchase, plan.purchase),
    ]
    missed = [
        (path, wanted, got)
        for entries, sign in ((targets, 1), (budgets, -1))
        for path, wanted, got in entries
        if wanted is not None and got is not None and sign * (wanted - got) > 1e-9 * max(wanted, 1)
    ]
    advice = "Lower a target or raise the budget." if constraints.has_budget else "Lower it."
    return [
        Notice(
            code="infeasible",
            message=f"No levels meet all the constraints. {path} is {wanted:,.10g}, and the "
            f"closest plan has {got:,.6g}. {advice}",
            path=path,
            values={"wanted": wanted, "reached": got},
        )
        for path, wanted, got in missed[:5]
    ]


def _of_either(
    asked: StoreroomQuestion, columns: Columns, evidence: Evidence | None
) -> Iterator[Notice]:
    storeroom, items = asked.storeroom, asked.storeroom.items
    if evidence:
        yield from _of_record(storeroom, evidence)
    if len(lacking := [item for item in items if item.max is None]) < len(items):
        yield from _about_items(
            "levels_unknown", lacking, "Today's measures leave out the items with no min and max"
        )
    yield from _about_items(
        "free_items",
        [item for item in items if item.price == 0],
        "These items have a price of 0, so any stock of them counts as free",
    )
    yield from _about_items(
        "demand_in_steps",
        [item for item, is_rough in zip(items, columns["is_rough"], strict=True) if is_rough],
        "These items move in such quantities that they were worked out in steps of several units",
    )
    period, review = storeroom.record and storeroom.record.period, storeroom.review_period
    if evidence and period and abs(review / period - round(review / period)) > TIME_TOLERANCE:
        used = max(round(review / period), 1) * period
        yield Notice(
            code="review_rounded",
            message=f"The record is kept in periods of {period:g}, so the review period of "
            f"{review:g} was taken as {used:g}.",
            path="storeroom.review_period",
            values={"given": review, "used": used},
        )
    if storeroom.record and evidence is None:
        yield _no_effect("storeroom.record", "Every item has a known demand.")


def _of_record(storeroom: Storeroom, evidence: Evidence) -> Iterator[Notice]:
    is_fading = _fell_short(evidence.early, evidence.late, evidence.issues // 4)
    if is_fading or evidence.has_waking_items:
        sign = (
            f"{evidence.idle_share:.0%} of the items were never issued, and such items took "
            f"{evidence.new_share:.1%} of the later issues"
            if evidence.has_waking_items
            else f"Plans from the earlier record met {evidence.early:.0%} of the issues at first, "
            f"and {evidence.late:.0%} later on"
        )
        yield Notice(
            code="demand_shifting",
            message=f"Demand is shifting too much to promise a fill rate closely. {sign}. The "
            "levels allow for some of that, but may deliver several points less. Plan again every "
            "few months, and set a min_fill_rate on new items that matter.",
            path="storeroom.record",
            values=evidence._asdict(),
        )
    years = (storeroom.record.length if storeroom.record else 0) / storeroom.year
    if evidence.issues < _FEW_ISSUES or years < _FEW_YEARS:
        yield Notice(
            code="short_record",
            message=f"The record covers {12 * years:.3g} months, in which {evidence.issues:,} "
            "issues could test the forecast, so the fill rates are rough. Send a longer record, or "
            "more items.",
            path="storeroom.record",
            values={"issues": evidence.issues, "years": years},
        )


def _fell_short(promised: float, delivered: float, issues: int) -> bool:
    """Tell a shortfall from chance. Misses come together, so the standard error is doubled."""
    error = 2 * math.sqrt(max(promised * (1 - promised), 0) / max(issues, 1))
    return promised - delivered > max(_POINTS, 2 * error)


def _about_items(code: str, items: Sequence[Item], sentence: str) -> Iterator[Notice]:
    if names := [item.name for item in items]:
        yield Notice(
            code=code,
            message=f"{sentence}: {listed(names)}.",
            path="storeroom.items",
            values={"count": len(names), "items": names[:_MOST_NAMED]},
        )


def _no_effect(path: str, reason: str) -> Notice:
    return Notice(code="no_effect", message=f"{path} has no effect. {reason}", path=path)

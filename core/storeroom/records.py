"""A storeroom, its prices and its targets, and the two questions about them."""

import datetime
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, ConfigDict, Field, field_validator, model_validator

from ..errors import InvalidInputError, WorkLimitError
from ..records import (
    LARGEST_COUNT,
    SECONDS,
    WHOLE,
    Count,
    Flag,
    Name,
    PositiveCount,
    TimeUnit,
    Value,
)
from ..validation import check_known, check_unique_names, listed, quoted

MOST_ITEMS = 100_000
MOST_PERIODS = 1_000
"""In a lead time or a review period, where the record is kept in periods."""
MOST_ISSUES_AHEAD = 1e7
"""Expected in a lead time and a review period, where the demand is known."""
MOST_STOCK_HISTORIES = 100
TIME_TOLERANCE = 1e-6
"""Times this close, in periods or else in days, are the same instant."""


def _below_one(target: float) -> float:
    if target == 1:
        raise InvalidInputError("No stock can promise to meet every issue. Ask for less than 1.")
    return target


Amount: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1e15)]
Length: TypeAlias = Annotated[float, Field(strict=True, ge=1e-9, le=1e15)]
Stock: TypeAlias = Annotated[int, Field(strict=True, ge=-LARGEST_COUNT, le=LARGEST_COUNT), WHOLE]
Share: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1)]
Target: TypeAlias = Annotated[Share, AfterValidator(_below_one)]
Objective: TypeAlias = Literal["min_cost", "min_investment", "max_fill_rate"]


class RecordWindow(Value):
    """The time that every item's record covers. Times in a record count from its start."""

    length: Length
    """How long it is."""
    period: Length | None = None
    """The length of a period, if the record holds totals by month or by week. A period's total is
    then one issue at its start. Default: each issue is recorded by itself."""
    starts_on: datetime.date | None = None
    """Its first day, for charts and reports."""


class Issues(Value):
    """An item's record: when it was asked for, and how many units each time."""

    times: list[Amount]
    """From the start of the storeroom's `record`, in any order."""
    quantities: list[PositiveCount]
    """The units of each issue."""
    since: Amount = 0
    """When the item came into use, if that was after the record's start."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.times) != len(self.quantities):
            detail = f"There are {len(self.quantities):,} quantities for {len(self.times):,} times."
            raise InvalidInputError(detail, "quantities")
        if self.since and self.times and min(self.times) < self.since:
            raise InvalidInputError("An issue is earlier than since. Lower since.", "since")
        return self


class IssueSize(Value):
    """One size that an issue may have."""

    quantity: PositiveCount
    """The units asked for."""
    share: Share
    """The share of issues that ask for so many."""


class Demand(Value):
    """Demand that is taken as known: issues come at random, as a Poisson process."""

    rate: Amount
    """Issues per unit of time."""
    sizes: Annotated[list[IssueSize], Field(min_length=1, max_length=1_000)] | None = None
    """The sizes of issues, whose shares add up to 1. Default: always one unit."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.sizes and abs((total := sum(size.share for size in self.sizes)) - 1) > 1e-3:
            raise InvalidInputError(f"The shares add up to {total:.6g}, not to 1.", "sizes")
        return self


class Item(Value):
    """One line of the item list."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    name: Name
    """Its number or name, which no other item has."""
    description: Annotated[str, Field(strict=True, max_length=200)] | None = None
    """What it is, for the stock list."""
    price: Amount | None = None
    """The price of one unit. Only a list that was just read from a file may lack it."""
    lead_time: Amount | None = None
    """From an order to its arrival. Only a list that was just read from a file may lack it."""
    issues: Issues | None = None
    """Its record. With neither this nor `demand`, it was not issued in the storeroom's `record`."""
    demand: Demand | None = None
    """Its demand, in place of a record."""
    min: Count | None = None
    """Today's level at or below which the position, the stock on hand and on order less
    backorders, brings an order."""
    max: Count | None = None
    """Today's level up to which an order brings the position. With `min` the same, every issue is
    replaced, so 0 and 0 means bought only when asked for."""
    on_hand: Stock | None = None
    """Units on the shelf now, less backorders. Without it there is no `to_buy` or `excess`."""
    on_order: Count = 0
    """Units ordered and not yet arrived."""
    pack_size: PositiveCount = 1
    """An order is rounded up to whole packs of so many units."""
    min_order: PositiveCount = 1
    """The fewest units in an order."""
    item_class: Name | None = Field(default=None, alias="class")
    """A class, such as critical, which `constraints.classes` may give a target."""
    min_fill_rate: Target | None = None
    """A target for this item alone."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.issues and self.demand:
            raise InvalidInputError("Give issues or demand, not both.", "demand")
        if self.min is None or self.max is None:
            if self.min != self.max:
                lacking = "min" if self.min is None else "max"
                raise InvalidInputError("Give both min and max, or neither.", lacking)
        elif self.min > self.max:
            raise InvalidInputError(f"The min of {self.min} is above the max of {self.max}.", "min")
        return self


class Storeroom(Value):
    """Items that are issued from stock, and ordered by min and max levels."""

    time_unit: TimeUnit = "day"
    """The unit of every time, rate and cost rate."""
    record: RecordWindow | None = None
    """The time that the items' `issues` cover. Not needed if every item has a `demand`."""
    review_period: Amount = 0
    """The position is checked only at multiples of this. Default: after every issue."""
    items: Annotated[list[Item], Field(min_length=1, max_length=MOST_ITEMS)]
    """The item list."""

    @field_validator("items")
    @classmethod
    def _names_differ(cls, items: list[Item]) -> list[Item]:
        check_unique_names((item.name for item in items), "item")
        return items

    @model_validator(mode="after")
    def _check(self) -> Self:
        starts = set[float]()
        for index, item in enumerate(self.items):
            try:
                self._check_item(item, starts)
            except InvalidInputError as fault:
                detail = f"Item {quoted(item.name)}: {fault.detail}"
                raise type(fault)(detail, "items", index, *fault.path) from None
        return self

    def _check_item(self, item: Item, starts: set[float]) -> None:
        ahead = (item.lead_time or 0) + self.review_period
        if item.demand:
            if item.demand.rate * ahead > MOST_ISSUES_AHEAD:
                detail = f"Over {MOST_ISSUES_AHEAD:,.0f} issues in a lead time are past the limit."
                raise WorkLimitError(detail, "demand", "rate")
            return
        if self.record is None:
            raise InvalidInputError(
                "Give it a demand, or give the storeroom the record that its issues cover.",
                "issues" if item.issues else "demand",
            )
        period = self.record.period
        if period and ahead > MOST_PERIODS * period:
            detail = f"Its lead time and review period pass the limit of {MOST_PERIODS:,} periods."
            raise WorkLimitError(f"{detail} Check their unit.", "lead_time")
        if item.issues:
            _check_record(item.issues, self.record, starts)

    @property
    def year(self) -> float:
        """The length of a year, in the storeroom's unit."""
        return SECONDS["year"] / SECONDS[self.time_unit]


def _check_record(issues: Issues, record: RecordWindow, starts: set[float]) -> None:
    """`starts` are the times already known to start a period."""
    if max(issues.times, default=0) >= record.length or issues.since >= record.length:
        field = "since" if issues.since >= record.length else "times"
        detail = f"{field} must be before the end of the record, at {record.length:g}."
        raise InvalidInputError(detail, "issues", field)
    if period := record.period:
        times = set(issues.times)
        new = [time / period for time in times - starts]
        starts |= times
        if len(times) < len(issues.times) or any(abs(n - round(n)) > TIME_TOLERANCE for n in new):
            detail = "In a record by periods, give one total for each, at the period's start."
            raise InvalidInputError(detail, "issues", "times")


class StoreroomCosts(Value):
    """What it costs to keep stock, to order and to be short."""

    holding_rate: Annotated[float, Field(strict=True, ge=0, le=1_000)] = 0.2
    """The share of its price that a unit on the shelf costs in a year."""
    order: Amount = 0
    """The cost of placing one order."""
    backorder: Amount = 0
    """The cost of being one unit short for one unit of time."""


class ClassTarget(Value):
    """A target for the items of one class together."""

    name: Name
    """The items' `class`."""
    min_fill_rate: Target
    """The least share of their issues to meet in full, at once."""


class StoreroomConstraints(Value):
    """What a plan must achieve, and what it may spend."""

    min_fill_rate: Target | None = None
    """The least share of all issues to meet in full, at once."""
    classes: list[ClassTarget] = Field(default=[], max_length=100)
    """Targets for classes of items."""
    max_purchase: Amount | None = None
    """The most that the items' `to_buy` may cost. Stock already owned is free."""
    max_investment: Amount | None = None
    """The most that price times `max` may add up to."""

    @field_validator("classes")
    @classmethod
    def _names_differ(cls, classes: list[ClassTarget]) -> list[ClassTarget]:
        check_unique_names((each.name for each in classes), "class")
        return classes

    @property
    def has_budget(self) -> bool:
        """Whether money is limited."""
        return self.max_purchase is not None or self.max_investment is not None


class StoreroomQuestion(Value):
    """What both questions about a storeroom have."""

    storeroom: Storeroom
    """The items, with their records or their demand."""
    costs: StoreroomCosts = StoreroomCosts()
    """Prices beside those of the items."""

    @field_validator("storeroom")
    @classmethod
    def _is_complete(cls, storeroom: Storeroom) -> Storeroom:
        items = storeroom.items
        for field in "price", "lead_time":
            if lacking := [i for i, item in enumerate(items) if getattr(item, field) is None]:
                names = listed([items[index].name for index in lacking])
                raise InvalidInputError(
                    f"{field} is required, and these items have none: {names}. Give each its own, "
                    f"or read the file again with default_{field}.",
                    *("items", lacking[0], field),
                    code="missing",
                )
        return storeroom


class StoreroomEvaluation(StoreroomQuestion):
    """How do today's levels do?"""

    include_stock_history: Flag = False
    """Also return each item's stock over its record, for up to 100 items."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        items = self.storeroom.items
        if all(item.max is None for item in items):
            raise InvalidInputError(
                "No item has a min and a max to measure. Give today's levels, or ask for the best.",
                *("storeroom", "items", 0, "min"),
                code="missing",
            )
        if self.include_stock_history and len(items) > MOST_STOCK_HISTORIES:
            detail = (
                f"Stock histories are given for up to {MOST_STOCK_HISTORIES} items. Send fewer."
            )
            raise WorkLimitError(detail, "include_stock_history")
        return self


class StoreroomOptimization(StoreroomQuestion):
    """Which levels are best?"""

    constraints: StoreroomConstraints = StoreroomConstraints()
    """Targets and budgets."""
    objective: Objective | None = None
    """`min_cost`, `min_investment` (the least sum of price times `max`) or `max_fill_rate`.
    Default: `max_fill_rate` for a budget with no `min_fill_rate` and no price on backorders, then
    `min_investment` for a `record` with no price on orders or backorders, and else `min_cost`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        items, constraints = self.storeroom.items, self.constraints
        if self.objective == "max_fill_rate" and not constraints.has_budget:
            detail = "max_fill_rate needs a budget. Give max_purchase or max_investment."
            raise InvalidInputError(detail, "constraints")
        if constraints.max_purchase is not None and all(item.on_hand is None for item in items):
            detail = "max_purchase needs the items' on_hand. Give it, or use max_investment."
            raise InvalidInputError(detail, "constraints", "max_purchase")
        classes = dict.fromkeys(item.item_class for item in items if item.item_class)
        for index, target in enumerate(constraints.classes):
            path = "constraints", "classes", index, "name"
            check_known(target.name, classes, "item class", *path)
        return self

    @property
    def goal(self) -> Objective:
        """The `objective`, or its default."""
        costs, constraints = self.costs, self.constraints
        if self.objective:
            return self.objective
        if constraints.has_budget and constraints.min_fill_rate is None and not costs.backorder:
            return "max_fill_rate"
        is_unpriced = not (costs.order or costs.backorder)
        return "min_investment" if self.storeroom.record and is_unpriced else "min_cost"

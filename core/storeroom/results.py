"""What levels do for a storeroom, and the best levels for it."""

from pydantic import ConfigDict, Field

from ..records import Answer, Result, omitted_when_none
from .records import Objective


class StockPoint(Answer):
    """An item's stock from one moment until the next."""

    time: float
    """From the start of the record."""
    on_hand: int
    """Units on the shelf. Below 0, units on backorder."""


class ItemLevels(Answer):
    """One item's levels, and its measures in the long run."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    name: str
    """As in the request."""
    description: str | None = omitted_when_none()
    """As in the request."""
    item_class: str | None = Field(default=None, alias="class", exclude_if=lambda name: not name)
    """As in the request."""
    price: float
    """Of one unit."""
    min: int
    """An order is placed when the position is at this level or below."""
    max: int
    """The order brings the position up to this. With 0, the item is bought only when asked for."""
    issue_rate: float
    """The issues expected per unit of time."""
    fill_rate: float
    """The share of issues met in full, at once. For a record, what the coming year should see."""
    unit_fill_rate: float
    """The share of units met at once."""
    mean_shortage: float
    """Units on backorder, on average."""
    mean_on_hand: float
    """Units on the shelf, on average."""
    order_rate: float
    """Orders per unit of time."""
    cost: float
    """Of holding, orders and backorders, per unit of time."""
    to_buy: int | None = omitted_when_none()
    """The order that these levels would place now. It needs `on_hand`."""
    excess: int | None = omitted_when_none()
    """Stock on hand and on order above `max`. It needs `on_hand`."""
    issues: int | None = omitted_when_none()
    """The issues in its record, where levels are replayed."""
    issues_met: int | None = omitted_when_none()
    """Those that these levels would have met in full."""
    stock_history: list[StockPoint] | None = omitted_when_none()
    """Its stock over the record under these levels, if `include_stock_history` is set."""


class ClassFillRate(Answer):
    """The items of one class together."""

    name: str
    """The items' `class`."""
    fill_rate: float | None
    """The share of their issues met in full, at once."""
    investment: float
    """Their sum of price times `max`."""


class StoreroomCostBreakdown(Answer):
    """The parts of the cost, per unit of time."""

    holding: float
    """Of the stock on hand."""
    order: float
    """Of placing orders."""
    backorder: float
    """Of being short."""


class ReplayPeriod(Answer):
    """A stretch of the record."""

    start: float
    """From the start of the record."""
    issues: int
    """The issues in it."""
    issues_met: int
    """Those met in full, at once."""


class StoreroomReplay(Answer):
    """What levels would have done on the record, from a full shelf at its start."""

    issues: int
    """The issues that were counted."""
    fill_rate: float | None
    """The share of them met in full, at once."""
    unit_fill_rate: float | None
    """The share of their units met at once."""
    investment: float
    """The sum of price times `max`."""
    stock_value: float
    """The price of the stock on the shelf, on average."""
    periods: list[ReplayPeriod]
    """The same by period, for a chart."""


class StoreroomLevels(Answer):
    """Levels for a storeroom's items, and their measures in the long run."""

    fill_rate: float | None
    """The share of all issues met in full, at once. For a record, what the coming year should
    see. Null if no issue is expected."""
    unit_fill_rate: float | None
    """The share of all units met at once."""
    mean_shortage: float
    """Units on backorder, on average."""
    mean_on_hand: float
    """Units on the shelf, on average."""
    stock_value: float
    """The price of those units."""
    investment: float
    """The sum of price times `max`."""
    purchase: float | None
    """The price of the items' `to_buy`. Null if no item has `on_hand`."""
    excess_value: float | None
    """The price of the items' `excess`."""
    cost: float
    """Per unit of time."""
    cost_breakdown: StoreroomCostBreakdown
    """Its parts."""
    classes: list[ClassFillRate]
    """Each class, in order of its first item."""
    items: list[ItemLevels]
    """The items that have levels, in the request's order."""


class StoreroomResult(StoreroomLevels, Result):
    """How today's levels do."""

    replay: StoreroomReplay | None
    """What they would have done on the whole record. Null without one."""


class StoreroomFrontierPoint(Answer):
    """A plan that meets the targets of items and classes, and the most issues for its money."""

    fill_rate: float
    """To get its levels, ask for this as `min_fill_rate`."""
    cost: float
    """Per unit of time."""
    investment: float
    """The sum of price times `max`."""
    purchase: float | None
    """The price of what it would order now."""
    chosen: bool
    """Whether it is the plan of this result."""


class StoreroomBacktest(Answer):
    """The same question, answered from the earlier part of the record and judged on the rest."""

    start: float
    """Where the later part begins, from the start of the record."""
    end: float
    """The end of the record."""
    promised: float
    """The fill rate that the plan promised."""
    delivered: float
    """The share of the later issues that it met in full, at once."""
    plan: StoreroomReplay
    """Its stock, and how it did in each period."""
    today: StoreroomReplay | None
    """The same for today's levels, over the items that have them."""


class StoreroomOptimizeResult(Result):
    """The best levels, beside today's."""

    objective: Objective
    """What was optimised."""
    best: StoreroomLevels | None
    """Null if no levels meet the constraints."""
    closest: StoreroomLevels | None
    """If none do, those that fill the most within the budgets."""
    today: StoreroomLevels | None
    """Null if no item has levels."""
    frontier: list[StoreroomFrontierPoint]
    """What more or less money buys, from the lowest fill rate up."""
    backtest: StoreroomBacktest | None
    """Null without a record, or if either part of it has no issues."""

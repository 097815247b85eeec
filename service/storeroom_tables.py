"""A storeroom's results as rows of CSV."""

from collections.abc import Iterator
from typing import Any, TypeAlias

Record: TypeAlias = dict[str, Any]

_LABELS = {
    "name": "Item",
    "today_min": "Min today",
    "today_max": "Max today",
    "outlay": "Cost to buy",
    "purchase": "Cost to buy",
    "excess": "Excess stock",
    "today_fill_rate": "Fill rate today",
    "issue_rate": "Issues per unit of time",
    "cost": "Cost per unit of time",
    "feasible": "Meets the targets",
    "chosen": "The plan",
    "time_unit": "Unit of time",
}


def label(field: str) -> str:
    """Return the header of a column, for people."""
    return _LABELS.get(field) or field.replace("_", " ").capitalize()


def stock_list(result: Record) -> Iterator[Record]:
    """A row for each item: today's levels, and for a search the new ones beside them."""
    is_search = "best" in result
    plan = result["best"] or result["closest"] if is_search else result
    today = {item["name"]: item for item in (result.get("today") or {}).get("items", ())}
    for item in plan["items"]:
        old, to_buy = today.get(item["name"], {}), item.get("to_buy")
        row = {
            **{field: item.get(field) for field in ("name", "description", "class", "price")},
            "today_min": old.get("min"),
            "today_max": old.get("max"),
            "min": item["min"],
            "max": item["max"],
            "to_buy": to_buy,
            "outlay": None if to_buy is None else round(to_buy * item["price"], 6),
            "excess": item.get("excess"),
            "today_fill_rate": old.get("fill_rate"),
            "fill_rate": item["fill_rate"],
            "issue_rate": item["issue_rate"],
            "feasible": bool(result.get("best")),
            "warnings": result["warnings"],
        }
        yield (
            row
            if is_search
            else {k: v for k, v in row.items() if not k.startswith(("today_", "feasible"))}
        )


def frontier(result: Record) -> Iterator[Record]:
    """A row for each point on the curve of money against fill rate."""
    return (point | {"warnings": result["warnings"]} for point in result["frontier"])

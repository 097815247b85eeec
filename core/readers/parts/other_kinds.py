"""Refusing a table that is no parts list, with the route that does read it."""

from collections.abc import Mapping, Sequence

from ...errors import InvalidInputError
from ..tables import Column, Row, words
from ..tables.clocks import Kind
from ..tables.dates import DateReader
from ..tables.words import Words, stems, words_of
from .columns import CAUSES

_ISSUED = stems("""issued issue_date movement posting withdraw consum entnahme buchung bewegung
    sortie mouvement salida movimiento saida prelievo uitgifte""")
_STEPS = (words.FAILURE, words.BACK, words.MENDED, words.COMPLETED, words.CLOSED, words.WORK)


def other_kind(
    header: Sequence[str], rows: Sequence[Row], columns: Mapping[str, Column]
) -> InvalidInputError | None:
    """Recognise work orders, or a storeroom's list, in a table that gives no usable parts."""
    names = list(map(words_of, header))
    dated = [name for at, name in enumerate(names[:200]) if _holds_dates(rows, at)]
    if columns.keys() & CAUSES:  # Then only dated failures, several for one part, leave no doubt.
        parts = [row[columns["name"].position] for _, row in rows] if "name" in columns else []
        is_log = _say(dated, words.FAILURE) and 2 * len(set(parts)) <= len(parts)
        return _work_orders() if is_log else None
    is_stock = "spares" in columns or ("name" in columns and _say(dated, _ISSUED))
    is_dated = dated or all(_say(names, part) for part in (words.MONTH, words.DAY_OF_MONTH))
    has_events = _say(dated, *_STEPS) or _say(names, words.ASSET, words.ORDER, words.FAILURE)
    if is_dated and has_events and not is_stock:
        return _work_orders()
    if is_stock or columns.keys() & {"price", "lead_time"}:
        return InvalidInputError(
            "This looks like a storeroom's list: no column says how often a part fails. Read it "
            "with its record of issues, with POST /storeroom/items. If a column does hold an MTBF "
            "or a demand, name it in columns, as mean_life=HEADER or outside_demand=HEADER.",
            "columns",
            code="storeroom_list",
            values={"route": "/storeroom/items"},
        )
    return None


def _work_orders() -> InvalidInputError:
    return InvalidInputError(
        "This file holds work orders, with a row for each event, and not a list of parts. Read it "
        "as work orders, with POST /fit.",
        code="work_orders",
        values={"route": "/fit"},
    )


def _say(names: Sequence[str], *kinds: Words) -> bool:
    return any(kind.search(name) for name in names for kind in kinds)


def _holds_dates(rows: Sequence[Row], position: int) -> bool:
    """Leave out bare numbers, which may be a spreadsheet's dates but are more often amounts."""
    cells = [cell for _, row in rows[:30] if (cell := row[position].strip())]
    read = DateReader().read
    dates = [
        c for c in cells if not c.replace(".", "", 1).isdigit() and read(c)[0] >= Kind.DAY_ONLY
    ]
    return 2 * len(dates) > len(cells)

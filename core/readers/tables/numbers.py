"""Numbers in a file's own notation: 1,234.5 or 1.234,5 or 1 234,5."""

import math
import re
from collections.abc import Iterable

from ...errors import InvalidInputError
from ...validation import quoted
from .cells import plain
from .units import split_unit

CURRENCIES = "euros?|eur|usd|gbp|chf|cad|aud|nzd|sek|nok|dkk|pln|czk|brl|mxn|inr|jpy|cny|zar|kr|zł"
PIECES = "ea|each|pcs?|pieces?|stk|stuck|stück|uds?|pz|szt"

_AFFIX = re.compile(
    rf"^(?:(?:us|[acr])?\$|[€£¥₹]|{CURRENCIES}) ?| ?(?:[$€£¥₹]|{CURRENCIES}|{PIECES})\.?$"
)
_MINUS_LAST = re.compile(r"^(\d[\d.,]*\d|\d)-$")
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d?\d?(?:[{other} '\u2019]\d\d\d?)*[{other} '\u2019]\d\d\d"
        rf"|(?=[{mark}]\d))(?:[{mark}]\d*)?(?:e[-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_NOT_DIGITS = {".": re.compile(r"[, '\u2019]"), ",": re.compile(r"[. '\u2019]")}


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """Find whether some cells write decimals with "." or ",". `delimiter` is their table's.

    Only a number such as 1,234 can be read both ways. Raises `InvalidInputError` if there is one,
    and neither the other cells nor the delimiter show which is meant.
    """
    shown, unclear = set[str](), ""
    for cell in cells:
        if "," in cell or "." in cell:
            text = _bare(split_unit(cell)[0] if cell[-1].isalpha() else cell.rstrip("% "))
            marks = [mark for mark, number in _NUMBERS.items() if number.fullmatch(text)]
            if len(marks) == 1:
                shown.add(marks[0])
            elif marks:
                unclear = unclear or cell
    if len(shown) == 1:
        return shown.pop()
    if not unclear or (not shown and delimiter in ("", ",")):
        return "."
    if not shown and delimiter == ";" and "," in unclear:
        return ","
    raise InvalidInputError(
        f"{quoted(unclear.strip())} may have a decimal mark or a thousands separator, and the "
        "other numbers do not show which. Save the numbers with no thousands separators, and "
        "with two or four decimals."
    )


def read_number(cell: str, mark: str) -> float:
    """Read a cell, with this decimal `mark` where it could have either. NaN if it is no number."""
    if len(cell) < 20 and cell.isascii() and cell.isdigit():
        return float(cell)
    text = _bare(cell)
    for each in (mark, "," if mark == "." else "."):
        if _NUMBERS[each].fullmatch(text):
            number = float(_NOT_DIGITS[each].sub("", text).replace(",", "."))
            return number if math.isfinite(number) else math.nan
    return math.nan


def _bare(cell: str) -> str:
    """Drop a currency or "pcs", and move SAP's minus sign to the front."""
    text = _AFFIX.sub("", plain(cell))
    return _MINUS_LAST.sub(r"-\1", text.removesuffix(",-")) if text.endswith("-") else text

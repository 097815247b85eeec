"""Which rows of a list of movements are issues, and which take one back."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...errors import InvalidInputError
from ...kernels import Floats
from ...validation import listed, quoted
from ..tables import tidy
from ..tables.cells import spelled
from ..tables.words import stems
from .findings import Findings
from .results import Movement, MovementType, StoreroomOptions

_SAP_CODE = re.compile(r"\d{3}\b")
_SAP_ISSUES = {201, 221, 231, 241, 251, 261, 281, 291, 601}
"""To a cost centre, a project, a sales order, an asset, sales, an order, a network, any account and
a delivery. The code after each is its reversal."""
_SAP_RECEIPTS = {101, 103, 105, 501, 561}
_WORDS: dict[Movement, re.Pattern[str]] = {
    "other": stems("""transfer trf. xfer adjust adj. count. stocktak inventur inventa scrap dispos
        write_off vendor supplier lieferant fournisseur proveedor reserv umbuch umlager verschrott
        ajust traslad traspas trasfer reval invoice"""),
    "return": stems("""return ret. rtn. revers cancel credit storno ruckgabe rueckgabe retour devol
        reso. estorno annul anul"""),
    "receipt": stems("""receipt receiv rec. rcv. rct. gr. in. purchase po. opening initial *eingang
        zugang reception entree entrada carico ontvangst s."""),
    "issue": stems("""issue iss. gi. out. consum consomm usage use. used withdraw pick sale. sales
        *entnahme *ausgang *ausgabe abgang verbrauch sortie salida saida prelievo scarico
        uitgifte h."""),
}
"""The first that fits counts. SAP marks a credit to the stock with H, and a debit with S."""
_MOST_RETURNED = 0.3
"""Where the rows of the rarer sign hold a larger share of the other's units, they are receipts."""


def are_sap_types(cells: Sequence[str]) -> bool:
    """Tell whether some cells all hold three digits, and many are SAP's issues."""
    codes = [int(text) for cell in cells if _SAP_CODE.fullmatch(text := cell.strip())]
    return len(codes) == len(cells) and 4 * sum(code in _SAP_ISSUES for code in codes) > len(codes)


def movement_types(cells: Sequence[str], options: StoreroomOptions) -> list[MovementType]:
    """Read each value of a column of movement types, the commonest first."""
    counts = Counter[str]()
    for cell, count in Counter(cells).items():
        counts[tidy(cell)] += count
    known = set(map(spelled, counts))
    for option in "issue_types", "return_types":
        for value in getattr(options, option) or ():
            if spelled(value) not in known:
                detail = f"No row has the type {quoted(value)}. There are {listed(counts, 20)}."
                raise InvalidInputError(detail, option)
    return [
        MovementType(value=value, count=count, read_as=_movement(value, options))
        for value, count in counts.most_common()
    ]


def _movement(value: str, options: StoreroomOptions) -> Movement:
    words = spelled(value)
    if words in map(spelled, options.issue_types or ()):
        return "issue"
    if words in map(spelled, options.return_types or ()):
        return "return"
    usual = _usual_movement(words)
    is_overruled = {"issue": options.issue_types, "return": options.return_types}.get(usual)
    return "other" if is_overruled else usual


def _usual_movement(words: str) -> Movement:
    if match := _SAP_CODE.match(words):
        code = int(match[0])
        if code in _SAP_ISSUES or code - 1 in _SAP_ISSUES:
            return "issue" if code in _SAP_ISSUES else "return"
        return "receipt" if code in _SAP_RECEIPTS else "other"
    return next((kind for kind, pattern in _WORDS.items() if pattern.search(words)), "other")


def signed(
    quantity: Floats, kinds: np.ndarray | None, found: Findings
) -> tuple[Floats, np.ndarray]:
    """Return the units issued, negative for a return and 0 for the rest, and mark the receipts.

    Some systems write an issue as negative. The sign of most issues shows which this is.
    """
    is_issue = np.ones(len(quantity), bool) if kinds is None else kinds == "issue"
    sign = -1 if np.nansum(np.sign(quantity[is_issue])) < 0 else 1
    units = np.where(is_issue, sign * quantity, 0)
    if kinds is not None:
        return np.where(kinds == "return", -np.abs(quantity), units), kinds == "receipt"
    is_opposite = units < 0
    if sign < 0 and -units[is_opposite].sum() > _MOST_RETURNED * units[units > 0].sum():
        found.receipts = int(is_opposite.sum())
        return np.where(is_opposite, 0, units), is_opposite
    return units, np.zeros(len(units), bool)

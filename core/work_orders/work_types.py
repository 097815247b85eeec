"""Telling breakdowns from other work, by a column of work types or by a breakdown flag."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from ..errors import InvalidInputError
from ..fitting.history import Mask
from ..kernels import Integers
from ..records import Notice
from ..validation import quoted
from .columns import Columns, key, not_found
from .options import FitOptions
from .rows import Ledger

_TYPE_COLUMNS = (
    *("worktype", "maintenance_type", "Work Order Type", "WO Type", "Job Type"),
    *("Order Type", "AUART", "Notification Type", "QMART"),
)
_FLAG_COLUMNS = ("MSAUS", "MaintenanceObjectIsDown", "Breakdown", "Breakdown Indicator")
_MOST_LISTED = 8

# These match `_spelled` text. Codes that differ between sites, such as PM01, are in none of them.
_TICKED = re.compile(r"x|1|1 0|y|yes|true|ja|wahr|oui|vrai|si|sim|[✓✔]")
_UNTICKED = re.compile(r"|-|0|0 0|n|no|false|nein|falsch|non|faux|nao|null|none|n a")
_ON_A_PLAN = r"(?:planned|scheduled|geplant|gepland|planifi|programm?a[dt])"
_UNPLANNED = re.compile(rf"\b(?:un|on|non|not|no|nao|nicht) ?{_ON_A_PLAN}\w*")
_NEGATION = re.compile(r"\b(?:non|not|no|nao|nicht|kein\w*)\b")
_PLANNED = re.compile(
    r"\b(?:(?:pm|ppm|pdm|insp|cal)\b(?! \d)|pr(?:e|a|ae)vent(?!abl)|vorbeug|pr[ea]di[ck]?tiv"
    rf"|predictif|inspe[ck]|[ck]alibr|lubric|routine|{_ON_A_PLAN})"
)
_BREAKDOWN = re.compile(
    r"\b(?:(?:cm|em|bd|corr)\b|corr?e[ct]?ti[vfe]|korrekti|curati|emergenc|break ?down|reactive"
    r"|repair|repara|failure|fault|storung|stoerung|ausfall|panne|averia|unplanned)"
)


class _Work(IntEnum):
    """What a cell says of its row. Where cells disagree, the highest holds."""

    UNKNOWN = 0
    BREAKDOWN = 1
    OTHER = 2
    PLANNED = 3


class WorkTypes:
    """Notes the work type of each row of one file, as the rows are read."""

    def __init__(self, columns: Columns, options: FitOptions) -> None:
        self._positions = _positions(columns, options)
        self._names = [columns.header[position].strip() for position in self._positions]
        self._is_flag = [key(name) in map(key, _FLAG_COLUMNS) for name in self._names]
        given = options.breakdown_values.split(",") if options.breakdown_values else []
        self._given = {_compact(value): value.strip() for value in given}
        self._unseen = dict(self._given)
        self._codes: dict[tuple[str, ...], int] = {}
        self._work: list[_Work] = []
        """For each code."""
        self._slices: list[Integers] = []
        """The code of each row."""

    def read(self, rows: list[list[str]]) -> Mask:
        """Note the next rows, and tell which of them are no breakdown."""
        columns = [[row[position] for row in rows] for position in self._positions]
        marks = zip(*columns, strict=True) if columns else [()] * len(rows)
        codes = [self._code(cells) for cells in marks]
        self._slices.append(np.array(codes, np.int64))
        return np.array([self._work[code] > _Work.BREAKDOWN for code in codes])

    def skip_planned(self, ledger: Ledger) -> None:
        """Leave out the rows whose type is clearly planned work."""
        planned = self._are(_Work.PLANNED) & ledger.used
        ledger.skip("preventive", planned, f"{self._counted(planned)}.")

    def skip_others(self, ledger: Ledger) -> None:
        """Leave out the rows that the flag, or `breakdown_values`, rules out."""
        others = self._are(_Work.OTHER) & ledger.used
        way_out = "Give breakdown_values to count any of these."
        ledger.skip("not_breakdown", others, f"{self._counted(others)}. {way_out}")

    def warnings(self, ledger: Ledger) -> list[Notice]:
        """Warn if the rows that were used may be too many, or too few."""
        return [Notice(code=code, message=message) for code, message in self._doubts(ledger)]

    def _doubts(self, ledger: Ledger) -> Iterator[tuple[str, str]]:
        unknown = self._are(_Work.UNKNOWN) & ledger.used
        if unknown.any() and any(cell.strip() for cells in self._codes for cell in cells):
            message = (
                f"{unknown.sum():,} of the {ledger.used.sum():,} rows used count as breakdowns, "
                f"but are not known to be. {self._counted(unknown)}. If some are planned work, "
                "machines fail less often than this fit says. List the types that are breakdowns "
                "in breakdown_values."
            )
            yield "unknown_work_types", message
        unticked = ledger.count("not_breakdown")
        judged = unticked + ledger.count("outside_window") + ledger.used.sum()
        if not self._given and unticked > judged / 2:
            flag = self._names[self._is_flag.index(True)]
            message = (
                f"{unticked:,} of {judged:,} rows were left out because {quoted(flag)} is not "
                "ticked. If it is often forgotten, machines fail far more often than this fit "
                "says. Give work_type_column and breakdown_values to choose the rows: "
                '"X," means X or an empty cell.'
            )
            yield "few_marked_breakdowns", message
        if self._unseen:
            values = ", ".join(map(quoted, self._unseen.values()))
            message = (
                f"breakdown_values has {values}, which no row has in {quoted(self._names[0])}. If "
                "that is a slip, breakdowns were left out; rows.skipped_by_reason lists the types."
            )
            yield "unused_breakdown_values", message

    def _code(self, cells: tuple[str, ...]) -> int:
        code = self._codes.setdefault(cells, len(self._codes))
        if code == len(self._work):
            self._work.append(max(map(self._judge, cells, self._is_flag), default=_Work.UNKNOWN))
        return code

    def _judge(self, cell: str, is_flag: bool) -> _Work:
        if not self._given:
            return _by_flag(cell) if is_flag else _by_type(cell)
        self._unseen.pop(value := _compact(cell), None)
        return _Work.BREAKDOWN if value in self._given else _Work.OTHER

    def _are(self, work: _Work) -> Mask:
        rows: Mask = (np.array(self._work) == work)[np.concatenate(self._slices)]
        return rows

    def _counted(self, which: Mask) -> str:
        """List the commonest types among some rows."""
        counts = Counter(np.concatenate(self._slices)[which].tolist())
        marks = list(self._codes)
        listed = ", ".join(
            f"{' and '.join(quoted(cell.strip()) for cell in marks[code])} ({count:,})"
            for code, count in counts.most_common(_MOST_LISTED)
        )
        more = len(counts) - _MOST_LISTED
        rest = f" and {more:,} more" if more > 0 else ""
        return f"Rows by {' and '.join(map(quoted, self._names))}: {listed}{rest}"


def _positions(columns: Columns, options: FitOptions) -> list[int]:
    """Find the columns that decide."""

    def found(*names: str) -> list[int]:
        return [position for name in names if (position := columns.find(name)) is not None]

    if name := options.work_type_column:
        if not found(name):
            raise not_found("work_type", name, columns.header)
        return found(name)
    # A bare "Type" may be that of the asset, so any better name goes first.
    positions = (found(*_TYPE_COLUMNS) or found("Type")) + found(*_FLAG_COLUMNS)
    if options.breakdown_values and len(positions) != 1:
        names = " or ".join(quoted(columns.header[position]) for position in positions)
        doubt = f"it could be for {names}" if names else "no column of work types was found"
        detail = f"breakdown_values is given, but {doubt}. Give work_type_column."
        raise InvalidInputError(detail, "query", "work_type_column")
    return positions


def _by_flag(cell: str) -> _Work:
    text = _spelled(cell)
    if _TICKED.fullmatch(text):
        return _Work.BREAKDOWN
    return _Work.OTHER if _UNTICKED.fullmatch(text) else _Work.UNKNOWN


def _by_type(cell: str) -> _Work:
    """Judge only what is clear. "Planned repair" and "Non-PM" are not."""
    text = _UNPLANNED.sub("unplanned", _spelled(cell))
    planned, breakdown = bool(_PLANNED.search(text)), bool(_BREAKDOWN.search(text))
    if planned == breakdown or _NEGATION.search(text):
        return _Work.UNKNOWN
    return _Work.PLANNED if planned else _Work.BREAKDOWN


def _spelled(cell: str) -> str:
    """Spell a value as words with no case or accents. A bare symbol stays as it is."""
    text = unicodedata.normalize("NFKD", cell[:200]).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", text)) or text.strip()


def _compact(cell: str) -> str:
    return _spelled(cell).replace(" ", "")

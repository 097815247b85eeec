"""Workbooks, read by a child process within limits of size, memory and time."""

import io
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from ...errors import InvalidInputError
from ...plans import checkpoint
from ...validation import quoted
from . import unpack
from .archives import unreadable
from .cells import key
from .limits import Limits
from .table import HEADER_WITHIN, HeaderTest, Row, Table, find_header


class _Sheet(NamedTuple):
    name: str
    visible: bool
    slices: list[bytes]
    """Each is the JSON of some rows."""


def read_workbook(
    file: bytes, is_header: HeaderTest, name: str | None, limits: Limits
) -> list[Table]:
    """Return the tables of the sheet that was named, or else of the visible ones.

    If some have a row that `is_header`, the others are left out.
    """
    sheets = [sheet for sheet in _sheets(_printed(file, limits)) if any(_rows(sheet))]
    chosen = [each for each in sheets if (key(each.name) == key(name) if name else each.visible)]
    if name and not chosen:
        known = ", ".join(quoted(sheet.name) for sheet in sheets[:10]) or "none"
        detail = f"sheet is {quoted(name)}, but the sheets with cells are {known}. Name one."
        raise InvalidInputError(detail, "sheet")
    by_names, by_form = [], []
    for sheet in chosen:
        checkpoint()
        top = [cells for _, cells in islice(_rows(sheet), 2 * HEADER_WITHIN)]
        at = next((i for i, cells in enumerate(top[:HEADER_WITHIN]) if is_header(cells)), None)
        if at is not None:
            by_names.append(_table(sheet, top[at], at + 1))
        elif not by_names:
            by_form.append(_table(sheet, *find_header(top)[:2]))
    return by_names or by_form


def _table(sheet: _Sheet, header: list[str], first_row: int) -> Table:
    return Table(header, lambda: islice(_rows(sheet), first_row, None), sheet=sheet.name)


def _printed(file: bytes, limits: Limits) -> bytes:
    """Return what `unpack` prints."""
    numbers = (len(file), limits.rows + HEADER_WITHIN, limits.unpacked_bytes)
    command = [sys.executable, "-P", unpack.__file__, *map(str, numbers)]
    pipe, printed = subprocess.PIPE, None
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        try:
            assert child.stdin
            with suppress(BrokenPipeError):
                child.stdin.write(file)
            while printed is None:
                checkpoint()
                with suppress(subprocess.TimeoutExpired):
                    printed, _ = child.communicate(timeout=0.1)
        finally:
            child.kill()
    if child.returncode == unpack.TOO_MANY_ROWS:
        raise limits.too_many_rows()
    if child.returncode == unpack.TOO_LARGE or child.returncode < 0:  # Aborted for want of memory.
        raise limits.too_large_unpacked()
    if child.returncode:
        raise unreadable()
    return printed


def _sheets(printed: bytes) -> list[_Sheet]:
    sheets = []
    for line in io.BytesIO(printed):
        if line.startswith(b"{"):
            sheets.append(_Sheet(**json.loads(line), slices=[]))
        else:
            sheets[-1].slices.append(line)
    return sheets


def _rows(sheet: _Sheet) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    rows = chain.from_iterable(map(json.loads, sheet.slices))
    for number, cells in enumerate(rows, start=1):
        if number % 256 == 0:
            checkpoint()
        if "".join(cells).strip():
            yield number, cells

"""Workbooks, read by a child process within limits of size, memory and time."""

import io
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...errors import InvalidInputError
from ...plans import checkpoint
from ...validation import quoted
from . import unpack
from .archives import unreadable
from .limits import Limits
from .table import HEADER_WITHIN, HeaderTest, Row, Table, find_header

_RUN_UNPACK = "import sys; sys.path.append(sys.argv[1]); import unpack.__main__ as m; m.main()"


class _Sheet(NamedTuple):
    name: str
    slices: list[bytes]
    """Each is the JSON of some rows."""


def read_workbook(
    file: bytes, is_header: HeaderTest, name: str | None, limits: Limits
) -> list[Table]:
    """Return the tables of the sheet that was named, or else of the visible ones.

    If some have a row that `is_header`, the others are left out.
    """
    sheets = _sheets(_printed(file, name, limits))
    chosen = [sheet for sheet in sheets if sheet.slices]
    if name and not chosen:
        names = [sheet.name for sheet in sheets[:50]]
        raise InvalidInputError(
            f"No sheet with cells is named {quoted(name)}. The sheets are "
            f"{', '.join(map(quoted, names[:10]))}. Name one.",
            "sheet",
            code="unknown_sheet",
            values={"sheets": names},
        )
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


def _printed(file: bytes, name: str | None, limits: Limits) -> bytes:
    """Return what `unpack` prints."""
    arguments = (len(file), limits.rows + HEADER_WITHIN, limits.unpacked_bytes, name)
    folder = str(Path(__file__).parent)
    command = [sys.executable, "-P", "-c", _RUN_UNPACK, folder, json.dumps(arguments)]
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
    for packed in sheet.slices:
        checkpoint()
        yield from map(tuple, json.loads(packed))

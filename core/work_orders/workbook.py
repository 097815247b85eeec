"""Workbooks, read by a child process within limits of size, memory and time."""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from ..errors import InvalidInputError
from ..plans import checkpoint
from ..validation import quoted
from . import unpack
from .columns import HEADER_WITHIN, HeaderFinder, Row, Table, key
from .limits import Limits

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_PARTS = 5_000
_UNREADABLE = (
    "The file is not a workbook that can be read: it is damaged, has a password, or is another "
    "kind of archive. Save it again as xlsx or CSV; with curl, send it with --data-binary."
)


class _Sheet(NamedTuple):
    name: str
    visible: bool
    slices: list[bytes]
    """Each is the JSON of some rows."""


def is_workbook(file: bytes) -> bool:
    """Tell whether a file begins as xlsx, ods or xls files do."""
    return file.startswith((_ZIP, _OLE))


def read_workbook(file: bytes, finder: HeaderFinder, name: str | None, limits: Limits) -> Table:
    """Find the sheet that was named, or else the first visible one with a header."""
    if file.startswith(_ZIP):
        _check_declared_size(file, limits)
    tables: dict[str, Table] = {}
    sheets, seen = _sheets(_unpacked(file, limits)), []
    for sheet in sheets:
        if key(sheet.name) == key(name) if name else sheet.visible:
            rows = _rows(sheet)
            for _, row in islice(rows, HEADER_WITHIN):
                if finder.is_header(row):
                    tables[sheet.name] = Table(finder.columns(row), rows)
                    break
                seen.append(row)
    if tables:
        first, *others = tables
        return tables[first]._replace(other_sheets=others)
    if name and not seen:
        known = ", ".join(quoted(sheet.name) for sheet in sheets[:10]) or "none"
        detail = f"sheet is {quoted(name)}, but the sheets with cells are {known}. Name one."
        raise InvalidInputError(detail, "query", "sheet")
    raise finder.refusal(seen)


def _check_declared_size(file: bytes, limits: Limits) -> None:
    if file.count(b"PK\x01\x02", -_MOST_PARTS * 1_000) > _MOST_PARTS:
        raise InvalidInputError(_UNREADABLE)
    try:
        with zipfile.ZipFile(io.BytesIO(file)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InvalidInputError(_UNREADABLE) from None
    if size > limits.unpacked_bytes:
        raise limits.too_large_unpacked()


def _unpacked(file: bytes, limits: Limits) -> bytes:
    """Return what `unpack` prints."""
    numbers = (len(file), limits.rows + HEADER_WITHIN, limits.unpacked_bytes)
    command = [sys.executable, "-P", unpack.__file__, *map(str, numbers)]
    pipe, printed = subprocess.PIPE, None
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        try:
            assert child.stdin
            child.stdin.write(file)
            while printed is None:
                checkpoint()
                with suppress(subprocess.TimeoutExpired):
                    printed, _ = child.communicate(timeout=0.1)
        finally:
            child.kill()
    if child.returncode == unpack.TOO_MANY_ROWS:
        limits.check_rows(limits.rows + 1)
    if child.returncode == unpack.TOO_LARGE or child.returncode < 0:  # Aborted for want of memory.
        raise limits.too_large_unpacked()
    if child.returncode:
        raise InvalidInputError(_UNREADABLE)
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

"""Prints the sheets of the workbook on the standard input, as lines of JSON."""

import io
import json
import re
import sys
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from . import TOO_LARGE, TOO_MANY_ROWS, UNREADABLE, Sheet

_CELLS_PER_LINE = 20_000
_LEAST_MEMORY = 500_000_000


def main() -> None:
    """Take the arguments of `_print_sheets` as JSON, and end with an exit status."""
    try:
        sys.exit(_print_sheets(*json.loads(sys.argv[-1])))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except Exception as error:
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else UNREADABLE)


def _print_sheets(size: int, most_rows: int, most_bytes: int, wanted: str | None) -> int:
    """Print an object for each sheet, and slices of the rows of the `wanted` or visible ones."""
    file = sys.stdin.buffer.read(size)
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            memory = _LEAST_MEMORY + 3 * most_bytes
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    for name, visible, all_rows in _sheets(file):
        print(json.dumps({"name": name}))
        if not (_key(name) == _key(wanted) if wanted else visible):
            continue
        rows = islice(rest := iter(all_rows), most_rows)
        for first in rows:
            some = [first, *islice(rows, _CELLS_PER_LINE // max(len(first[1]), 20))]
            most_bytes -= sys.stdout.write(json.dumps(some) + "\n")
            if most_bytes < 0:
                return TOO_LARGE
        if next(rest, None):
            return TOO_MANY_ROWS
    return 0


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def _sheets(file: bytes) -> Iterator[Sheet]:
    from . import excel, markup

    if file.startswith(b"<"):
        is_excel = re.search(rb"<(\w+:)?Workbook\b", file[:2_000])
        return (markup.excel_xml_sheets if is_excel else markup.html_sheets)(file.decode())
    if not file.startswith(b"PK"):
        return excel.sheets(file, None)
    archive = zipfile.ZipFile(io.BytesIO(file))
    if "content.xml" in archive.namelist():
        return markup.ods_sheets(archive.open("content.xml"))
    return excel.sheets(file, archive)

"""A program that prints the cells of the workbook on its standard input, as lines of JSON.

It runs in a process of its own because the reader cannot be interrupted, and reserves memory for
every cell up to a sheet's last: one stray value far away asks for gigabytes, and failing to get
them aborts the process. It imports nothing of Sparewise, and so starts at once.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import islice

TOO_MANY_ROWS, TOO_LARGE, UNREADABLE = 11, 12, 13
"""Exit statuses."""

_LONGEST_CELL = 200
_CELLS_PER_LINE = 20_000
_LEAST_MEMORY = 500_000_000


def main(size: int, most_rows: int, most_bytes: int) -> int:
    """Print an object for each sheet that has cells, and then its rows, in slices."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    file = sys.stdin.buffer.read(size)
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            memory = _LEAST_MEMORY + 3 * most_bytes
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(file))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        if sheet.height > most_rows:
            return TOO_MANY_ROWS
        visible = about.visible == SheetVisibleEnum.Visible
        print(json.dumps({"name": about.name, "visible": visible}))
        rows = sheet.iter_rows()
        while some := list(islice(rows, 1 + _CELLS_PER_LINE // sheet.width)):
            texts = [[_text(cell) for cell in row] for row in some]
            most_bytes -= sys.stdout.write(json.dumps(texts) + "\n")
            if most_bytes < 0:
                return TOO_LARGE
    return 0


def _text(cell: object) -> str:
    """Write a cell as a CSV file would hold it."""
    if isinstance(cell, str):
        return cell[:_LONGEST_CELL]
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta):
        return repr(cell / timedelta(days=1))
    if isinstance(cell, datetime | time):
        return cell.isoformat()
    if isinstance(cell, date):  # As a number, since it may be a time that happens to be midnight.
        return str((cell - date(1899, 12, 30)).days)
    return str(cell)


if __name__ == "__main__":
    try:
        sys.exit(main(*map(int, sys.argv[1:])))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except Exception as error:
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else UNREADABLE)

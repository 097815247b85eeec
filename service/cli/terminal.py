"""The command's input, output, refusals and progress bar."""

import json
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sparewise.core.errors import InvalidInputError, SparewiseError, WorkLimitError

from ..errors import ServiceError
from ..settings import Settings, variable

if TYPE_CHECKING:
    from sparewise.core.records import Notice

_QUIET_SECONDS, _REDRAW_SECONDS = 1.0, 0.2
_CONTROL_CHARACTERS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0)], " ")


class CommandError(ServiceError):
    """The command cannot do as its arguments say."""


def read_input(file: str | None, settings: Settings, setting: str) -> bytes:
    """Read a file or standard input, up to the bytes that a setting allows."""
    if file is None and sys.stdin.isatty():
        raise CommandError("Name a file, or pipe one in. --help says more.")
    limit = getattr(settings, setting)
    try:
        with nullcontext(sys.stdin.buffer) if file in (None, "-") else Path(file).open("rb") as it:
            content = it.read(limit + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
    if len(content) > limit:
        raise WorkLimitError(
            f"The file is past the limit of {limit:,} bytes ({variable(setting)})."
        )
    return content


def write_output(content: bytes | str) -> None:
    """Write bytes as they are, and text as well as the terminal's encoding allows."""
    if isinstance(content, str):
        content = content.encode(sys.stdout.encoding, "replace")
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def print_result(kind: str, result: bytes, output: str | None) -> None:
    """Print a result's JSON or its summary. Unless told which, a terminal gets the summary."""
    if output == "summary" or (output is None and sys.stdout.isatty()):
        from .summary import summary

        print_lines(summary(kind, json.loads(result)))
    else:
        write_output(result + b"\n")


def print_lines(lines: Iterable[str]) -> None:
    """Print text for people."""
    write_output("".join(f"{_printable(line)}\n" for line in lines))


def _printable(text: str) -> str:
    """Keep a user's text from moving the cursor or changing the terminal."""
    return text.translate(_CONTROL_CHARACTERS)


def print_warning(message: str) -> None:
    """Print a warning on standard error, where it stays out of a table."""
    print(_printable(f"Warning: {message}"), file=sys.stderr)


def print_warnings(warnings: Iterable["Notice"]) -> None:
    """Print a result's warnings in that way."""
    for warning in warnings:
        print_warning(warning.message)


def print_refusal(error: SparewiseError) -> None:
    """Print each fault on a line of standard error, with the API's words and its pointer."""
    from sparewise.core.validation import pointer

    for fault in getattr(error, "faults", [error]):
        has_path = isinstance(fault, InvalidInputError) and fault.path
        where = f" ({pointer(fault.path)})" if has_path else ""
        print(_printable(f"sparewise: {fault}{where}"), file=sys.stderr)


@dataclass
class Progress:
    """How far the work has come. With no `total`, only the time can be shown."""

    done: int = 0
    total: int | None = None


@contextmanager
def progress_bar(name: str) -> Iterator[Progress]:
    """Show the progress of long work on standard error, if that is a terminal."""
    progress, finished = Progress(), threading.Event()
    if not sys.stderr.isatty():
        yield progress
        return
    drawing = threading.Thread(target=_draw, args=[name, progress, finished], daemon=True)
    drawing.start()
    try:
        yield progress
    finally:
        finished.set()
        drawing.join()


def _draw(name: str, progress: Progress, finished: threading.Event) -> None:
    if finished.wait(_QUIET_SECONDS):
        return
    from tqdm import tqdm

    timer, bar = "{desc}: working, {elapsed}", "{l_bar}{bar}| {elapsed}, at most {remaining} more"
    with tqdm(desc=name, leave=False, dynamic_ncols=True, bar_format=timer) as shown:
        while not finished.wait(_REDRAW_SECONDS):
            if progress.total:
                shown.bar_format, shown.total = bar, progress.total
                shown.n = min(progress.done, progress.total)
            shown.refresh()

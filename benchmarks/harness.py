"""What the benchmarks share: timing, peak memory and the rows of the report."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Row(NamedTuple):
    """One line of the report."""

    work: str
    ours: str
    peer: str = ""
    outcome: str = ""
    """The ratio or figure reached."""
    target: str = ""
    met: bool = True


class Timed(NamedTuple, Generic[T]):
    """What a call returned, and how long it took."""

    answer: T
    seconds: float


def timed(work: Callable[[], T], budget: float = 2.0) -> Timed[T]:
    """Repeat `work` for about `budget` seconds, at least once, and keep the best time."""
    best, end = float("inf"), time.perf_counter() + budget
    while True:
        start = time.perf_counter()
        answer = work()
        now = time.perf_counter()
        best = min(best, now - start)
        if now > end:
            return Timed(answer, best)


def versus(work: str, ours: float, peer: str, theirs: float, target: float | None = None) -> Row:
    """Report how many times as fast as a peer we are, given the seconds that each took."""
    ratio = theirs / ours
    outcome = f"{ratio:,.{0 if ratio >= 20 else 1}f} times"
    wanted = "" if target is None else f"{target:g} times"
    return Row(
        work, duration(ours), f"{peer}: {duration(theirs)}", outcome, wanted, ratio >= (target or 0)
    )


def duration(seconds: float) -> str:
    """Write a time for people."""
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def peak_megabytes(program: str) -> float:
    """Run Python source in a new process, and return the most memory that it held."""
    # The kernel's own high-water mark: getrusage would include the parent's, from before exec.
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    command = [sys.executable, "-c", f"{program}\n{report}"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return int(printed.split()[-1]) * 1024 / 1e6

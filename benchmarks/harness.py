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
    ratio: float | None = None
    """How many times as fast as the peer, to set beside the recorded ratio."""

    @property
    def name(self) -> str:
        """The work and the peer, without their figures."""
        return f"{self.work} | {self.peer.rpartition(': ')[0]}" if self.peer else self.work


class Timed(NamedTuple, Generic[T]):
    """What a call returned, and how long it took."""

    answer: T
    seconds: float


def timed(
    work: Callable[[], T], budget: float = 2.0, clock: Callable[[], float] = time.process_time
) -> Timed[T]:
    """Repeat `work` for about `budget` seconds, at least once, and keep the best time.

    It is this process's CPU time. For work that another process does, pass `time.perf_counter`.
    """
    best, end = float("inf"), clock() + budget
    while True:
        start = clock()
        answer = work()
        now = clock()
        best = min(best, now - start)
        if now > end:
            return Timed(answer, best)


def versus(work: str, ours: float, peer: str, theirs: float, target: float | None = None) -> Row:
    """Report how many times as fast as a peer we are, given the seconds that each took."""
    ratio, wanted = theirs / ours, "" if target is None else f"{target:g} times"
    outcome, met = f"{_rounded(ratio)} times", ratio >= (target or 0)
    return Row(work, duration(ours), f"{peer}: {duration(theirs)}", outcome, wanted, met, ratio)


def as_long_as(work: str, ours: float, peer: str, theirs: float, most: float | None = None) -> Row:
    """Report how many times as long as a smaller piece of work we take."""
    return versus(work, ours, peer, theirs)._replace(
        outcome=f"{_rounded(ours / theirs)} times as long",
        target="" if most is None else f"at most {most:,g}",
        met=most is None or ours <= most * theirs,
    )


def _rounded(ratio: float) -> str:
    return f"{ratio:,.{0 if ratio >= 20 else 1}f}"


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

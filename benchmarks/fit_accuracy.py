"""How well /fit recovers known times, over many simulated logs of each kind."""

from collections.abc import Iterator

from benchmarks.harness import Row
from tests.recovery import CASES, scores

LOGS = 300


def run() -> Iterator[Row]:
    """Report bias and coverage. The peer is the simulation's own parameters."""
    for name, case in CASES.items():
        for time, score in zip(("lifetimes", "repairs"), scores(case, LOGS), strict=True):
            yield Row(
                f"{name}: {time}",
                f"mean {score.mean_ratio - 1:+.1%}, scv {score.scv_ratio - 1:+.0%}, "
                f"exponential in {score.exponential_share:.1%}",
                outcome=f"intervals cover {score.mean_coverage:.0%} and {score.scv_coverage:.0%}",
            )

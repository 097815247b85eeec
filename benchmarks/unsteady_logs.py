"""Made-up fleets whose failures come in bursts, drift, or now and then take very long to mend.

Each has two years: a log to plan from, and the year that follows. Every failure is mended at once,
so the spares that a year needed follow from its outages alone, with no help from Sparewise.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

MACHINES, YEAR = 200, 8_760
KINDS = ("steady", "bursts", "long repairs", "random drift", "a step", "bursts and long repairs")
_START = datetime(2023, 1, 1)
_BURST_SIZE, _SHARE_IN_BURSTS = 8, 0.2


class TwoYears(NamedTuple):
    """When each outage began and ended, in hours, in order."""

    failed: np.ndarray
    restored: np.ndarray

    def first_year(self) -> bytes:
        """Write the first year as an export. Any machine that runs may be the next to fail."""
        lines = ["asset,failed_at,repair_started_at,restored_at"]
        back = np.zeros(MACHINES)
        rng = np.random.default_rng(0)
        for failed, restored in zip(*self, strict=True):
            if failed < YEAR:
                back[machine := rng.choice(np.flatnonzero(back <= failed))] = restored + 0.02
                lines.append(",".join([f"M{machine}", *map(_stamp, (failed, failed, restored))]))
        return "\n".join(lines).encode()

    def spares_needed(self, target: float) -> int:
        """Count the spares that kept all machines running for `target` of the second year."""
        times = np.concatenate([*self, [YEAR, 2 * YEAR]]).clip(YEAR, 2 * YEAR)
        changes = np.concatenate([np.ones(len(self.failed)), -np.ones(len(self.failed)), [0, 0]])
        order = times.argsort(kind="stable")
        down = changes[order].cumsum()[:-1].astype(int)
        shares = np.bincount(down, np.diff(times[order])).cumsum() / YEAR
        return int((shares >= target).argmax())


def two_years(kind: str, rng: np.random.Generator) -> TwoYears:
    """Draw a fleet with 60 to 1,500 failures a year, of which 0.2 to 4 are in repair on average."""
    yearly, load = np.exp(rng.uniform(np.log([60, 0.2]), np.log([1_500, 4])))
    daily = np.full(730, yearly / 365)
    if kind == "random drift":  # By a factor of about 1.65 in a year.
        daily *= np.exp(rng.normal(0, 0.5 / 365**0.5, 730).cumsum())
    if kind == "a step":
        daily *= np.where(np.arange(730) > rng.uniform(110, 290), 1.5, 0.5)
    in_bursts = _SHARE_IN_BURSTS * ("bursts" in kind)
    days = np.repeat(np.arange(730), rng.poisson(daily * (1 - in_bursts)))
    sigma = 1.8 if "long repairs" in kind else 0.9
    failed, work = [24 * (days + rng.random(len(days)))], [_lognormal(rng, sigma, len(days))]
    for hour in rng.uniform(0, 2 * YEAR, rng.poisson(2 * yearly * in_bursts / _BURST_SIZE)):
        size = min(rng.geometric(1 / _BURST_SIZE), MACHINES // 4)
        failed.append(hour + rng.random(size))
        work.append(_lognormal(rng, 1, 1) * _lognormal(rng, 0.45, size))
    order = np.concatenate(failed).argsort()
    failed, work = np.concatenate(failed)[order], np.concatenate(work)[order]
    return TwoYears(failed, failed + work * load * YEAR / yearly)


def _lognormal(rng: np.random.Generator, sigma: float, size: int) -> np.ndarray:
    return rng.lognormal(-(sigma**2) / 2, sigma, size)


def _stamp(hour: float) -> str:
    return f"{_START + timedelta(hours=hour):%Y-%m-%d %H:%M}" if hour < YEAR else ""

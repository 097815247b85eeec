"""Made-up depots with known rates and weeks, and the work orders that a year would leave.

The year is simulated here, on clocks that count working hours, and not by Sparewise's simulator.
"""

import heapq
import math
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

WEEKS = 52
_FIRST_MONDAY = datetime(2024, 1, 1)
_DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Hours(NamedTuple):
    """The same hours on the first days of each week."""

    days: int
    start: int
    end: int

    @property
    def share(self) -> float:
        """Of the whole week."""
        return self.days * (self.end - self.start) / 168

    @property
    def span(self) -> dict[str, Any]:
        """As a fleet takes them."""
        return {
            "days": _DAYS[: self.days],
            "start": f"{self.start:02}:00",
            "end": f"{self.end:02}:00",
        }

    @property
    def text(self) -> str:
        """As /fit takes them."""
        return f"mon-{_DAYS[self.days - 1]} {self.start:02}:00-{self.end:02}:00"

    def elapsed(self, hour: float) -> float:
        """Count how many of these hours have passed by an hour since the first Monday."""
        (weeks, day), length = divmod(int(hour // 24), 7), self.end - self.start
        today = min(max(hour % 24 - self.start, 0), length) if day < self.days else 0
        return (weeks * self.days + min(day, self.days)) * length + today

    def when(self, elapsed: float) -> float:
        """Undo `elapsed`."""
        days, today = divmod(elapsed, self.end - self.start)
        weeks, day = divmod(days, self.days)
        return (7 * weeks + day) * 24 + self.start + today


class Depot(NamedTuple):
    """The truth about a depot."""

    machines: int
    life: float
    repair_time: float
    repair_scv: float
    """Repairs are exponential if this is 1, and else lognormal."""
    running: Hours
    working: Hours
    costs: dict[str, float]
    target: float

    def fleet(self, repairmen: int = 1, spares: int = 0) -> dict[str, Any]:
        """Describe it with its true rates."""
        repair = {
            "repairmen": repairmen,
            "mean_time": self.repair_time,
            "shifts": [self.working.span],
        }
        if self.repair_scv != 1:
            repair |= {"scv": self.repair_scv, "distribution": "lognormal"}
        return {
            "machines": self.machines,
            "spares": {"cold": spares},
            "operating_hours": [self.running.span],
            "failure": {"mean_time": self.life},
            "repair": repair,
        }


def random_depot(rng: np.random.Generator, *, is_exponential: bool) -> Depot:
    """Draw a depot with 15 to 80 machines and an ordinary working week."""

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    wage = round(between(35, 70))
    return Depot(
        machines=round(between(15, 80)),
        life=between(300, 1_500),
        repair_time=between(3, 12),
        repair_scv=1 if is_exponential else between(0.3, 2.5),
        running=[Hours(7, 0, 24), Hours(7, 5, 23), Hours(5, 6, 22)][rng.integers(3)],
        working=[Hours(5, 7, 15), Hours(5, 6, 22), Hours(6, 8, 17)][rng.integers(3)],
        costs={"cold_spare_owned": between(2, 15), "idle_repairman": wage, "busy_repairman": wage},
        target=float(rng.choice([0.95, 0.98, 0.99])),
    )


def work_orders(depot: Depot, rng: np.random.Generator) -> bytes:
    """Write a year's export, for a crew that is at work about 70% of its time."""
    running, working, end = depot.running, depot.working, WEEKS * 168
    load = depot.machines * running.share / depot.life * depot.repair_time / working.share
    free_at = [0.0] * math.ceil(load / 0.7)
    failures = [(running.when(rng.exponential(depot.life)), n) for n in range(depot.machines)]
    heapq.heapify(failures)
    sigma, lines = math.sqrt(math.log1p(depot.repair_scv)), ["Asset,Failed,Repair started,Restored"]
    while failures[0][0] < end:
        failed, machine = failures[0]
        work = rng.exponential() if depot.repair_scv == 1 else rng.lognormal(-(sigma**2) / 2, sigma)
        begun = max(working.elapsed(failed), free_at[0])
        heapq.heapreplace(free_at, done := begun + work * depot.repair_time)
        restored = working.when(done)
        next_failure = running.when(running.elapsed(restored) + rng.exponential(depot.life))
        heapq.heapreplace(failures, (next_failure, machine))
        moments = [
            _stamp(hour) if hour < end else "" for hour in (failed, working.when(begun), restored)
        ]
        lines.append(",".join([f"M-{machine:03}", *moments]))
    return "\n".join(lines).encode()


def _stamp(hour: float) -> str:
    return f"{_FIRST_MONDAY + timedelta(minutes=round(60 * hour)):%Y-%m-%d %H:%M}"

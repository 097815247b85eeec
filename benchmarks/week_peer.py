"""The benchmark depot with a day shift, and SciPy solving its week by dense matrix exponentials."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LIFETIME, REPAIR_TIME = 540, 8

_WEEKDAY = [
    (5, False, False),
    (2, True, False),
    (8, True, True),
    (8, True, False),
    (1, False, False),
]
_WEEKEND_DAY = [(5, False, False), (18, True, False), (1, False, False)]
"""Hours, whether the machines run, and whether the crew is on duty."""


class Depot(NamedTuple):
    """Machines that run from 05:00 to 23:00, with a weekday shift that is busy about 85% of it."""

    machines: int

    @property
    def spares(self) -> int:
        return self.machines // 8

    @property
    def repairmen(self) -> int:
        return self.machines // 18 + 1

    @property
    def fleet(self) -> dict[str, Any]:
        shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "07:00", "end": "15:00"}
        return {
            "machines": self.machines,
            "spares": {"cold": self.spares},
            "operating_hours": [{"start": "05:00", "end": "23:00"}],
            "failure": {"mean_time": LIFETIME},
            "repair": {"repairmen": self.repairmen, "mean_time": REPAIR_TIME, "shifts": [shift]},
        }


def by_expm(depot: Depot) -> float:
    """Return the availability in operating hours.

    Each distinct period has one exponential, with an extra column that integrates being up (Van
    Loan, 1978). Periods in which nothing happens are skipped.
    """
    from scipy.linalg import expm, solve

    states = depot.machines + depot.spares + 1
    failed = np.arange(states)

    @cache
    def over(hours: int, running: bool, on_duty: bool) -> Floats:
        rates = np.zeros((states + 1, states + 1))
        failures = running * np.minimum(depot.machines, failed[::-1]) / LIFETIME
        repairs = on_duty * np.minimum(failed, depot.repairmen) / REPAIR_TIME
        rates[failed[:-1], failed[1:]], rates[failed[1:], failed[:-1]] = failures[:-1], repairs[1:]
        rates[failed, failed], rates[: depot.spares + 1, states] = -(failures + repairs), running
        return np.asarray(expm(hours * rates))

    periods = [period for period in 5 * _WEEKDAY + 2 * _WEEKEND_DAY if any(period[1:])]
    week = over(*periods[0])
    for period in periods[1:]:
        week = week @ over(*period)
    balance = week[:states, :states].T - np.eye(states)
    balance[-1] = 1
    start = solve(balance, np.eye(states)[-1])
    return float(start @ week[:states, states]) / sum(hours for hours, _, _ in periods)

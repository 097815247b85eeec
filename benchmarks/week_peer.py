"""The benchmark depot with a day shift, and SciPy solving its week by dense matrix exponentials."""

from functools import cache, reduce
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
_WEEK = 5 * _WEEKDAY + 2 * _WEEKEND_DAY
_OPERATING = [period for period in _WEEK if period[1]]
_OPERATING_HOURS = sum(hours for hours, _, _ in _OPERATING)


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


def availability_by_expm(depot: Depot) -> float:
    """Return the availability in operating hours, and nothing else.

    Each distinct period has one exponential, with an extra column that integrates being up (Van
    Loan, 1978). Periods in which nothing happens are skipped.
    """
    up = np.arange(depot.machines + depot.spares + 1)[:, None] <= depot.spares
    week = reduce(np.matmul, _exponentials(depot, up))
    return float(_periodic_start(week[:-1, :-1]) @ week[:-1, -1]) / _OPERATING_HOURS


def all_by_expm(depot: Depot) -> tuple[float, float]:
    """Find the time in every state, as the measures need, and return availability and `mttf`."""
    from scipy.linalg import solve

    states = depot.machines + depot.spares + 1
    periods = _exponentials(depot, np.eye(states))
    p, time_in = _periodic_start(reduce(np.matmul, [m[:states, :states] for m in periods])), []
    for period in periods:
        p, spent = np.split(p @ period[:states], 2)
        time_in.append(spent)
    availability = np.sum(time_in, axis=0)[: depot.spares + 1].sum() / _OPERATING_HOURS

    week = reduce(np.matmul, _exponentials(depot, np.ones((depot.spares + 1, 1)), _WEEK))
    return availability, solve(np.eye(depot.spares + 1) - week[:-1, :-1], week[:-1, -1])[0]


def _exponentials(
    depot: Depot, integrands: Floats, periods: list[tuple[int, bool, bool]] = _OPERATING
) -> list[Floats]:
    """Return each period's matrix, for as many states as `integrands` has rows."""
    from scipy.linalg import expm

    states, columns = integrands.shape
    failed = np.arange(states)

    @cache
    def over(hours: int, running: bool, on_duty: bool) -> Floats:
        rates = np.zeros((states + columns, states + columns))
        machines = np.minimum(depot.machines, depot.machines + depot.spares - failed)
        failures = running * machines / LIFETIME
        repairs = on_duty * np.minimum(failed, depot.repairmen) / REPAIR_TIME
        rates[failed[:-1], failed[1:]], rates[failed[1:], failed[:-1]] = failures[:-1], repairs[1:]
        rates[failed, failed], rates[:states, states:] = -(failures + repairs), integrands
        return np.asarray(expm(hours * rates))

    return [over(*period) for period in periods]


def _periodic_start(week: Floats) -> Floats:
    from scipy.linalg import solve

    balance = week.T - np.eye(len(week))
    balance[-1] = 1
    return np.asarray(solve(balance, np.eye(len(week))[-1]))

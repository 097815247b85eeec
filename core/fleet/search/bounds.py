"""What can be proved about a whole box of designs without solving any of them.

Three facts give the bounds. What is owned and who is on duty must be paid for. Machines cannot
fail faster than the crew repairs them. And in a plain enough fleet, one more cold spare or
repairman never makes a machine go missing.
"""

import math

import numpy as np

from ...errors import InvalidInputError
from ...kernels import Floats, Integers
from ...model.week import MINUTES_PER_WEEK
from ...validation import dotted
from ..model.costs import Costs, holding_share
from ..model.fleet import Fleet
from ..model.no_effect import can_balk, can_renege
from ..model.rules import rules_of
from .space import COLD, CREW, FIRST_SHIFT, THRESHOLD, WARM, Space

_HOURS_PER_WEEK = MINUTES_PER_WEEK / 60
_ROUNDING = 1e-9
_PER_EVENT = ("per_repair", "per_switch_failure", "per_balk", "per_renege")


def is_birth_and_death(fleet: Fleet) -> bool:
    """Tell whether units fail one at a time, and all wait for the same repairmen.

    The number of machines missing is then a birth-and-death process. A cold spare or a repairman
    more makes none of its births faster and none of its deaths slower, so by coupling no more
    machines are missing at any time (Lindvall, Lectures on the Coupling Method, 1992).
    """
    rules = fleet.repair.extra, fleet.repair.busy_rate, fleet.common_cause
    jumps = fleet.stock.switch_failure_probability
    return not (any(rules) or jumps or can_balk(fleet) or can_renege(fleet))


class Bounds:
    """The least cost, and the most machines running, of the designs between two corners."""

    def __init__(self, space: Space, costs: Costs, *, flows_balance: bool) -> None:
        """An approximation need not keep failures and repairs in balance, so it gets less."""
        self._space, self._costs = space, costs
        fleet, week = space.fleet, space.week(space.least.tolist())
        rules = rules_of(fleet)
        hours = float(np.average(week.operating, weights=week.durations)) if week else 1.0
        machine_time = hours * fleet.machines

        # Each spare is on the shelf or stands for a failed unit, and so does each machine missing.
        failed, wage = costs.failed_unit, min(costs.idle_repairman, costs.busy_repairman)
        owning = costs.spare_price * holding_share(costs.holding_rate, fleet.time_unit)
        *slopes, wages = wage * space.paid_hours / _HOURS_PER_WEEK
        self.slopes = np.array(slopes)
        """The least that one more of each decision adds to the cost."""
        self.slopes[WARM] = owning + costs.warm_spare_owned + min(costs.warm_spare_on_shelf, failed)
        self.slopes[COLD] = owning + costs.cold_spare_owned + min(costs.cold_spare_on_shelf, failed)
        income = [costs.full_fleet_machine * machine_time, costs.downtime * hours]
        income += [failed * fleet.machines, *(costs.busy_extra_repairmen or ())]
        self._constant = wages + sum(min(each, 0.0) for each in income)
        if any(getattr(costs, name) < 0 for name in _PER_EVENT):
            self._constant = -math.inf
        self._if_down = max(costs.downtime, 0.0) * hours
        self._if_missing = (costs.missing_machine + max(failed, 0.0)) * machine_time
        self._if_running = costs.operating_machine * machine_time

        self._fastest = np.nanmax(
            [rules.repair_rate, rules.busy_repair_rate, rules.short_repair_rate]
        )
        self._extra_repairs, self._least_failures = rules.extra_rates.sum(), 0.0
        if flows_balance and not (fleet.halts_when_down or can_balk(fleet) or can_renege(fleet)):
            slowest = min(rules.failure_rate, rules.rates_by_shortage.min())
            self._least_failures = slowest * machine_time
            self._if_running += self._least_failures * self._least_price_of_a_repair()

    def fixed_cost(self, lows: Integers, highs: Integers) -> Floats:
        """Return the least cost that does not depend on how many machines run."""
        cost: Floats = lows @ np.maximum(self.slopes, 0) + highs @ np.minimum(self.slopes, 0)
        return np.asarray(cost + self._constant)

    def least_cost(self, fixed: Floats, down: Floats, missing: Floats, running: float) -> Floats:
        """Add to `fixed_cost`, given the least shares of time down, missing and running."""
        if self._if_missing < self._if_running:
            missing = np.full_like(missing, 1 - running)
        variable = self._if_missing * missing + self._if_running * (1 - missing)
        cost: Floats = fixed + variable + self._if_down * down
        return cost - _ROUNDING * np.abs(cost)

    def most_running(self, highs: Integers) -> Floats:
        """Return the greatest share of the machines whose failures the crew could repair."""
        if not self._least_failures:
            return np.ones(len(highs))
        crew = self._space.hours_on_duty(highs) / _HOURS_PER_WEEK
        repairs = crew * self._fastest + self._extra_repairs
        share: Floats = np.minimum(repairs * (1 + 1e-6) / self._least_failures, 1.0)
        return share

    def useful_highs(self, highs: Integers) -> Integers:
        """Lower each open crew and threshold to where it stops making a difference."""
        space = self._space
        units = space.fleet.machines + highs[:, WARM] + highs[:, COLD]
        limits = np.tile((units + 1)[:, None], highs.shape[1])
        given = [extra.from_failed for extra in space.fleet.repair.extra or ()]
        if None in given and any(given):  # A later extra may then be called in before the first.
            limits[:, THRESHOLD] += np.maximum(units, given[0] or 0)
        capped = space.is_open.copy()
        capped[[WARM, COLD]] = False
        capped[[CREW, *range(FIRST_SHIFT, len(capped))]] &= not self._dilutes_pay()
        return np.where(capped, np.clip(limits, space.least, highs), highs)

    def check_open_ranges(self, *, is_cost_limited: bool) -> None:
        """Refuse an open range that nothing bounds."""
        for column in np.flatnonzero(self._space.is_open).tolist():
            if reason := self._why_unbounded(column, is_cost_limited):
                path = ("search", *self._space.paths[column])
                raise InvalidInputError(
                    f"{dotted(path)} has no max, and nothing bounds it: {reason}, or give a max.",
                    *path,
                )

    def _why_unbounded(self, column: int, is_cost_limited: bool) -> str | None:
        slope = self.slopes[column]
        if column not in (WARM, COLD) and (column == THRESHOLD or not self._dilutes_pay()):
            return "a repairman is priced as income. Change that" if slope < 0 else None
        if slope <= 0 and column in (WARM, COLD):
            kind = "warm" if column == WARM else "cold"
            return f"one more spare may be free. Set costs.spare_price or costs.{kind}_spare_owned"
        if slope <= 0:
            return "one more repairman may be free. Price both idle_repairman and busy_repairman"
        if not is_cost_limited:
            return "more is always more available. Set constraints.max_cost"
        if self._constant == -math.inf:
            return "a price per event is income. Change that"
        return None

    def _dilutes_pay(self) -> bool:
        """Tell whether even a repairman with nothing to do changes the mean pay of the busy."""
        factors = {shift.pay_factor for shift in self._space.fleet.repair.shifts or ()}
        return len(factors) > 1 and self._costs.idle_repairman != self._costs.busy_repairman

    def _least_price_of_a_repair(self) -> float:
        costs, repair = self._costs, self._space.fleet.repair
        surcharge = 0.0 if repair.extra else max(costs.busy_repairman - costs.idle_repairman, 0.0)
        factor = min((shift.pay_factor for shift in repair.shifts or ()), default=1.0)
        return max(costs.per_repair, 0.0) + surcharge * factor / float(self._fastest)

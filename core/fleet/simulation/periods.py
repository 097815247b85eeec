"""A fleet's week as the simulator reads it: a table of rates for each kind of period.

Periods with the same crew, pay and running machines are of one kind. Every rate comes from the
chain of that kind. A fleet that keeps no hours has one period, which never ends.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...errors import WorkLimitError
from ...kernels import Floats, Integers
from ...model.week import StartAt, Week
from ..model.chain import Chain, Layout, period_chain
from ..model.fleet import Fleet
from ..model.means import Means, means_of
from ..model.rules import design_of, rules_of
from ..model.weekly_means import weekly_means

MOST_STATES = 4_000_000
"""The most that the kinds of period of a week may have together."""

_TIE = 1e-9
"""A share of a life, a repair or a week that is above rounding errors. Only fixed times can tie."""

_STATE = np.dtype(
    [
        *((name, np.float64) for name in ("wear", "warm_wear", "join_probability", "pace")),
        *((name, np.float64) for name in ("renege_rate", "unit_shocks", "system_shocks")),
        ("waiting", np.int32),
        ("is_unattended", np.bool_),  # No unit is repaired or reneges here, all week long.
    ],
    align=True,
)
_PERIOD = np.dtype(
    [
        ("duration", np.float64),
        ("operating", np.float64),  # The share of it in which the machines run.
        ("kind", np.int64),
        ("repairmen", np.int64),
        ("reorders_extras", np.bool_),  # They start in another order than in the period before.
    ],
    align=True,
)
_AVERAGED = (
    *("warm_rate", "unit_shock_rate", "system_shock_rate", "failure_rate"),
    *("machine_failures", "other_failures", "repairs", "returns"),
)


class Rates(NamedTuple):
    """All that the event loop needs to know of a fleet."""

    layout: Layout
    """Its `repairmen` are the most that are ever on duty."""
    switch_failure_probability: float
    pauses: bool
    """Whether a repair in hand pauses when its shift ends."""
    freezes: bool
    """Whether repairs can simply stand still while nobody is on duty, since nothing else ends or
    takes them. That saves a fifth of the time for a day shift."""
    takes_chances: bool
    """Whether anything but lives and repairs is random: balks, switches, reneges or shocks."""
    tie: float
    """A repair that ends within this time of a failure ends at the same moment, and goes first."""
    slack: float
    """An event within this time of a period's end, or of a time to report, is at that moment."""
    periods: Any
    """Those of the week, and then one of a week's length, which stands for weeks with no event."""
    states: Any
    """A row for each kind of period, and a column for each number of failed units."""
    extra_order: Integers
    """For each kind of period, the extra repairmen in the order in which they start."""
    extra_rates: Floats


class Periods:
    """The periods of a canonical fleet, from `start_at` on."""

    def __init__(self, fleet: Fleet, start_at: StartAt | None = None) -> None:
        self.fleet, self._rules, self._design = fleet, rules_of(fleet), design_of(fleet)
        self.week = week = fleet.week(start_at) if fleet.has_week else _always(fleet)
        self.has_week = len(week.durations) > 1
        self.length = float(week.durations.sum()) if self.has_week else math.inf
        """That of the week."""

        self.kinds, self._kind_of = week.merged()
        self.shares: Floats = self.kinds.durations / week.durations.sum()
        """The share of the week that each kind takes."""
        if self.has_week and (len(self.shares) + 1) * fleet.units > MOST_STATES:
            raise WorkLimitError(
                f"The fleet has {fleet.units:,} units. With this week, a simulation takes at most "
                f"{MOST_STATES // (len(self.shares) + 1):,}. Use fewer, or a simpler week.",
                "fleet",
            )

    @cached_property
    def chain(self) -> Chain:
        """The chain whose rates are the week's means. It reaches the states that the week does."""
        mean = self._chain_of(0)
        if not self.has_week:
            return mean
        totals: dict[str, Any] = dict.fromkeys(_AVERAGED, 0.0)
        for kind, share in enumerate(self.shares.tolist()):
            chain = self._chain_of(kind)
            for name in _AVERAGED:
                totals[name] += share * getattr(chain, name)
        layout = mean.layout._replace(repairmen=int(self.kinds.repairmen.max()))
        return mean._replace(layout=layout, **totals)

    @cached_property
    def rates(self) -> Rates:
        """The tables of the event loop."""
        fleet, mean, kinds = self.fleet, self.chain, len(self.shares)
        states = np.zeros((kinds + self.has_week, mean.layout.top + 1), _STATE)
        order = np.zeros((len(states), len(mean.extra_rates)), np.int64)
        for kind, row in enumerate(states):
            chain = self._chain_of(kind) if self.has_week and kind < kinds else mean
            _tabulate(chain, row)
            order[kind] = np.argsort(chain.extra_starts, kind="stable")
        states["is_unattended"] = mean.returns == 0
        states["waiting"][kinds:], states["renege_rate"][kinds:] = np.arange(states.shape[1]), 0

        shapes = fleet.failure.shape.scv, fleet.repair.shape.scv
        life = 1 / max(float(states["wear"].max()), float(states["warm_wear"].max()))
        repair = 1 / float(states["pace"].max()) if fleet.repair.has_repairmen else math.inf
        hazards = states["renege_rate"] + states["unit_shocks"] + states["system_shocks"]
        is_chancy = hazards.any() or (states["join_probability"] < 1).any()
        pauses = fleet.repair.at_shift_end == "pause"
        freezes = pauses and min(shapes) > 0 and not (len(mean.extra_rates) or hazards.any())
        if freezes:
            states["pace"][:kinds][self.kinds.repairmen == 0] = 0.0
        return Rates(
            layout=mean.layout._replace(cold_first=mean.layout.cold_first and fleet.stock.warm > 0),
            switch_failure_probability=mean.switch_failure_probability,
            pauses=pauses,
            freezes=freezes,
            takes_chances=bool(is_chancy or mean.switch_failure_probability),
            tie=_TIE * life if max(shapes) == 0 else 0.0,
            slack=_TIE * min(life, repair, self.length) if min(shapes) == 0 else 0.0,
            periods=self._periods(order[self._kind_of]),
            states=states,
            extra_order=order,
            extra_rates=mean.extra_rates,
        )

    def means(self, time_in: Floats, overtime: Floats | None = None) -> tuple[Means, Floats]:
        """Return the means, and each extra's share at work, from the time by kind and state."""
        if self.has_week or self.kinds.pay_factors[0] != 1:
            return weekly_means(self._rules, self._design, self.kinds, time_in, overtime)
        return means_of(self.chain, time_in[0] / (time_in.sum() or 1))

    def _chain_of(self, kind: int) -> Chain:
        on_duty, operating = int(self.kinds.repairmen[kind]), bool(self.kinds.operating[kind])
        return period_chain(self._rules, self._design, on_duty, operating)

    def _periods(self, orders: Integers) -> Any:
        week, periods = self.week, np.zeros(len(orders) + 1, _PERIOD)
        real = periods[:-1]
        real["duration"] = week.durations if self.has_week else math.inf
        real["operating"], real["repairmen"] = week.operating, week.repairmen
        real["kind"] = self._kind_of
        real["reorders_extras"] = (orders != np.roll(orders, 1, axis=0)).any(axis=1)
        operating = self.shares[self.kinds.operating].sum()
        periods[-1] = self.length, operating, len(self.shares), 0, False
        return periods


def _always(fleet: Fleet) -> Week:
    """Return the one period of a fleet with no week, without going through its minutes."""
    crew = np.array([fleet.repair.repairmen])
    return Week(np.zeros(1, np.int64), np.ones(1), np.ones(1, np.bool_), crew, np.ones(1))


def _tabulate(chain: Chain, row: Any) -> None:
    row["wear"][:-1], row["system_shocks"][:-1] = chain.failure_rate[:-1], chain.system_shock_rate
    row["unit_shocks"][: chain.layout.spares + 1] = chain.unit_shock_rate
    row["warm_wear"], row["join_probability"] = chain.warm_rate, chain.join_probability
    row["pace"], row["renege_rate"], row["waiting"] = chain.pace, chain.renege_rate, chain.waiting

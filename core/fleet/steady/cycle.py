"""A fleet's week as a cycle of chains, and the limits of what is solved exactly."""

import math

import numpy as np

from ... import machine_time
from ...errors import InvalidInputError, WorkLimitError
from ...kernels import Floats, Integers, kernel, total_of
from ...model.week import Week
from ...plans import checkpoint
from ..model.chain import Chain, layout_of, period_chain
from ..model.fleet import Fleet
from ..model.rules import Design, Rules
from .uniformization import (
    FULL_ACCURACY,
    Accuracy,
    Moves,
    can_move,
    carry,
    change,
    no_moves,
    pushes_itself_up,
    tabulate_moves,
)

MOST_UNITS = 20_000
MOST_TABLE_ENTRIES = 2_000_000
"""States times kinds of period."""
MOST_MOVES = 1e11
"""In one week, at the fastest rate of each period."""
WORK_LIMIT = 20_000_000_000
"""States times moves, over all the passes of one solution. It is counted, not timed."""

MOST_WEEKS = 1e4
"""Rounding and the floor can hide a weekly change of the tolerance over this."""

_LEAST_PASSES = 8
"""Work that leaves no room for this many passes is refused without waiting for the limit."""
_WORK_AT_ONCE = 200_000_000
_UPDATES_PER_CALL = 50_000
"""What Python adds to a pass, in state updates."""
_UNTIMED = np.empty((0, 0))


def check_week(fleet: Fleet, design: Design) -> None:
    """Refuse, at once, a week that the exact solvers cannot follow with this design's spares."""
    if not fleet.has_week:
        return
    if fleet.repair.at_shift_end == "finish" and fleet.repair.shifts:
        raise InvalidInputError(
            'repair.at_shift_end is "finish", which only simulation follows. '
            'Simulate this fleet, or use "pause" for an exact answer.',
            *("fleet", "repair", "at_shift_end"),
        )
    if (units := fleet.machines + design.warm_spares + design.cold_spares) > MOST_UNITS:
        raise WorkLimitError(
            f"The fleet has {units:,} units, past the limit of {MOST_UNITS:,} for an exact answer "
            "with operating_hours or repair.shifts. Simulate it, or leave out the hours.",
            "fleet",
        )


def plain_design(design: Design, week: Week | None) -> Design | None:
    """Return the design to solve with no week, or None if the chain changes during the week."""
    if week is None:
        return design
    crews = set(week.repairmen.tolist())
    is_constant = len(crews) == 1 and week.operating.all()
    return design._replace(repairmen=crews.pop()) if is_constant else None


class Cycle:
    """Carries distributions through one fleet's week, and counts the work.

    If `absorbing`, the states end with the first down state, which is never left.
    """

    def __init__(
        self,
        rules: Rules,
        design: Design,
        week: Week,
        absorbing: bool = False,
        accuracy: Accuracy = FULL_ACCURACY,
    ) -> None:
        machine_time.count(machine_time.WEEK_SOLUTION)
        self.kinds, self._kind_of = week.merged()
        """The week with like periods merged. A table of times has a row for each."""
        self.layout, self.absorbing = layout_of(rules, design), absorbing
        self.states = (self.layout.first_down if absorbing else self.layout.top) + 1
        self.alive = self.states - absorbing
        """The states before the absorbing one, if there is one."""
        self._ends = week.durations.cumsum()
        self.length = float(self._ends[-1])
        self.work = 0
        _check_entries(len(self.kinds.durations), self.states)
        self._moves, self.average, self.recoveries = _tabulate(
            rules, design, self.kinds, absorbing, accuracy
        )
        """`average` has the week's mean rates, and `recoveries` each kind's out of being down."""
        self._whole_week = _moving_periods(self._moves, self._kind_of, week.durations)
        _check_moves(float((self._moves.rates * self.kinds.durations).sum()))

    @property
    def accuracy(self) -> Accuracy:
        """How closely distributions are followed."""
        return self._moves.accuracy

    @accuracy.setter
    def accuracy(self, accuracy: Accuracy) -> None:
        self._moves = self._moves._replace(accuracy=accuracy)

    @property
    def may_have_regimes(self) -> bool:
        """Whether more failed units can ever speed their own rise, and so hold the fleet high."""
        return pushes_itself_up(self._moves)

    def no_time(self) -> Floats:
        """Return a table of the time spent in each kind of period and each state, all 0."""
        return np.zeros((len(self.kinds.durations), self.states))

    def carry(
        self, p: Floats, time_in: Floats = _UNTIMED, start: float = 0.0, stop: float = math.inf
    ) -> Floats:
        """Return what `p` at `start` has become by `stop`, or by the end of the week.

        The time spent on the way is added to `time_in`. Raises `WorkLimitError`.
        """
        is_plain_pass = time_in is _UNTIMED and start == 0 and stop == math.inf
        kinds, ends = self._whole_week if is_plain_pass else (self._kind_of, self._ends)
        p, stop, before = p.copy(), min(stop, ends[-1]), self.work
        while start < stop:
            start, work = carry(self._moves, kinds, ends, p, start, stop, time_in, _WORK_AT_ONCE)
            self.spend(work)
            if (self.work - before) * _LEAST_PASSES > WORK_LIMIT:
                raise too_much_work()
        return p

    def spend(self, work: int) -> None:
        """Count work, and raise `WorkLimitError` if it passes the limit."""
        checkpoint()
        machine_time.count((_UPDATES_PER_CALL + work) * machine_time.WEEK_UPDATE)
        self.work += work
        if self.work > WORK_LIMIT:
            raise too_much_work()

    def weeks_to_forget(self, p: Floats, restart: int = 0, restarting: float = 0.0) -> float:
        """Estimate how long an error lasts in `p`, a distribution at the start of the week.

        For each cut between states, the smaller mass beside it is divided by the flow across it.
        The result is large if rates are slow, or little passes between two likely ranges of states.
        `restarting` is the mass that goes down each week, and begins again in state `restart`.
        """
        flow, smallest = restarting / self.length, self.accuracy.smallest
        return _time_to_forget(self.average, p[: self.alive], restart, flow, smallest) / self.length

    def weeks_within_tolerance(self, before: Floats, after: Floats) -> float:
        """Return for how many weeks such a change may go on. 0 if it is too large to rely on."""
        tolerance, smallest, _ = self.accuracy
        weeks = tolerance / max(change(before, after, smallest), tolerance / MOST_WEEKS)
        return weeks if weeks >= 10 else 0.0


def too_much_work() -> WorkLimitError:
    """Make the error for a week that passes the work limit."""
    return WorkLimitError(
        f"Following this fleet through its week passes the work limit of {WORK_LIMIT:,} state "
        "updates. Check the units of its fastest rates. Otherwise simulate it, or leave out "
        "operating_hours and repair.shifts.",
        "fleet",
    )


def _check_entries(kinds: int, states: int) -> None:
    if kinds * states > MOST_TABLE_ENTRIES:
        raise WorkLimitError(
            f"The week has {kinds:,} kinds of period, which differ in crew, pay or whether the "
            f"machines run. At this fleet's size the limit is {MOST_TABLE_ENTRIES // states:,}. "
            "Give fewer shifts, or simulate it.",
            *("fleet", "repair", "shifts"),
        )


def _check_moves(moves: float) -> None:
    if moves > MOST_MOVES:
        raise WorkLimitError(
            f"At its fastest, this fleet would have {moves:.3g} failures and repairs in a week, "
            f"past the limit of {MOST_MOVES:g} with operating_hours or repair.shifts. "
            "Check the units of its rates.",
            "fleet",
        )


@kernel
def _tabulate(
    rules: Rules, design: Design, kinds: Week, absorbing: bool, accuracy: Accuracy
) -> tuple[Moves, Chain, Floats]:
    count, length = len(kinds.durations), total_of(kinds.durations)
    layout, q = layout_of(rules, design), rules.switch_failure_probability
    moves = no_moves(layout, q, absorbing, accuracy, count)
    flows, shock_rate, recoveries = np.zeros((3, layout.top + 1)), 0.0, np.empty(count)
    for kind in range(count):
        chain = period_chain(rules, design, kinds.repairmen[kind], kinds.operating[kind])
        tabulate_moves(chain, 1 / length, moves, kind)
        share, recoveries[kind] = kinds.durations[kind] / length, chain.returns[layout.first_down]
        shock_rate += share * chain.system_shock_rate
        for n in range(layout.top + 1):
            flows[0, n] += share * chain.machine_failures[n]
            flows[1, n] += share * chain.other_failures[n]
            flows[2, n] += share * chain.returns[n]
    none: Integers = np.empty(0, np.int64)
    unused = np.empty(0)  # Only what moves the chain is averaged.
    average = Chain(
        layout, q, 0.0, 0.0, shock_rate, none, unused, unused, unused, unused, unused, unused,
        flows[0], flows[1], unused, flows[2],
    )  # fmt: skip
    return moves, average, recoveries


@kernel
def _moving_periods(moves: Moves, kinds: Integers, durations: Floats) -> tuple[Integers, Floats]:
    """Drop the periods in which nothing happens, and join like ones. Return kinds and ends."""
    moving, ends = np.empty(len(kinds), np.int64), np.empty(len(kinds))
    count, time = 0, 0.0
    for period, kind in enumerate(kinds):
        if can_move(moves, kind) or (count == 0 and period == len(kinds) - 1):
            time += durations[period]
            count += count == 0 or moving[count - 1] != kind
            moving[count - 1], ends[count - 1] = kind, time
    return moving[:count], ends[:count]


@kernel
def _time_to_forget(
    average: Chain, p: Floats, restart: int, restarting: float, smallest: float
) -> float:
    """Steps cross cuts one after another, so their times add up. A jump crosses many at once."""
    above = np.zeros(len(p))
    for n in range(len(p) - 1, 0, -1):
        above[n - 1] = above[n] + p[n]
    by_steps = by_jumps = below = 0.0
    for n in range(len(p) - 1):
        below += p[n]
        mass = min(below, above[n])
        rising = p[n] * (average.machine_failures[n] + average.other_failures[n])
        steps = max(rising, p[n + 1] * average.returns[n + 1])
        jumps = below * average.system_shock_rate + (restarting if n >= restart else 0.0)
        if mass > smallest and steps > jumps * len(p):
            by_steps += mass / steps
        elif mass > smallest:
            by_jumps = max(by_jumps, mass / jumps)
    return by_steps + by_jumps

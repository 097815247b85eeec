"""One independent long run: a random start, a warm-up that is discarded, and the rest's totals.

This is the method of replication and deletion (Law, Simulation Modeling and Analysis, 2015).
"""

import math

import numpy as np

from ...kernels import Floats, dot, total_of
from ...montecarlo.draws import Supply, remainders, times_of
from ...plans import checkpoint
from ..model.chain import Chain, on_shelf, operating, warm_on_shelf
from .events import advance
from .periods import Periods
from .world import (
    COUNTS,
    MOST_CHANCES_PER_EVENT,
    SLICE,
    Supplies,
    Tally,
    World,
    begin,
    new_tally,
    new_world,
    rewind_timers,
)

_FEWEST_AT_ONCE = 1_024
"""The supplies are refilled once they may not last for this many events."""

OPERATING_AVERAGES = (
    *("availability", "unavailability", "short_probability"),
    *("mean_operating", "operating_share", "mean_shortage"),
)
TIME_AVERAGES = (
    *("machine_availability", "mean_failed", "failed_variance", "mean_waiting"),
    *("mean_warm_spares", "mean_cold_spares", "mean_busy_repairmen", "mean_idle_repairmen"),
    *("mean_busy_extra_repairmen", "all_busy_probability", "warm_spares", "cold_spares"),
    *("full_fleet_machines", "running_machines", "missing_machines", "downtime"),
    *("paid_idle_repairmen", "paid_busy_repairmen"),
)
"""The fields of `Means` that hold for any shape of times. Those about arrivals do not."""

COLUMNS = (
    *("events", "from_empty", "early_time", "early_failed", "early_short"),
    *("time", "operating_time", "duty_time", "up_time", "down_time", "short_time"),
    *OPERATING_AVERAGES,
    *TIME_AVERAGES,
    *COUNTS,
)
"""What a run reports, followed by a column for each extra repairman.

The early ones are of the last part of the warm-up. Averages come times the time they are over.
"""


class Simulator:
    """Makes long runs of one fleet from one stream of random numbers."""

    def __init__(self, periods: Periods, week_events: int, rng: np.random.Generator) -> None:
        self._periods, self._week_events, self._rng = periods, week_events, rng
        self._lifetimes = times_of(periods.fleet.failure.shape, rng)
        self._repair_times = times_of(periods.fleet.repair.shape, rng)
        top = periods.chain.layout.top
        self._supplies = Supplies(
            lives=Supply(self._lifetimes.whole, SLICE),
            works=Supply(self._repair_times.whole, SLICE + top),
            chances=Supply(rng.random, MOST_CHANCES_PER_EVENT * SLICE + top),
        )

    def run(self, start: Floats | None, warm_up: int, measured: int) -> list[float]:
        """Return the `COLUMNS` of a run. Its first state is drawn from `start`, or else is 0."""
        rng, top = self._rng, self._periods.chain.layout.top
        world = self._new_world(0 if start is None else int(rng.choice(len(start), p=start)))
        warm_up = staggered(warm_up, top, rng)
        run = Run(self._periods, world, self._supplies, self._week_events)
        run.watch(warm_up // 2)
        return run.row(warm_up - warm_up // 2, measured, from_empty=start is None)

    def _new_world(self, failed: int) -> World:
        """Catch the fleet at a random moment: all that wears or is being repaired is part-way."""
        rates, rng, lifetimes = self._periods.rates, self._rng, self._lifetimes
        layout, on_duty = rates.layout, int(self._periods.week.repairmen[0])
        warm_spares = warm_on_shelf(layout, failed)
        cold = lifetimes.whole(on_shelf(layout, failed) - warm_spares)
        under_way = remainders(self._repair_times, rng, min(failed, on_duty))
        running = remainders(lifetimes, rng, operating(layout, failed))
        checkpoint()
        warm, world = remainders(lifetimes, rng, warm_spares), new_world(rates, self._supplies)
        begin(rates, world, failed, running, warm, cold, under_way, rng.exponential())
        return world


def staggered(warm_up: int, units: int, rng: np.random.Generator) -> int:
    """Shorten a warm-up at random. Regular times make a fleet cycle, and measuring must not always
    begin at the same point of the cycle."""
    return warm_up - int(rng.integers(min(warm_up // 4, 16 * units) + 1))


class Run:
    """A world that has begun, with its supplies.

    A week is only ever measured whole, for which the last `week_events` of a stretch are kept.
    """

    def __init__(
        self, periods: Periods, world: World, supplies: Supplies, week_events: int
    ) -> None:
        self._periods, self._world, self._supplies = periods, world, supplies
        self._week_events, self._events = week_events, 0

    def row(self, warm_up: int, measured: int, *, from_empty: bool) -> list[float]:
        """Run on for at most this many events, and return the `COLUMNS`."""
        chain, shares = self._periods.chain, self._periods.shares
        early, tally = self.watch(warm_up), self.watch(measured)
        counts = tally.totals.item()[: len(COUNTS)]
        if _is_final(chain, last := int(self._world.now["failed"])):
            # The rest is for ever. Each such run weighs the same, in whichever state it is stuck.
            early = tally = new_tally(self._periods.rates)
            tally.time_in[: len(shares), last] = measured * shares
            running = (last < chain.layout.top) * operating(chain.layout, last)
            balks = running * chain.failure_rate[last] * measured
            counts = [balks if name == "balks" else 0 for name in COUNTS]
        in_state = early.time_in.sum(axis=0)
        averages, extra_busy = self._averages(tally)
        row = [
            *(self._events, from_empty, total_of(in_state)),
            dot(in_state, np.arange(len(in_state), dtype=np.float64)),
            total_of(in_state[chain.layout.spares + 1 :]),
            *averages,
            *counts,
            *extra_busy,
        ]
        return list(map(float, row))

    def _averages(self, tally: Tally) -> tuple[list[float], Floats]:
        """Return the columns from `time` to the last average, and the extras' times at work."""
        periods, layout = self._periods, self._periods.chain.layout
        kinds = len(periods.shares)
        time_in = tally.time_in[:kinds]
        if periods.has_week and total_of(tally.time_in[kinds]):  # Weeks with no event.
            time_in = time_in + np.outer(periods.shares, tally.time_in[kinds])
        time, in_kind = float(time_in.sum()), time_in.sum(axis=1)
        operating_time = float(in_kind[periods.kinds.operating].sum())
        overtime = None if periods.rates.pauses else tally.overtime[:kinds]
        means, extra_busy = periods.means(time_in, overtime)
        found = {name: time and time * getattr(means, name) for name in TIME_AVERAGES}
        extra_busy = time * extra_busy if time else np.zeros(len(extra_busy))
        if overtime is not None and overtime.any():
            extra_busy = np.maximum(extra_busy - tally.displaced, 0)
            found["mean_waiting"] = tally.totals["waiting_time"]
            found["mean_busy_extra_repairmen"] = extra_busy.sum()

        p, down = time_in.sum(axis=0) / (time or 1), layout.first_down
        spans = p[:down], p[down:], p[layout.spares + 1 :]
        return [
            *(time, operating_time, (in_kind * periods.kinds.repairmen).sum()),
            *(time * min(total_of(span), 1.0) for span in spans),
            *(operating_time and operating_time * getattr(means, n) for n in OPERATING_AVERAGES),
            *found.values(),
        ], extra_busy

    def watch(self, events: int) -> Tally:
        """Let up to `events` happen, and with a week, stop at the end of a whole number of them."""
        tally, kept = new_tally(self._periods.rates), min(self._week_events, events // 2)
        self._advance(tally, events - kept, math.inf)
        if kept:
            week = self._periods.length
            self._advance(tally, kept, math.ceil(tally.totals["time"] / week) * week)
        return tally

    def _advance(self, tally: Tally, events: int, until: float) -> None:
        rates, world, supplies = self._periods.rates, self._world, self._supplies
        while events:
            count = min(events, supplies.events(rates))
            if count < min(events, _FEWEST_AT_ONCE):
                checkpoint()
                for supply in supplies:
                    supply.refill()
                rewind_timers(world)
                continue
            done, has_stopped = advance(rates, world, tally, count, until, False)
            self._events, events = self._events + done, 0 if has_stopped else events - count


def _is_final(chain: Chain, n: int) -> bool:
    """Tell whether state `n` is never left."""
    rising = chain.machine_failures[n] + chain.other_failures[n] + chain.system_shock_rate
    return bool(chain.returns[n] == 0 and (n == chain.layout.top or rising == 0))

"""One independent run: a random start, a warm-up that is discarded, and the totals of the rest."""

from typing import Any

import numpy as np

from ..kernels import Floats
from ..model.chain import Chain, on_shelf, operating, warm_on_shelf
from ..model.fleet import Fleet
from ..model.means import means_of
from ..plans import checkpoint
from .draws import Supply, remainders, times_of
from .events import COUNTS, MOST_CHANCES_PER_EVENT, NOW, World, advance
from .shelf import new_shelf
from .shop import new_shop
from .timers import new_timer, rewind

TIME_AVERAGES = (
    *("availability", "unavailability", "short_probability", "machine_availability"),
    *("mean_failed", "failed_variance", "mean_waiting", "mean_operating", "mean_shortage"),
    *("mean_warm_spares", "mean_cold_spares", "mean_busy_repairmen", "mean_idle_repairmen"),
    *("mean_busy_extra_repairmen", "all_busy_probability"),
    *("operating_share", "full_fleet_machines", "warm_spares", "cold_spares"),
)
"""The fields of `Means` that hold for any shape of times. Those about arrivals do not."""

COLUMNS = (
    *("events", "from_empty", "time"),
    *("early_time", "early_failed", "early_short"),  # Over the second half of the warm-up.
    *TIME_AVERAGES,
    *(COUNTS.names or ()),
)
"""What a run reports, followed by a column for each extra repairman. Averages come times `time`."""

_SLICE = 1 << 15
"""The events between two checkpoints."""

_TIE = 1e-9
"""A share of a life that is above the rounding error of a slice. Only fixed times can tie."""


class Simulator:
    """Makes runs of one fleet from one stream of random numbers."""

    def __init__(self, fleet: Fleet, chain: Chain, rng: np.random.Generator) -> None:
        self._chain, self._rng = chain, rng
        self._lifetimes = times_of(fleet.failure.shape, rng)
        self._repair_times = times_of(fleet.repair.shape, rng)
        fixed = fleet.failure.shape.scv == fleet.repair.shape.scv == 0
        self._tie = fixed * _TIE / max(float(chain.failure_rate.max()), chain.warm_rate)
        top = chain.layout.top
        self._lives = Supply(self._lifetimes.whole, _SLICE)
        self._works = Supply(self._repair_times.whole, _SLICE + top)
        self._chances = Supply(rng.random, MOST_CHANCES_PER_EVENT * _SLICE + top)

    def run(self, start: Floats | None, warm_up: int, measured: int) -> list[float]:
        """Return the `COLUMNS` of a run. Its first state is drawn from `start`, or else is 0."""
        chain = self._chain
        world = self._new_world(0 if start is None else self._rng.choice(len(start), p=start))
        # Regular times make a fleet cycle. Measuring must not always begin at the same point of it.
        warm_up -= int(self._rng.integers(min(warm_up // 4, 16 * chain.layout.top) + 1))
        first, _, _ = self._watch(world, warm_up // 2)
        second, early, _ = self._watch(world, warm_up - warm_up // 2)
        third, time_in, counts = self._watch(world, measured)

        flows = dict(zip(COUNTS.names or (), counts.tolist(), strict=True))
        if _is_final(chain, last := int(world.now["failed"])):
            # The rest is for ever. Each such run weighs the same, in whichever state it is stuck.
            time_in[:] = 0
            time_in[last], early = measured, time_in
            balks = (last < chain.layout.top) * operating(chain.layout, last)
            flows = dict.fromkeys(flows, 0) | {"balks": balks * chain.failure_rate[last] * measured}
        time, early_time = time_in.sum(), early.sum()
        means, extra_busy = means_of(chain, time_in / (time or 1))
        row = [
            *(first + second + third, start is None, time),
            *(early_time, (early * np.arange(len(early))).sum()),
            early[chain.layout.spares + 1 :].sum(),
            *(time * getattr(means, name) for name in TIME_AVERAGES),
            *flows.values(),
            *(time * extra_busy),
        ]
        return [float(number) for number in row]

    def _new_world(self, failed: int) -> World:
        """Catch the fleet at a random moment: all that wears or is being repaired is part-way."""
        layout, rng, lifetimes = self._chain.layout, self._rng, self._lifetimes
        warm = warm_on_shelf(layout, failed)
        cold_lives = lifetimes.whole(on_shelf(layout, failed) - warm)
        under_way = remainders(self._repair_times, rng, min(failed, layout.repairmen))
        running = remainders(lifetimes, rng, operating(layout, failed))
        checkpoint()
        return World(
            machines=new_timer(layout.machines, running),
            shelf=new_shelf(layout, failed, remainders(lifetimes, rng, warm), cold_lives),
            shop=new_shop(self._chain, under_way, self._works.numbers),
            lives=self._lives.numbers,
            chances=self._chances.numbers,
            tie=self._tie,
            now=np.array([(failed, rng.exponential())], NOW)[0],
        )

    def _watch(self, world: World, events: int) -> tuple[int, Floats, Any]:
        """Return how many of `events` happened, the time spent in each state, and the counts."""
        done, time_in, counts = 0, np.zeros(self._chain.layout.top + 1), np.zeros(1, COUNTS)[0]
        for start in range(0, events, _SLICE):
            checkpoint()
            done += advance(self._chain, world, min(_SLICE, events - start), time_in, counts)
            for supply in (self._lives, self._works, self._chances):
                supply.refill()
            for timer in (world.machines, world.shelf.wear, world.shop.crew, world.shop.extras):
                rewind(timer)
            if done <= start:
                break
        return done, time_in, counts


def _is_final(chain: Chain, n: int) -> bool:
    """Tell whether state `n` is never left."""
    rising = chain.machine_failures[n] + chain.other_failures[n] + chain.system_shock_rate
    return bool(chain.returns[n] == 0 and (n == chain.layout.top or rising == 0))

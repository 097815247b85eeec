"""The parts of a simulation that begin at a known start: `points` and `mttf`, in rounds."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import WorkLimitError
from ...montecarlo.run_control import FIRST_ROUND, LONGEST_WARM_UP, OVERSHOOT
from ...plans import Json, Step
from ..steady.mttf import time_to_failure
from .curves import curve_batch, points_of, runs_needed
from .forecast import Forecast, events_until
from .inputs import Simulation
from .mttf import estimate_mttf, outage_batch
from .notices import FEW_OUTAGES
from .paths import RunSpec
from .periods import Periods
from .results import SimulatedPoint
from .rounds import batches_of, step_events

_FEWEST_RUNS = 30
_LONGEST_RUN = 10_000_000
"""A run cannot be divided between steps, so this bounds the time of a step."""


class CurvePart:
    """The steps that measure `points`. It refuses times that are too far off to simulate."""

    def __init__(self, asked: Simulation, periods: Periods) -> None:
        self._asked, self._periods = asked, periods
        times, self._order = np.unique(asked.report_times(), return_inverse=True)
        self._spec = RunSpec(asked.initial_failed, times, False)
        self._needed = max(runs_needed(asked.precision), _FEWEST_RUNS)
        self._run_events = periods.fleet.units + len(times) + events_until(periods, times[-1])
        self._check_run_events()
        self._reserve = int(4 * self._run_events) + 200
        """A run starts only with this many events left, so that hardly any is cut off."""

    @property
    def events(self) -> float:
        """A rough estimate of the work."""
        return self._needed * self._run_events

    def next_steps(self, outputs: Sequence[Json], allowed: int) -> list[Step]:
        """Return the next round within `allowed` events, which is empty once the work is done."""
        runs, least = sum(output["runs"] for output in outputs), 4 * self._reserve
        if runs >= self._needed or (outputs and allowed < least):
            return []
        step = step_events(self._periods.fleet)
        if runs:
            each = sum(output["size"] for output in outputs) / runs
            wanted = 1.02 * each * (self._needed - runs)
        else:
            wanted = min(self.events / 2, step) * 2 ** len(outputs)
        return batches_of(wanted, allowed, least, step, len(outputs))

    def run(self, instruction: Json) -> Json:
        """Make one batch of runs."""
        asked, number, events = self._asked, instruction["number"], instruction["size"]
        ages, reserve = asked.initial_ages, self._reserve
        return curve_batch(self._periods, self._spec, ages, asked.seed, number, events, reserve)

    def is_precise(self, outputs: Sequence[Json]) -> bool:
        """Tell whether `precision` was reached."""
        return bool(sum(output["runs"] for output in outputs) >= self._needed)

    def points(self, outputs: Sequence[Json]) -> list[SimulatedPoint]:
        """Return the points in the order asked for."""
        if sum(output["runs"] for output in outputs) < 2:
            raise WorkLimitError(
                f"max_events is {self._asked.max_events:,}, too few to reach the last time twice. "
                "Raise it, or ask for earlier times.",
                "max_events",
            )
        points = points_of(outputs, self._spec.times, self._periods.fleet.machines)
        return [points[index] for index in self._order.tolist()]

    def _check_run_events(self) -> None:
        asked, each = self._asked, self._run_events
        claim = f"One run to time {self._spec.times[-1]:g} takes about {each:,.3g} events"
        if each > _LONGEST_RUN:
            raise WorkLimitError(
                f"{claim}, past the limit of {_LONGEST_RUN:,}. Ask for earlier times.",
                "times" if asked.times else "horizon",
            )
        enough = asked.parts * (math.ceil(_FEWEST_RUNS * each) + 1_000)
        if asked.max_events < enough:
            raise WorkLimitError(
                f"{claim}, so max_events is too small for the {_FEWEST_RUNS} runs that points "
                f"need. Raise it to {enough:,} or more, or ask for earlier times.",
                "max_events",
            )


class MttfPart:
    """The steps that measure `mttf`."""

    def __init__(self, asked: Simulation, periods: Periods, forecast: Forecast) -> None:
        self._asked, self._periods = asked, periods
        self._warm_up = min(forecast.warm_up, LONGEST_WARM_UP // 4) + periods.fleet.units

    @property
    def events(self) -> float:
        """A rough estimate of the work, from the same fleet with exponential times."""
        mantissa, exponent = time_to_failure(self._periods.chain, self._asked.initial_failed)
        if mantissa in (0, math.inf):
            return 0
        each = events_until(self._periods, math.ldexp(mantissa, min(exponent, 64)))
        runs = min(2 / self._asked.precision, 1e6) ** 2
        return max(runs * (each + self._periods.fleet.units), FIRST_ROUND)

    def next_steps(self, outputs: Sequence[Json], allowed: int) -> list[Step]:
        """Return the next round within `allowed` events, which is empty once the work is done."""
        wanted, least = float(FIRST_ROUND), 8 * self._warm_up
        if outputs:
            spent = sum(output["size"] for output in outputs)
            if (shortfall := self._shortfall(outputs)) <= 1 or allowed < max(least, spent / 100):
                return []
            wanted = spent * max(OVERSHOOT**0.5 * min(shortfall, 4) ** 2 - 1, 0.5)
        return batches_of(wanted, allowed, least, step_events(self._periods.fleet), len(outputs))

    def run(self, instruction: Json) -> Json:
        """Make one batch of runs."""
        asked, number, events = self._asked, instruction["number"], instruction["size"]
        start = asked.initial_failed, asked.initial_ages
        return outage_batch(self._periods, *start, self._warm_up, asked.seed, number, events)

    def is_precise(self, outputs: Sequence[Json]) -> bool:
        """Tell whether `precision` was reached."""
        return self._shortfall(outputs) <= 1

    def _shortfall(self, outputs: Sequence[Json]) -> float:
        """Return the factor by which the half-width must still shrink."""
        mttf = estimate_mttf(outputs)
        if mttf.value in (0, math.inf):
            return 0.0
        if mttf.outages < FEW_OUTAGES:
            return math.inf
        return mttf.half_width / mttf.value / self._asked.precision

"""The chance that a design meets its targets at the true rates, by nested simulation.

Each rate with a `sample_size` is the stated one times a gamma factor of mean 1, as for one fleet. A
scenario is one draw of all the factors, from a Sobol sequence, and gets one run. A run's own noise
would spread the scenarios too widely, so they are drawn towards their mean by as much as that noise
adds to their variance (Louis, 1984). Runs at the stated rates measure the noise.
"""

import math

import numpy as np

from ...fleet.uncertainty.factors import SMALLEST_FACTOR
from ...kernels import Floats
from ...plans import Json
from ..arrays import SiteArrays, SiteDesign
from ..simulation import Runs, RunTimes, SiteSimulator
from .goal import Goal, SiteCandidate, as_lists
from .short_runs import losses_by_run, short_runs_of
from .tasks import Rounds, Tasks

_SCENARIOS_PER_TASK = 64
_FEWEST, _USUAL, _MOST = 256, 512, 4_096
"""Scenarios for a plan whose assurance is only reported, and for one that it decides."""
_FAILING = 10
"""The scenarios that may miss their targets at a high `confidence`, at least."""
_AS_GOOD_AS_KNOWN = 1e12
_LARGEST_FACTOR = 20
"""Of a failure rate. It bounds the events of a run."""


def scenario_count(goal: Goal) -> int:
    """Return how many scenarios a plan's assurance rests on."""
    confidence = goal.question.confidence
    wanted = min(max(_FAILING / (1 - confidence), _USUAL), _MOST) if confidence else _FEWEST
    return 1 << math.ceil(math.log2(wanted))


def assurance_rounds(goal: Goal, design: SiteDesign, later: float) -> Rounds[float]:
    """Find a design's assurance."""
    shared, count = {"kind": "scenarios", "design": as_lists(design)}, scenario_count(goal)
    instructions = [shared | {"first": first} for first in range(0, count, _SCENARIOS_PER_TASK)]
    outputs = yield Tasks(instructions, assurance_seconds(goal), later)
    drawn, stated = (np.concatenate(tables) for tables in zip(*outputs, strict=True))
    return assurance_of(goal, drawn, stated)


def assurance_seconds(goal: Goal) -> float:
    """Estimate the time of `assurance_rounds`."""
    return 1.25 * scenario_count(goal) * short_runs_of(goal).seconds_each


def run_scenarios(goal: Goal, design: SiteDesign, first: int) -> Json:
    """Do a task of `assurance_rounds`: some scenarios, and fewer runs at the stated rates."""
    length, numbers = short_runs_of(goal).length, range(first, first + _SCENARIOS_PER_TASK)
    simulator = SiteSimulator(goal.arrays, design)
    stated = [simulator.run(length, goal.question.seed, number) for number in numbers[::4]]
    drawn = scenario_runs(goal, design, length, numbers)
    return [targeted(goal, design, Runs.of(each)).tolist() for each in (drawn, stated)]


def scenario_runs(
    goal: Goal, design: SiteDesign, length: RunTimes, numbers: range, *, by_shortfall: bool = False
) -> list[dict[str, Floats]]:
    """Make the run of each of these scenarios."""
    return [
        SiteSimulator(arrays, design, by_shortfall=by_shortfall).run(
            length, goal.question.seed, number
        )
        for number, arrays in zip(numbers, _scenarios(goal, numbers), strict=True)
    ]


def targeted(goal: Goal, design: SiteDesign, runs: Runs) -> Floats:
    """Return, for each run, the measures that have a target."""
    candidates = (SiteCandidate(design, losses) for losses in losses_by_run(goal, runs))
    return np.array([goal.measures(each)[goal.targeted] for each in candidates])


def assurance_of(goal: Goal, drawn: Floats, stated: Floats) -> float:
    """Return the share of the scenarios that meet all targets. Both tables are `targeted`."""
    roots = np.sqrt(drawn)  # A sum of rare losses has a variance in proportion to its mean.
    mean, variance = roots.mean(axis=0), roots.var(axis=0)
    noise = np.minimum(np.sqrt(stated).var(axis=0, ddof=1), variance)
    kept = np.sqrt(1 - noise / np.maximum(variance, 1e-300))
    losses = (mean + kept * (roots - mean)) ** 2 + noise
    return float((losses <= goal.limits[goal.targeted]).all(axis=1).mean())


def _scenarios(goal: Goal, numbers: range) -> list[SiteArrays]:
    from scipy.special import gammaincinv
    from scipy.stats import qmc

    arrays, fleets = goal.arrays, [each for each in goal.question.site.fleets if each.has_own_jobs]
    shapes = np.array(
        [
            min(block.sample_size / max(block.shape.scv, 1e-100), _AS_GOOD_AS_KNOWN)
            if block and block.sample_size
            else _AS_GOOD_AS_KNOWN
            for fleet in fleets
            for block in (fleet.failure, fleet.repair)
        ]
    )
    sequence = qmc.Sobol(len(shapes), rng=goal.question.seed)
    chances = sequence.random_base2(math.ceil(math.log2(numbers.stop)))[numbers]
    factors = np.ones((len(numbers), len(arrays.crew), 2))
    drawn = np.maximum(gammaincinv(shapes, chances) / shapes, SMALLEST_FACTOR)
    factors[:, arrays.stocked :] = drawn.reshape(len(numbers), len(fleets), 2)
    return [
        arrays._replace(
            failure_rates=arrays.failure_rates * np.minimum(each[:, :1], _LARGEST_FACTOR),
            repair_time=arrays.repair_time / each[:, 1],
        )
        for each in factors
    ]

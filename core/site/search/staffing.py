"""The repairmen and spare machines, by a pattern search (Hooke and Jeeves, 1961).

A staffing is one list: each crew's repairmen, then each fleet's spare machines.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernels import Integers
from ..arrays import NO_CREW, Design, full_demand, overloaded, weekly_mean, workloads
from .goal import Goal, Rank, Trial

Staffing: TypeAlias = tuple[int, ...]

_MOST_FOR_PAIRS = 6
"""With more numbers than this to decide, two are never changed at once to get out of a corner."""


class Tried(NamedTuple):
    """A staffing's best design, as the approximation has it."""

    trial: Trial
    rank: Rank
    parent: Staffing
    """The staffing from which the search came to it."""


def staffing_of(design: Design) -> Staffing:
    """Return a design's staffing."""
    return (*design.repairmen.tolist(), *design.spare_machines.tolist())


def staffed(design: Design, staffing: Staffing) -> Design:
    """Return a design with another staffing."""
    numbers = np.array(staffing, np.int64)
    return Design(design.spares, *np.split(numbers, [len(design.repairmen)]))


def first_design(goal: Goal) -> Design:
    """Guess: the square-root rule for the crews, and a spare for each unit that is usually away."""
    arrays, repairmen = goal.arrays, goal.given.repairmen
    week, demand = arrays.week, full_demand(arrays)
    if goal.question.decides_repairmen:
        work, each = workloads(arrays, demand), weekly_mean(week, week.open_shifts)
        wanted = work + 0.5 * np.sqrt(work * each) - weekly_mean(week, week.fixed_on_duty)
        guess = np.floor(wanted / np.where(each > 0, each, 1) + 1).clip(0) * (work > 0)
        repairmen = np.where(each > 0, guess.astype(np.int64), repairmen)
    kept = 1 - arrays.scrap_probability
    on_duty = weekly_mean(week, week.open_shifts + week.fixed_on_duty > 0)
    duty = np.where(arrays.crew == NO_CREW, 1, np.append(on_duty, 1)[arrays.crew].clip(0.01))
    trip = arrays.transit_time + arrays.repair_time / duty
    away = np.minimum(demand * (kept * trip + (1 - kept) * arrays.lead_time), 1e9)
    spares = np.clip(np.rint(away + np.sqrt(away)).astype(np.int64), goal.fewest, goal.most)
    return Design(spares, repairmen, goal.fewest_machines)


def next_staffings(goal: Goal, tried: Mapping[Staffing, Tried]) -> list[Staffing]:
    """Return the untried staffings round the best so far, which are none once it is done."""
    best = min(tried, key=lambda staffing: tried[staffing].rank)
    design, free = tried[best].trial.design, decided(goal)
    fewest = np.append(0 * design.repairmen, goal.fewest_machines)
    units = np.eye(len(best), dtype=np.int64)[free]
    singles = [*units, *-units, *_leaps(goal, tried, best)]
    pairs = [
        one * signs[0] + other * signs[1]
        for one, other in combinations(units if len(free) <= _MOST_FOR_PAIRS else (), 2)
        for signs in product((1, -1), repeat=2)
    ]
    for moves in singles, pairs:
        staffings = dict.fromkeys(tuple((best + move).tolist()) for move in moves)
        if untried := [
            each
            for each in staffings
            if each not in tried
            and (np.array(each) >= fewest).all()
            and not overloaded(goal.arrays, staffed(design, each).repairmen).any()
        ]:
            return untried
    return []


def decided(goal: Goal) -> list[int]:
    """Return the places in a staffing that the search decides, and that make a difference."""
    arrays, search = goal.arrays, goal.question.search
    crews = arrays.week.open_shifts.any(axis=0) & (workloads(arrays, full_demand(arrays)) > 0)
    fleets = arrays.failure_rates.any(axis=0)
    free = np.append(crews & goal.question.decides_repairmen, fleets & search.spare_machines)
    return [int(place) for place in np.flatnonzero(free)]


def _leaps(goal: Goal, tried: Mapping[Staffing, Tried], best: Staffing) -> Iterator[Integers]:
    """Go on the way that led to the best, and make at once all the moves that helped."""
    parent, (design, losses) = tried[best].parent, tried[best].trial
    if parent != best:
        yield 2 * np.subtract(best, parent)
        helped = [
            np.subtract(each, parent)
            for each, (_, rank, origin) in tried.items()
            if origin == parent and rank < tried[parent].rank
        ]
        yield parent + np.sign(np.sum(helped, axis=0)) - best
    if goal.question.search.spare_machines and tried[best].rank.misses:
        # A fleet that is always short shows no gain from one more spare machine.
        yield np.append(0 * design.repairmen, list(map(math.floor, losses.missing)))

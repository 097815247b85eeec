"""The repairmen and spare machines, by a pattern search (Hooke and Jeeves, 1961).

A staffing is one list: each crew's repairmen, then each fleet's spare machines.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernels import Floats, Integers
from ..arrays import (
    NO_CREW,
    SiteDesign,
    can_go_down,
    capacity_of,
    excess_work,
    full_demand,
    has_work,
    overloaded,
    planned_workloads,
    weekly_mean,
    workloads,
)
from ..prices import breakdown
from .goal import Goal, Rank, SiteCandidate

Staffing: TypeAlias = tuple[int, ...]

_MOST_FOR_PAIRS = 6
"""With more numbers than this to decide, two are never changed at once to get out of a corner."""


class Tried(NamedTuple):
    """A staffing's best design, and how it ranks."""

    candidate: SiteCandidate
    rank: Rank
    parent: Staffing
    """The staffing from which the search came to it."""


def staffing_of(design: SiteDesign) -> Staffing:
    """Return a design's staffing."""
    return (*design.repairmen.tolist(), *design.spare_machines.tolist())


def staffed(design: SiteDesign, staffing: Staffing) -> SiteDesign:
    """Return a design with another staffing."""
    numbers = np.array(staffing, np.int64)
    return SiteDesign(design.spares, *np.split(numbers, [len(design.repairmen)]))


def first_design(goal: Goal) -> SiteDesign:
    """Guess: the square-root rule for the crews, and a spare for each unit that is usually away."""
    arrays, repairmen, machines = goal.arrays, goal.given.repairmen, goal.fewest_machines
    week, demand = arrays.week, full_demand(arrays)
    if goal.question.decides_repairmen:
        work = workloads(arrays, demand) + planned_workloads(arrays, machines)
        fixed = capacity_of(arrays, 0 * repairmen)
        each = weekly_mean(week, week.open_shifts) * (1 - arrays.absence)
        wanted = work + 0.5 * np.sqrt(work * each) - fixed
        guess = np.floor(wanted / np.where(each > 0, each, 1) + 1).clip(0) * (work > 0)
        repairmen = np.where(each > 0, guess.astype(np.int64), repairmen)
    kept = 1 - arrays.scrap_probability
    on_duty = weekly_mean(week, week.open_shifts + week.fixed_on_duty > 0)
    duty = np.where(arrays.crew == NO_CREW, 1, np.append(on_duty, 1)[arrays.crew].clip(0.01))
    trip = arrays.transit_time + arrays.repair_time / duty
    away = np.minimum(demand * (kept * trip + (1 - kept) * arrays.lead_time), 1e9)
    spares = np.clip(np.rint(away + np.sqrt(away)).astype(np.int64), goal.fewest, goal.most)
    return SiteDesign(spares, repairmen, machines)


def next_staffings(goal: Goal, tried: Mapping[Staffing, Tried]) -> list[Staffing]:
    """Return the untried staffings round the best so far, which are none once it is done."""
    (design, losses), rank, _ = min(tried.values(), key=lambda each: each.rank)
    fewest = np.append(0 * design.repairmen, goal.fewest_machines)

    def is_allowed(staffing: Staffing) -> bool:
        other = staffed(design, staffing)
        if not (staffing >= fewest).all() or overloaded(goal.arrays, other).any():
            return False
        return rank.misses or not _must_lose(goal, other, rank.objective)

    # A fleet that is always short shows no gain from one more spare machine.
    refill = np.append(0 * design.repairmen, losses.missing.astype(np.int64))
    is_short = goal.question.search.spare_machines and rank.misses
    moves = untried_moves(tried, decided(goal), is_allowed, [refill] * is_short)
    return moves or untried_moves(tried, [], is_allowed, list(_trades(goal, design, losses.down)))


def _trades(goal: Goal, design: SiteDesign, down: Floats) -> Iterator[Integers]:
    """Trade one repairman for just under his pay in spare machines, and the other way round.

    He may be worth several, so that no change of one machine at a time leads there.
    """
    prices, crews, machines = goal.prices, len(design.repairmen), goal.arrays.machines
    is_free = np.isin(np.arange(crews + len(machines)), decided(goal))
    weights = np.sqrt(down) * is_free[crews:]
    if each := prices.holding * (prices.spare_machine @ weights):
        for crew, change in product(np.flatnonzero(is_free[:crews]), (1, -1)):
            more = np.floor(-change * prices.repairman[crew] * weights / each * (1 - 1e-9))
            more = more.clip(goal.fewest_machines - design.spare_machines, machines)
            yield np.append(change * (np.arange(crews) == crew), more.astype(np.int64))


def _must_lose(goal: Goal, design: SiteDesign, to_beat: float) -> bool:
    """Tell whether a staffing misses a target or costs too much, whatever spares it has.

    A swamped crew keeps so many machines out of service that the rest bring no more work than it
    can do. Such a staffing is the slowest to work out, since all its spares end up in its queue.
    """
    arrays, machines, prices = goal.arrays, goal.arrays.machines, goal.prices
    excess, operating = excess_work(arrays, design), weekly_mean(arrays.week, arrays.week.operating)
    down, out, peak_out, missing = goal.fleet_limits.clip(max=1)
    most_missing = np.minimum.reduce(
        [
            down * (machines + design.spare_machines),
            machines - (1 - np.minimum(out, peak_out)) * arrays.min_operating,
            missing * machines,
        ]
    )
    cost = sum(breakdown(prices, design._replace(spares=goal.fewest), 0 * missing, 0.0).values())
    of_downtime = 0.0
    for crew in np.flatnonzero(excess > 0):
        by_part = (arrays.crew == crew) * (1 - arrays.scrap_probability) * arrays.repair_time
        work = by_part @ arrays.failure_rates * operating
        if excess[crew] > work @ most_missing:
            return True
        cheapest = (prices.missing_machine[work > 0] / work[work > 0]).min()
        of_downtime = max(of_downtime, excess[crew] * cheapest)
    return goal.aim == "min_cost" and cost + of_downtime > to_beat


def untried_moves(
    tried: Mapping[Staffing, Tried],
    free: list[int],
    is_allowed: Callable[[Staffing], bool],
    other_moves: Sequence[Integers] = (),
) -> list[Staffing]:
    """Change one of the best's `free` numbers or, if all such changes have been tried, two."""
    best = min(tried, key=lambda staffing: tried[staffing].rank)
    units = np.eye(len(best), dtype=np.int64)[free]
    singles = [*units, *-units, *_pattern_moves(tried, best), *other_moves]
    pairs = [
        one * signs[0] + other * signs[1]
        for one, other in combinations(units if len(free) <= _MOST_FOR_PAIRS else (), 2)
        for signs in product((1, -1), repeat=2)
    ]
    for moves in singles, pairs:
        staffings = dict.fromkeys(tuple((best + move).tolist()) for move in moves)
        if untried := [each for each in staffings if each not in tried and is_allowed(each)]:
            return untried
    return []


def decided(goal: Goal) -> list[int]:
    """Return the places in a staffing that the search decides, and that make a difference."""
    arrays, question = goal.arrays, goal.question
    crews = arrays.week.open_shifts.any(axis=0) & has_work(arrays) & question.decides_repairmen
    free = np.append(crews, can_go_down(arrays) & question.search.spare_machines)
    return [int(place) for place in np.flatnonzero(free)]


def _pattern_moves(tried: Mapping[Staffing, Tried], best: Staffing) -> Iterator[Integers]:
    """Go on the way that led to the best, and make at once all the moves that helped."""
    parent = tried[best].parent
    if parent != best and parent in tried:
        yield 2 * np.subtract(best, parent)
        helped = [
            np.subtract(each, parent)
            for each, (_, rank, origin) in tried.items()
            if origin == parent and rank < tried[parent].rank
        ]
        yield parent + np.sign(np.sum(helped, axis=0)).astype(np.int64) - best

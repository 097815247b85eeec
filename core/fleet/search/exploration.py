"""What a search by boxes looks for: the winner, the price of being surer, and the frontier."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .boxes import Boxes
from .constraints import Share
from .problem import Problem, at_confidence
from .ranking import frontier, tying_with, winner
from .table import Mask, Table, take

CONFIDENCE_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)

MOST_SECONDS = 60.0
"""The estimated work after which a search ends with the best design that it has found."""

_HOPELESS_SECONDS, _HOPELESS_SOLUTIONS = 2.0, 2_000
"""With no feasible design yet, it ends after the greater of these."""

_SIDE_SECONDS = 0.3
"""What is not the winner gets this much work, or as much as the winner took."""

_NEARLY_AS_CLOSE = 1.01
_RISKIER, _SAFER = 100, 10
"""How far either side of the winner's risk the frontier goes."""


class Exploration(NamedTuple):
    """What a search by boxes found. Each table has one row, but for the frontier."""

    first: Table
    """The best design or, if none is feasible, the nearest miss."""
    is_proved: bool
    winners: Mapping[float, Table]
    """The best design at each level of confidence at which one was proved, from 0."""
    frontier: Table | None
    """Of an open search."""
    evaluated: int


def explore(problem: Problem) -> Exploration:
    """Search a space that has an open range, or whose rates are estimates."""
    boxes = Boxes(problem)
    one_solution = float(problem.evaluator.seconds(problem.fleet.units))
    patience = min(max(_HOPELESS_SECONDS, _HOPELESS_SOLUTIONS * one_solution), MOST_SECONDS)
    is_proved = _seek_winner(problem, boxes, problem.confidence, patience, MOST_SECONDS)

    first = _winner(problem, boxes.tried, problem.confidence)
    allowance = max(_SIDE_SECONDS, 0 if first["violation"][0] else boxes.seconds)
    if first["violation"][0]:
        first = _seek_nearest_miss(problem, boxes, boxes.seconds + allowance)
    winners: dict[float, Table] = {}
    until = boxes.seconds + 3 * allowance
    for level in (0.0, *CONFIDENCE_LEVELS) if problem.is_uncertain else ():
        if _seek_winner(problem, boxes, level, until, until):
            found = _winner(problem, boxes.tried, level)
            winners |= {} if found["violation"][0] else {level: found}
    front = None
    if problem.space.is_open.any():
        front = _seek_frontier(problem, boxes, first, boxes.seconds + allowance)
    return Exploration(first, is_proved, winners, front, len(boxes.tried["cost"]))


def least_running(problem: Problem) -> float:
    """Return the least share of its machines that a feasible design keeps running."""
    fleet, constraints = problem.fleet, problem.constraints
    when_up = (fleet.min_operating or fleet.machines) / fleet.machines
    shares = (constraints.min_availability or 0) * when_up, constraints.min_operating_share or 0
    return max(shares) * (1 - 1e-9)


def is_unattainable(problem: Problem) -> bool:
    """Tell whether a target of exactly 1 rules out every design."""
    certain = [t for t in problem.targets if isinstance(t, Share) and t.room == 0]
    return any(not problem.evaluator.may_be_nil(target.complement) for target in certain)


def _winner(problem: Problem, tried: Table, confidence: float) -> Table:
    scores = at_confidence(tried, confidence)
    return take(scores, [winner(scores, problem.criteria)])


def _seek_winner(
    problem: Problem, boxes: Boxes, confidence: float, patience: float, limit: float
) -> bool:
    """Rule out every box that could beat the best design so far. Tell whether that was done."""
    goal, other, _ = problem.criteria

    def feasible() -> Mask:
        return np.asarray(at_confidence(boxes.tried, confidence)["violation"] == 0)

    def could_win(best: Table) -> Mask:
        could: Mask = (best["violation"] == 0) & (best["assurance"] >= confidence)
        if (rows := feasible()).any():
            goals, others = boxes.tried[goal][rows], boxes.tried[other][rows]
            lead = goals.argmin()
            loses_tie = (best[goal] >= goals[lead]) & (best[other] > tying_with(others[lead]))
            could &= (best[goal] <= tying_with(goals[lead])) & ~loses_tie
        return could

    return is_unattainable(problem) or boxes.explore(
        could_win,
        lambda: limit if boxes.seconds > patience / 2 and feasible().any() else patience,
        least_running=least_running(problem),
        with_assurance=confidence > 0,
    )


def _seek_nearest_miss(problem: Problem, boxes: Boxes, limit: float) -> Table:
    """Find the cheapest design that misses by about as little as any.

    A miss may go on shrinking for ever as a design grows, so there need be no least one.
    """

    def nearest() -> tuple[float, Table]:
        scores = at_confidence(boxes.tried, problem.confidence)
        least = scores["violation"].min()
        rows = np.flatnonzero(scores["violation"] <= least * _NEARLY_AS_CLOSE)
        return least, take(scores, rows[[scores["cost"][rows].argmin()]])

    def could_be_nearer(best: Table) -> Mask:
        (least, row), misses = nearest(), at_confidence(best, problem.confidence)["violation"]
        is_cheaper = (misses <= least * _NEARLY_AS_CLOSE) & (best["cost"] < row["cost"])
        return np.asarray((misses < least / _NEARLY_AS_CLOSE) | is_cheaper)

    if not is_unattainable(problem):
        boxes.explore(could_be_nearer, lambda: limit, with_assurance=problem.confidence > 0)
    return nearest()[1]


def _seek_frontier(problem: Problem, boxes: Boxes, first: Table, limit: float) -> Table:
    """Find the frontier on either side of the first design."""
    risk, space = problem.criteria.risk, problem.space
    own_cost, own_risk = first["cost"][0], first[risk][0]
    most_risk = min(_RISKIER * own_risk, (1 + own_risk) / 2)
    dearest_step = problem.bounds.slopes[space.is_open].max()

    def most_cost() -> float:
        safe = boxes.tried["cost"][boxes.tried[risk] <= own_risk / _SAFER]
        affordable = own_cost + max(abs(own_cost) / 2, 3 * dearest_step)
        return float(max(own_cost, safe.min(initial=affordable)))

    def could_join(best: Table) -> Mask:
        order = boxes.tried["cost"].argsort()
        least_risks = np.minimum.accumulate(np.append(np.inf, boxes.tried[risk][order]))
        to_beat = least_risks[np.searchsorted(boxes.tried["cost"][order], best["cost"], "right")]
        is_near = (best[risk] <= most_risk) & (best["cost"] <= most_cost())
        return np.asarray(is_near & (best[risk] < to_beat))

    when_up = (problem.fleet.min_operating or problem.fleet.machines) / problem.fleet.machines
    running = (1 - most_risk) * {"unavailability": when_up, "missing_share": 1}.get(risk, 0)
    boxes.explore(could_join, lambda: limit, least_running=running)
    tried = boxes.tried
    near = take(tried, (tried[risk] <= most_risk) & (tried["cost"] <= tying_with(most_cost())))
    return take(near, frontier(near, problem.criteria))

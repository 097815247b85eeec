"""What a search by boxes looks for: the winner, the price of being surer, and the frontier."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ...plans import Json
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
    """If it was asked for."""
    evaluated: int


def explore(problem: Problem, *, with_frontier: bool) -> Exploration:
    """Search a space that has an open range, or whose rates are estimates."""
    boxes, asked = Boxes(problem), problem.confidence

    def stage(name: object, seek: Callable[..., Json], *arguments: object) -> Json:
        """Return what `seek` found, and the work done by its end."""
        return problem.memo.once(
            "stage", name, lambda: [seek(problem, boxes, *arguments), boxes.seconds]
        )

    def scores(row: int, confidence: float) -> Table:
        return at_confidence(take(boxes.tried, [row]), confidence)

    if_hopeless = _hopeless_seconds(problem)
    (is_proved, first), spent = stage("winner", _seek_winner, asked, if_hopeless, MOST_SECONDS)
    allowance = max(_SIDE_SECONDS, 0 if first is None else spent)
    if first is None:
        first, spent = stage("nearest miss", _seek_nearest_miss, spent + allowance)
    winners: dict[float, int] = {}
    until = spent + 3 * allowance
    for level in (0.0, *CONFIDENCE_LEVELS) if problem.is_uncertain else ():
        (is_found, row), spent = stage(level, _seek_winner, level, until, until)
        winners |= {level: row} if is_found and row is not None else {}
    front = None
    if with_frontier:
        rows, _ = stage("frontier", _seek_frontier, first, spent + allowance)
        front = take(boxes.tried, rows)
    best = {level: scores(row, level) for level, row in winners.items()}
    return Exploration(scores(first, asked), is_proved, best, front, boxes.solved)


def best_design(problem: Problem) -> Table | None:
    """Find the best feasible design, and nothing beside it."""
    boxes = Boxes(problem)
    _, row = _seek_winner(
        problem, boxes, problem.confidence, _hopeless_seconds(problem), MOST_SECONDS
    )
    return None if row is None else take(boxes.tried, [row])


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


def _hopeless_seconds(problem: Problem) -> float:
    one_solution = float(problem.evaluator.seconds(problem.fleet.units))
    return min(max(_HOPELESS_SECONDS, _HOPELESS_SOLUTIONS * one_solution), MOST_SECONDS)


def _seek_winner(
    problem: Problem, boxes: Boxes, confidence: float, if_hopeless: float, limit: float
) -> tuple[bool, int | None]:
    """Rule out every box that could beat the best design so far.

    Return whether that was done, and the row of the best feasible design tried, if any.
    """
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

    is_proved = is_unattainable(problem) or boxes.explore(
        could_win,
        lambda: limit if boxes.seconds > if_hopeless / 2 and feasible().any() else if_hopeless,
        least_running=least_running(problem),
        with_assurance=confidence > 0,
    )
    row = winner(at_confidence(boxes.tried, confidence), problem.criteria)
    return is_proved, row if feasible()[row] else None


def _seek_nearest_miss(problem: Problem, boxes: Boxes, limit: float) -> int:
    """Find the row of the cheapest design that misses by about as little as any.

    A miss may go on shrinking for ever as a design grows, so there need be no least one.
    """

    def nearest() -> tuple[float, int]:
        scores = at_confidence(boxes.tried, problem.confidence)
        least = scores["violation"].min()
        rows = np.flatnonzero(scores["violation"] <= least * _NEARLY_AS_CLOSE)
        return least, int(rows[scores["cost"][rows].argmin()])

    def could_be_nearer(best: Table) -> Mask:
        (least, row), misses = nearest(), at_confidence(best, problem.confidence)["violation"]
        is_cheaper = (misses <= least * _NEARLY_AS_CLOSE) & (
            best["cost"] < boxes.tried["cost"][row]
        )
        return np.asarray((misses < least / _NEARLY_AS_CLOSE) | is_cheaper)

    if not is_unattainable(problem):
        boxes.explore(could_be_nearer, lambda: limit, with_assurance=problem.confidence > 0)
    return nearest()[1]


def _seek_frontier(problem: Problem, boxes: Boxes, first: int, limit: float) -> list[int]:
    """Find the rows of the frontier on either side of the first design."""
    risk, space = problem.criteria.risk, problem.space
    own_cost, own_risk = boxes.tried["cost"][first], boxes.tried[risk][first]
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
    near = np.flatnonzero((tried[risk] <= most_risk) & (tried["cost"] <= tying_with(most_cost())))
    rows: list[int] = near[frontier(take(tried, near), problem.criteria)].tolist()
    return rows

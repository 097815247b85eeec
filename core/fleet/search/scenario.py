"""From the outcome of a scenario's search to its answer."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...records import Notice
from ..replay import ReplayMeasures
from .exploration import CONFIDENCE_LEVELS
from .margins import margins_of
from .notices import cautions
from .optimization import Optimization
from .outcome import Outcome
from .problem import Problem
from .results import ConfidenceLevel, DesignDetail, DesignPoint, ParameterValue, Scenario
from .table import Table, take

MOST_FRONTIER_POINTS = 200_000
"""Over all scenarios. How long a frontier will be cannot be told before the search."""

_POINT_COLUMNS = ("cost", "availability", "unavailability", "operating_share")
_OPTIONAL_COLUMNS = {"mission_reliability": "reliability", "assurance": "assurance"}


def scenario_of(
    question: Optimization,
    index: int,
    problem: Problem,
    outcome: Outcome,
    grid: list[DesignPoint] | None,
    *,
    is_final: bool,
) -> Scenario:
    """Answer one scenario. An answer that simulation will replace needs no margins."""
    first, front = outcome.first, outcome.frontier
    design, is_feasible = first["design"][0].tolist(), not first["violation"][0]
    detail = DesignDetail(
        **problem.space.decisions(design),
        **_optional_fields(first, _OPTIONAL_COLUMNS)[0],
        **outcome.fields,
        replay=_replay(problem, design),
        margins=margins_of(problem, design, _first_row(first))
        if is_feasible and is_final
        else None,
    )
    warnings = cautions(question, problem, outcome)
    length, room = len(front["cost"]), max(MOST_FRONTIER_POINTS // question.scenario_count, 2)
    if length > room:
        warnings.append(_thinned(length, room))
        front = take(front, np.linspace(0, length - 1, room).round().astype(int))
    winners = {level: points(problem, table)[0] for level, table in outcome.winners.items()}
    levels = [ConfidenceLevel(confidence=c, design=winners.get(c)) for c in CONFIDENCE_LEVELS]
    sweep = question.scenarios
    axes = zip(sweep.values(index).items(), sweep.factors(index), strict=True)
    return Scenario(
        parameters=[
            ParameterValue(parameter=name, value=value, factor=factor)
            for (name, value), factor in axes
        ],
        method=outcome.method,
        best=detail if is_feasible else None,
        closest=None if is_feasible else detail,
        frontier=points(problem, front),
        grid=grid,
        verification=None,
        evaluated=outcome.evaluated,
        best_at_known_rates=winners.get(0),
        confidence_levels=levels if problem.is_uncertain else None,
        warnings=warnings,
    )


def points(problem: Problem, scores: Table, *, replayed: bool = True) -> list[DesignPoint]:
    """List designs in brief."""
    designs, fields = scores["design"].tolist(), dict(_OPTIONAL_COLUMNS)
    if problem.constraints.min_fill_rate:
        fields["fill_rate"] = "fill_rate"
    rows = _optional_fields(scores, fields)
    columns = {name: scores[name] for name in _POINT_COLUMNS} | {
        "feasible": scores["violation"] == 0
    }
    for name, column in columns.items():
        for row, value in zip(rows, column.tolist(), strict=True):
            row[name] = value
    for row, design in zip(rows, designs, strict=True):
        row.update(
            problem.space.decisions(design), replay=_replay(problem, design) if replayed else None
        )
    return [DesignPoint.model_validate(row) for row in rows]


def _replay(problem: Problem, design: Sequence[int]) -> ReplayMeasures | None:
    return ReplayMeasures.of(problem.history.past(design)) if problem.history else None


def _first_row(scores: Table) -> dict[str, Any]:
    return {name: column[0].tolist() for name, column in scores.items()}


def _optional_fields(scores: Table, fields: dict[str, str]) -> Sequence[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(len(scores["cost"]))]
    for field, column in fields.items():
        for row, value in zip(
            rows, scores[column].tolist() if column in scores else (), strict=False
        ):
            row[field] = None if math.isnan(value) else value
    return rows


def _thinned(length: int, room: int) -> Notice:
    return Notice(
        code="frontier_thinned",
        message=f"The frontier has {length:,} designs, of which {room:,} are listed, evenly "
        f"spaced: all scenarios together list at most {MOST_FRONTIER_POINTS:,}. Sweep fewer values "
        "to see all of it. The best design was chosen from all.",
        values={"designs": length, "listed": room},
    )

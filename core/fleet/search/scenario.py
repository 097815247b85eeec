"""From the outcome of a scenario's search to its answer."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...records import Notice
from .exploration import CONFIDENCE_LEVELS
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
) -> Scenario:
    """Answer one scenario."""
    first, front = outcome.first, outcome.frontier
    detail = DesignDetail(
        **problem.space.decisions(first["design"][0].tolist()),
        **_optional_fields(first, _OPTIONAL_COLUMNS)[0],
        **outcome.fields,
    )
    warnings = cautions(question, problem, outcome)
    length, room = len(front["cost"]), max(MOST_FRONTIER_POINTS // question.scenario_count, 2)
    if length > room:
        warnings.append(_thinned(length, room))
        front = take(front, np.linspace(0, length - 1, room).round().astype(int))
    winners = {level: points(problem, table)[0] for level, table in outcome.winners.items()}
    levels = [ConfidenceLevel(confidence=c, design=winners.get(c)) for c in CONFIDENCE_LEVELS]
    values, is_feasible = question.scenarios.values(index), not first["violation"][0]
    return Scenario(
        parameters=[ParameterValue(parameter=name, value=value) for name, value in values.items()],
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


def points(problem: Problem, scores: Table) -> list[DesignPoint]:
    """List designs in brief."""
    columns = [scores[name].tolist() for name in ("design", "violation", *_POINT_COLUMNS)]
    fields = _OPTIONAL_COLUMNS
    if problem.constraints.min_fill_rate:
        fields = fields | {"fill_rate": "fill_rate"}
    return [
        DesignPoint(
            **problem.space.decisions(design),
            **dict(zip(_POINT_COLUMNS, numbers, strict=True)),
            **optional,
            feasible=not violation,
        )
        for optional, design, violation, *numbers in zip(
            _optional_fields(scores, fields), *columns, strict=True
        )
    ]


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

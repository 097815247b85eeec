"""Assurance from simulation, which cannot try as many rates as an analytic method does.

A design is simulated at the stated rates and at worse ones, on the line along which the analytic
method found it to get worse fastest. Its margins there show how far along the line it holds, as in
the first-order reliability method (Hasofer and Lind, 1974). The analytic method adds what one line
leaves out.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ...kernels import Floats
from ..uncertainty.assurance import FARTHEST
from ..uncertainty.factors import Factors, shapes_of
from .problem import Problem
from .table import Table
from .trials import AT_BEST, AT_WORST, ESTIMATE

_USUAL_CONFIDENCE = 0.8
_LEAST_DISTANCE = 0.75


class Stress(NamedTuple):
    """The worse rates, and where they lie on the line, in standard normal scores."""

    factors: Factors
    stated_at: float
    stressed_at: float
    correction: float
    """What to add to a distance along the line to get the score of the assurance."""

    def assurance(self, problem: Problem, stated: Table, stressed: Table) -> Floats:
        """Return the rows of a trial's `scores`, given those at both sets of rates."""
        distances = np.full((3, 3), FARTHEST)
        for target in problem.rate_targets:
            before, after = (
                np.array([target.margin({n: c[row] for n, c in table.items()}) for row in range(3)])
                for table in (stated, stressed)
            )
            fall = np.maximum(before[:, None] - after, 1e-9) / (self.stressed_at - self.stated_at)
            distances = np.minimum(distances, self.stressed_at + after / fall)
        rows = (
            distances[ESTIMATE, ESTIMATE],
            distances[:, AT_BEST].max(),
            distances[:, AT_WORST].min(),
        )
        chances: Floats = special.ndtr(np.array(rows) + self.correction)
        return chances


def stress_for(problem: Problem, design: Sequence[int]) -> Stress:
    """Choose the rates at which a design like this one just has the confidence asked for."""
    shapes, (chance, direction, distance) = (
        shapes_of(problem.fleet),
        problem.model_assurance(design),
    )
    correction = 0.0
    if 1e-4 < chance < 1 - 1e-4:
        correction = float(np.clip(special.ndtri(chance) - distance, -1, 1))
    scores = [0.0 if s == math.inf else special.ndtri(special.gammainc(s, s)) for s in shapes]
    stated_at = float(np.array(scores) @ direction)
    wanted = float(special.ndtri(problem.confidence or _USUAL_CONFIDENCE)) - correction
    at = max(wanted, stated_at + _LEAST_DISTANCE)
    return Stress(
        shapes.factors_at(at * direction[0], at * direction[1]), stated_at, at, correction
    )

"""The measures over time of a fleet that keeps hours."""

import numpy as np

from ...kernels import Floats, dot, total_of
from ...model.week import Week
from ..model.means import quantities_of
from ..model.rules import Design, Rules
from ..steady.cycle import Cycle
from .curves import Curves, curves_from
from .weeks import follow

_NO_TIME = 1e-200
"""Less operating time than this has too few digits to divide by."""


def weekly_curves(
    rules: Rules, design: Design, week: Week, times: Floats, start: int, with_states: bool
) -> Curves:
    """Return the measures at `times`, which rise, from `start` failed units at the week's start."""
    cycle = Cycle(rules, design, week)
    quantities = quantities_of(cycle.layout)
    now, so_far = np.empty((len(times), len(quantities))), np.empty((len(times), 2))
    states = np.empty((len(times), cycle.states)) if with_states else None
    for index, (p, operating) in enumerate(follow(cycle, start, times)):
        now[index] = [dot(p, quantity) for quantity in quantities]
        so_far[index] = operating if operating.sum() > _NO_TIME else now[index, :2]
        if states is not None:
            states[index] = p
    survival = _survival(Cycle(rules, design, week, absorbing=True), start, times)
    return curves_from(cycle.layout, now, so_far, survival, states)


def weekly_unreliability_at(
    rules: Rules, design: Design, week: Week, time: float
) -> tuple[float, float]:
    """Return the chances of an outage by `time` and of none, from no failed units."""
    cycle = Cycle(rules, design, week, absorbing=True)
    alive, dead = _survival(cycle, 0, np.array([time], float))[0].tolist()
    return dead / (dead + alive), alive / (dead + alive)


def _survival(cycle: Cycle, start: int, times: Floats) -> Floats:
    """Tabulate the chances of no outage by each time, and of one."""
    if start >= cycle.alive:
        return np.tile([0.0, 1.0], (len(times), 1))
    return np.array([(total_of(p[:-1]), p[-1]) for p, _ in follow(cycle, start, times)])

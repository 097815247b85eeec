"""The measures of many designs, by the very rules and solvers that answer for one."""

import math

import numpy as np

from ..diffusion import approximate
from ..errors import WorkLimitError
from ..kernels import Floats, Integers, kernel
from ..model.chain import build_chain
from ..model.costs import breakdown
from ..model.means import Means, means_of, some_means_of
from ..model.rules import Design, Rules, rules_of
from ..plans import checkpoint
from ..steady.mttf import time_to_failure
from ..steady.stationary import probabilities_of, stationary_weights
from ..transient import unreliability_at
from .inputs import Method
from .sweep import Situation

_STATES_PER_SLICE = 3_000_000
"""What a kernel gets through between two checkpoints."""

_MEANS = len(Means._fields)


def seconds_per_design(situation: Situation, method: Method, units: int) -> float:
    """Estimate the work of `evaluate` on one design."""
    states = units * (1 + len(situation.fleet.repair.extra or ()) / 10)
    seconds = 2e-6 + states * 8e-9
    if method != "exact":
        seconds += 1e-4 + states * 5e-7
    if situation.constraints.min_mttf is not None:
        seconds += 1e-6 + states * 8e-9
    if situation.constraints.mission:
        seconds += 3e-4 + states * 2e-5
    return seconds


def evaluate(situation: Situation, method: Method, designs: Integers) -> dict[str, Floats]:
    """Return the cost, the availability and what the constraints need, as arrays by name."""
    fleet, constraints, rules = situation.fleet, situation.constraints, rules_of(situation.fleet)
    states = fleet.machines + int(designs[:, 1:3].sum(axis=1).max()) + 100
    per_slice = 1 + _STATES_PER_SLICE // (states * (1 + len(rules.extra_rates) // 10))
    table = np.empty((len(designs), _MEANS + len(rules.extra_rates)))
    mttf = np.full(len(designs), np.nan)
    for start in range(0, len(designs), per_slice):
        checkpoint()
        part = slice(start, start + per_slice)
        if method == "exact":
            _exact_means(rules, designs[part], _needs_flows(situation), table[part])
        else:
            _approximate_means(situation, method, designs[part], table[part])
        if constraints.min_mttf is not None:
            _times_to_failure(rules, designs[part], mttf[part])

    values = dict(zip(Means._fields, table.T, strict=False))
    amounts = breakdown(situation.costs, fleet.time_unit, values, table.T[_MEANS:])
    values |= {"cost": sum(amounts.values(), np.zeros(len(designs))), "mttf": mttf}
    if constraints.mission:
        chances = [_mission(rules, Design(*d), constraints.mission.time) for d in designs.tolist()]
        values["unreliability"], values["reliability"] = np.array(chances).T
    return values


def _needs_flows(situation: Situation) -> bool:
    constraints = situation.constraints
    per_event = any(price for name, price in situation.costs if name.startswith("per_"))
    return per_event or (constraints.min_fill_rate, constraints.max_mean_wait) != (None, None)


@kernel
def _exact_means(rules: Rules, designs: Integers, in_full: bool, table: Floats) -> None:
    for i in range(len(designs)):
        chain = build_chain(rules, _design_at(designs, i))
        probabilities = probabilities_of(stationary_weights(chain))
        means, extra_busy = some_means_of(chain, probabilities, in_full)
        for k in range(_MEANS):
            table[i, k] = means[k]
        for j in range(len(extra_busy)):
            table[i, _MEANS + j] = extra_busy[j]


@kernel
def _times_to_failure(rules: Rules, designs: Integers, mttf: Floats) -> None:
    for i in range(len(designs)):
        mantissa, exponent = time_to_failure(build_chain(rules, _design_at(designs, i)), 0)
        mttf[i] = math.ldexp(mantissa, min(exponent, 5_000))


@kernel
def _design_at(designs: Integers, i: int) -> Design:
    return Design(designs[i, 0], designs[i, 1], designs[i, 2], designs[i, 3])


def _approximate_means(
    situation: Situation, method: Method, designs: Integers, table: Floats
) -> None:
    assert method != "exact"
    rules = rules_of(situation.fleet)
    for design, row in zip(designs.tolist(), table, strict=True):
        checkpoint()
        chain = build_chain(rules, Design(*design))
        row[:_MEANS], row[_MEANS:] = means_of(chain, approximate(chain, situation.fleet, method))


def _mission(rules: Rules, design: Design, time: float) -> tuple[float, float]:
    """Return the chances of an outage and of none, less the digits in which noise would rank."""
    checkpoint()
    try:
        outage, none = unreliability_at(build_chain(rules, design), time)
    except WorkLimitError as error:
        spares = design.warm_spares + design.cold_spares
        detail = f"With {design.repairmen} repairmen and {spares} spares: {error.detail}"
        raise WorkLimitError(detail, "constraints", "mission", "time") from None
    return float(f"{outage:.8g}"), float(f"{none:.8g}")

"""Where the error of the approximations was measured, and the warnings for everywhere else."""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ...model.distributions import EXPONENTIAL, Shape
from ...records import Notice
from ..model.chain import Chain, Layout
from ..model.fleet import Fleet
from .methods import DiffusionMethod, approximate

Range: TypeAlias = tuple[float, float]


class Ranges(NamedTuple):
    """The least and the most of each number that describes a fleet."""

    machines: Range
    repairmen: Range
    spares: Range
    load: Range
    """The work that a full fleet sends, over what the permanent crew can do at its usual rate."""
    failure_scv: Range
    repair_scv: Range


MEASURED = Ranges(
    machines=(2, 500),
    repairmen=(1, 40),
    spares=(0, 100),
    load=(0.1, 1.5),
    failure_scv=(0.1, 4),
    repair_scv=(0, 4),
)

_RAREST_MEASURED = 1e-4


def range_warnings(chain: Chain, fleet: Fleet, method: DiffusionMethod) -> list[Notice]:
    """Return the warnings about how far to trust a method on one design of a canonical fleet."""
    down = approximate(chain, fleet, method)[chain.layout.first_down :]
    return list(accuracy_notices(chain, fleet, method, float(down.sum())))


def is_trusted(chain: Chain, fleet: Fleet, *, for_fill_rate: bool = False) -> bool:
    """Tell whether `refined` was measured to be close for one design of a canonical fleet.

    With `for_fill_rate`, `fill_rate` and `wait_probability` must be close too. Outages that are
    too rare to have been measured do not count against it: no simulation would see them either.
    """
    if fleet.has_week:
        return False
    codes = {notice.code for notice in range_warnings(chain, fleet, "refined")} - {"rare_outages"}
    return codes <= (set() if for_fill_rate else {"rough_fill_rate"})


def accuracy_notices(
    chain: Chain, fleet: Fleet, method: DiffusionMethod, unavailability: float
) -> Iterator[Notice]:
    """Give the `range_warnings` of a design that is already solved."""
    if method == "refined" and fleet.is_exponential:
        return
    if method != "refined":
        yield Notice(
            code="rough_approximation",
            message=f"The {method} method is as published. It typically misses mean_failed by 5% "
            'to 10%, and rare outages by orders of magnitude. "refined" is far closer.',
            path="method",
        )
    if chain.unit_shock_rate + chain.system_shock_rate > 0 and fleet.failure.shape != EXPONENTIAL:
        yield Notice(
            code="rough_approximation",
            message="A unit that common_cause fails comes back as new, which changes how often "
            "units wear out. This approximation leaves that out, and may miss mean_failed by 10% "
            "or more. Check the answer by simulation.",
            path="fleet.common_cause",
        )
    if method == "refined" and (why := next(_weaknesses(chain, fleet, unavailability), None)):
        yield Notice(
            code="rough_approximation",
            message=f"{why}. This approximation can then be far off: the true unavailability may "
            "be several times this one, or a fraction of it. Check the answer by simulation.",
            values={"reason": why},
        )
    if _failures_see_other_states(chain.layout, fleet.failure.shape):
        yield Notice(
            code="rough_fill_rate",
            message="fill_rate and wait_probability are found as if failures came at random "
            f"moments. With machines at {chain.layout.machines} and failure.scv at "
            f"{fleet.failure.shape.scv:.7g} they do not, and either measure may be off by 0.05 or "
            "more. Take both from simulation.",
            path="fleet.failure.scv",
            values={"machines": int(chain.layout.machines), "scv": fleet.failure.shape.scv},
        )
    if method == "refined" and unavailability < _RAREST_MEASURED:
        yield Notice(
            code="rare_outages",
            message=f"Outages as rare as these (unavailability below {_RAREST_MEASURED:g}) depend "
            "on the far tails of the times. The true unavailability is small too, but may be many "
            "times this one, above all with lognormal repairs.",
            values={"below": _RAREST_MEASURED},
        )
    outside = [
        {"name": name, "value": float(value), "low": low, "high": high}
        for name, value, (low, high) in (*_sizes(chain, fleet), *_features(chain, fleet))
        if not low <= round(value, 6) <= high
    ]
    if outside:
        words = "{name} is {value:.7g} (measured from {low:g} to {high:g})"
        yield Notice(
            code="outside_measured_range",
            message="The error of this approximation was not measured for such a fleet: "
            f"{'; '.join(map(words.format_map, outside))}. Check the answer by simulation.",
            values={"outside": outside},
        )


def _weaknesses(chain: Chain, fleet: Fleet, unavailability: float) -> Iterator[str]:
    """Say what in a fleet defeats `refined`. The limits are read off calibration/accuracy.py."""
    layout, life, repair = chain.layout, fleet.failure.shape, fleet.repair.shape
    if life.scv < MEASURED.failure_scv[0]:
        yield "Lifetimes are fixed, or nearly so, and the machines fall into step"
    if life.scv > MEASURED.failure_scv[1] or repair.scv > MEASURED.repair_scv[1]:
        yield "Lifetimes or repair times vary very widely"
    excess = max(life.scv - 1, 0) * max(repair.scv - 1, 0)
    if excess >= 1.5 and layout.first_down > layout.spares + 1:
        yield "Lifetimes and repair times both vary widely, and min_operating is below machines"
    if layout.spares == 0:
        return
    wide_life = 2 if layout.warm_spares else 3 if layout.machines >= 20 else math.inf
    if life.distribution != "lognormal" and life.scv > wide_life:
        yield "New units often fail early, so spares fail in quick succession"
    if repair.scv <= 0.1 and life != EXPONENTIAL and unavailability < 0.02:
        yield "Outages are rare, repair times are fixed or nearly so, and lifetimes not exponential"
    if layout.machines <= 5 and life.scv <= 0.3 and repair.scv > 1:
        yield "A few machines wear out at regular intervals, and repair times vary widely"


def _failures_see_other_states(layout: Layout, life: Shape) -> bool:
    """Tell whether what failures find may differ from the time averages by about 0.05.

    The failures of many machines merge into a random stream. That takes few machines if they wear
    out, and very many if new units often fail early, which lognormal ones do not. The limits are
    read off the errors that calibration/accuracy.py finds.
    """
    if life.scv <= 1:
        most_machines = 12 * (1 - life.scv)
    else:
        most_machines = 0 if life.distribution == "lognormal" else life.scv**4.5
    return layout.machines <= (most_machines if layout.spares else min(most_machines, 4))


def _sizes(chain: Chain, fleet: Fleet) -> Iterator[tuple[str, float, Range]]:
    layout = chain.layout
    yield "machines", layout.machines, MEASURED.machines
    yield "repair.repairmen", layout.repairmen, MEASURED.repairmen
    yield "the number of spares", layout.spares, MEASURED.spares
    if layout.repairmen:
        work = layout.machines * fleet.failure.base_rate / fleet.repair.base_rate
        yield "the load on the crew", work / layout.repairmen, MEASURED.load
    yield "failure.scv", fleet.failure.shape.scv, MEASURED.failure_scv
    yield "repair.scv", fleet.repair.shape.scv, MEASURED.repair_scv


def _features(chain: Chain, fleet: Fleet) -> Iterator[tuple[str, float, Range]]:
    """Give how strong each feature is at its most, beside what calibration/fleets.py draws."""
    failing, repairing = fleet.failure.base_rate, fleet.repair.base_rate
    for name, rates, usual, measured in (
        ("a failure rate while short", chain.failure_rate, failing, (1, 1.6)),
        ("a repairman's busy or short rate", chain.pace, repairing, (0.8, 1.6)),
        ("an extra repairman's rate", chain.extra_rates, repairing, (0.5, 1.5)),
    ):
        for rate in sorted({rates.min(initial=usual), rates.max(initial=usual)}):
            yield f"{name} over the usual one", rate / usual, measured
    if chain.layout.warm_spares:
        yield "failure.warm_rate over the failure rate", chain.warm_rate / failing, (0, 1)
    yield "the number of extra repairmen", len(chain.extra_rates), (0, 3)
    yield "a join_probability", chain.join_probability.min(), (0.5, 1)
    yield "a renege_rate over the repair rate", chain.renege_rate.max() / repairing, (0, 0.5)
    yield "spares.switch_failure_probability", chain.switch_failure_probability, (0, 0.3)
    unit_shocks = chain.unit_shock_rate / (chain.layout.machines * failing)
    yield "common_cause.rate over the whole fleet's failure rate", unit_shocks, (0, 0.2)
    yield "common_cause.rate over the failure rate", chain.system_shock_rate / failing, (0, 0.05)

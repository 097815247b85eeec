"""The exact long-run answer for exponential times."""

import math
from typing import Any

from ..kernels import Floats, kernel
from ..model.chain import Chain, chain_of
from ..model.costs import Costs, check_costs, cost_fields
from ..model.fleet import Failure, Fleet, Repair
from ..model.means import means_of
from ..model.measures import Measures, Report
from ..model.notices import ASSUMED_EXPONENTIAL, advise
from ..plans import in_slices
from .mttf import time_to_failure
from .results import SteadyResult
from .stationary import probabilities_of, stationary_weights, weight_between, wide_sum


def solve_steady(
    fleet: Fleet, costs: Costs | None = None, *, include_state_probabilities: bool = False
) -> SteadyResult:
    """Find how a fleet does in the long run, in time and memory linear in its size."""
    check_costs(costs, fleet)
    fleet = fleet.canonical()
    chain, report = chain_of(fleet), Report()
    probabilities, outages = exact_distribution(chain, report)
    means, extra_busy = means_of(chain, probabilities)
    measures = Measures(**report.means(means, extra_busy), **outages)
    warnings = advise(fleet, chain.layout, chain.extra_starts, costs) + report.warnings
    return SteadyResult(
        time_unit=fleet.time_unit,
        warnings=warnings if fleet.is_exponential else [ASSUMED_EXPONENTIAL, *warnings],
        measures=measures,
        state_probabilities=in_slices(probabilities) if include_state_probabilities else None,
        **cost_fields(costs, fleet.time_unit, means, extra_busy),
    )


def warm_up() -> None:
    """Compile every kernel, so that no question pays for it."""
    solve_steady(Fleet(machines=2, failure=Failure(rate=1), repair=Repair(repairmen=1, rate=1)))


def exact_distribution(chain: Chain, report: Report) -> tuple[Floats, dict[str, Any]]:
    """Return the long-run probabilities, and the fields that `Measures` adds to the means."""
    probabilities, frequency, up_time, down_time = _outages(chain)
    return probabilities, {
        "outage_frequency": frequency,
        "mean_up_time": report.duration("mean_up_time", *up_time),
        "mean_down_time": report.duration("mean_down_time", *down_time),
        **report.mttf(*time_to_failure(chain, 0)),
    }


@kernel
def _outages(chain: Chain) -> tuple[Floats, float, tuple[float, int], tuple[float, int]]:
    """Outages begin as often as they end, and they end only from the first down state.

    All three come from the weights, so they are right even where the probabilities vanish.
    """
    down, states = chain.layout.first_down, chain.layout.top + 1
    weights = stationary_weights(chain)
    edge, edge_exponent = weight_between(weights, down, down + 1)
    up, up_exponent = weight_between(weights, 0, down)
    rest, rest_exponent = weight_between(weights, down, states)
    total, total_exponent = wide_sum(up, up_exponent, rest, rest_exponent)
    endings = edge * chain.returns[down]
    return (
        probabilities_of(weights),
        math.ldexp(endings / total, edge_exponent - total_exponent),
        (up / endings, up_exponent - edge_exponent),
        (rest / endings, rest_exponent - edge_exponent),
    )

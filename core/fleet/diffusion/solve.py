"""The approximate long-run answer for times that are not exponential."""

from functools import partial

from ...kernels import Floats
from ...plans import in_slices
from ..model.chain import chain_of
from ..model.costs import Costs, check_costs, cost_fields
from ..model.fleet import Failure, Fleet, Repair
from ..model.means import Means, means_of
from ..model.measures import MeanMeasures, Report
from ..model.notices import advice_for
from ..model.rules import design_of, rules_of
from ..uncertainty import intervals_of
from .methods import DiffusionMethod, approximate, check_method
from .notices import accuracy_notices
from .results import DiffusionResult


def solve_diffusion(
    fleet: Fleet,
    costs: Costs | None = None,
    *,
    method: DiffusionMethod = "refined",
    include_state_probabilities: bool = False,
) -> DiffusionResult:
    """Approximate how a fleet does in the long run, in time and memory linear in its size.

    Args:
        fleet: The machines, spares and crew. Their times may have any shape.
        costs: Prices. With them the result has `cost` and `cost_breakdown`.
        method: `refined`, or one of the two published methods, which are far rougher.
        include_state_probabilities: Also give the share of time with each number of units failed.

    Returns:
        The long-run means, with 95% intervals if the fleet has a `sample_size`. Its warnings say
        where the approximation can be far off.

    Raises:
        InvalidInputError: If the prices do not fit the fleet, the fleet keeps hours, or it has a
            feature that a published method lacks.
    """
    check_costs(costs, fleet)
    fleet = fleet.canonical()
    check_method(fleet, method)
    chain, report = chain_of(fleet), Report()
    probabilities = approximate(chain, fleet, method)
    means, extra_busy = means_of(chain, probabilities)
    measures = MeanMeasures(**report.means(means, extra_busy))
    advice = advice_for(fleet, rules_of(fleet), design_of(fleet), costs, method)
    return DiffusionResult(
        time_unit=fleet.time_unit,
        warnings=[
            *accuracy_notices(chain, fleet, method, means.unavailability),
            *advice,
            *report.warnings,
        ],
        method=method,
        measures=measures,
        intervals=intervals_of(fleet, costs, partial(_means_by, method)),
        state_probabilities=in_slices(probabilities) if include_state_probabilities else None,
        **cost_fields(costs, fleet.time_unit, means, extra_busy),
    )


def warm_up() -> None:
    """Compile every kernel of every method."""
    failure = Failure(rate=1, scv=2, distribution="weibull")
    fleet = Fleet(machines=2, failure=failure, repair=Repair(repairmen=1, rate=1))
    solve_diffusion(fleet, method="refined")
    solve_diffusion(fleet, method="shifted")


def _means_by(method: DiffusionMethod, fleet: Fleet) -> tuple[Means, Floats]:
    chain = chain_of(fleet)
    return means_of(chain, approximate(chain, fleet, method))

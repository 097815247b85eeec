"""The approximate long-run answer for times that are not exponential."""

from ..model.chain import chain_of
from ..model.costs import Costs, check_costs, cost_fields
from ..model.fleet import Failure, Fleet, Repair
from ..model.means import means_of
from ..model.measures import MeanMeasures, Report
from ..model.notices import advise
from ..plans import in_slices
from .methods import DiffusionMethod, approximate, check_method
from .notices import cautions
from .results import DiffusionResult


def solve_diffusion(
    fleet: Fleet,
    costs: Costs | None = None,
    *,
    method: DiffusionMethod = "refined",
    include_state_probabilities: bool = False,
) -> DiffusionResult:
    """Approximate how a fleet does in the long run, in time and memory linear in its size."""
    check_costs(costs, fleet)
    fleet = fleet.canonical()
    check_method(fleet, method)
    chain, report = chain_of(fleet), Report()
    probabilities = approximate(chain, fleet, method)
    means, extra_busy = means_of(chain, probabilities)
    measures = MeanMeasures(**report.means(means, extra_busy))
    advice = advise(fleet, chain.layout, chain.extra_starts, costs, method)
    return DiffusionResult(
        time_unit=fleet.time_unit,
        warnings=[*cautions(chain, fleet, method, means.unavailability), *advice, *report.warnings],
        method=method,
        measures=measures,
        state_probabilities=in_slices(probabilities) if include_state_probabilities else None,
        **cost_fields(costs, fleet.time_unit, means, extra_busy),
    )


def warm_up() -> None:
    """Compile every kernel of every method."""
    failure = Failure(rate=1, scv=2, distribution="weibull")
    fleet = Fleet(machines=2, failure=failure, repair=Repair(repairmen=1, rate=1))
    solve_diffusion(fleet, method="refined")
    solve_diffusion(fleet, method="shifted")

"""The approximate long-run answer for times that are not exponential."""

from sparewise.core.advice import advise
from sparewise.core.chain import chain_of
from sparewise.core.costs import Costs, check_costs, cost_fields
from sparewise.core.diffusion.measured import cautions
from sparewise.core.diffusion.methods import DiffusionMethod, approximate, check_method
from sparewise.core.fleet import Failure, Fleet, Repair
from sparewise.core.means import means_of
from sparewise.core.measures import MeanMeasures, Report
from sparewise.core.steady import LongRunResult
from sparewise.core.stopping import in_slices


class DiffusionResult(LongRunResult):
    """How a fleet does in the long run, approximately, given how much its times vary."""

    method: DiffusionMethod
    """The approximation that gave this answer."""
    measures: MeanMeasures
    """Availability, queues, stock and crew."""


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
        **cost_fields(costs, means, extra_busy),
    )


def warm_up() -> None:
    """Compile every kernel of every method."""
    failure = Failure(rate=1, scv=2, distribution="weibull")
    fleet = Fleet(machines=2, failure=failure, repair=Repair(repairmen=1, rate=1))
    solve_diffusion(fleet, method="refined")
    solve_diffusion(fleet, method="shifted")

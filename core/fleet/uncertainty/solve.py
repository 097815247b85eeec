"""The way in for a solver that gives intervals beside its measures."""

import math
from collections.abc import Callable

from ...kernels import Floats
from ..model.costs import Costs, cost_fields
from ..model.fleet import Fleet
from ..model.means import Means
from .factors import has_sample_size, shapes_of
from .results import Intervals

_USUAL_LOADS = 20


def intervals_of(
    fleet: Fleet,
    costs: Costs | None,
    means_of: Callable[[Fleet], tuple[Means, Floats]],
    mttf_of: Callable[[Fleet], tuple[float, int]] | None = None,
) -> Intervals | None:
    """Find the 95% intervals of a canonical fleet's main measures. None if it has no sample size.

    `means_of` and `mttf_of` solve the same fleet at other rates. The first gives the means and the
    extra repairmen's busy shares, the second a mantissa and a power of 2.
    """
    if not has_sample_size(fleet):
        return None
    from .intervals import quantiles_of  # Here, since a fleet with known rates needs no SciPy.

    def measures(other: Fleet) -> dict[str, float]:
        means, extra_busy = means_of(other)
        values = means._asdict() | cost_fields(costs, fleet.time_unit, means, extra_busy)
        if mttf_of:
            mantissa, exponent = mttf_of(other)
            values["log_mttf"] = math.log(mantissa) + exponent * math.log(2)
        return values

    return quantiles_of(fleet, measures)


def solutions_for_intervals(fleet: Fleet) -> int:
    """Estimate how many times `intervals_of` solves the fleet."""
    return _USUAL_LOADS * shapes_of(fleet).pace_count if has_sample_size(fleet) else 0

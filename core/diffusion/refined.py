"""The refined diffusion: the exact chain's drift, with the variance that the real times give."""

import numpy as np

from sparewise.core.chain import Chain, switch_failure
from sparewise.core.compiled import Floats, kernel
from sparewise.core.fleet import Shape
from sparewise.core.stationary import probabilities_of, stationary_weights


def refined_distribution(chain: Chain, life: Shape, repair: Shape) -> Floats:
    """Return the long-run distribution for lifetimes and repair times of these shapes."""
    failures, returns = _respread(chain, life.scv, repair.scv)
    spread = chain._replace(machine_failures=failures, returns=returns)
    return probabilities_of(stationary_weights(spread))


@kernel
def _respread(chain: Chain, ca: float, cs: float) -> tuple[Floats, Floats]:
    layout = chain.layout
    failures, returns = np.empty(layout.top + 1), np.empty(layout.top + 1)
    batch = 0.0
    for n in range(layout.top, -1, -1):
        batch = 1 + switch_failure(layout, chain.switch_failure_probability, n + 1) * batch
        shelf = max(layout.spares - n, 0)
        excess = (ca - 1) / 2 * shelf / (shelf + layout.machines / 2)
        excess += (
            (cs - 1) / 2 * chain.waiting[n] / (chain.waiting[n] + layout.repairmen / 10 + 0.01)
        )
        churn = max(excess, -0.95) * min(chain.machine_failures[n] * batch, chain.repairs[n])
        failures[n] = chain.machine_failures[n] + churn / batch
        returns[n] = chain.returns[n] + churn
    return failures, returns

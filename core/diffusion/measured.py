"""Where the error of the approximations was measured, and the warnings for everywhere else."""

from collections.abc import Iterator

from sparewise.core.chain import Chain
from sparewise.core.diffusion.methods import DiffusionMethod
from sparewise.core.fleet import Fleet
from sparewise.core.values import Notice

RANGES = {
    "machines": (5, 100),
    "repairmen": (1, 10),
    "spares": (0, 26),
    "load": (0.4, 1.05),
    "failure.scv": (0.15, 2),
    "repair.scv": (0, 2.5),
}


def range_warnings(chain: Chain, fleet: Fleet, method: DiffusionMethod) -> list[Notice]:
    """Return the warnings about how far to trust a method on one design of a canonical fleet."""
    if method == "refined" and fleet.is_exponential:
        return []
    if outside := "; ".join(_outside(chain, fleet)):
        message = f"The error was not measured for such a fleet: {outside}. Check by simulation."
        return [Notice(code="outside_measured_range", message=message)]
    return []


def _outside(chain: Chain, fleet: Fleet) -> Iterator[str]:
    layout = chain.layout
    capacity = layout.repairmen * fleet.repair.base_rate
    values = {
        "machines": layout.machines,
        "repairmen": layout.repairmen,
        "spares": layout.spares,
        "load": layout.machines * fleet.failure.base_rate / capacity if capacity else 1,
        "failure.scv": fleet.failure.shape.scv,
        "repair.scv": fleet.repair.shape.scv,
    }
    for name, value in values.items():
        low, high = RANGES[name]
        if not low <= round(value, 3) <= high:
            yield f"{name} is {value:g} (measured from {low:g} to {high:g})"

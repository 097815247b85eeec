"""The benchmark fleet, and what SciPy and Storm make of it. Each peer builds its own model."""

import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FAILURE_RATE, REPAIR_RATE = 0.1, 1.0
TIMES = np.linspace(0, 100, 101)

_PRISM_MODEL = """ctmc
module fleet
  n : [0..{units}] init 0;
  <> n < {units} -> {failure_rate} * min({machines}, {units} - n) : (n' = n + 1);
  <> n > 0 -> {repair_rate} * min(n, {repairmen}) : (n' = n - 1);
endmodule
label "up" = n <= {spares};
"""


class Plant(NamedTuple):
    """A fleet with 12% cold spares and just enough repairmen."""

    machines: int

    @property
    def spares(self) -> int:
        return 12 * self.machines // 100

    @property
    def repairmen(self) -> int:
        return self.machines // 10 + 2

    @property
    def fleet(self) -> dict[str, Any]:
        return {
            "machines": self.machines,
            "spares": {"cold": self.spares},
            "failure": {"rate": FAILURE_RATE},
            "repair": {"repairmen": self.repairmen, "rate": REPAIR_RATE},
        }


def by_spsolve(plant: Plant) -> float:
    """Return the long-run availability. A likely state is pinned, so that nothing overflows."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import spsolve

    below, diagonal, above = _diagonals(plant)
    pinned, right = plant.repairmen, np.zeros(len(diagonal))
    below[pinned - 1], diagonal[pinned], above[pinned], right[pinned] = 0, 1, 0, 1
    system = diags_array([below, diagonal, above], offsets=[-1, 0, 1], format="csc")
    weights = spsolve(system, right, permc_spec="NATURAL")
    return weights[: plant.spares + 1].sum() / weights.sum()


def by_expm_multiply(plant: Plant) -> Floats:
    """Return the availability at `TIMES`."""
    from scipy.sparse.linalg import expm_multiply

    flows, start = _forward_equations(plant)
    p = expm_multiply(flows.tocsr(), start, start=TIMES[0], stop=TIMES[-1], num=len(TIMES))
    return p[:, : plant.spares + 1].sum(axis=1)


def by_bdf(plant: Plant) -> Floats:
    """Return the availability at `TIMES`, from a stiff integrator with a sparse Jacobian."""
    from scipy.integrate import solve_ivp

    flows, start = _forward_equations(plant)
    rows, span = flows.tocsr(), (TIMES[0], TIMES[-1])
    options = {"method": "BDF", "t_eval": TIMES, "jac": flows, "rtol": 1e-7, "atol": 1e-10}
    p = solve_ivp(lambda _, p: rows @ p, span, start, **options).y
    return p[: plant.spares + 1].sum(axis=0)


def by_storm(plant: Plant, time: float | None = None, *, direct: bool = False) -> float:
    """Return the availability at `time` or in the long run.

    Storm's default solver iterates to a proven bound. The `direct` one is Eigen's sparse LU.
    """
    # Storm is large, so only `make bench` installs it.
    import stormpy  # pyright: ignore[reportMissingImports]
    from stormpy import environments  # pyright: ignore[reportMissingImports]

    options = {}
    if direct:
        options["environment"] = environment = environments.Environment()
        environment.solver().set_linear_equation_solver_type(environments.EquationSolverType.EIGEN)
    source = _PRISM_MODEL.format(
        machines=plant.machines,
        spares=plant.spares,
        units=plant.machines + plant.spares,
        repairmen=plant.repairmen,
        failure_rate=FAILURE_RATE,
        repair_rate=REPAIR_RATE,
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fleet.prism")
        path.write_text(source)
        program = stormpy.parse_prism_program(path)
    question = 'S=? ["up"]' if time is None else f'P=? [F[{time}, {time}] "up"]'
    properties = stormpy.parse_properties(question, program)
    model = stormpy.build_model(program, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True, **options)
    return result[model.initial_states[0]].value


def _diagonals(plant: Plant) -> tuple[Floats, Floats, Floats]:
    """Return the three diagonals of the transposed generator."""
    failed = np.arange(plant.machines + plant.spares + 1)
    failures = FAILURE_RATE * np.minimum(plant.machines, failed[::-1])
    repairs = REPAIR_RATE * np.minimum(failed, plant.repairmen)
    return failures[:-1], -(failures + repairs), repairs[1:]


def _forward_equations(plant: Plant) -> tuple[Any, Floats]:
    from scipy.sparse import diags_array

    flows = diags_array(_diagonals(plant), offsets=[-1, 0, 1], format="csc")
    return flows, np.eye(1, flows.shape[0])[0]

"""Print the table of docs/methods/exact.md: `python -m tests.core.fleet.transient.survey`."""

import numpy as np

from tests.core.fleet.transient.cases import HARD, random_question
from tests.core.fleet.transient.references import (
    by_binomial,
    by_mpmath,
    by_squaring,
    solve,
    worst_error,
)
from tests.fleets import plain

_TIMES = np.geomspace(1e-6, 12, 40)
_INDEPENDENT = [
    (plain(100_000, failure_rate, repairmen, min_operating=92_000), _TIMES, start)
    for failure_rate, repairmen, start in [
        (0.1, 100_000, 0),
        (1.0, 0, 0),
        (1e-12, 100_000, 100_000),
    ]
]
GROUPS = [
    ("Small, rates up to 12 decades apart", by_mpmath, [random_question(n) for n in range(20)]),
    ("Small, rates up to 12 decades apart", by_squaring, [random_question(n) for n in range(2000)]),
    (
        "Small, rates up to 100 decades apart",
        by_squaring,
        [random_question(n, decades=[50]) for n in range(300)],
    ),
    ("Up to 331 states", by_squaring, [random_question(n, size=30) for n in range(100)]),
    ("Chosen to be hard", by_squaring, list(HARD.values())),
    ("100,000 independent machines", by_binomial, _INDEPENDENT),
]

if __name__ == "__main__":
    for name, reference, questions in GROUPS:
        worst = max(
            worst_error(
                solve(fleet, times, start, states=True).points,
                [reference(fleet, time, start) for time in times],
                smallest=1e-30,
            )
            for fleet, times, start in questions
        )
        print(f"| {name} | {len(questions):,} | {reference.__name__} | {worst:.0e} |", flush=True)

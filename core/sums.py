"""Long sums, in an order that is fast and always the same.

A compiler that is allowed to reorder a sum does so differently for each processor and each caller.
The last digits of a job would then depend on which worker ran it.
"""

from sparewise.core.compiled import Floats, kernel


@kernel
def total_of(values: Floats) -> float:
    """Add up an array, in four sums that do not wait for each other."""
    a = b = c = d = 0.0
    for i in range(len(values) // 4):
        a, b = a + values[4 * i], b + values[4 * i + 1]
        c, d = c + values[4 * i + 2], d + values[4 * i + 3]
    for value in values[len(values) // 4 * 4 :]:
        a += value
    return (a + b) + (c + d)


@kernel
def dot(weights: Floats, values: Floats) -> float:
    """Weigh the first `len(weights)` values, and add them up as `total_of` does."""
    a = b = c = d = 0.0
    for i in range(len(weights) // 4):
        a += weights[4 * i] * values[4 * i]
        b += weights[4 * i + 1] * values[4 * i + 1]
        c += weights[4 * i + 2] * values[4 * i + 2]
        d += weights[4 * i + 3] * values[4 * i + 3]
    for i in range(len(weights) // 4 * 4, len(weights)):
        a += weights[i] * values[i]
    return (a + b) + (c + d)

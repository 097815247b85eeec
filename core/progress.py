"""The sizes of steps, for work whose length is known only once it is done.

Each round gets a share of what is left of the total: its own work, over that and the work expected
after it. So progress moves with every step, never goes back, and is complete only at the end.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from .plans import Json, Step


def sizes_of(work: Sequence[float], later: float, left: int) -> list[int]:
    """Give a round's steps their part of the `left` of a total, from estimates of their `work`."""
    ends = list(accumulate(work, initial=0.0))
    whole, most = ends[-1] + later, left - (later > 0)
    marks = [min(round(left * (end / (whole or 1))), max(most, 0)) for end in ends]
    return [end - start for start, end in pairwise(marks)]


def still_to_come(expected: float, spent: float) -> float:
    """Estimate the rest of some work. Once that runs past what was expected, it may go on long."""
    return max(expected - spent, spent / 2)


def paced(
    steps: Sequence[Step], outputs: Sequence[Json], total: int, expected: float
) -> list[Step]:
    """Resize steps whose sizes count work, of which `total` is the most and `expected` the usual.

    Each instruction gains its `size` as given and its `progress`, which its output must repeat.
    """
    work = [step.size for step in steps]
    spent = sum(work) + sum(output["size"] for output in outputs)
    later = max(min(still_to_come(expected, spent), total - spent), 0)
    sizes = sizes_of(work, later, total - sum(output["progress"] for output in outputs))
    return [
        Step(instruction | {"size": size, "progress": progress}, progress)
        for (instruction, size), progress in zip(steps, sizes, strict=True)
    ]

"""What a failure does to the machines and the shelf."""

from typing import Any

from ...kernels import Floats, borrowing_kernel, inlined_kernel
from ...montecarlo.draws import draw
from ...montecarlo.timers import close_slot, first_slot, set_slot
from ..model.chain import Layout, on_shelf, operating
from .shelf import Shelf, nth, oldest, take


@inlined_kernel
def fail_machine(
    layout: Layout,
    machines: Floats,
    shelf: Shelf,
    lives: Floats,
    chances: Floats,
    n: int,
    join_probability: float,
    switch_failure_probability: float,
    totals: Any,
) -> int:
    """Deal with the machine that has worn out in state `n`, and return the next state."""
    slot = first_slot(machines)
    if join_probability < 1 and draw(chances) >= join_probability:
        set_slot(machines, slot, draw(lives))
        totals.balks += 1
        return n
    for tried in range(on_shelf(layout, n)):
        life = take(shelf, oldest(shelf))
        if switch_failure_probability == 0 or draw(chances) >= switch_failure_probability:
            set_slot(machines, slot, life)
            totals.covered += 1
            return n + 1 + tried
        totals.switch_failures += tried == 0
    close_slot(machines, slot, operating(layout, n) - 1)
    totals.uncovered += 1
    return n + 1 + on_shelf(layout, n)


@borrowing_kernel
def shock(
    layout: Layout, machines: Floats, shelf: Shelf, chances: Floats, start: int, end: int
) -> None:
    """Fail units at random, running or on the shelf, to go from state `start` to `end`."""
    for n in range(start, end):
        running, spares = operating(layout, n), on_shelf(layout, n)
        hit = int(draw(chances) * (running + spares))
        if spares == 0:
            close_slot(machines, hit, running - 1)
        elif hit >= running or end > start + 1:  # A system shock takes the whole shelf anyway.
            take(shelf, nth(shelf, hit % spares if hit < running else hit - running))
        else:
            set_slot(machines, hit, take(shelf, oldest(shelf)))

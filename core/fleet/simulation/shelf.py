"""The spares on the shelf, in the order in which they came.

They form a line, and the one at its head goes in first. The kind of spare that is used first makes
up the front of the line and the other kind the back, so a spare turns warm or cold as the boundary
between the two passes it. It keeps its wear.
"""

from typing import Any, NamedTuple

import numpy as np

from ...kernels import Floats, inlined_kernel, kernel
from ...montecarlo.timers import IDLE, left_in, new_timer, restart, set_slot
from ..model.chain import Layout, warm_on_shelf

_END = 0
"""The place that closes the line into a ring. It holds no spare."""

_PLACE = np.dtype(
    [
        ("before", np.int64),
        ("after", np.int64),
        ("life", np.float64),  # What is left of it, while the spare is cold.
        ("rank", np.int64),  # Ranks 1 to `count` are those of the places in use,
        ("ranked", np.int64),  # and this is the place that has a given rank.
    ]
)
_LINE = np.dtype([(name, np.int64) for name in ("count", "in_front", "boundary", "cold_first")])


class Shelf(NamedTuple):
    """A doubly linked line of spares."""

    wear: Floats
    """A timer with a slot for each place, which counts down while the spare there is warm."""
    places: Any
    line: Any
    """Its `boundary` is the first place of the back part."""


def new_shelf(layout: Layout) -> Shelf:
    """Make room for a fleet's spares, which `stock` then puts in."""
    places = np.zeros(layout.spares + 1, _PLACE)
    line = np.array([(0, 0, _END, layout.cold_first)], _LINE)[0]
    return Shelf(new_timer(len(places), np.empty(0)), places, line)


@kernel
def stock(shelf: Shelf, warm_lives: Floats, cold_lives: Floats) -> None:
    """Replace what is on the shelf by spares with these lives left."""
    wear, places, line = shelf
    front, back = (cold_lives, warm_lives) if line.cold_first else (warm_lives, cold_lives)
    line.count, line.in_front = len(front) + len(back), len(front)
    warm = np.full(len(places), IDLE)
    for index in range(len(places)):
        place = places[index]
        place.rank = place.ranked = index
        place.before, place.after = (index - 1) % (line.count + 1), (index + 1) % (line.count + 1)
        if 0 < index <= line.count:
            is_in_front = index <= len(front)
            place.life = front[index - 1] if is_in_front else back[index - 1 - len(front)]
            if is_in_front != line.cold_first:
                warm[index] = place.life
    line.boundary = places[len(front)].after
    restart(wear, warm)


@inlined_kernel
def oldest(shelf: Shelf) -> int:
    """Find the spare that has been on the shelf longest."""
    place: int = shelf.places[_END].after
    return place


@kernel
def nth(shelf: Shelf, index: int) -> int:
    """Find a spare by its number, from 0, in no particular order."""
    place: int = shelf.places[index + 1].ranked
    return place


@inlined_kernel
def put(shelf: Shelf, life: float) -> None:
    """Add a spare at the tail of the line."""
    wear, places, line = shelf
    line.count += 1
    place, tail = places[line.count].ranked, places[_END].before
    places[place].before, places[place].after, places[place].life = tail, _END, life
    places[tail].after = places[_END].before = place
    if line.boundary == _END:
        line.boundary = place
    if line.cold_first:
        set_slot(wear, place, life)


@inlined_kernel
def take(shelf: Shelf, place: int) -> float:
    """Remove a spare, and return what is left of its life."""
    wear, places, line = shelf
    spare, left = places[place], left_in(wear, place)
    life: float = left if left < IDLE else spare.life
    line.in_front -= (left < IDLE) != line.cold_first
    if line.boundary == place:
        line.boundary = spare.after
    places[spare.before].after, places[spare.after].before = spare.after, spare.before

    last, rank = places[line.count].ranked, spare.rank
    places[rank].ranked, places[last].rank = last, rank
    places[line.count].ranked, spare.rank = place, line.count
    line.count -= 1
    if left < IDLE:
        set_slot(wear, place, IDLE)
    return life


@kernel
def rearrange(shelf: Shelf, layout: Layout, failed: int) -> None:
    """Move the boundary until as many spares are warm as state `failed` calls for."""
    wear, places, line = shelf
    warm = warm_on_shelf(layout, failed)
    in_front = line.count - warm if line.cold_first else warm
    while line.in_front != in_front:
        if line.in_front < in_front:
            place = line.boundary
            line.boundary = places[place].after
            line.in_front += 1
        else:
            line.boundary = place = places[line.boundary].before
            line.in_front -= 1
        left = left_in(wear, place)
        set_slot(wear, place, IDLE if left < IDLE else places[place].life)
        places[place].life = left

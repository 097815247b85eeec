"""How the times at one station change the flow between neighbouring states.

A fleet is two stations in a loop: the shop, and the field where machines wear. Follow one busy
place of a station and let all else move as in the exponential chain. The flow that each mode of the
time's `Memory` adds across the cut above state `n` then obeys a tridiagonal system:

    y(n) + span * (rise * (y(n) - y(n - 1)) + fall * (y(n) - y(n + 1))) = size * drive(n)

The drive is the flow of units that queue. The sweeps here solve for `y` as a share of the whole
flow across the cut, which stays near 1 where the probabilities underflow.
"""

from typing import NamedTuple

import numpy as np

from ..kernels import Floats, kernel
from ..model.chain import Chain, operating, switch_failure, warm_on_shelf
from .modes import Memory

_OWN, _ECHO, _PULL = range(3)


class Station(NamedTuple):
    """A station's rates by the number of units in it, so for the field from the top state down."""

    places: Floats
    """Units being repaired, or worn. A warm spare is a fraction of a machine."""
    endings: Floats
    """The departures that come from the station's own times."""
    departures: Floats
    arrivals: Floats


@kernel
def stations_of(chain: Chain, start: int, stop: int) -> tuple[Station, Station]:
    """Return the shop and the field over the states `start` to `stop - 1`."""
    layout, states = chain.layout, stop - start
    shop = Station(
        np.empty(states), chain.repairs[start:stop], chain.returns[start:stop], np.empty(states)
    )
    field = Station(np.empty(states), np.empty(states), np.empty(states), np.empty(states))
    batch = 0.0  # The units that one machine failure sends to the shop.
    for n in range(layout.top, start - 1, -1):
        batch = 1 + switch_failure(layout, chain.switch_failure_probability, n + 1) * batch
        if n >= stop:
            continue
        i, mirrored = n - start, stop - 1 - n
        warm, warmth = warm_on_shelf(layout, n), min(chain.warm_rate / chain.failure_rate[n], 1.0)
        shop.places[i] = n - chain.waiting[n]
        shop.arrivals[i] = batch * chain.machine_failures[n] + chain.other_failures[n]
        field.places[mirrored] = operating(layout, n) + warm * warmth
        field.endings[mirrored] = batch * chain.machine_failures[n] + warm * chain.warm_rate
        field.departures[mirrored], field.arrivals[mirrored] = shop.arrivals[i], chain.returns[n]
    return shop, field


@kernel
def added_shares(station: Station, memory: Memory) -> tuple[Floats, Floats]:
    """Return the share of the flow across each cut that the memory adds, for two drives.

    The `own` share is driven by the units that queue, and the `echo` by the whole flow.
    """
    states, modes = len(station.places), len(memory.sizes)
    own, echo, rows = np.empty(states), np.empty(states), _eliminated(station, memory)
    own[0] = echo[0] = own[-1] = echo[-1] = 0.0
    for n in range(states - 2, 0, -1):
        own_sum = echo_sum = 0.0
        for j in range(modes):
            pull = rows[n, j, _PULL]
            rows[n, j, _OWN] = _bounded(rows[n, j, _OWN] + pull * rows[n + 1, j, _OWN])
            rows[n, j, _ECHO] = _bounded(rows[n, j, _ECHO] + pull * rows[n + 1, j, _ECHO])
            own_sum += memory.sizes[j] * rows[n, j, _OWN]
            echo_sum += memory.sizes[j] * rows[n, j, _ECHO]
        own[n], echo[n] = own_sum, echo_sum
    return own, echo


@kernel
def _eliminated(station: Station, memory: Memory) -> Floats:
    """Sweep upwards. A mode's share is then its entry plus `_PULL` times its share a cut above."""
    places, endings, departures, arrivals = station
    states, sizes, spans = len(places), memory.sizes, memory.spans
    modes = len(sizes)
    rows = np.zeros(states * modes * 3).reshape(states, modes, 3)
    slack, per, gain = np.zeros(modes), np.zeros(modes), np.zeros(modes)
    for n in range(1, states - 1 if modes else 0):
        if endings[n] == 0 or endings[n + 1] == 0:
            for j in range(modes):
                slack[j] = 0.0
            continue
        # The rates of all else, per mean time of the place that is followed; and the same weighted
        # by the flow across the cuts below and above.
        time = places[n] / endings[n]
        rise, below = arrivals[n] * time, departures[n] * time
        fall = max(departures[n + 1] * (places[n + 1] / endings[n + 1]) - 1, 0.0)
        above = fall * (arrivals[n + 1] / departures[n + 1])
        queueing = (1 + places[n] - places[n + 1]) * (endings[n + 1] / departures[n + 1])
        for j in range(modes):
            per[j] = 1 / (1 + spans[j] * (rise * (1 - slack[j]) + fall))
            slack[j], rows[n, j, _PULL] = spans[j] * fall * per[j], spans[j] * above * per[j]

        # Where the flow thins out, an added share slows the thinning, and so limits itself. Solve
        # for that share, taking the cuts above to be like this one.
        thinning = min(below + above - rise - fall, 1 - arrivals[n] / departures[n])
        easing = 0.0
        if thinning > 0:
            unlimited = limit = 0.0
            for j in range(modes):
                gain[j] = 1 / (1 - min(rows[n, j, _PULL], slack[j]))
                weight, carried = sizes[j] * per[j] * gain[j], spans[j] * rows[n - 1, j, _ECHO]
                unlimited += weight * (1 + below * carried)
                limit += weight * gain[j] * carried
            easing = thinning * max(unlimited, 0.0) / (1 + thinning * max(limit, 0.0))

        for j in range(modes):
            carry = spans[j] * (below - easing * gain[j])
            rows[n, j, _OWN] = _bounded(per[j] * (queueing + carry * rows[n - 1, j, _OWN]))
            rows[n, j, _ECHO] = _bounded(per[j] * (1 + carry * rows[n - 1, j, _ECHO]))
    return rows


@kernel
def _bounded(share: float) -> float:
    """Drop a share that would turn subnormal and slow, or that rates decades apart blew up."""
    return share if 1e-30 < abs(share) < 1e6 else 0.0

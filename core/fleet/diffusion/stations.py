"""How the times at one station change the flow between neighbouring states.

A fleet is two stations in a loop: the shop, and the field where machines wear. Follow one busy
place of a station and let all else move as in the exponential chain. The flow that each of the
time's `Modes` adds across the cut above state `n` then obeys a tridiagonal system:

    y(n) + span * (rise * (y(n) - y(n - 1)) + fall * (y(n) - y(n + 1))) = size * drive(n)

The drive is the flow of units that queue. The Thomas algorithm solves for `y` as a share of the
whole flow across the cut, which stays near 1 where the probabilities underflow.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats, kernel
from ..model.chain import Chain, operating, switch_failure, warm_on_shelf
from .modes import Modes

_QUEUED, _WHOLE, _COUPLING = range(3)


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
        warm = warm_on_shelf(layout, n)
        warm_share = min(chain.warm_rate / chain.failure_rate[n], 1.0)
        shop.places[i] = n - chain.waiting[n]
        shop.arrivals[i] = batch * chain.machine_failures[n] + chain.other_failures[n]
        field.places[mirrored] = operating(layout, n) + warm * warm_share
        field.endings[mirrored] = batch * chain.machine_failures[n] + warm * chain.warm_rate
        field.departures[mirrored], field.arrivals[mirrored] = shop.arrivals[i], chain.returns[n]
    return shop, field


@kernel
def added_shares(station: Station, modes: Modes) -> tuple[Floats, Floats]:
    """Return the share of the flow across each cut that the modes add, for two drives.

    The first drive is the flow of units that queue, and the second the whole flow.
    """
    states, count = len(station.places), len(modes.sizes)
    queued, whole, rows = np.empty(states), np.empty(states), _eliminated(station, modes)
    queued[0] = whole[0] = queued[-1] = whole[-1] = 0.0
    for n in range(states - 2, 0, -1):
        queued_sum = whole_sum = 0.0
        for j in range(count):
            coupling = rows[n, j, _COUPLING]
            rows[n, j, _QUEUED] = _bounded(rows[n, j, _QUEUED] + coupling * rows[n + 1, j, _QUEUED])
            rows[n, j, _WHOLE] = _bounded(rows[n, j, _WHOLE] + coupling * rows[n + 1, j, _WHOLE])
            queued_sum += modes.sizes[j] * rows[n, j, _QUEUED]
            whole_sum += modes.sizes[j] * rows[n, j, _WHOLE]
        queued[n], whole[n] = queued_sum, whole_sum
    return queued, whole


@kernel
def _eliminated(station: Station, modes: Modes) -> Floats:
    """Eliminate upwards. A mode's share is then its entry plus `_COUPLING` times the next one."""
    places, endings, departures, arrivals = station
    states, sizes, spans = len(places), modes.sizes, modes.spans
    count = len(sizes)
    rows = np.zeros(states * count * 3).reshape(states, count, 3)
    slack, per, gain = np.zeros(count), np.zeros(count), np.zeros(count)
    for n in range(1, states - 1 if count else 0):
        if endings[n] == 0 or endings[n + 1] == 0:
            for j in range(count):
                slack[j] = 0.0
            continue
        # The rates of all else, per mean time of the place that is followed; and the same weighted
        # by the flow across the cuts below and above.
        time = places[n] / endings[n]
        rise, below = arrivals[n] * time, departures[n] * time
        fall = max(departures[n + 1] * (places[n + 1] / endings[n + 1]) - 1, 0.0)
        above = fall * (arrivals[n + 1] / departures[n + 1])
        queueing = (1 + places[n] - places[n + 1]) * (endings[n + 1] / departures[n + 1])
        for j in range(count):
            per[j] = 1 / (1 + spans[j] * (rise * (1 - slack[j]) + fall))
            slack[j], rows[n, j, _COUPLING] = spans[j] * fall * per[j], spans[j] * above * per[j]

        # Where the flow decays, an added share slows the decay, and so limits itself. Solve for
        # that share, taking the cuts above to be like this one.
        decay = min(below + above - rise - fall, 1 - arrivals[n] / departures[n])
        damping = 0.0
        if decay > 0:
            unlimited = limit = 0.0
            for j in range(count):
                gain[j] = 1 / (1 - min(rows[n, j, _COUPLING], slack[j]))
                weight, carried = sizes[j] * per[j] * gain[j], spans[j] * rows[n - 1, j, _WHOLE]
                unlimited += weight * (1 + below * carried)
                limit += weight * gain[j] * carried
            damping = decay * max(unlimited, 0.0) / (1 + decay * max(limit, 0.0))

        for j in range(count):
            carry = spans[j] * (below - damping * gain[j])
            rows[n, j, _QUEUED] = _bounded(per[j] * (queueing + carry * rows[n - 1, j, _QUEUED]))
            rows[n, j, _WHOLE] = _bounded(per[j] * (1 + carry * rows[n - 1, j, _WHOLE]))
    return rows


@kernel
def _bounded(share: float) -> float:
    """Drop a share that would turn subnormal and slow, or that rates decades apart blew up."""
    return share if 1e-30 < abs(share) < 1e6 else 0.0

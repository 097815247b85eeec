"""Independent answers over time, built on the oracle's list of moves and on closed forms."""

import math

import numpy as np
from mpmath import matrix, mp
from scipy.stats import binom
from threadpoolctl import threadpool_limits

from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.fleet.transient import solve_transient
from tests.oracle import Oracle


def solve(fleet, times, start=0, states=False):
    return solve_transient(
        Fleet(**fleet), times, initial_failed=start, include_state_probabilities=states
    )


def worst_error(points, expected, smallest=0.0):
    """The largest relative error of any value from `smallest` up. Below 1e-30 it is of 1e-30."""
    errors = [
        np.abs(np.array(getattr(point, name)) - value)
        / np.maximum(value, 1e-30)
        * (value >= smallest)
        for point, fields in zip(points, expected, strict=True)
        for name, value in fields.items()
    ]
    return np.hstack(errors).max()


def by_mpmath(fleet, time, start=0):
    """Every field of a point, from matrix exponentials in 120 digits."""
    oracle = Oracle(fleet)
    size = oracle.top + 1
    bordered = matrix(size + 1)  # The last column gathers the share of time that is spent up.
    bordered[:size, :size] = oracle.generator() * time
    for n in range(oracle.first_down):
        bordered[n, size] = 1
    *p, up_share = mp.expm(bordered)[start, :]
    stopped = list(mp.expm(oracle.generator(absorbing=True) * time)[start, :])
    return _fields(oracle, np.array(p, float), np.array(stopped, float), float(up_share))


def by_squaring(fleet, time, start=0):
    """The same by squaring non-negative matrices of doubles, which reaches hundreds of states."""
    oracle = Oracle(fleet)
    rates = np.zeros((oracle.top + 1, oracle.top + 1))
    for n in oracle.states:
        for to, rate in oracle.moves(n):
            rates[n, to] += float(rate)
    up = np.arange(oracle.top + 1) < oracle.first_down
    p, up_share = _square(rates, up, time)
    stopped, _ = _square(rates * up[:, None], up, time)
    return _fields(oracle, p[start], stopped[start], up_share[start])


def by_binomial(fleet, time, start=0):
    """With a repairman each and no spares, machines that all start alike are independent."""
    machines, failure, repair = fleet["machines"], fleet["failure"]["rate"], fleet["repair"]["rate"]
    repair *= fleet["repair"]["repairmen"] > 0
    away, back = (repair, failure) if start else (failure, repair)
    pace = away + back
    moved = away / pace * -math.expm1(-pace * time)
    stayed = (back + away * math.exp(-pace * time)) / pace
    p = binom.pmf(np.arange(machines + 1), machines, min(moved, stayed))  # The rarer keeps digits.
    if (moved < stayed) == (start > 0):
        p = p[::-1]
    first_down = machines - fleet.get("min_operating", machines) + 1
    return {
        "state_probabilities": p,
        "availability": p[:first_down].sum(),
        "unavailability": p[first_down:].sum(),
        "mean_failed": p @ np.arange(machines + 1),
    }


@threadpool_limits.wrap(limits=1)  # On a busy machine, threads only wait for each other.
def _square(rates, up, time):
    """Uniformize over a sliver of the time, then double it. Nothing is ever subtracted."""
    leaving = rates.sum(axis=1)
    pace = max(2 * leaving.max(), 1 / time)
    doublings = math.ceil(math.log2(pace * time)) + 12
    mean, move = math.ldexp(pace * time, -doublings), (rates + np.diag(pace - leaving)) / pace
    poisson = [math.exp(-mean) * mean**k / math.factorial(k) for k in range(12)]
    power, p, up_share = np.eye(len(up)), 0, 0
    for k in range(8):
        p += poisson[k] * power
        up_share += sum(poisson[k + 1 :]) / mean * (power @ up)
        power = power @ move
    for _ in range(doublings):
        p[p < 1e-150] = 0  # Products of smaller numbers are slow.
        up_share, p = (up_share + p @ up_share) / 2, p @ p
        p /= p.sum(axis=1, keepdims=True)
    return p, up_share


def _fields(oracle, p, stopped, up_share):
    down = oracle.first_down
    return {
        "state_probabilities": p,
        "availability": p[:down].sum(),
        "unavailability": p[down:].sum(),
        "reliability": stopped[:down].sum(),
        "unreliability": stopped[down:].sum(),
        "interval_availability": up_share,
        "mean_failed": p @ np.arange(len(p)),
        "mean_operating": p @ [oracle.operating(n) for n in oracle.states],
        "repair_busy_probability": p[1:].sum(),
    }

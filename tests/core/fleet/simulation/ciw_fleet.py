"""A fleet with cold spares in Ciw: a closed loop of two queues, the machines and the shop."""

import math
from typing import NamedTuple

import ciw
from scipy.optimize import brentq
from scipy.stats import weibull_min


class CiwAnswer(NamedTuple):
    mean_failed: float
    availability: float
    events: int


class _OnceAtTheStart(ciw.dists.Distribution):
    """Ciw's `Sequential` holds an iterator, which Python 3.12 and later object to copying."""

    gap = 0

    def sample(self, t=None, ind=None):
        gap, self.gap = self.gap, math.inf
        return gap


def simulate_with_ciw(fleet, horizon, seed, schedule=None):
    """Follow a fleet, given as a dict, until `horizon`. The first twentieth is discarded.

    A `ciw.Schedule` takes the place of the fleet's repairmen.
    """
    machines, spares = fleet["machines"], fleet["spares"]["cold"]
    network = ciw.create_network(
        arrival_distributions=[_OnceAtTheStart(), None],
        batching_distributions=[ciw.dists.Deterministic(size) for size in (machines + spares, 0)],
        service_distributions=[_times(**fleet["failure"]), _times(**fleet["repair"])],
        number_of_servers=[machines, schedule or fleet["repair"]["repairmen"]],
        routing=[[0.0, 1.0], [1.0, 0.0]],
    )
    ciw.seed(seed)
    simulation = ciw.Simulation(network, tracker=ciw.trackers.NodePopulationSubset([1]))
    simulation.simulate_until_max_time(horizon)
    tracker = simulation.statetracker
    shares = tracker.state_probabilities(observation_period=(horizon / 20, horizon))
    return CiwAnswer(
        mean_failed=sum(failed * share for (failed,), share in shares.items()),
        availability=sum(share for (failed,), share in shares.items() if failed <= spares),
        events=sum(len(unit.data_records) for unit in simulation.get_all_individuals()),
    )


def _times(rate, scv, distribution, **_):
    if distribution == "weibull":
        shape = brentq(lambda c: weibull_min.var(c) / weibull_min.mean(c) ** 2 - scv, 0.2, 20)
        return ciw.dists.Weibull(scale=float(1 / rate / weibull_min.mean(shape)), shape=shape)
    variance = math.log(1 + scv)
    return ciw.dists.Lognormal(mean=-math.log(rate) - variance / 2, sd=math.sqrt(variance))

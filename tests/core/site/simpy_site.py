"""A site in SimPy, written from the description of the process and sharing no code with ours.

It reads the JSON form: mean times in the site's unit, gamma or lognormal repairs, and no hours.
"""

import math
import random
from collections import Counter
from itertools import accumulate

import simpy


class SimPySite:
    def __init__(self, site, seed):
        self.random, self.env = random.Random(seed), simpy.Environment()
        self.crews = {
            crew["name"]: simpy.Resource(self.env, crew["repairmen"]) for crew in site["crews"]
        }
        self.down, self.time_down, self.failures = Counter(), Counter(), 0
        shelves = [simpy.Container(self.env, init=part["spares"]) for part in site["parts"]]
        stocked = list(zip(site["parts"], shelves, strict=True))
        for fleet in site["fleets"]:
            self.env.process(self._fleet(fleet, stocked))
        for part, shelf in stocked:
            if part.get("outside_demand"):
                self.env.process(self._outside(part, shelf))

    def mean_down(self, warm_up, measured):
        """Each fleet's machines down, by Little's law from the spells that ended."""
        self.env.run(warm_up)
        self.time_down.clear()
        self.env.run(warm_up + measured)
        return {name: time / measured for name, time in self.time_down.items()}

    def _fleet(self, fleet, stocked):
        name, machines = fleet["name"], fleet["machines"]
        owned = machines + fleet.get("spare_machines", 0)
        bounds = list(
            accumulate(
                sum(
                    each.get("quantity", 1) / part["failure"]["mean_time"]
                    for each in part.get("fitted", [])
                    if each["fleet"] == name
                )
                for part, _ in stocked
            )
        )
        while True:
            yield self.env.timeout(self.random.expovariate(machines * bounds[-1]))
            if self.random.randrange(machines) < owned - self.down[name]:
                [(part, shelf)] = self.random.choices(stocked, cum_weights=bounds)
                self.env.process(self._machine(name, part, shelf))
                self.env.process(self._unit(part, shelf))

    def _outside(self, part, shelf):
        while True:
            yield self.env.timeout(self.random.expovariate(part["outside_demand"]))
            shelf.get(1)
            self.env.process(self._unit(part, shelf))

    def _machine(self, fleet, part, shelf):
        self.down[fleet] += 1
        start = self.env.now
        yield shelf.get(1)
        if part.get("swap_time"):
            yield self.env.timeout(part["swap_time"])
        self.down[fleet] -= 1
        self.time_down[fleet] += self.env.now - start

    def _unit(self, part, shelf):
        self.failures += 1
        repair = part.get("repair")
        if not repair or self.random.random() < part.get("scrap_probability", 0):
            yield self.env.timeout(part["lead_time"])
        else:
            if part.get("transit_time"):
                yield self.env.timeout(part["transit_time"])
            if "crew" in repair:
                with self.crews[repair["crew"]].request() as turn:
                    yield turn
                    yield self.env.timeout(self._work(repair))
            else:
                yield self.env.timeout(self._work(repair))
        shelf.put(1)

    def _work(self, repair):
        mean, scv = repair["mean_time"], repair.get("scv", 1)
        if repair.get("distribution") == "lognormal":
            variance = math.log1p(scv)
            return mean * self.random.lognormvariate(-variance / 2, math.sqrt(variance))
        return mean * self.random.gammavariate(1 / scv, scv)

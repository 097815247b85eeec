"""A slow, independent solution of the model: one transition at a time, in 120-digit arithmetic.

It shares nothing with the product. Fleets are plain dicts, with rates in one unit.
"""

from mpmath import inf, matrix, mp, mpf

mp.dps = 120


class Oracle:
    def __init__(self, fleet):
        self.failure, self.repair = fleet["failure"], fleet["repair"]
        self.stock, self.impatience = fleet.get("spares", {}), fleet.get("impatience", {})
        self.shock = {"rate": 0, "effect": "one_unit"} | fleet.get("common_cause", {})
        self.extras = self.repair.get("extra", [])
        self.machines, self.crew = fleet["machines"], self.repair["repairmen"]
        self.spares = self.stock.get("warm", 0) + self.stock.get("cold", 0)
        self.units = self.machines + self.spares
        self.q = mpf(self.stock.get("switch_failure_probability", 0))
        self.first_down = self.units - fleet.get("min_operating", self.machines) + 1
        self.top = self.first_down if fleet.get("halts_when_down") else self.units
        self.states = range(self.top + 1)

    def operating(self, n):
        return min(self.machines, self.units - n)

    def shelf(self, n):
        return max(self.spares - n, 0)

    def warm(self, n):
        warm = self.stock.get("warm", 0)
        return (
            min(warm, self.shelf(n)) if self.stock.get("use_first") == "cold" else max(warm - n, 0)
        )

    def at_work(self, n):
        return [
            j
            for j, extra in enumerate(self.extras)
            if n >= max(extra.get("from_failed", self.spares + 1), self.crew + j + 1)
        ]

    def waiting(self, n):
        return n - min(n, self.crew) - len(self.at_work(n))

    def patience(self, name, n, default):
        for j in reversed(self.at_work(n)):
            if name in self.extras[j]:
                return mpf(self.extras[j][name])
        usual = self.impatience.get(name, default)
        return mpf(self.impatience.get(f"short_{name}", usual) if n > self.spares else usual)

    def failures(self, n):
        rate = self.failure["rate"]
        if n >= self.spares and (table := self.failure.get("rates_by_shortage")):
            rate = table[min(n - self.spares, len(table) - 1)]
        elif n > self.spares:
            rate = self.failure.get("short_rate", rate)
        return self.operating(n) * mpf(rate) * (n < self.top)

    def entering(self, n):
        joins = 1 if n < self.crew else self.patience("join_probability", n + 1, 1)
        return self.failures(n) * joins

    def repairs(self, n):
        pace = self.repair["rate"]
        if n > self.spares and "short_rate" in self.repair:
            pace = self.repair["short_rate"]
        elif n >= self.crew:
            pace = self.repair.get("busy_rate", pace)
        extra = sum(mpf(self.extras[j]["rate"]) for j in self.at_work(n))
        return min(n, self.crew) * mpf(pace) + extra

    def reneges(self, n):
        return self.waiting(n) * self.patience("renege_rate", n, 0)

    def moves(self, n):
        """List (next state, rate) for everything that can happen in state n."""
        k, g = self.shelf(n), self.entering(n)
        moves = [(n + 1 + i, g * self.q**i * (1 - self.q if i < k else 1)) for i in range(k + 1)]
        moves.append((n + 1, self.warm(n) * mpf(self.failure.get("warm_rate", 0))))
        if self.shock["effect"] == "system":
            moves.append((self.top, mpf(self.shock["rate"]) * (n < self.top)))
        else:
            moves.append((n + 1, mpf(self.shock["rate"]) * (n <= self.spares)))
        moves.append((n - 1, self.repairs(n) + self.reneges(n)))
        return [(to, rate) for to, rate in moves if rate > 0]

    def generator(self, absorbing=False):
        """The rate matrix. With `absorbing`, down states are never left."""
        rates = matrix(self.top + 1)
        for n in range(self.first_down if absorbing else self.top + 1):
            for to, rate in self.moves(n):
                rates[n, to] += rate
                rates[n, n] -= rate
        return rates

    def reachable(self, start, stop=None):
        """The states that paths from `start` visit, going on only from states below `stop`."""
        seen, fresh = {start}, [start]
        while fresh:
            n = fresh.pop()
            onward = {to for to, _ in self.moves(n)} - seen if stop is None or n < stop else set()
            seen |= onward
            fresh += onward
        return seen

    def steady(self):
        """The limit from state 0: each closed class, weighted by the chance of ending in it."""
        rates, reach = self.generator(), {n: self.reachable(n) for n in self.reachable(0)}
        closed = {tuple(sorted(reach[n])) for n in reach if all(n in reach[m] for m in reach[n])}
        passing = sorted(set(reach).difference(*closed))
        p = [mpf(0)] * (self.top + 1)
        for members in closed:
            chance = 1
            if passing:
                exits = [-sum(rates[n, m] for m in members) for n in passing]
                chance = mp.lu_solve(_part(rates, passing), exits)[0]
            system = _part(rates, members).T
            system[0, :] = 1
            shares = mp.lu_solve(system, [1] + [0] * (len(members) - 1))
            for n, share in zip(members, shares, strict=True):
                p[n] = chance * share
        return p

    def mttf(self, start=0):
        if start >= self.first_down:
            return mpf(0)
        up = sorted(n for n in self.reachable(start, self.first_down) if n < self.first_down)
        if any(max(self.reachable(n)) < self.first_down for n in up):
            return inf
        return mp.lu_solve(_part(self.generator(), up), [-1] * len(up))[up.index(start)]

    def measures(self):
        p = self.steady()

        def mean(quantity):
            return sum(p[n] * quantity(n) for n in self.states)

        def flow(per_jump):
            return mean(lambda n: sum(r * per_jump(n, to) for to, r in self.moves(n) if to > n))

        failed, waiting = mean(lambda n: n), mean(self.waiting)
        up, down = mean(lambda n: n < self.first_down), mean(lambda n: n >= self.first_down)
        busy = mean(lambda n: min(n, self.crew))
        entries = flow(lambda n, to: to - n)
        outages = flow(lambda n, to: n < self.first_down <= to)
        covered = mean(lambda n: self.entering(n) * (1 - self.q ** self.shelf(n)))
        mttf = self.mttf()
        return {
            "availability": up,
            "unavailability": down,
            "short_probability": mean(lambda n: n > self.spares),
            "machine_availability": mean(lambda n: self.units - n) / self.units,
            "mean_failed": failed,
            "failed_variance": mean(lambda n: (n - failed) ** 2),
            "mean_waiting": waiting,
            "mean_operating": mean(self.operating),
            "operating_share": mean(self.operating) / self.machines,
            "mean_shortage": mean(lambda n: max(n - self.spares, 0)),
            "mean_warm_spares": mean(self.warm),
            "mean_cold_spares": mean(lambda n: self.shelf(n) - self.warm(n)),
            "mean_busy_repairmen": busy,
            "mean_idle_repairmen": mean(lambda n: max(self.crew - n, 0)),
            "repairman_utilization": _ratio(busy, self.crew),
            "mean_busy_extra_repairmen": mean(lambda n: len(self.at_work(n))),
            "extra_busy_probabilities": [
                mean(lambda n, j=j: j in self.at_work(n)) for j in range(len(self.extras))
            ],
            "all_busy_probability": mean(lambda n: n >= self.crew),
            "wait_probability": _ratio(flow(lambda n, to: min(to - n, self.waiting(to))), entries),
            "fill_rate": _ratio(covered, mean(self.entering)),
            "throughput": mean(self.repairs),
            "balk_rate": mean(lambda n: self.failures(n) - self.entering(n)),
            "renege_rate": mean(self.reneges),
            "switch_failure_rate": mean(lambda n: self.entering(n) * self.q * (n < self.spares)),
            "mean_wait": _ratio(waiting, entries),
            "mean_turnaround": _ratio(failed, entries),
            "outage_frequency": outages,
            "mean_up_time": _ratio(up, outages),
            "mean_down_time": _ratio(down, outages),
            "mttf": None if mttf == inf else mttf,
            "log10_mttf": None if mttf == inf else mp.log10(mttf),
        }


def _part(rates, states):
    return matrix([[rates[n, m] for m in states] for n in states])


def _ratio(numerator, denominator):
    return numerator / denominator if denominator else None

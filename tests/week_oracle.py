"""A slow, independent solution of a fleet with a week, by dense matrices.

It shares nothing with the product. Rates are per hour. No entry is ever found by subtraction, so
small probabilities keep their digits; the tests check that against mpmath.
"""

from functools import cache
from itertools import groupby

import numpy as np

from tests.oracle import Oracle

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK = 168
OPERATING_PRICES = {
    "operating_machine": lambda o, n: o.operating(n),
    "full_fleet_machine": lambda o, n: o.machines * (n <= o.spares),
    "missing_machine": lambda o, n: max(n - o.spares, 0),
    "downtime": lambda o, n: n >= o.first_down,
}


def minute_of(time, day="mon"):
    hours, minutes = time.split(":")
    return DAYS.index(day) * 1440 + int(hours) * 60 + int(minutes)


def covers(span):
    """The minutes of the week in which a span is under way."""
    start, end = minute_of(span.get("start", "00:00")), minute_of(span.get("end", "24:00"))
    return {
        (DAYS.index(day) * 1440 + minute) % 10_080
        for day in span.get("days", DAYS)
        for minute in range(start, end if end > start else end + 1440)
    }


def periods_of(fleet, first=0):
    """List (hours, (machines run, on duty, pay factor)), minute by minute from `first`."""
    hours = set().union(*map(covers, fleet.get("operating_hours", [{}])))
    shifts = [
        (covers(each), each.get("repairmen", fleet["repair"]["repairmen"]), each)
        for each in fleet["repair"].get("shifts", [{}])
    ]

    def kind(minute):
        present = [(count, each) for minutes, count, each in shifts if minute in minutes]
        crew = sum(count for count, _ in present)
        pay = sum(count * each.get("pay_factor", 1) for count, each in present)
        return minute in hours, crew, pay / crew if crew else 1

    kinds = (kind((first + minute) % 10_080) for minute in range(10_080))
    return [(len(list(run)) / 60, key) for key, run in groupby(kinds)]


def exponential(rates, time):
    """Return exp(time * Q) and its integral, for the rates off the diagonal of Q."""
    leaving, size = rates.sum(axis=1), len(rates)
    fastest = max(leaving.max(), 1e-3)
    halvings = max(int(np.log2(max(fastest * time, 1e-9))) + 4, 0)
    step, move = time / 2**halvings, (rates + np.diag(fastest - leaving)) / fastest
    term, passed, weight, end, spent = np.eye(size), 0, 1.0, np.eye(size), 0
    for count in range(1, min(size, 60) + 20):
        passed, term, weight = passed + term, term @ move, weight * fastest * step / count
        end, spent = end + weight * term, spent + weight * passed / fastest
    total = end.sum(axis=1, keepdims=True)
    end, spent = end / total, spent / total
    for _ in range(halvings):
        end, spent = stochastic(end @ end), spent + end @ spent
    return end, spent


def stochastic(matrix):
    return matrix / matrix.sum(axis=1, keepdims=True)


class WeekOracle:
    def __init__(self, fleet, start_at=None):
        self.fleet, self.plain = fleet, Oracle(fleet)
        self.size, self.down = self.plain.top + 1, self.plain.first_down
        self.periods = periods_of(fleet, minute_of(**start_at) if start_at else 0)
        self.chain, self.rates, self.over = cache(self.chain), cache(self.rates), cache(self.over)

    def chain(self, kind):
        running, crew, _ = kind
        fleet = self.fleet | {"repair": self.fleet["repair"] | {"repairmen": crew}}
        return Oracle(fleet if running else fleet | {"failure": {"rate": 0}, "common_cause": {}})

    def rates(self, kind, absorbing):
        rates = np.zeros((self.size, self.size))
        for n in range(self.down if absorbing else self.size):
            for to, rate in self.chain(kind).moves(n):
                rates[n, to] += float(rate)
        return rates

    def over(self, kind, hours, absorbing):
        return exponential(self.rates(kind, absorbing), hours)

    def until(self, time, absorbing=False):
        """The matrix up to `time` in the week, and the time in each state: all, and operating."""
        end, spent, operating = np.eye(self.size), *np.zeros((2, self.size, self.size))
        for hours, kind in self.periods:
            if time > 0:
                step, within = self.over(kind, min(hours, time), absorbing)
                spent, operating = spent + end @ within, operating + kind[0] * end @ within
                end, time = end @ step, time - hours
        return end, spent, operating

    def weeks(self, count, absorbing=False):
        """The same for a whole number of weeks."""
        step, *within = self.until(WEEK, absorbing)
        end, spent, within = np.eye(self.size), np.zeros((2, *step.shape)), np.array(within)
        while count:
            if count % 2:
                end, spent = stochastic(end @ step), spent + end @ within
            step, within, count = stochastic(step @ step), within + step @ within, count // 2
        return end, *spent

    def start(self):
        step = self.until(WEEK)[0]
        for _ in range(900):
            step = stochastic(step @ step)
        return step[0]

    def mttf(self, start=0):
        """Infinite if it is above 1e250 weeks."""
        end, spent, _ = self.weeks(2**850, absorbing=True)
        return np.inf if end[start, : self.down].sum() > 1e-9 else spent[start, : self.down].sum()

    def point(self, time, start=0):
        weeks, rest = divmod(time, WEEK)
        end, _, operating = self.weeks(int(weeks))
        step, _, more = self.until(rest)
        p, operating = end[start] @ step, operating[start] + end[start] @ more
        alive = self.weeks(int(weeks), True)[0][start] @ self.until(rest, True)[0]
        so_far = operating if operating.any() else p
        return {
            "availability": p[: self.down].sum(),
            "unavailability": p[self.down :].sum(),
            "reliability": alive[: self.down].sum(),
            "unreliability": alive[self.down :].sum(),
            "interval_availability": so_far[: self.down].sum() / so_far.sum(),
            "mean_failed": p @ range(self.size),
            "mean_operating": p @ [self.plain.operating(n) for n in range(self.size)],
            "repair_busy_probability": p[1:].sum(),
            "state_probabilities": p.tolist(),
        }

    def steady(self):
        """The measures, the quantity of each price that a week changes, and the probabilities."""
        p, shares = self.start(), {}
        for hours, kind in self.periods:
            step, within = self.over(kind, hours, False)
            shares[kind], p = shares.get(kind, 0) + p @ within / WEEK, p @ step

        def mean(quantity, weight=lambda kind: 1):
            return sum(
                weight(kind) * share * float(quantity(self.chain(kind), n))
                for kind, row in shares.items()
                for n, share in enumerate(row)
            )

        def flow(per_jump):
            return mean(lambda o, n: sum(r * per_jump(o, n, to) for to, r in o.moves(n) if to > n))

        def running(quantity):
            return mean(quantity, lambda kind: kind[0]) / mean(lambda o, n: 1, lambda kind: kind[0])

        def ratio(amount, per):
            return amount / per if per else None

        failed, waiting = mean(lambda o, n: n), mean(Oracle.waiting)
        entries = flow(lambda o, n, to: to - n)
        outages = flow(lambda o, n, to: n < self.down <= to)
        extras = range(len(self.plain.extras))
        measures = {
            "availability": running(lambda o, n: n < self.down),
            "unavailability": running(lambda o, n: n >= self.down),
            "short_probability": running(lambda o, n: n > o.spares),
            "machine_availability": mean(lambda o, n: 1 - n / o.units),
            "mean_failed": failed,
            "failed_variance": mean(lambda o, n: (n - failed) ** 2),
            "mean_waiting": waiting,
            "mean_operating": running(Oracle.operating),
            "operating_share": running(Oracle.operating) / self.plain.machines,
            "mean_shortage": running(lambda o, n: max(n - o.spares, 0)),
            "mean_warm_spares": mean(Oracle.warm),
            "mean_cold_spares": mean(lambda o, n: o.shelf(n) - o.warm(n)),
            "mean_busy_repairmen": (busy := mean(lambda o, n: min(n, o.crew))),
            "mean_idle_repairmen": mean(lambda o, n: max(o.crew - n, 0)),
            "repairman_utilization": ratio(busy, mean(lambda o, n: o.crew)),
            "mean_busy_extra_repairmen": mean(lambda o, n: len(o.at_work(n))),
            "extra_busy_probabilities": [mean(lambda o, n, j=j: j in o.at_work(n)) for j in extras],
            "all_busy_probability": mean(lambda o, n: n >= o.crew),
            "wait_probability": ratio(flow(lambda o, n, to: min(to - n, o.waiting(to))), entries),
            "fill_rate": ratio(
                mean(lambda o, n: o.entering(n) * (1 - o.q ** o.shelf(n))), mean(Oracle.entering)
            ),
            "throughput": mean(Oracle.repairs),
            "balk_rate": mean(lambda o, n: o.failures(n) - o.entering(n)),
            "renege_rate": mean(Oracle.reneges),
            "switch_failure_rate": mean(lambda o, n: o.entering(n) * o.q * (n < o.spares)),
            "mean_wait": ratio(waiting, entries),
            "mean_turnaround": ratio(failed, entries),
            "outage_frequency": outages,
            "mean_up_time": ratio(mean(lambda o, n: n < self.down), outages),
            "mean_down_time": ratio(mean(lambda o, n: n >= self.down), outages),
        }
        quantities = {name: mean(f, lambda kind: kind[0]) for name, f in OPERATING_PRICES.items()}
        quantities["idle_repairman"] = mean(lambda o, n: max(o.crew - n, 0), lambda kind: kind[2])
        quantities["busy_repairman"] = mean(lambda o, n: min(n, o.crew), lambda kind: kind[2])
        return measures, quantities, sum(shares.values()).tolist()

"""A depot in SimPy, written from the description of the process and sharing no code with ours.

It reads the JSON form, with times in hours, distances in km, gamma times, and no parts.
"""

import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import count

import simpy

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK = 168
MOMENT = 1e-6
"""Every job takes this much longer, so that a change of shift at the same time comes first."""
TIE = 1e-3


def stretches(span):
    """The first hour and the length of each day of a span."""
    start, end = (
        int(time[:2]) + int(time[3:]) / 60
        for time in (span.get("start", "00:00"), span.get("end", "24:00"))
    )
    return [(24 * DAYS.index(d) + start, (end - start) % 24 or 24) for d in span.get("days", DAYS)]


def covers(span, hour):
    return any((hour - start) % WEEK < length for start, length in stretches(span))


@dataclass(eq=False)
class Machine:
    fleet: "Fleet"
    due: list
    """For each kind of work, the reading of its clock at which it is due."""
    down_since: float | None = None
    """The fleet's odometer when it went down."""
    fell_due: dict = field(default_factory=dict)


@dataclass(order=True)
class Job:
    order: tuple
    machine: Machine = field(compare=False)
    left: float = field(compare=False)
    kind: int | None = field(compare=False)
    process: simpy.Process | None = field(default=None, compare=False)


class Fleet:
    def __init__(self, record, hours):
        self.record, self.name, self.kinds = record, record["name"], record.get("planned_work", [])
        spans = record.get("required", [{"machines": record["machines"]}])
        self.needs = [
            max((span["machines"] for span in spans if covers(span, hour)), default=0)
            for hour in hours
        ]
        self.life = self.hours(record["failure"]["mean_time"], record["failure"])
        self.every = [self.hours(kind["every"]["time"], kind["every"]) for kind in self.kinds]
        self.by_calendar = [kind["every"].get("clock") == "calendar" for kind in self.kinds]
        owned = record["machines"] + record.get("spare_machines", 0)
        self.machines = [
            Machine(self, [every * (i + 0.5) / owned for every in self.every]) for i in range(owned)
        ]
        self.ready, self.overdue = list(self.machines), []
        self.required, self.odometer, self.alarm = 0, 0.0, None

    def hours(self, amount, block):
        return amount / (self.record["speed"]["distance"] if block.get("unit") == "km" else 1)

    @property
    def pace(self):
        return min(self.required, len(self.ready)) / max(len(self.ready), 1)


class Crew:
    def __init__(self, record, hours):
        self.record, self.shifts = record, record.get("shifts", [{}])
        self.is_staffed = [any(covers(each, hour) for each in self.shifts) for hour in hours]
        self.present, self.waiting, self.in_hand = 0, [], []


class SimPyDepot:
    def __init__(self, site, seed):
        self.random, self.env, self.arrivals = random.Random(seed), simpy.Environment(), count()
        spans = [span for each in site["fleets"] for span in each.get("required", [])]
        spans += [span for each in site["crews"] for span in each.get("shifts", [{}])]
        times = (stretch for span in spans for stretch in stretches(span))
        self.hours = sorted({0, *(t % WEEK for a, length in times for t in (a, a + length))})
        self.fleets = [Fleet(each, self.hours) for each in site["fleets"]]
        self.crews = {each["name"]: Crew(each, self.hours) for each in site["crews"]}
        self.totals, self.since, self.period = Counter(), 0.0, 0
        self.env.process(self._week())
        for fleet in self.fleets:
            self.env.process(self._breakdowns(fleet))
            fleet.alarm = self.env.process(self._meters(fleet))

    def measures(self, warm_up, measured):
        """Return a measure for each pair of a fleet's, a crew's or a work's name and its own."""
        self.env.run(warm_up)
        self._tally()
        self.totals.clear()
        self.env.run(warm_up + measured)
        self._tally()
        per = {
            "availability": "operating",
            "mean_down": "operating",
            "mean_operating": "operating",
            "peak_availability": "peak",
            "repairman_utilization": "present",
            "forced_share": "jobs",
        }
        return {
            (name, measure): total / self.totals[name, per[measure]]
            for (name, measure), total in self.totals.items()
            if measure in per
        }

    def _tally(self):
        time, self.since, totals = self.env.now - self.since, self.env.now, self.totals
        for fleet in self.fleets:
            fleet.odometer += time * fleet.pace
            name, machines, ready = fleet.name, fleet.record["machines"], len(fleet.ready)
            if fleet.required:
                is_up = ready >= fleet.required - machines + fleet.record.get(
                    "min_operating", machines
                )
                totals[name, "operating"] += time
                totals[name, "availability"] += time * is_up
                totals[name, "mean_down"] += time * (len(fleet.machines) - ready)
                totals[name, "mean_operating"] += time * min(ready, fleet.required)
                if fleet.required == machines:
                    totals[name, "peak"] += time
                    totals[name, "peak_availability"] += time * is_up
        for name, crew in self.crews.items():
            totals[name, "present"] += time * crew.present
            totals[name, "repairman_utilization"] += time * len(crew.in_hand)

    def _week(self):
        beginning = [
            [
                (crew, shift, length)
                for crew in self.crews.values()
                for shift in crew.shifts
                for start, length in stretches(shift)
                if start == hour
            ]
            for hour in self.hours
        ]
        on_duty = []
        for week in count():
            for self.period, hour in enumerate(self.hours):  # noqa: B020
                yield self.env.timeout(max(week * WEEK + hour - self.env.now, 0))
                self._tally()
                on_duty = [each for each in on_duty if each[0] > self.env.now + TIE]
                for crew, shift, length in beginning[self.period]:
                    people = range(shift.get("repairmen", crew.record["repairmen"]))
                    came = sum(
                        self.random.random() >= crew.record.get("absence", 0) for _ in people
                    )
                    on_duty.append((self.env.now + length, crew, came))
                for fleet in self.fleets:
                    fleet.required = fleet.needs[self.period]
                for crew in self.crews.values():
                    crew.present = sum(came for _, its, came in on_duty if its is crew)
                    self._hand_over(crew)
                self._decide()

    def _hand_over(self, crew):
        for job in [each for each in crew.in_hand if each.ends < self.env.now + TIE]:
            job.process.interrupt()
            self._finish(crew, job)
        crew.in_hand.sort()
        while len(crew.in_hand) > crew.present:
            job = crew.in_hand.pop()
            job.process.interrupt()
            job.left = job.ends - self.env.now
            crew.waiting.append(job)

    def _breakdowns(self, fleet):
        repair, machines = fleet.record["repair"], fleet.record["machines"]
        while True:
            yield self.env.timeout(self.random.expovariate(machines / fleet.life))
            if self.random.randrange(machines) < min(fleet.required, len(fleet.ready)):
                self._tally()
                machine = self.random.choice(fleet.ready)
                self._send(machine, repair, -repair.get("priority", 0), repair.get("scv", 1), None)
                self._decide()

    def _meters(self, fleet):
        """Wake up when the next work falls due or is forced."""
        while True:
            wait = WEEK
            for kind, every in enumerate(fleet.every):
                pace = 1 if fleet.by_calendar[kind] else fleet.pace
                slack, reading = every * fleet.kinds[kind].get("slack", 0), self._read(fleet, kind)
                machines = fleet.machines if fleet.by_calendar[kind] else fleet.ready
                marks = (each.due[kind] + slack * (kind in each.fell_due) for each in machines)
                first = min((mark for mark in marks if mark > reading), default=None)
                if pace and first is not None:
                    wait = min(wait, (first - reading) / pace + MOMENT)
            try:
                yield self.env.timeout(wait)
            except simpy.Interrupt:
                continue
            self._tally()
            for kind, by_calendar in enumerate(fleet.by_calendar):
                for machine in fleet.machines if by_calendar else fleet.ready:
                    if kind not in machine.fell_due and machine.due[kind] <= self._read(
                        fleet, kind
                    ):
                        machine.fell_due[kind] = self.env.now
                        fleet.overdue.append((machine, kind))
            self._decide()

    def _read(self, fleet, kind):
        return self.env.now if fleet.by_calendar[kind] else fleet.odometer

    def _decide(self):
        """Force what must go in, put the crews to work, and let idle ones call in due work."""
        overdue = [pair for fleet in self.fleets for pair in fleet.overdue]
        overdue.sort(key=lambda pair: pair[0].fell_due[pair[1]])
        for is_forced in True, False:
            for machine, kind in overdue:
                if machine.down_since is None and self._goes_in(machine, kind, is_forced):
                    work = machine.fleet.kinds[kind]
                    self.totals[work["name"], "jobs"] += 1
                    self.totals[work["name"], "forced_share"] += is_forced
                    machine.fleet.overdue.remove((machine, kind))
                    self._send(machine, work, float("inf"), work.get("scv", 0), kind)
        for crew in self.crews.values():
            crew.waiting.sort()
            while crew.waiting and len(crew.in_hand) < crew.present:
                job = crew.waiting.pop(0)
                job.ends, job.process = (
                    self.env.now + job.left,
                    self.env.process(self._work(crew, job)),
                )
                crew.in_hand.append(job)
        for fleet in self.fleets:
            if fleet.kinds and fleet.alarm is not self.env.active_process:
                fleet.alarm.interrupt()

    def _goes_in(self, machine, kind, is_forced):
        fleet, work = machine.fleet, machine.fleet.kinds[kind]
        if is_forced:
            late = self._read(fleet, kind) - machine.due[kind]
            return late >= fleet.every[kind] * work.get("slack", 0)
        crew = self.crews[work["crew"]]
        if len(crew.in_hand) + len(crew.waiting) >= crew.present:
            return False
        period, needed = self.period, work["mean_time"]
        hour = self.hours[period] + (self.env.now + TIE - self.hours[period]) % WEEK - TIE
        while needed > TIE:
            if fleet.needs[period] > len(fleet.ready) - 1:
                return False
            needed -= ([*self.hours, WEEK][period + 1] - hour) * crew.is_staffed[period]
            period = (period + 1) % len(self.hours)
            hour = self.hours[period]
        return True

    def _send(self, machine, work, rank, scv, kind):
        machine.fleet.ready.remove(machine)
        machine.down_since = machine.fleet.odometer
        time = work["mean_time"] * (self.random.gammavariate(1 / scv, scv) if scv else 1)
        job = Job((rank, next(self.arrivals)), machine, time + MOMENT, kind)
        self.crews[work["crew"]].waiting.append(job)

    def _work(self, crew, job):
        try:
            yield self.env.timeout(job.left)
        except simpy.Interrupt:
            return
        self._tally()
        self._finish(crew, job)
        self._decide()

    def _finish(self, crew, job):
        machine, fleet = job.machine, job.machine.fleet
        crew.in_hand.remove(job)
        for kind, by_calendar in enumerate(fleet.by_calendar):
            if kind == job.kind:
                machine.due[kind] = self._read(fleet, kind) + fleet.every[kind]
                del machine.fell_due[kind]
            elif not by_calendar:
                machine.due[kind] += fleet.odometer - machine.down_since
        machine.down_since = None
        fleet.ready.append(machine)

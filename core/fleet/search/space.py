"""The designs of a search."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from ...errors import InvalidInputError
from ...kernels import Floats, Integers
from ...model.week import MINUTES_PER_WEEK, Shift, Week, week_of
from ...validation import Path, nearest, quoted
from ..model.chain import extra_starts_of
from ..model.fleet import Fleet
from ..model.rules import Design, design_of, rules_of
from ..steady.cycle import MOST_UNITS
from .inputs import Search

CREW, WARM, COLD, THRESHOLD, FIRST_SHIFT = range(5)
"""The columns of a design: the fields of `Design`, then the repairmen of each searched shift."""

OPEN_REACH = 100_000
"""How far beyond its least value an open range can go."""


class Space:
    """Every combination of the searched decisions, with the fleet's own for the rest."""

    def __init__(self, search: Search, fleet: Fleet) -> None:
        self.fleet = fleet
        self._shifts = fleet.repair.shifts or []
        searched = sorted((self._place_of(search, i), i) for i in range(len(search.shifts or ())))
        self._columns = {place: FIRST_SHIFT + k for k, (place, _) in enumerate(searched)}
        self.paths: list[Path] = [(name,) for name in Design._fields]
        self.paths += [("shifts", index) for _, index in searched]
        """Where in the search each column's range is."""

        self.least = np.array([*design_of(fleet), *[0] * len(searched)])
        self.most, self.is_open = self.least.copy(), np.zeros(len(self.paths), np.bool_)
        for path, least, most in search.ranges():
            column = self.paths.index(path)
            self.least[column], self.is_open[column] = least, most is None
            self.most[column] = least + OPEN_REACH if most is None else most

        if fleet.has_week:
            room = max(MOST_UNITS - fleet.machines - self.surely_tried[[WARM, COLD]].sum(), 0)
            open_spares = [column for column in (WARM, COLD) if self.is_open[column]]
            self.most[open_spares] = self.least[open_spares] + room // max(len(open_spares), 1)

        self.hours, self.paid_hours = np.zeros((2, len(self.paths) + 1))
        """The hours on duty in a week that a unit of each column brings, as they are and weighted
        by pay. The last entry is for the shifts that have a number of their own."""
        for place, shift in enumerate(self._shifts or [Shift()]):
            column = self._columns.get(place, CREW if shift.repairmen is None else -1)
            minutes = int(shift.minutes().sum()) if self._shifts else MINUTES_PER_WEEK
            minutes *= (shift.repairmen or 0) if column == -1 else 1
            self.hours[column] += minutes / 60
            self.paid_hours[column] += minutes / 60 * shift.pay_factor
        if self.is_open[CREW] and not self.hours[CREW]:
            self.most[CREW], self.is_open[CREW] = self.least[CREW], False
        self._weeks: dict[tuple[int, ...], Week] = {}

    @property
    def has_repairmen(self) -> bool:
        """Whether anyone ever repairs, in any design."""
        return bool(self.fleet.repair.extra) or bool(self.hours_on_duty(self.most))

    @property
    def surely_tried(self) -> Integers:
        """The largest design that the search tries whatever it finds."""
        return np.where(self.is_open, self.least, self.most)

    def designs(self, start: int, stop: int) -> Integers:
        """Return designs `start` to `stop - 1` of a space with no open range, one a row."""
        designs = np.tile(self.least, (stop - start, 1))
        numbers, counts = np.arange(start, stop), self.most - self.least + 1
        for column in np.flatnonzero(counts > 1)[::-1]:
            numbers, place = np.divmod(numbers, counts[column])
            designs[:, column] += place
        return designs

    def extremes(self) -> list[Integers]:
        """Return the designs with the crew, and each other decision, at an end or at 1 for none."""
        near = np.where(self.is_open, self.least + self.fleet.machines + 2, self.most)
        ends = np.array([self.least, np.clip(1, self.least, near), near])
        groups = [CREW, WARM, COLD, THRESHOLD, *[CREW] * (len(self.paths) - FIRST_SHIFT)]
        picks = np.array(list(product(range(3), repeat=FIRST_SHIFT)))[:, groups]
        distinct = dict.fromkeys(map(tuple, ends[picks, range(len(groups))].tolist()))
        return [np.array(design) for design in distinct]

    def typical(self) -> list[int]:
        """Return a design to estimate work by: the middle of each range, or a guess if open."""
        guess = self.least + 2 + self.fleet.machines // 10
        design: list[int] = np.where(
            self.is_open, guess, (self.least + self.most + 1) // 2
        ).tolist()
        return design

    def hours_on_duty(self, designs: Integers) -> Floats:
        """Add up the hours that all permanent repairmen are on duty in a week."""
        hours: Floats = np.round(designs @ self.hours[:-1] + self.hours[-1], 6)
        return hours

    def week(self, design: Sequence[int]) -> Week | None:
        """Return a design's periods, if the fleet has a week."""
        if not self.fleet.has_week:
            return None
        crew = (design[CREW], *design[FIRST_SHIFT:])
        if crew not in self._weeks:
            hours, unit = self.fleet.operating_hours, self.fleet.time_unit
            self._weeks[crew] = week_of(hours, self._staffed(design), design[CREW], unit)
        return self._weeks[crew]

    def fleet_of(self, design: Sequence[int]) -> Fleet:
        """Return the canonical fleet that has this design."""
        fleet = self.fleet
        starts = _thresholds(fleet, decided(design))
        extras = [
            extra.model_copy(update={"from_failed": start})
            for extra, start in zip(fleet.repair.extra or (), starts, strict=True)
        ]
        crew = {"repairmen": design[CREW], "extra": extras or None, "shifts": self._staffed(design)}
        stock = {"warm": design[WARM], "cold": design[COLD]}
        repair, spares = fleet.repair.model_copy(update=crew), fleet.stock.model_copy(update=stock)
        return fleet.model_copy(update={"repair": repair, "spares": spares})

    def decisions(self, design: Sequence[int]) -> dict[str, Any]:
        """Return the fields of `Decisions`, with their defaults settled."""
        fields: dict[str, Any] = {"repairmen": design[CREW], "extra_from_failed": None}
        fields["warm_spares"], fields["cold_spares"] = design[WARM], design[COLD]
        if extras := self.fleet.repair.extra:
            once_short = design[WARM] + design[COLD] + 1
            fields["extra_from_failed"] = design[THRESHOLD] or extras[0].from_failed or once_short
        if self._shifts:
            fields["shifts"] = [
                {"name": s.name, "repairmen": design[CREW] if s.repairmen is None else s.repairmen}
                for s in self._staffed(design) or ()
            ]
        return fields

    def _staffed(self, design: Sequence[int]) -> list[Shift] | None:
        shifts = list(self._shifts)
        for place, column in self._columns.items():
            shifts[place] = shifts[place].model_copy(update={"repairmen": design[column]})
        return shifts or None

    def _place_of(self, search: Search, index: int) -> int:
        name, names = (search.shifts or [])[index].name, [shift.name for shift in self._shifts]
        if name in names:
            return names.index(name)
        named = [each for each in names if each]
        guess = nearest(name, named) or next(iter(named), None)
        advice = f"Did you mean {quoted(guess)}?" if guess else "Give the shift a name there."
        raise InvalidInputError(
            f"{quoted(name)} is not the name of a shift in repair.shifts. {advice}",
            *("search", "shifts", index, "name"),
        )


def decided(design: Sequence[int]) -> Design:
    """Return the part of a design that a chain is built from."""
    return Design(*design[:FIRST_SHIFT])


def _thresholds(fleet: Fleet, design: Design) -> list[int]:
    """Return where each extra repairman is called in, before the crew on duty is allowed for."""
    starts: list[int] = extra_starts_of(rules_of(fleet), design._replace(repairmen=0)).tolist()
    return starts

"""A sweep: the same search under other numbers."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any, get_args

import numpy as np
from pydantic import BaseModel

from ...errors import InvalidInputError
from ...records import Value
from ...validation import fields_of, model_in, nearest, quoted, validated
from ..model.costs import Costs
from ..model.fleet import Fleet
from .inputs import Constraints, Search, SweepAxis

_SEARCHED_AS = {
    "repair.repairmen": "repairmen",
    "spares.warm": "warm_spares",
    "spares.cold": "cold_spares",
    "repair.extra.0.from_failed": "extra_from_failed",
}
_MEANS = ("rate", "mean_time", "scale")
_REPLACES = {
    f"{block}.{name}": [f"{block}.{other}" for other in _MEANS if other != name]
    for block in ("failure", "repair")
    for name in _MEANS
}
"""For each parameter, the other ways to give the same thing."""


class Situation(Value):
    """Everything that a sweep can vary."""

    fleet: Fleet
    costs: Costs
    constraints: Constraints


class Sweep:
    """The situations of a sweep, numbered with the last axis changing fastest."""

    def __init__(self, base: Situation, axes: Sequence[SweepAxis]) -> None:
        self._base, self._axes = base, axes

    def values(self, scenario: int) -> dict[str, float]:
        """Return each parameter's value in one scenario."""
        return self._values_at(self._places(scenario))

    def factors(self, scenario: int) -> list[float | None]:
        """Return each axis's factor in one scenario, if it has factors."""
        axes = zip(self._axes, self._places(scenario), strict=True)
        return [axis.factors[place] if axis.factors else None for axis, place in axes]

    def situation(self, scenario: int) -> Situation:
        """Return one scenario's situation, with its fleet made canonical."""
        return self._situation_at(self._places(scenario))

    def check_parameters(self, search: Search) -> None:
        """Refuse an axis that names no number, or one that something else already varies."""
        known, seen = self._parameters() if self._axes else [], set[str]()
        searched = {name: field for name, field in _SEARCHED_AS.items() if getattr(search, field)}
        staffed = {shift.name for shift in search.shifts or ()}
        for place, shift in enumerate(self._base.fleet.repair.shifts or ()):
            searched |= (
                {f"repair.shifts.{place}.repairmen": "shifts"} if shift.name in staffed else {}
            )
        for index, axis in enumerate(self._axes):
            name = axis.parameter
            if name not in known:
                guess = nearest(name, known) or "failure.rate"
                fault = f"names no number in this request. Did you mean {guess}?"
            elif name in searched:
                fault = f"is searched as search.{searched[name]}. Sweep it or search it."
            elif seen.intersection([name, *_REPLACES.get(name, ())]):
                fault = "is set by an earlier axis too. Keep one of them."
            else:
                seen.add(name)
                continue
            raise InvalidInputError(f"{quoted(name)} {fault}", "sweep", index, "parameter")

    def extremes(self) -> list[Situation]:
        """Return a few situations that are all valid only if every one is, and hold the largest.

        Each rule on a number is a bound, a gap just above 0, or that it be whole. So it is enough
        to try the corners, and on each axis its least value above 0 and its first broken one.
        """
        axes = [np.array(values) for values in self._values]
        corners = list(product(*(sorted({int(a.argmin()), int(a.argmax())}) for a in axes)))
        first = corners[0]
        for index, axis in enumerate(axes):
            odd = {int(np.where(axis > 0, axis, np.inf).argmin()), int((axis % 1 != 0).argmax())}
            corners += [(*first[:index], place, *first[index + 1 :]) for place in sorted(odd)]
        return [self._situation_at(places) for places in dict.fromkeys(corners)]

    def _places(self, scenario: int) -> list[int]:
        places = []
        for axis in reversed(self._axes):
            scenario, place = divmod(scenario, len(axis.entries))
            places.append(place)
        return places[::-1]

    def _values_at(self, places: Sequence[int]) -> dict[str, float]:
        axes = zip(self._axes, self._values, places, strict=True)
        return {axis.parameter: values[place] for axis, values, place in axes}

    @cached_property
    def _values(self) -> list[list[float]]:
        return [axis.values or self._multiples(index) for index, axis in enumerate(self._axes)]

    def _multiples(self, index: int) -> list[float]:
        axis, document = self._axes[index], self._base.model_dump(exclude_none=True)
        name, own = axis.parameter, _read(document, axis.parameter)
        block, _, field = name.partition(".")
        if field in ("rate", "mean_time") and name in _REPLACES:
            timing = getattr(self._base.fleet, block)
            rate = timing.base_rate if timing.has_mean else None
            own = own or (rate and (rate if field == "rate" else 1 / rate))
        if not own:
            raise InvalidInputError(
                f"{quoted(name)} is {'not set' if own is None else 0} in this request, so factors "
                "have nothing to multiply. Set it, or give values.",
                *("sweep", index, "factors"),
            )
        return [float(f"{own * factor:.15g}") for factor in axis.entries]  # 1.1 times 50 is 55.

    def _situation_at(self, places: Sequence[int]) -> Situation:
        situation, values = self._base, self._values_at(places)
        if values:
            document = situation.model_dump(exclude_none=True)
            for parameter, value in values.items():
                _assign(document, parameter, value)
                for other in _REPLACES.get(parameter, ()):
                    _assign(document, other, None)
            try:
                situation = validated(Situation, **document)
            except InvalidInputError as error:
                raise _blame(error, self._axes, values, places) from None
        return situation.model_copy(update={"fleet": situation.fleet.canonical()})

    def _parameters(self) -> list[str]:
        paths = _numbers_in(Situation, self._base.model_dump(exclude_none=True))
        return [path.removeprefix("fleet.") for path in paths]


def _path_of(parameter: str) -> list[str]:
    path = parameter.split(".")
    return path if path[0] in ("costs", "constraints") else ["fleet", *path]


def _read(block: Any, parameter: str) -> float | None:
    for part in _path_of(parameter):
        block = block[int(part)] if part.isdecimal() else (block or {}).get(part)
    return None if block is None else float(block)


def _assign(block: Any, parameter: str, value: float | None) -> None:
    *parents, name = _path_of(parameter)
    for part in parents:
        block = block[int(part)] if part.isdecimal() else block.setdefault(part, {})
    block[int(name) if name.isdecimal() else name] = value


def _blame(
    error: InvalidInputError,
    axes: Sequence[SweepAxis],
    values: Mapping[str, float],
    places: Sequence[int],
) -> InvalidInputError:
    """Point at the value whose parameter lies nearest to the field at fault."""
    path = [str(part) for part in error.path]
    shared = [sum(map(str.__eq__, _path_of(parameter), path)) for parameter in values]
    index = shared.index(max(shared))
    setting = " and ".join(f"{parameter} at {value:.15g}" for parameter, value in values.items())
    detail = f"With {setting}: {error.detail.removeprefix('fleet.')}"
    field = "values" if axes[index].values else "factors"
    at = ("sweep", index, field, places[index])
    return InvalidInputError(detail, *at, code=error.code, values=error.values)


def _numbers_in(model: type[BaseModel], given: Mapping[str, Any]) -> Iterator[str]:
    """List the dotted paths to a record's numbers, set or not. A list has the entries given."""
    for name, field in fields_of(model).items():
        kinds, inner = set(_kinds_in(field.annotation)), model_in(field.annotation)
        entries = {name: given.get(name, {})}
        if list in kinds:
            entries = {f"{name}.{index}": each for index, each in enumerate(given.get(name, ()))}
        for path, entry in entries.items():
            if inner:
                yield from (f"{path}.{rest}" for rest in _numbers_in(inner, entry))
            elif kinds & {int, float}:
                yield path


def _kinds_in(annotation: object) -> Iterator[object]:
    origin = getattr(annotation, "__origin__", annotation)
    if isinstance(origin, type):
        yield origin
    for argument in get_args(annotation):
        yield from _kinds_in(argument)

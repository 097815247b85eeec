"""A fleet as plain numbers for compiled code, split into what a search varies and what it keeps."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...kernels import Floats, Integers
from .fleet import PATIENT, Extra, Fleet

UNSET = math.nan
"""A rate or probability that the fleet leaves to the rule below it."""

AS_GIVEN = 0
"""A threshold that the fleet, or the design, leaves to its default."""


class Design(NamedTuple):
    """The decisions that a planner pays for."""

    repairmen: int
    warm_spares: int
    cold_spares: int
    extra_from_failed: int = AS_GIVEN
    """Moves the first extra repairman's threshold here. Later ones keep their distance."""


class Rules(NamedTuple):
    """All the rest. Rates are per `time_unit`."""

    machines: int
    min_operating: int
    halts_when_down: bool
    failure_rate: float
    rates_by_shortage: Floats
    warm_rate: float
    cold_first: bool
    switch_failure_probability: float
    unit_shock_rate: float
    system_shock_rate: float
    repair_rate: float
    busy_repair_rate: float
    short_repair_rate: float
    join_probability: float
    short_join_probability: float
    renege_rate: float
    short_renege_rate: float
    extra_rates: Floats
    extra_from_failed: Integers
    extra_join_probabilities: Floats
    extra_renege_rates: Floats


def design_of(fleet: Fleet) -> Design:
    """Return the design that a fleet has today."""
    return Design(fleet.repair.repairmen, fleet.stock.warm, fleet.stock.cold)


def rules_of(fleet: Fleet) -> Rules:
    """Return the rules of a canonical fleet."""
    failure, repair, shock = fleet.failure, fleet.repair, fleet.common_cause
    impatience, rate = fleet.impatience or PATIENT, failure.base_rate
    return Rules(
        machines=fleet.machines,
        min_operating=fleet.min_operating or fleet.machines,
        halts_when_down=fleet.halts_when_down,
        failure_rate=rate,
        rates_by_shortage=np.array(failure.rates_by_shortage or [rate, failure.short_rate or rate]),
        warm_rate=failure.warm_rate or 0.0,
        cold_first=fleet.stock.use_first == "cold",
        switch_failure_probability=fleet.stock.switch_failure_probability,
        unit_shock_rate=shock.rate if shock and shock.effect == "one_unit" else 0.0,
        system_shock_rate=shock.rate if shock and shock.effect == "system" else 0.0,
        repair_rate=repair.base_rate,
        busy_repair_rate=_or_unset(repair.busy_rate),
        short_repair_rate=_or_unset(repair.short_rate),
        join_probability=impatience.join_probability,
        short_join_probability=_or_unset(impatience.short_join_probability),
        renege_rate=impatience.renege_rate,
        short_renege_rate=_or_unset(impatience.short_renege_rate),
        **(_columns_of(repair.extra) if repair.extra else _NO_EXTRAS),
    )


def _columns_of(extras: list[Extra]) -> dict[str, Any]:
    return {
        "extra_rates": np.array([extra.rate for extra in extras]),
        "extra_from_failed": np.array([each.from_failed or AS_GIVEN for each in extras], np.int64),
        "extra_join_probabilities": np.array([_or_unset(each.join_probability) for each in extras]),
        "extra_renege_rates": np.array([_or_unset(extra.renege_rate) for extra in extras]),
    }


_NO_EXTRAS = _columns_of([])


def _or_unset(value: float | None) -> float:
    return UNSET if value is None else value

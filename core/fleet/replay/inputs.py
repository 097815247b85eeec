"""The fleets that a history can be replayed on."""

from collections.abc import Iterator
from typing import Self

from pydantic import model_validator

from ...errors import InvalidInputError
from ...model.history import History
from ..model.fleet import PATIENT, Failure, Fleet, Repair, check_min_operating

_FIXED_FAILURES = "each failure happens when it did, and there are no others"
_FIXED_REPAIRS = "each repair takes as long as it did, and the permanent crew does it"


class ReplayFailure(Failure):
    """How the machines fail. A replay takes that from the history."""

    @property
    def _needs_mean(self) -> bool:
        return False


class ReplayRepair(Repair):
    """Who repairs. A replay takes the times from the history."""

    @property
    def _needs_mean(self) -> bool:
        return False


class ReplayFleet(Fleet):
    """A fleet that needs no failure or repair time. Any that it has are not used."""

    failure: ReplayFailure = ReplayFailure()
    """Not used."""
    repair: ReplayRepair
    """The crew."""

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        check_min_operating(self.min_operating, self.machines)
        return self


def obstacles(history: History, fleet: Fleet) -> Iterator[InvalidInputError]:
    """Give each reason why a history cannot be replayed on a fleet."""
    if fleet.machines != history.machines:
        yield InvalidInputError(
            f"The fleet has {fleet.machines:,} machines, but the history was seen on "
            f"{history.machines:,}. A fleet of another size would have had other failures.",
            *("fleet", "machines"),
        )
    failure, repair, stock, shocks = fleet.failure, fleet.repair, fleet.stock, fleet.common_cause
    impatience = fleet.impatience and fleet.impatience.model_copy(update={"unit": None})
    for path, is_set, why in (
        ("spares.warm", stock.warm, _FIXED_FAILURES),
        ("spares.switch_failure_probability", stock.switch_failure_probability, _FIXED_FAILURES),
        ("halts_when_down", fleet.halts_when_down, _FIXED_FAILURES),
        ("common_cause", shocks and shocks.rate, _FIXED_FAILURES),
        ("failure.short_rate", failure.short_rate, _FIXED_FAILURES),
        ("failure.rates_by_shortage", failure.rates_by_shortage, _FIXED_FAILURES),
        ("repair.busy_rate", repair.busy_rate, _FIXED_REPAIRS),
        ("repair.short_rate", repair.short_rate, _FIXED_REPAIRS),
        ("repair.extra", repair.extra, _FIXED_REPAIRS),
        ("impatience", impatience not in (None, PATIENT), _FIXED_REPAIRS),
    ):
        if is_set:
            detail = f"A replay cannot honour {path}: {why}."
            yield InvalidInputError(detail, "fleet", *path.split("."))

"""What a search of a site is told: what to decide, what to achieve, and what to aim for."""

from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from ...errors import InvalidInputError
from ...kernels import Floats
from ...records import Flag, NonNegative, Probability, Value
from ...validation import quoted
from ..records import FLEET_TARGETS, SiteQuestion, is_needed

SiteObjective: TypeAlias = Literal["min_cost", "min_shortage", "max_availability"]


class SiteSearch(Value):
    """What the search decides: from nothing, or under `max_purchase` from what the site has."""

    spares: Flag = True
    """Each part's `spares`, from its `min_spares` to its `max_spares`."""
    repairmen: Flag = False
    """Each crew's `repairmen`. Shifts with a number of their own keep it."""
    spare_machines: Flag = False
    """Each fleet's `spare_machines`."""


class SiteConstraints(Value):
    """What a plan must achieve."""

    max_investment: NonNegative | None = None
    """The most that the spares and the spare machines may cost to buy."""
    max_purchase: NonNegative | None = None
    """The most that may be spent on more of them. What the site has is then free, and is kept.
    With no target and no price on downtime, the money goes where it keeps most machines running."""
    max_cost: NonNegative | None = None
    """The greatest `cost`, per unit of time."""
    min_fill_rate: Probability | None = None
    """The least share of the site's demands that the shelves meet at once."""
    max_mean_shortage: NonNegative | None = None
    """The most backorders, on average, over all parts."""
    min_availability: Probability | None = None
    """The least `availability` of each fleet that sets none of its own."""
    min_machine_availability: Probability | None = None
    """The least `machine_availability` of each fleet that sets none of its own. It counts idle
    spare machines, so search those against `min_operating_share` instead."""
    min_operating_share: Probability | None = None
    """The least `operating_share` of each fleet that sets none of its own."""
    min_peak_availability: Probability | None = None
    """The least `peak_availability` of each fleet that sets none of its own."""
    confidence: Annotated[float, Field(strict=True, ge=0, lt=1)] | None = None
    """The least `assurance`: the chance that the targets hold at the true rates, given each
    `sample_size` of the fleets."""


class SiteOptimization(SiteQuestion):
    """A site, and what to search for."""

    search: SiteSearch = SiteSearch()
    """What to decide. Default: the spares."""
    constraints: SiteConstraints = SiteConstraints()
    """The budget and the targets."""
    objective: SiteObjective = "min_cost"
    """`min_cost`, `min_shortage` (the fewest backorders) or `max_availability` (the fewest
    machines down or, if spare machines are searched, the fewest missing from service)."""

    @property
    def has_target(self) -> bool:
        """Whether any constraint is about downtime, and not about money."""
        asked = self.constraints
        of_parts = asked.min_fill_rate or asked.max_mean_shortage is not None
        return bool(of_parts or any(self.targets(name).any() for name in FLEET_TARGETS))

    @property
    def has_something_to_gain(self) -> bool:
        """Whether a target, or a price on downtime, gives `min_cost` a reason to buy."""
        costs, site = self.costs, self.site
        is_priced = (costs.backorder and site.parts) or (costs.missing_machine and site.fleets)
        return bool(is_priced) or self.has_target

    @property
    def has_assurance(self) -> bool:
        """Whether there is a target, and a rate that is only an estimate."""
        return self.has_target and any(fleet.has_sample_size for fleet in self.site.fleets)

    @property
    def confidence(self) -> float | None:
        """That of the constraints, if it has any effect."""
        return self.constraints.confidence if self.has_assurance else None

    @property
    def aim(self) -> SiteObjective:
        """The `objective`, unless `max_purchase` is all that was asked for."""
        has_budget = self.constraints.max_purchase is not None
        if self.objective == "min_cost" and has_budget and not self.has_something_to_gain:
            return "max_availability" if self.site.fleets else "min_shortage"
        return self.objective

    @property
    def decides_repairmen(self) -> bool:
        """Whether crews are searched. They stay as they are if only `max_purchase` is limited."""
        return self.search.repairmen and self._cost_counts

    def targets(self, name: str) -> Floats:
        """Return one of `FLEET_TARGETS` for each fleet, or 0 where it has none."""
        shared = getattr(self.constraints, name) or 0.0
        own = (getattr(fleet, name) for fleet in self.site.fleets)
        return np.array([shared if each is None else each for each in own])

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        if not any(flag for _, flag in self.search):
            raise InvalidInputError(
                "The search decides nothing. Set spares, repairmen or spare_machines to true.",
                "search",
            )
        if not any(map(is_needed, self.site.parts)):
            self._refuse_what_needs_parts()
        if not self.site.fleets:
            self._refuse_what_needs_fleets()
        if self.search.spares:
            self._refuse_unbounded_spares()
        if self.search.repairmen and (self._cost_counts or self.constraints.max_purchase is None):
            self._refuse_unbounded_repairmen()
        if self.search.spare_machines:
            self._refuse_unbounded_spare_machines()
        return self

    def _refuse_what_needs_fleets(self) -> None:
        remedy = "is about fleets, and the site has none. Use"
        if self.objective == "max_availability":
            raise InvalidInputError(f'max_availability {remedy} "min_shortage".', "objective")
        for name in FLEET_TARGETS:
            if getattr(self.constraints, name) is not None:
                detail = f"{name} {remedy} min_fill_rate or max_mean_shortage."
                raise InvalidInputError(detail, "constraints", name)

    def _refuse_what_needs_parts(self) -> None:
        remedy = "is about parts, and the site needs none."
        if not (self.search.repairmen or self.search.spare_machines):
            detail = f"The search {remedy} Set repairmen or spare_machines to true."
            raise InvalidInputError(detail, "search")
        if self.objective == "min_shortage":
            raise InvalidInputError(f'min_shortage {remedy} Use "max_availability".', "objective")
        for name in "min_fill_rate", "max_mean_shortage":
            if getattr(self.constraints, name) is not None:
                detail = f"{name} {remedy} Use min_availability or min_operating_share."
                raise InvalidInputError(detail, "constraints", name)

    def _refuse_unbounded_spares(self) -> None:
        for index, part in enumerate(self.site.parts):
            if part.max_spares is None and (part.fitted or part.outside_demand):
                if not part.price:
                    raise InvalidInputError(
                        f"{quoted(part.name)} has no price, so nothing bounds its spares. "
                        "Give it a price, or max_spares.",
                        *("site", "parts", index, "price"),
                    )
                self._refuse_unbounded_investment("spares")

    def _refuse_unbounded_spare_machines(self) -> None:
        for index, fleet in enumerate(self.site.fleets):
            if not fleet.price:
                raise InvalidInputError(
                    f"{quoted(fleet.name)} has no price, so nothing bounds its spare machines. "
                    "Give it a price, or leave spare_machines out of the search.",
                    *("site", "fleets", index, "price"),
                )
            self._refuse_unbounded_investment("spare machines")

    def _refuse_unbounded_investment(self, what: str) -> None:
        if (self.constraints.max_investment, self.constraints.max_purchase) != (None, None):
            return
        if not self._cost_counts:
            raise InvalidInputError(
                f"With the objective {self.objective}, nothing bounds the {what}. "
                "Set max_investment, max_purchase or max_cost.",
                *("constraints", "max_investment"),
            )
        if self.costs.holding_rate == 0:
            raise InvalidInputError(
                f"holding_rate is 0, so {what} cost nothing to own and nothing bounds them. "
                "Give a holding_rate, or set max_investment.",
                *("costs", "holding_rate"),
            )

    def _refuse_unbounded_repairmen(self) -> None:
        for index, crew in enumerate(self.site.crews):
            pay = [shift.pay_factor for shift in crew.shifts or () if shift.repairmen is None]
            if crew.shifts and not pay:
                continue
            if not crew.wage * max(pay, default=1):
                raise InvalidInputError(
                    f"Crew {quoted(crew.name)} is paid nothing, so nothing bounds its repairmen. "
                    "Give it a wage, or give each of its shifts a number of repairmen.",
                    *("site", "crews", index, "wage"),
                )
            if not self._cost_counts:
                raise InvalidInputError(
                    f"With the objective {self.objective}, nothing bounds the repairmen: wages "
                    "are no part of the investment. Set max_cost.",
                    *("constraints", "max_cost"),
                )

    @property
    def _cost_counts(self) -> bool:
        return self.aim == "min_cost" or self.constraints.max_cost is not None

"""What every request has: its limits, its estimate of the work, and its place in the cache."""

import hashlib
from abc import abstractmethod
from typing import ClassVar, Protocol

import pydantic_core
from pydantic import BaseModel

from sparewise.core.errors import WorkLimitError
from sparewise.core.fleet.model.costs import Costs
from sparewise.core.fleet.model.fleet import Fleet
from sparewise.core.plans import Plan
from sparewise.core.records import Flag, Result, Value

from ..settings import Settings, variable
from ..solver_version import solver_version


class BaseQuestion(Value):
    """What every request has."""

    kind: ClassVar[str]
    size_setting: ClassVar[str] = "max_body_bytes"
    """The setting that limits the bytes of its JSON."""

    @abstractmethod
    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""

    def cache_key(self, owner: str) -> str:
        """Hash what is asked, however it was spelled, with the version of the solver.

        Each `owner`, which stands for an API key, has a cache of its own. Otherwise a hit would
        tell one what another has asked.
        """
        asked = pydantic_core.to_json([self.kind, solver_version(), owner, self._canonical()])
        return hashlib.sha256(asked).hexdigest()

    @abstractmethod
    def _canonical(self) -> object:
        """Return all that decides the answer, in one spelling."""


class JobQuestion(Protocol):
    """A `BaseQuestion` that is answered by a job."""

    kind: ClassVar[str]

    @property
    def planning_seconds(self) -> float:
        """A rough estimate of the work of making the plan and reading its `seconds`."""

    def plan(self) -> Plan[BaseModel]:
        """Cut the work into steps."""

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large."""

    def cache_key(self, owner: str) -> str:
        """Name its result in the cache."""

    def model_dump_json(self, *, exclude_unset: bool) -> str:
        """Write it for the store."""


class Question(BaseQuestion):
    """What every request about one fleet has."""

    fleet: Fleet
    """The machines, the spares and the crew."""

    def check_limits(self, settings: Settings) -> None:
        """Refuse the question if it is too large, before any work is done."""
        check_limit(settings, "max_units", self.fleet.units, "The fleet has {} units", "fleet")

    def _canonical(self) -> object:
        return vars(self) | {"fleet": self.fleet.canonical()}


class DirectQuestion(Question):
    """A question that is answered in the response, not by a job."""

    @property
    @abstractmethod
    def seconds(self) -> float:
        """A rough estimate of the work."""

    @abstractmethod
    def solve(self) -> Result:
        """Compute the answer."""


class LongRunQuestion(DirectQuestion):
    """What the exact and the approximate long-run questions share."""

    costs: Costs | None = None
    """Prices. With them the result has `cost` and `cost_breakdown`."""
    include_state_probabilities: Flag = False
    """Also return the share of time with 0, 1, 2, ... units failed."""

    def check_limits(self, settings: Settings) -> None:
        super().check_limits(settings)
        if self.include_state_probabilities:
            check_response(settings, self.fleet.units + 1, "include_state_probabilities")

    @property
    def _size(self) -> float:
        """The states, with a little for each extra repairman's pass over them."""
        return self.fleet.units * (1 + len(self.fleet.repair.extra or ()) / 20)


def checked_seconds(plan: Plan[BaseModel], settings: Settings) -> float:
    """Return a plan's estimate of its work, or refuse it as too long for a job."""
    if (seconds := plan.seconds) > settings.max_job_seconds:
        raise WorkLimitError(
            f"The work is estimated at {seconds:,.0f} s on one core, past the limit of "
            f"{settings.max_job_seconds:,g} s ({variable('max_job_seconds')}). "
            "Ask for less, or have the limit raised."
        )
    return seconds


def check_response(settings: Settings, numbers: int, field: str) -> None:
    """Refuse a question whose result would hold too many numbers."""
    check_limit(
        settings, "max_response_numbers", numbers, "The result would hold {} numbers", field
    )


def check_limit(settings: Settings, setting: str, size: int, claim: str, field: str) -> None:
    """Refuse a `size` past a setting. The size goes into the `{}` of `claim`."""
    if size > (limit := getattr(settings, setting)):
        raise WorkLimitError(
            f"{claim.format(f'{size:,}')}, past the limit of {limit:,} ({variable(setting)}). "
            "Ask for less, or have the limit raised.",
            field,
        )

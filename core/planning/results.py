"""What a plan from a log answers."""

import html
import textwrap

from ..fleet.model.fleet import Fleet
from ..fleet.replay import ReplayResult
from ..fleet.search.results import DesignDetail, Scenario
from ..readers.work_orders import FitResult
from ..readers.work_orders.results import FittedGroup
from ..records import SECONDS, Answer, Result
from .inputs import PlanOptions


class Today(Answer):
    """The crew and the stock that a fleet has."""

    repairmen: int
    """The size of the crew."""
    cold_spares: int
    """The number of spares."""
    replay: ReplayResult
    """What they would have done in the log's own period."""


class PlanResult(Result):
    """A plan, and the grounds for it. Its `warnings` are those of the fit and of the search.

    `str` puts it into words.
    """

    options: PlanOptions
    """The target and the prices."""
    fleet: Fleet
    """The fitted fleet with the plan's crew and spares, or with the nearest miss's."""
    search: Scenario
    """The search. Its `best` is the plan, and is null if none meets the target."""
    replay: ReplayResult | None
    """What `fleet` would have done in the log's own period. Null if the history was not used."""
    today: Today | None
    """The same for the `repairmen` and `spares` that the fit was told of, if it was."""
    fit: FitResult | FittedGroup
    """The times that the log shows, with its `history`."""

    @property
    def design(self) -> DesignDetail:
        """The plan, or the nearest miss."""
        design = self.search.best or self.search.closest
        assert design
        return design

    @property
    def yearly_cost(self) -> float:
        """What `design` costs in a year."""
        return self.design.cost * SECONDS["year"] / SECONDS[self.time_unit]

    def _repr_html_(self) -> str:
        return "".join(f"<p>{html.escape(each)}</p>" for each in str(self).split("\n\n"))

    def __str__(self) -> str:
        from .words import paragraphs  # Here, since it reads this record.

        return "\n\n".join(textwrap.fill(each, 88) for each in paragraphs(self))

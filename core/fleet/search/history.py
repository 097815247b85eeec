"""How a search's designs do on the fleet's history, and in a coming period like it."""

from collections.abc import Sequence

import numpy as np

from ...model.week import Week, week_of
from ..replay import Outlook
from .constraints import Share, Target
from .space import COLD, CREW, Space
from .table import Mask, Table

_COMPLEMENTS = {
    "unavailability": "availability",
    "missing_share": "operating_share",
    "unfilled_share": "fill_rate",
}
_SHOWN = {*_COMPLEMENTS.values(), "mean_wait"}


class HistoryJudge:
    """Tries the designs of one space against the targets that a record can show."""

    def __init__(
        self, outlook: Outlook, space: Space, targets: Sequence[Target], confidence: float | None
    ) -> None:
        self.outlook, self._space = outlook, space
        self.targets = [target for target in targets if target.measure in _SHOWN]
        self._if_missed = min(confidence or 0.5, 0.5) * 0.98
        self._assurances: dict[tuple[int, ...], float] = {}

    def past(self, design: Sequence[int], failures: float = 1, work: float = 1) -> dict[str, float]:
        """Return a design's means in the history, or with its `failures` and `work` so scaled."""
        means = self.outlook.past(
            self._space.fleet, self._week(design), design[COLD], failures, work
        )
        return means | {f"{name}_is_nil": means[name] == 0 for name in _COMPLEMENTS}

    def missed(self, design: Sequence[int]) -> list[Target]:
        """List the targets that a design would have missed in the history."""
        past = {name: np.array([value]) for name, value in self.past(design).items()}
        return [target for target in self.targets if _misses(target, past)[0]]

    def assurance(self, design: Sequence[int]) -> float:
        """Return the share of the coming periods in which a design meets the targets.

        One that missed in the past gets less than an even chance, and than the confidence asked.
        """
        if not self.targets:
            return 1.0
        if (key := tuple(design)) not in self._assurances:
            periods = self.outlook.coming(self._space.fleet, self._week(design), design[COLD])
            misses = np.any([_misses(target, periods) for target in self.targets], axis=0)
            chance = float((~misses).mean())
            if chance > self._if_missed and self.missed(design):
                chance = self._if_missed
            self._assurances[key] = chance
        return self._assurances[key]

    def _week(self, design: Sequence[int]) -> Week:
        return self._space.week(design) or week_of(None, None, design[CREW], "hour")


def _misses(target: Target, values: Table) -> Mask:
    if isinstance(target, Share):
        lost = values[target.complement]
        values = values | {target.measure: 1 - lost, f"{target.complement}_is_nil": lost == 0}
    return np.asarray(target.violation(values) > 0)

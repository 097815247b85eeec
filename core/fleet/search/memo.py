"""What an analytic search has found so far, so that it can pause and go on in another step.

The next step runs the same code from its beginning, and is handed whatever was found before. It so
comes quickly to where the last one paused, and the answer does not depend on where that was.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Literal, TypeAlias

from ...machine_time import metered
from ...plans import Json
from .table import Table, from_json, to_json

Topic: TypeAlias = Literal["stage", "assurance", "margin", "solution"]


class PausedError(Exception):
    """The step has had its share of work."""


class SearchMemo:
    """A scenario's findings, and the estimated seconds that they took."""

    def __init__(self) -> None:
        self.resume(None, math.inf)

    def resume(self, saved: Json, allowance: float) -> None:
        """Go on from what `saved` returned, and pause after an `allowance` of seconds."""
        settled, recent, found, tables = saved or (0.0, 0.0, {}, {})
        self.settled: float = settled
        """The work up to the last `settle`."""
        self._recent: float = recent
        self._found: dict[Topic, dict[str, Json]] = defaultdict(dict, found)
        self.tables: dict[str, Table] = {name: from_json(each) for name, each in tables.items()}
        self._pause_at = self.seconds + allowance

    @property
    def seconds(self) -> float:
        """All the work so far."""
        return self.settled + self._recent

    def once(self, topic: Topic, key: object, find: Callable[[], Json], seconds: float = 0) -> Json:
        """Return what `find` does or did. It counts as `seconds`, or more if its solver says so."""
        found, name = self._found[topic], str(key)
        if name not in found:
            self.pause_if_due()
            with metered() as meter:
                found[name] = find()
            self._recent += max(meter.seconds, seconds)
        return found[name]

    def forget(self, topic: Topic) -> None:
        """Drop findings that will not be asked for again."""
        self._found[topic].clear()

    def settle(self, seconds: float) -> None:
        """End a piece of work that took at least `seconds`, what was found for it included."""
        self.settled, self._recent = self.settled + max(self._recent, seconds), 0.0

    def pause_if_due(self) -> None:
        """Raise `PausedError` if the allowance is spent."""
        if self.seconds >= self._pause_at:
            raise PausedError

    def saved(self) -> Json:
        """Make all this fit to be stored."""
        tables = {name: to_json(each) for name, each in self.tables.items()}
        return [self.settled, self._recent, dict(self._found), tables]

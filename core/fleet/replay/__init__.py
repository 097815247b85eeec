"""A fleet's own failures, run past any crew and stock. docs/methods/history.md has the rules."""

from .inputs import ReplayFleet, obstacles
from .notices import waiting_counted_twice
from .outlook import SPEEDS, Outlook
from .results import ReplayMeasures, ReplayResult
from .solve import check_replay, replay, replay_seconds, warm_up
from .timeline import Timeline

__all__ = [
    "SPEEDS",
    "Outlook",
    "ReplayFleet",
    "ReplayMeasures",
    "ReplayResult",
    "Timeline",
    "check_replay",
    "obstacles",
    "replay",
    "replay_seconds",
    "waiting_counted_twice",
    "warm_up",
]

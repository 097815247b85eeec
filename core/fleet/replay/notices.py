"""The warnings of a replay."""

import math
from collections.abc import Iterator, Mapping

from ...model.history import History
from ...records import Notice

_SHARE_OF_WAITING = 0.01
"""A wait that is less of the time in the shop does no harm if it is counted twice."""

_UNDEFINED_WHEN = {
    "availability": "the history has no operating hours",
    "fill_rate": "nothing fails in the history",
    "repairman_utilization": "nobody is on duty",
}


def undefined(means: Mapping[str, float]) -> Iterator[Notice]:
    """Say why measures are null."""
    for name, reason in _UNDEFINED_WHEN.items():
        if math.isnan(means[name]):
            message = f"{name} is undefined: {reason}."
            yield Notice(code="undefined", message=message, values={"measure": name})


def waiting_counted_twice(history: History, means: Mapping[str, float]) -> Iterator[Notice]:
    """Warn if units wait in a replay whose repair times already hold a wait."""
    waiting, failed = means["mean_waiting"], means["mean_failed"]
    if history.includes_waiting and waiting > _SHARE_OF_WAITING * failed:
        yield Notice(
            code="waiting_counted_twice",
            message="The history's repair times include the wait for a repairman, and this crew "
            f"adds its own, which is {waiting / failed:.0%} of the time in the shop. So the replay "
            "looks worse than it would have been. Fit a log that shows when work began, or give "
            "the fit the repairmen that you had.",
            path="history.includes_waiting",
            values={"share": waiting / failed},
        )

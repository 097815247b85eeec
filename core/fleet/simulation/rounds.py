"""How a fleet's events are divided into steps."""

import math

from ...machine_time import fleet_event
from ...montecarlo.run_control import MOST_STEPS_IN_ROUND
from ...plans import Step
from ..model.fleet import Fleet

_STEP_SECONDS = 0.5


def step_events(fleet: Fleet) -> int:
    """Return the events of a usual step."""
    return int(_STEP_SECONDS / fleet_event(fleet.units))


def batches_of(wanted: float, allowed: int, least: int, step: int, first: int) -> list[Step]:
    """Divide about `wanted` events, and at most `allowed`, into batches numbered from `first`.

    A batch outgrows a `step` only to have the `least` that is of any use, if that is allowed.
    """
    events = int(min(max(wanted, least), allowed))
    count = max(min(math.ceil(events / step), events // least), 1)
    numbers = range(first, first + min(count, MOST_STEPS_IN_ROUND))
    return [Step({"number": number}, events // count) for number in numbers]

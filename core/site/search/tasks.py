"""What a search is made of: generators that yield a round of tasks and are sent their outputs."""

from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from ...plans import Json
from ...progress import still_to_come

STEP_SECONDS = 1.5
"""Of the approximation's work, after which a task pauses and another goes on from there."""
QUEUE_SECONDS = 1.0
"""The most that a search spends on the queues of one design. They are then left unsettled."""


class Tasks(NamedTuple):
    """A round of steps, before they have sizes."""

    instructions: Sequence[Json]
    seconds: float
    """An estimate for them all."""
    later: float
    """The same for the rounds that are expected after it."""


T = TypeVar("T")
Rounds: TypeAlias = Generator[Tasks, Sequence[Json], T]


def until_done(instructions: Sequence[Json], seconds: float, later: float) -> Rounds[list[Json]]:
    """Do tasks that may pause, and return a list of each one's outputs.

    An output that has `paused` is taken up again, with that and its `design`.
    """
    outputs: list[list[Json]] = [[] for _ in instructions]
    pending, each, spent = dict(enumerate(instructions)), seconds / len(instructions), 0.0
    while pending:
        now = min(each, STEP_SECONDS) * len(pending)
        spent += now
        rest = still_to_come(seconds, spent) if each > STEP_SECONDS else 0.0
        received = yield Tasks(list(pending.values()), now, later + rest)
        for index, output in zip(list(pending), received, strict=True):
            outputs[index].append(output)
            if "paused" in output:
                pending[index] = pending[index] | {
                    name: output[name] for name in ("design", "paused")
                }
            else:
                del pending[index]
    return outputs

"""What a search is made of: generators that yield a round of tasks and are sent their outputs."""

from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from ...plans import Json


class Tasks(NamedTuple):
    """A round of steps, before they have sizes."""

    instructions: Sequence[Json]
    seconds: float
    """An estimate for them all."""
    later: float
    """The same for the rounds that are expected after it."""


T = TypeVar("T")
Rounds: TypeAlias = Generator[Tasks, Sequence[Json], T]

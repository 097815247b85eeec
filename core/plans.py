"""Long work, cut into short steps that may run anywhere, in any order and more than once."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from sparewise.core.stopping import checkpoint

Json: TypeAlias = Any
"""What `json.dumps` and `json.loads` carry unchanged, infinities included."""

Result_co = TypeVar("Result_co", covariant=True)


class Step(NamedTuple):
    """About a second of work, or less."""

    instruction: Json
    size: int
    """Its share of the plan's `total`."""


class Plan(Protocol[Result_co]):
    """Work that goes in rounds of independent steps.

    A plan keeps no state and is cheap to make: each method is a pure function of the question and
    its arguments. `outputs` always holds the output of every step so far, in the order planned.
    """

    @property
    def total(self) -> int:
        """The most that the sizes of all steps can add up to."""

    @property
    def seconds(self) -> float:
        """A rough estimate of the whole work on one core."""

    def next_steps(self, outputs: Sequence[Json]) -> list[Step]:
        """Return the next round, which is empty once the work is done."""

    def run(self, instruction: Json) -> Json:
        """Do one step."""

    def result(self, outputs: Sequence[Json]) -> Result_co:
        """Assemble the answer."""


def run_plan(plan: Plan[Result_co]) -> Result_co:
    """Do all of a plan here and now."""
    outputs: list[Json] = []
    while steps := plan.next_steps(outputs):
        for step in steps:
            checkpoint()
            outputs.append(plan.run(step.instruction))
    return plan.result(outputs)

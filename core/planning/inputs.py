"""What a plan needs to be told beside the log."""

from typing import Annotated

from pydantic import Field

from ..fleet.model.costs import DEFAULT_HOLDING_RATE
from ..records import NonNegative, Positive, PositiveCount, Probability, Value


class PlanOptions(Value):
    """The target and the prices."""

    target: Annotated[Probability, Field(gt=0)]
    """The least share of the operating time in which enough machines run, such as 0.98."""
    spare_price: Positive
    """What one spare machine costs to buy."""
    pay: NonNegative
    """What one repairman costs for an hour on duty."""
    confidence: Annotated[float, Field(strict=True, gt=0, lt=1)] = 0.9
    """The least chance of meeting the target in a coming period as long as the log."""
    min_operating: PositiveCount | None = None
    """How many machines are enough. Default: all."""
    holding_rate: Positive = DEFAULT_HOLDING_RATE
    """The share of its price that owning a spare costs in a year."""

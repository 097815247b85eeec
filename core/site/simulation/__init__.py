"""A site followed event by event: the check on the approximation, and on every plan."""

from .replication import replicate
from .run_length import RunLength, run_length
from .runs import Runs
from .solve import SimulationPlan
from .summary import summarize

__all__ = ["RunLength", "Runs", "SimulationPlan", "replicate", "run_length", "summarize"]

"""A site followed event by event: the check on the approximation, and on every plan."""

from .replication import SiteSimulator, replicate
from .run_length import RunTimes
from .runs import Runs
from .solve import SiteSimulationPlan
from .summary import summarize

__all__ = ["RunTimes", "Runs", "SiteSimulationPlan", "SiteSimulator", "replicate", "summarize"]

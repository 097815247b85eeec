"""What a diffusion answers."""

from ..model.measures import MeanMeasures
from ..steady.results import LongRunResult
from .methods import DiffusionMethod


class DiffusionResult(LongRunResult):
    """How a fleet does in the long run, approximately, given how much its times vary."""

    method: DiffusionMethod
    """The approximation that gave this answer."""
    measures: MeanMeasures
    """Availability, queues, stock and crew."""

"""The bodies of the JSON routes, a file for each."""

from collections.abc import Mapping

from .base import DirectQuestion
from .diffusion import DiffusionRequest
from .optimize import OptimizeRequest
from .simulate import SimulateRequest
from .steady import SteadyRequest
from .transient import TransientRequest

__all__ = [
    "JOB_QUESTIONS",
    "DiffusionRequest",
    "DirectQuestion",
    "OptimizeRequest",
    "SimulateRequest",
    "SteadyRequest",
    "TransientRequest",
]

JOB_QUESTIONS: Mapping[str, type[OptimizeRequest | SimulateRequest]] = {
    question.kind: question for question in (OptimizeRequest, SimulateRequest)
}

"""The bodies of the JSON routes, a file for each.

Each is imported when it is first used, so that a command loads only the solver that it runs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .base import DirectQuestion, JobQuestion
    from .diffusion import DiffusionRequest
    from .optimize import OptimizeRequest
    from .simulate import SimulateRequest
    from .steady import SteadyRequest
    from .transient import TransientRequest

    JOB_QUESTIONS: dict[str, type[OptimizeRequest | SimulateRequest]]
    """The requests that run as jobs, by their `kind`."""

__all__ = [
    "JOB_QUESTIONS",
    "DiffusionRequest",
    "DirectQuestion",
    "JobQuestion",
    "OptimizeRequest",
    "SimulateRequest",
    "SteadyRequest",
    "TransientRequest",
]

_MODULES = {
    "DiffusionRequest": "diffusion",
    "DirectQuestion": "base",
    "JobQuestion": "base",
    "OptimizeRequest": "optimize",
    "SimulateRequest": "simulate",
    "SteadyRequest": "steady",
    "TransientRequest": "transient",
}
_JOBS = ("OptimizeRequest", "SimulateRequest")


def __getattr__(name: str) -> Any:
    if name == "JOB_QUESTIONS":
        return {question.kind: question for question in map(__getattr__, _JOBS)}
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)

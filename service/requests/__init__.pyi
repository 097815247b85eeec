from .base import DirectQuestion, JobQuestion
from .diffusion import DiffusionRequest
from .optimize import OptimizeRequest
from .simulate import SimulateRequest
from .site import SiteOptimizeRequest, SiteRequest
from .steady import SteadyRequest
from .transient import TransientRequest

__all__ = [
    "DiffusionRequest",
    "DirectQuestion",
    "JobQuestion",
    "OptimizeRequest",
    "SimulateRequest",
    "SiteOptimizeRequest",
    "SiteRequest",
    "SteadyRequest",
    "TransientRequest",
]

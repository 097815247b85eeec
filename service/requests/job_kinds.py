"""The requests that run as jobs, by their `kind`."""

from collections.abc import Mapping

from .optimize import OptimizeRequest
from .simulate import SimulateRequest
from .site import SiteOptimizeRequest, SiteRequest

JOB_QUESTIONS: Mapping[
    str, type[OptimizeRequest | SimulateRequest | SiteRequest | SiteOptimizeRequest]
] = {
    question.kind: question
    for question in (OptimizeRequest, SimulateRequest, SiteRequest, SiteOptimizeRequest)
}

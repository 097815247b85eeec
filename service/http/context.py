"""What a running app holds, for its routes to use."""

from dataclasses import dataclass

from starlette.requests import Request

from ..compute import Solver
from ..jobs import Jobs
from ..metrics import Metrics
from ..settings import Settings
from ..store import Store
from ..warm_up import WarmUp


@dataclass(frozen=True)
class Services:
    """Made when the app starts, and closed when it stops."""

    settings: Settings
    metrics: Metrics
    store: Store
    jobs: Jobs
    solver: Solver
    warm_up: WarmUp


def services(request: Request) -> Services:
    """Return the services of the app that took this request."""
    found: Services = request.app.state.services
    return found

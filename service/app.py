"""The web application, put together."""

import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from fastapi_offline import FastAPIOffline

from .compute import Solver
from .http.access_log import AccessLog
from .http.auth import OPEN_PREFIX, RequireKey
from .http.context import Services
from .http.handlers import UnexpectedErrors, handle_refusals
from .http.lingering import LingeringClose
from .http.middleware import Cors, Gzip, HeadAsGet, PathPrefix
from .http.repeats import RepeatedRequests
from .jobs import Jobs
from .metrics import Metrics
from .openapi import DESCRIPTION, complete_specification
from .routes import downloads, fit, health, jobs, page, site, solvers, storeroom
from .settings import Settings
from .store import Store
from .warm_up import WarmUp

_LONGEST_WAIT_FOR_THE_GIL = 0.0002
"""While a thread computes, the event loop waits these seconds after each system call."""


def create_app(settings: Settings, redis_url: str | None) -> FastAPI:
    """Make the app. With no `redis_url` it runs as it does with the store down."""
    metrics, warm_up = Metrics(), WarmUp()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        sys.setswitchinterval(_LONGEST_WAIT_FOR_THE_GIL)
        store = Store(redis_url, settings)
        solver, stored_jobs = Solver(store, settings, metrics, warm_up), Jobs(store, settings)
        app.state.services = Services(settings, metrics, store, stored_jobs, solver, warm_up)
        warm_up.start(then=_collect_seldom)
        yield
        solver.close()
        stored_jobs.close()
        await store.close()

    app = FastAPIOffline(
        title="Sparewise",
        version=version("sparewise"),
        description=DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        static_url=f"{OPEN_PREFIX}docs",
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
    )
    app.state.warm_up = warm_up
    for module in (solvers, jobs, site, storeroom, fit, downloads, health, page):
        app.include_router(module.router)
    handle_refusals(app)
    complete_specification(app)
    _add_middleware(app, settings, metrics)
    return app


def _add_middleware(app: FastAPI, settings: Settings, metrics: Metrics) -> None:
    """Wrap the routes. A request passes these from the last to the first."""
    app.add_middleware(HeadAsGet)
    app.add_middleware(RepeatedRequests, solvers.router.routes)
    app.add_middleware(Gzip)
    if settings.api_keys:
        app.add_middleware(RequireKey, settings)
    app.add_middleware(UnexpectedErrors)
    if settings.cors_origins:
        app.add_middleware(Cors, settings.cors_origins)
    if settings.root_path:
        paths = [route.path for route in iter_route_contexts(app.routes) if route.path]
        app.add_middleware(PathPrefix, settings.root_path, paths)
    app.add_middleware(AccessLog, metrics)
    app.add_middleware(LingeringClose, settings.max_request_seconds)


def _collect_seldom() -> None:
    """Keep the garbage collector from holding up small requests."""
    gc.freeze()  # A full collection would otherwise walk all that Numba has loaded,
    gc.set_threshold(700, 10, 10_000)  # or a result half built. `Solver` asks for one when idle.

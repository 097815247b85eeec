"""What `sparewise serve` and `sparewise worker` do."""

import errno
import ipaddress
import logging
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import uvicorn
from pydantic import ValidationError

from ..errors import ServiceError
from ..logs import configure_logging
from ..settings import Settings, variable
from ..store.blocking import await_answer, is_well_formed, warn_of_risks
from ..store.embedded import EmbeddedStore, server_binary
from .precompile import compile_elsewhere, compile_here
from .supervisor import PYTHON, Process, StopSignals, Supervised

log = logging.getLogger("sparewise")

_DRAIN_SECONDS = 5
"""How long requests in flight may go on after a signal to stop."""
_STORE_START_SECONDS = 20


class CannotStartError(ServiceError):
    """The command cannot start. The message says why, and the way out."""


def serve(host: str, port: int, workers: int) -> None:
    """Run the API, workers and, if no other is named, the embedded store."""
    signals, settings = StopSignals(), _read_settings()
    with ExitStack() as stack:
        with _port_explained(host, port):
            listener = stack.enter_context(_bind(host, port))
        url = stack.enter_context(_store_for_serving(settings))
        address, port = listener.getsockname()[:2]
        warn_if_open_to_all(address, settings)
        server = _api(settings, url)
        if url is not None:
            if settings.redis_url is None:
                await_answer(url, _STORE_START_SECONDS)
            stack.enter_context(_workers(url, workers))
        with _port_explained(host, port):
            listener.listen()
        signals.hand_over(lambda: setattr(server, "should_exit", True))
        shown = f"[{address}]" if ":" in address else address
        log.info("Serving at http://%s:%d", shown, port, extra={"workers": workers})
        server.run([listener])
    log.info("Stopped.")


def work(workers: int) -> None:
    """Run workers, on the store that is named or else on that of the data folder's `serve`."""
    signals, settings = StopSignals(), _read_settings()
    if settings.redis_url is not None:
        url = _external_store(settings.redis_url.get_secret_value())
    elif embedded := _embedded_store(settings):
        url = embedded.url
    else:
        raise CannotStartError(f"Workers need a store. Set {variable('redis_url')}.")
    if workers > 1:
        compile_elsewhere()
    with _workers(url, workers):
        while not signals.received:
            time.sleep(1)


def warn_if_open_to_all(address: str, settings: Settings) -> None:
    """Log a warning if other machines can reach the address, and need no key."""
    if not settings.api_keys and not ipaddress.ip_address(address).is_loopback:
        log.warning(
            "Listening on %s with no API keys: whoever can reach the port can use it. Set %s.",
            address,
            variable("api_keys"),
        )


def _read_settings() -> Settings:
    """Read the settings, and start the log."""
    try:
        settings = Settings()
    except ValidationError as failure:
        faults = (
            f"{variable(str(error['loc'][0]))}: {error['msg'].removeprefix('Value error, ')}."
            for error in failure.errors()
        )
        raise CannotStartError(" ".join(faults)) from None
    configure_logging(settings)
    known = set(map(variable, Settings.model_fields))
    for name in os.environ:
        if name.upper().startswith("SPAREWISE_") and name.upper() not in known:
            log.warning("%s is not a setting, and has no effect.", name)
    return settings


def _api(settings: Settings, url: str | None) -> uvicorn.Server:
    """Make the server, with the solvers compiled so that workers find them on disk."""
    log.info("Getting the solvers ready. The first start takes up to half a minute.")
    from ..app import create_app

    compile_here()
    config = uvicorn.Config(
        create_app(settings, url),
        lifespan="on",
        ws="none",
        access_log=False,
        log_config=None,
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )
    return uvicorn.Server(config)


def _workers(url: str, count: int) -> Supervised:
    def spawn() -> Process:
        environment = os.environ | {variable("redis_url"): url}
        command = [*PYTHON, "-m", "sparewise.service.jobs"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment)

    return Supervised("worker", spawn, count)


@contextmanager
def _store_for_serving(settings: Settings) -> Iterator[str | None]:
    if settings.redis_url is not None:
        yield _external_store(settings.redis_url.get_secret_value())
    elif embedded := _embedded_store(settings):
        name = f"store (its log is {embedded.folder / 'server.log'})"
        with embedded.claimed(), Supervised(name, embedded.spawn, 1, embedded.can_be_reached):
            yield embedded.url
    else:
        log.warning(
            "There is no embedded store for this platform, so nothing is cached and long jobs "
            "are refused. Set %s to a Redis server.",
            variable("redis_url"),
        )
        yield None


def _embedded_store(settings: Settings) -> EmbeddedStore | None:
    binary = server_binary()
    return EmbeddedStore(binary, settings.data_dir) if binary else None


def _external_store(url: str) -> str:
    if not is_well_formed(url):
        raise CannotStartError(
            f"{variable('redis_url')} is not a Redis URL. Write redis://:PASSWORD@HOST:PORT/0, "
            "rediss://... or unix://PATH, and percent-encode any / ? # or @ in the password."
        )
    threading.Thread(target=warn_of_risks, args=[url], daemon=True).start()
    return url


def _bind(host: str, port: int) -> socket.socket:
    """Take the port before anything else is touched. It opens only once the API can answer."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    listener = socket.socket(family, kind, protocol)
    try:
        if sys.platform != "win32":  # There it would let two servers share the port.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError:
        listener.close()
        raise
    return listener


@contextmanager
def _port_explained(host: str, port: int) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            why = (
                f"Port {port} on {host} is already in use. Free it, or choose another with --port."
            )
        else:
            why = f"Cannot listen on port {port} of {host!r}: {error}. Check --host and --port."
        raise CannotStartError(why) from None

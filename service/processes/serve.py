"""What `sparewise serve` and `sparewise worker` do."""

import errno
import gc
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

from ..errors import CannotStartError
from ..logs import configure_logging
from ..settings import Settings, read_settings, variable
from ..store.embedded import EmbeddedStore
from ..store.programs import installed_programs
from ..store.risks import warn_of_risks
from ..warm_up import WarmUp
from .precompile import compile_elsewhere, second_core
from .store_url import named_store, store_for_workers
from .supervisor import PYTHON, Process, StopSignals, Supervised

log = logging.getLogger("sparewise")

_DRAIN_SECONDS = 5
"""How long requests in flight may go on after a signal to stop."""


def serve(host: str, port: int, workers: int) -> None:
    """Run the API, workers and, if no other is named, the embedded store."""
    signals, settings = StopSignals(), _read_settings()
    with ExitStack() as stack:
        with _port_explained(host, port):
            listener = stack.enter_context(_bind(host, port))
        url = stack.enter_context(_store_for_serving(settings))
        address, port = listener.getsockname()[:2]
        warn_if_open_to_all(address, settings)
        server, warm_up = _api(settings, url)
        stack.enter_context(second_core(warm_up))
        if url is not None:  # They wait, and then find the solvers on disk.
            stack.enter_context(_workers(url, workers, after=warm_up.done))
        with _port_explained(host, port):
            listener.listen()
        signals.hand_over(lambda: setattr(server, "should_exit", True))
        shown = f"[{address}]" if ":" in address else address
        log.info("Serving at http://%s:%d", shown, port, extra={"workers": workers})
        server.run([listener])
    log.info("Stopped.")
    if not warm_up.done.is_set():  # The compiler would crash as Python took itself apart.
        os._exit(0)


def work(workers: int) -> None:
    """Run workers, on the store that is named or else on that of the data folder's `serve`."""
    signals, settings = StopSignals(), _read_settings()
    url = store_for_workers(settings)
    if settings.redis_url is not None:
        _warn_of_risks(url)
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
    settings = read_settings()
    configure_logging(settings)
    known = set(map(variable, Settings.model_fields))
    for name in os.environ:
        if name.upper().startswith("SPAREWISE_") and name.upper() not in known:
            log.warning("%s is not a setting, and has no effect.", name)
    return settings


def _api(settings: Settings, url: str | None) -> tuple[uvicorn.Server, WarmUp]:
    log.info("Getting the solvers ready. The first start compiles them, which takes a while.")
    gc.set_threshold(200_000)  # Until the solvers are ready, nearly all that is made is kept.
    from ..app import create_app
    from ..http.protocol import http_protocol

    config = uvicorn.Config(
        app := create_app(settings, url),
        http=http_protocol(),
        lifespan="on",
        ws="none",
        access_log=False,
        log_config=None,
        log_level="warning",
        server_header=False,
        timeout_keep_alive=settings.keep_alive_seconds,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )
    return uvicorn.Server(config), app.state.warm_up


def _workers(url: str, count: int, after: threading.Event | None = None) -> Supervised:
    def spawn() -> Process:
        environment = os.environ | {variable("redis_url"): url}
        command = [*PYTHON, "-m", "sparewise.service.worker"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment)

    return Supervised("worker", spawn, count, after=after)


@contextmanager
def _store_for_serving(settings: Settings) -> Iterator[str | None]:
    if url := named_store(settings):
        _warn_of_risks(url)
        yield url
    elif programs := installed_programs():
        embedded = EmbeddedStore(settings.data_dir)
        name = f"store (its log is {embedded.folder / 'server.log'})"
        with embedded.claimed():
            program = embedded.choose(programs)
            log.info(
                "The embedded store is %s, from %s: %s",
                program.release,
                program.origin,
                program.path,
            )
            with Supervised(name, lambda: embedded.spawn(program), 1, embedded.can_be_reached):
                embedded.await_answer()
                yield embedded.url
    else:
        log.warning(
            "There is no embedded store for this platform, so nothing is cached and long jobs "
            "are refused. Install valkey-server or redis-server, or set %s.",
            variable("redis_url"),
        )
        yield None


def _warn_of_risks(url: str) -> None:
    threading.Thread(target=warn_of_risks, args=[url], daemon=True).start()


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

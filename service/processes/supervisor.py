"""Child processes that are replaced when they die, and the signals that end their parent."""

import logging
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeAlias

log = logging.getLogger(__name__)

Process: TypeAlias = subprocess.Popen[bytes]

PYTHON = (sys.executable, "-P")
"""Starts a child, in which no module of the current folder can shadow one of ours."""

_POLL_SECONDS = 0.1
_LEAST_SECONDS_BETWEEN_STARTS = 1
_GRACE_SECONDS = 4


class _Interrupt(KeyboardInterrupt):
    """A plain one that passes through any `exec` makes Python die of SIGINT, even if caught."""


class StopSignals:
    """Makes the first Ctrl-C, SIGTERM or hang-up raise a `KeyboardInterrupt`.

    Later ones do nothing, so that they cannot cut the cleaning up short.
    """

    def __init__(self) -> None:
        self.received = False
        self._stop: Callable[[], None] | None = None
        signals = [signal.SIGINT, signal.SIGTERM]
        if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signals.append(signal.SIGHUP)  # Under nohup it stays ignored.
        for each in signals:
            signal.signal(each, self._receive)

    def hand_over(self, stop: Callable[[], None]) -> None:
        """From now on, call `stop` and raise nothing."""
        self._stop = stop
        if self.received:  # The exception fell in one of the compiler's callbacks, and was lost.
            stop()

    def _receive(self, *_: object) -> None:
        is_first, self.received = not self.received, True
        if self._stop:
            self._stop()
        elif is_first:
            raise _Interrupt


class Supervised:
    """Keeps `count` processes running, and within reach, for the length of a `with` block."""

    def __init__(
        self,
        name: str,
        spawn: Callable[[], Process],
        count: int = 1,
        can_be_reached: Callable[[], bool] = lambda: True,
        after: threading.Event | None = None,
    ) -> None:
        self._after = after
        self._name, self._spawn, self._can_be_reached = name, spawn, can_be_reached
        self._stopping = threading.Event()
        self._threads = [threading.Thread(target=self._keep_running) for _ in range(count)]

    def __enter__(self) -> None:
        try:
            for thread in self._threads:
                thread.start()
        except BaseException:  # Ctrl-C, at the one moment when `__exit__` would not follow.
            self._stopping.set()
            raise

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _keep_running(self) -> None:
        if sys.platform != "win32":
            # Children inherit this, so Ctrl-C reaches only the parent, which stops them in order.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGHUP])
        while self._after and not (self._after.wait(_POLL_SECONDS) or self._stopping.is_set()):
            pass
        while not self._stopping.is_set():
            next_start = time.monotonic() + _LEAST_SECONDS_BETWEEN_STARTS
            try:
                with self._spawn() as process:
                    self._attend(process)
            except OSError as error:
                log.error("The %s could not be started: %s", self._name, error)
            self._stopping.wait(next_start - time.monotonic())

    def _attend(self, process: Process) -> None:
        due = time.monotonic() + _GRACE_SECONDS
        while not self._stopping.wait(_POLL_SECONDS):
            if (status := process.poll()) is not None:
                fields = {"pid": process.pid, "status": status}
                log.warning("The %s ended, and is being replaced.", self._name, extra=fields)
                return
            if time.monotonic() > due and not self._can_be_reached():
                log.warning("The %s cannot be reached, and is being replaced.", self._name)
                break
        process.terminate()
        try:
            process.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()

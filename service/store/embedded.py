"""The embedded store: a server of our own, on a private socket, with every job on disk."""

import hashlib
import mmap
import os
import stat
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from urllib.parse import quote

from redis.exceptions import RedisError

from ..errors import CannotStartError
from .address import blocking_client
from .programs import ServerProgram, writers_of

_LONGEST_SOCKET_PATH = 100
_START_SECONDS = 20
_ORPHAN_SECONDS = 15
_BLOCK_BYTES = 65_536
_BEGIN, _COMMIT = b"*1\r\n$5\r\nMULTI\r\n", b"*1\r\n$4\r\nEXEC\r\n"
"""What encloses a script's changes in the journal. No stored value has a bare line break."""


class DataFolderError(CannotStartError):
    """The data folder cannot be used. The message says why, and the way out."""


class EmbeddedStore:
    """The server of one data folder."""

    def __init__(self, data_dir: Path) -> None:
        self.folder = data_dir.expanduser().resolve() / "store"
        with self._explained():
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._socket = _socket_path(self.folder)
        self.url = f"unix://{quote(os.fsencode(self._socket))}"

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep the folder from any other `serve`, and stop a server that a killed one left."""
        with self._explained():
            lock = (self.folder / "serve.lock").open("a")
        with lock:
            if not _try_lock(lock):
                raise DataFolderError(
                    f"Another 'sparewise serve' is using the data folder {self.folder.parent}. "
                    "Stop it, or set SPAREWISE_DATA_DIR to another folder."
                )
            self._stop_orphan()
            yield

    def choose(self, programs: Sequence[ServerProgram]) -> ServerProgram:
        """Return the first of some servers that can read what the folder holds."""
        with self._explained():
            writers = writers_of(self.folder)
        for program in programs:
            if all(map(program.release.can_read, writers)):
                return program
        needed = max(writers)
        raise DataFolderError(
            f"The data folder {self.folder.parent} was written by {needed}, and no server here is "
            f"sure to read it. Put {needed.kind.lower()}-server of that version or later on the "
            "PATH, or set SPAREWISE_DATA_DIR to another folder."
        )

    def spawn(self, program: ServerProgram) -> subprocess.Popen[bytes]:
        """Start the server. It holds a lock while it lives, so that no two write one file."""
        options = {
            "port": "0",
            "unixsocket": str(_socket_path(self.folder)),  # Its folder may have been tidied away.
            "unixsocketperm": "700",
            "appendonly": "yes",
            "appendfsync": "always",
            "save": "",
            "loglevel": "warning",
        }
        flags = [part for name, value in options.items() for part in (f"--{name}", value)]
        with self._server_lock() as lock, (self.folder / "server.log").open("ab") as log:
            if not _try_lock(lock):
                raise BlockingIOError("The last server has not ended yet.")
            for journal in self.folder.glob("appendonlydir/*.incr.aof"):
                _drop_unfinished_end(journal)
            return subprocess.Popen(
                [program.path, *flags],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[lock.fileno()],
            )

    def can_be_reached(self) -> bool:
        """Say whether the server's socket is still there."""
        return self._socket.exists()

    def await_answer(self) -> None:
        """Wait until the server has loaded its data, but not for ever."""
        deadline = time.monotonic() + _START_SECONDS
        while time.monotonic() < deadline:
            with suppress(RedisError), blocking_client(self.url, timeout=1) as client:
                client.ping()
                return
            time.sleep(0.05)

    def _stop_orphan(self) -> None:
        deadline = time.monotonic() + _ORPHAN_SECONDS
        with self._server_lock() as lock:
            while not _try_lock(lock):
                if time.monotonic() > deadline:
                    raise DataFolderError(
                        f"A server left by an earlier run holds {self.folder} and does not "
                        "answer. End that process, then start again."
                    )
                with suppress(RedisError), blocking_client(self.url, timeout=1) as client:
                    client.shutdown()
                time.sleep(0.05)

    def _server_lock(self) -> IO[str]:
        return (self.folder / "server.lock").open("a")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise DataFolderError(
                f"The data folder {self.folder.parent} cannot be used: {error}. "
                "Set SPAREWISE_DATA_DIR to a folder that you can write to."
            ) from None


def _socket_path(folder: Path) -> Path:
    """Place the socket in the folder, or in a private one if that path is too long for a socket."""
    beside_data = folder / "socket"
    if len(os.fsencode(beside_data)) <= _LONGEST_SOCKET_PATH and str(beside_data).isascii():
        return beside_data
    # Not TMPDIR first: `sparewise worker` must find the same place from another environment.
    shared = "/tmp" if os.access("/tmp", os.W_OK) else tempfile.gettempdir()
    private = Path(shared, f"sparewise-{os.getuid()}")
    private.mkdir(mode=0o700, exist_ok=True)
    found = private.lstat()
    if found.st_uid != os.getuid() or found.st_mode != stat.S_IFDIR | 0o700:
        raise PermissionError(f"{private}, where its socket would go, is not private")
    return private / hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]


def _drop_unfinished_end(journal: Path) -> None:
    """Cut off what a power cut or a kill left half written, and was never acknowledged.

    The server refuses to load zeros. It drops a partial command by itself, but Redis then keeps the
    start of its transaction, which swallows the changes that come later.
    """
    with journal.open("r+b") as file:
        while end := file.seek(0, os.SEEK_END):
            start = file.seek(max(end - _BLOCK_BYTES, 0))
            if (written := start + len(file.read().rstrip(b"\0"))) == end:
                break
            file.truncate(written)
        if end:
            with mmap.mmap(file.fileno(), 0) as content:
                begin, commit = content.rfind(_BEGIN), content.rfind(_COMMIT)
            if begin > commit:
                file.truncate(begin)


def _try_lock(file: IO[str]) -> bool:
    assert sys.platform != "win32"  # There is no server to lock for.
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True

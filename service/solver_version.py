"""A name for the code that decides an answer, so that no answer outlives the code that gave it."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

import sparewise.core

_CORE = Path(sparewise.core.__file__).parent
_REQUESTS = Path(__file__).with_name("requests")
_FILE_READERS = _CORE / "readers"
_LIBRARIES = ("numpy", "scipy", "numba")


@cache
def solver_version() -> str:
    """Hash the solvers, the requests that call them, and the versions of what they compute with."""
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for path in sorted([*_CORE.rglob("*.py"), *_REQUESTS.glob("*.py")]):
        if not path.is_relative_to(_FILE_READERS):  # They decide no cached answer.
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]

"""A name for the code that decides an answer, so that no answer outlives the code that gave it."""

import hashlib
from pathlib import Path

import sparewise.core

_CORE = Path(sparewise.core.__file__).parent
_REQUESTS = Path(__file__).with_name("requests")
_FILE_READERS = _CORE / "readers"


def _digest() -> str:
    digest = hashlib.sha256()
    for path in sorted([*_CORE.rglob("*.py"), *_REQUESTS.glob("*.py")]):
        if not path.is_relative_to(_FILE_READERS):  # They decide no cached answer.
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


SOLVER_VERSION = _digest()
"""Changes with any line of the solvers, or of the requests that call them."""

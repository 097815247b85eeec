"""The files of the page, each compressed once and tagged so that a browser fetches it once."""

import gzip
import hashlib
import json
from collections.abc import Mapping
from functools import cache, lru_cache
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple, Self

from .. import examples

_FOLDER = Path(__file__).parent / "static"

# Not `mimetypes`, which on Windows believes a registry that often calls scripts plain text.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


class Asset(NamedTuple):
    """A file that is ready to send."""

    media_type: str
    plain: bytes
    gzipped: bytes
    digest: str

    @classmethod
    def of(cls, content: bytes, suffix: str) -> Self:
        """Prepare a file. A large one takes a while, so call this off the event loop."""
        gzipped = gzip.compress(content, compresslevel=6, mtime=0)
        return cls(_MEDIA_TYPES[suffix], content, gzipped, hashlib.sha256(content).hexdigest()[:20])


def find_asset(name: str) -> Asset | None:
    """Look a name up in the list of files. It never becomes part of a path."""
    if name == "examples.json":
        kinds = "optimize", "site_optimize", "storeroom_optimize"
        searches = dict(each for kind in kinds for each in examples.requests_for(kind).items())
        return Asset.of(json.dumps(searches).encode(), ".json")
    path = _files().get(name)
    return _read(path, path.stat().st_mtime_ns) if path else None


@cache
def _files() -> Mapping[str, Path]:
    own = (path for path in _FOLDER.rglob("*") if path.suffix in _MEDIA_TYPES)
    plotly = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    others = [Path(str(plotly)), *examples.FOLDER.glob("*.csv")]
    by_name = {path.name: path for path in others}
    return by_name | {path.relative_to(_FOLDER).as_posix(): path for path in own}


@lru_cache(maxsize=128)
def _read(path: Path, _modified: int) -> Asset:
    return Asset.of(path.read_bytes(), path.suffix)

"""Lua scripts, which make several changes to the store as one."""

import hashlib
from importlib.resources import files
from typing import NamedTuple, TypeAlias

Argument: TypeAlias = bytes | str | int | float


class Script(NamedTuple):
    """A script's text, and the name by which a server that has seen it knows it."""

    source: str
    sha: str


def load_script(package: str, *names: str) -> Script:
    """Join some of a package's Lua files into one script."""
    source = "\n".join(files(package).joinpath(name).read_text("utf-8") for name in names)
    return Script(source, hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest())

"""Lua scripts, which make several changes to the store as one."""

import hashlib
from collections.abc import Iterable
from importlib.resources import files
from typing import Any, NamedTuple, TypeAlias

Argument: TypeAlias = bytes | str | int | float


class Script(NamedTuple):
    """A script's text, and the name by which a server that has seen it knows it."""

    source: str
    sha: str


class Call:
    """One command of a script, with the keys that it is known to use."""

    def __init__(self, script: Script, keys: list[Argument], arguments: Iterable[Argument]) -> None:
        self._script, self._keys, self._arguments = script, keys, list(arguments)

    def command(self, with_source: bool = False) -> list[Argument]:
        """Write it for a server that has seen the script, or else with its source."""
        script = ("EVAL", self._script.source) if with_source else ("EVALSHA", self._script.sha)
        return [*script, len(self._keys), *self._keys, *self._arguments]

    def must_repeat(self, reply: Any) -> bool:
        """Say whether a reply asks for more keys. If so, add them to the list that was given."""
        match reply:
            case [b"undeclared", *keys]:
                self._keys += keys
                return True
        return False


def load_script(package: str, *names: str) -> Script:
    """Join some of a package's Lua files into one script. `scripts.lua` gives the rules."""
    paths = [files(__package__) / "scripts.lua", *(files(package) / name for name in names)]
    source = "\n".join([*(path.read_text("utf-8") for path in paths), "return run_command()"])
    return Script(source, hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest())

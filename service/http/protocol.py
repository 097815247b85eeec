"""Which of uvicorn's ways of reading HTTP the service uses."""

import asyncio
from typing import Literal

import uvicorn

_TESTED_UVICORN = ("0", "58")


def http_protocol() -> type[asyncio.Protocol] | Literal["h11"]:
    """Return our mend of the fast parser, or else the plain one, which is slower and needs none.

    The mend rests on uvicorn's internals, so it is used only with the version it was tested on.
    """
    if tuple(uvicorn.__version__.split(".")[:2]) != _TESTED_UVICORN:
        return "h11"
    from .no_upgrade import NoUpgradeProtocol

    return NoUpgradeProtocol

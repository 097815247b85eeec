"""API keys: who may ask, and whose jobs are whose."""

import hashlib
import hmac

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from ..settings import Settings
from .problems import Problem

OPEN_PATHS = frozenset({"/", "/healthz", "/readyz", "/docs", "/openapi.json"})
OPEN_PREFIX = "/static/"

_OWNER = "sparewise.owner"


def owner_of(request: Request) -> str:
    """Return a digest of the request's API key, or "" if the service needs none."""
    return owner_in(request.scope)


def owner_in(scope: Scope) -> str:
    """The same, for middleware."""
    owner: str = scope.get(_OWNER, "")
    return owner


class RequireKey:
    """Middleware that refuses a request with no valid key, before its body is read."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._digests = [_digest(key.get_secret_value().encode()) for key in settings.api_keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass the request on with its owner, or answer 401."""
        answer = self._app
        if scope["type"] == "http" and not _is_open(scope):
            scheme, _, key = Headers(scope=scope).get("authorization", "").partition(" ")
            scope[_OWNER] = offered = _digest(key.strip().encode("latin-1"))
            # Digests have one length, and all are compared, so the time taken tells nothing.
            matches = sum(hmac.compare_digest(offered, digest) for digest in self._digests)
            if scheme.lower() != "bearer":
                answer = _refusal("This service needs an API key")
            elif not matches:
                answer = _refusal("That API key is not valid")
        await answer(scope, receive, send)


def _is_open(scope: Scope) -> bool:
    path: str = scope["path"].removeprefix(scope.get("root_path", ""))
    return path in OPEN_PATHS or path.startswith(OPEN_PREFIX)


def _digest(key: bytes) -> str:
    return hashlib.sha256(key).hexdigest()


def _refusal(why: str) -> ASGIApp:
    detail = f"{why}. Send one in the header 'Authorization: Bearer <key>'."
    return Problem(401, detail, {"WWW-Authenticate": "Bearer"}).response()

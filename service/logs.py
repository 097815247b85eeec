"""The log: one JSON object a line on standard error, with no secret in it."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import lru_cache
from urllib.parse import unquote

from .settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "color_message"}
_PASSWORD = re.compile(r"://[^:/]*:(.+)@|[?&](?:sentinel_|ssl_)?password=([^&]+)")


def configure_logging(settings: Settings) -> None:
    """Send this process's log to standard error. Fields given as `extra` become JSON fields."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines(_secrets(settings)))
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.captureWarnings(True)
    # No line says where it came from, so spare each request the search. See logging's HOWTO.
    logging._srcfile = None
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False


class _JsonLines(logging.Formatter):
    def __init__(self, secrets: list[str]) -> None:
        super().__init__()
        self._secrets = sorted(secrets, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        fields: dict[str, object] = {"message": record.getMessage()}
        fields |= {name: value for name, value in vars(record).items() if name not in _STANDARD}
        if identifier := request_id.get():
            fields["request_id"] = identifier
        if record.exc_info:
            fields["exception"] = self.formatException(record.exc_info)
        if self._secrets:
            fields = {name: self._scrubbed(value) for name, value in fields.items()}
        time = f"{_second(int(record.created))}.{int(record.msecs):03}Z"
        line = {"time": time, "level": record.levelname.lower(), "logger": record.name, **fields}
        return _ENCODER.encode(line)

    def _scrubbed(self, value: object) -> object:
        if value is None or isinstance(value, int | float):
            return value
        text = str(value)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text


@lru_cache(maxsize=1)
def _second(since_1970: int) -> str:
    return f"{datetime.fromtimestamp(since_1970, UTC):%Y-%m-%dT%H:%M:%S}"


def _secrets(settings: Settings) -> list[str]:
    url = settings.redis_url.get_secret_value() if settings.redis_url else ""
    passwords = ["".join(groups) for groups in _PASSWORD.findall(url)]
    keys = [key.get_secret_value() for key in settings.api_keys]
    return [*keys, *passwords, *map(unquote, passwords)]


_ENCODER = json.JSONEncoder(default=str)

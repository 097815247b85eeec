"""The log: one JSON object a line on standard error, with no secret in it."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime
from urllib.parse import unquote

from sparewise.service.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "color_message"}
_PASSWORD = re.compile(r"://[^:/]*:(.+)@|[?&]password=([^&]+)")


def configure_logging(settings: Settings) -> None:
    """Send this process's log to standard error. Fields given as `extra` become JSON fields."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines(_secrets(settings)))
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.captureWarnings(True)


class _JsonLines(logging.Formatter):
    def __init__(self, secrets: list[str]) -> None:
        super().__init__()
        self._secrets = sorted(secrets, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        fields = {name: getattr(record, name) for name in sorted(vars(record).keys() - _STANDARD)}
        if identifier := request_id.get():
            fields["request_id"] = identifier
        if record.exc_info:
            fields["exception"] = self.formatException(record.exc_info)
        fields = {"message": record.getMessage(), **fields}
        if self._secrets:
            fields = {name: self._scrubbed(value) for name, value in fields.items()}
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        line = {"time": time, "level": record.levelname.lower(), "logger": record.name, **fields}
        return _ENCODER.encode(line)

    def _scrubbed(self, value: object) -> object:
        if value is None or isinstance(value, int | float):
            return value
        text = str(value)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text


def _secrets(settings: Settings) -> list[str]:
    url = settings.redis_url.get_secret_value() if settings.redis_url else ""
    passwords = ["".join(groups) for groups in _PASSWORD.findall(url)]
    keys = [key.get_secret_value() for key in settings.api_keys]
    return [*keys, *passwords, *map(unquote, passwords)]


_ENCODER = json.JSONEncoder(default=str)

"""What an operator can set, each as an environment variable that begins `SPAREWISE_`."""

import re
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from .errors import ServiceError

MEGABYTE = 1_000_000

_PATH = re.compile(r"(/(?!\.\.?(/|$))[\w.~-]+)*", re.ASCII)
_ORIGIN = re.compile(r"\*|[a-z][a-z\d+.-]*://([\w.-]+|\[[\da-f:]+\])(:\d+)?", re.ASCII)

_AT_MOST_DECADES = Field(le=1_000_000_000)
Seconds: TypeAlias = Annotated[PositiveFloat, _AT_MOST_DECADES]
WholeSeconds: TypeAlias = Annotated[PositiveInt, _AT_MOST_DECADES]


class InvalidSettingsError(ServiceError):
    """An environment variable has a value that cannot be used. The message names it."""


class Settings(BaseSettings):
    """The store, the keys and the limits."""

    model_config = SettingsConfigDict(
        env_prefix="SPAREWISE_",
        env_ignore_empty=True,
        frozen=True,
        hide_input_in_errors=True,
        use_attribute_docstrings=True,
    )

    redis_url: SecretStr | None = None
    """The Redis server for jobs and the cache. Unset: an embedded one."""
    data_dir: Path = Field(default_factory=lambda: Path.home() / ".sparewise")
    """Where the embedded store keeps its files. Unset: `~/.sparewise`."""
    api_keys: Annotated[list[SecretStr], NoDecode] = []
    """Comma-separated keys, sent as `Authorization: Bearer`. Unset: no key is needed."""
    root_path: str = ""
    """The path under which a proxy offers the service, such as `/sparewise`. Unset: none."""
    cors_origins: Annotated[list[str], NoDecode] = []
    """Comma-separated origins whose pages may call the service, or `*` for all. Unset: none."""
    keep_alive_seconds: WholeSeconds = 620
    """How long an idle connection stays open. Keep it above that of any proxy in front."""

    max_body_bytes: PositiveInt = 2 * MEGABYTE
    """The size of a JSON request."""
    max_site_bytes: PositiveInt = 32 * MEGABYTE
    """The size of a JSON request about a site or a storeroom, in place of the limit above."""
    max_history_bytes: PositiveInt = 64 * MEGABYTE
    """The size of a request to `/replay`, in place of the limit on JSON requests."""
    max_nesting: Annotated[int, Field(ge=8, le=200)] = 16
    """How deep a JSON request's objects and lists go."""
    max_units: PositiveInt = 2_000_000
    """Machines and spares in one fleet."""
    max_time_points: PositiveInt = 100_000
    """Times in one `/transient` request."""
    max_response_numbers: PositiveInt = 2_500_000
    """Numbers in one result."""
    max_designs: PositiveInt = 20_000_000
    """Designs in one search, over all its scenarios."""
    max_grid_designs: PositiveInt = 100_000
    """Designs in one search with `include_grid`, over all its scenarios."""
    max_scenarios: PositiveInt = 10_000
    """Scenarios in one sweep."""
    max_request_seconds: Seconds = 30
    """The time that one request may compute for, or its body may stall."""
    max_heavy_requests: PositiveInt = 16
    """Requests that compute, or wait to, at one time in one API process. Those estimated at under
    half a second have limits of their own."""

    max_upload_bytes: PositiveInt = 100 * MEGABYTE
    """The size of a file sent to `/fit`."""
    max_unpacked_bytes: PositiveInt = 400 * MEGABYTE
    """The size of a workbook once unpacked."""
    max_upload_rows: PositiveInt = 1_000_000
    """Rows in a file sent to `/fit`."""
    max_uploads: PositiveInt = 8
    """Files that one API process receives or reads at one time."""

    max_queued_jobs: PositiveInt = 100
    """Jobs that are queued or running."""
    max_job_seconds: Seconds = 86_400
    """The estimated work of one job, on one core."""
    max_job_bytes: PositiveInt = 500 * MEGABYTE
    """What all stored jobs may hold together."""
    max_cache_bytes: PositiveInt = 100 * MEGABYTE
    """What the cache may hold."""
    cache_ttl_seconds: WholeSeconds = 86_400
    """How long a cached result is kept."""
    job_ttl_seconds: WholeSeconds = 86_400
    """How long a finished job is kept."""
    max_step_seconds: Seconds = 600
    """The time after which one step of a job is stopped, and the job fails."""
    store_timeout_seconds: Seconds = 0.15
    """How long a request that can do without the store waits for it."""
    worker_timeout_seconds: Annotated[Seconds, Field(ge=1)] = 10
    """How long a worker may be silent before its step goes to another."""

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        keys = [key for part in value.split(",") if (key := part.strip())]
        if not keys:
            raise ValueError("holds no key. Give at least one, or unset it")
        return keys

    @field_validator("root_path")
    @classmethod
    def _one_spelling_of_the_path(cls, value: str) -> str:
        path = f"/{value.strip().lstrip('/')}".rstrip("/")
        if not _PATH.fullmatch(path):
            raise ValueError("is not a plain path. Write it as /sparewise, with no host")
        return path

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_origins(cls, value: str | list[str]) -> list[str]:
        parts = value.split(",") if isinstance(value, str) else value
        return [_origin(part) for part in parts if part.strip()]


def _origin(text: str) -> str:
    """Spell an origin as a browser sends it: in lower case, with no default port and no slash."""
    origin = text.strip().lower().removesuffix("/")
    if not _ORIGIN.fullmatch(origin):
        raise ValueError(
            f"{text.strip()} is not an origin. Write https://HOST[:PORT], with no path"
        )
    return re.sub(r"^(http://.*):80$|^(https://.*):443$", r"\1\2", origin)


def read_settings() -> Settings:
    """Read the environment, or raise `InvalidSettingsError`."""
    try:
        return Settings()
    except ValidationError as failure:
        faults = (
            f"{variable(str(error['loc'][0]))}: {error['msg'].removeprefix('Value error, ')}."
            for error in failure.errors()
        )
        raise InvalidSettingsError(" ".join(faults)) from None


def variable(setting: str) -> str:
    """Name the environment variable of a setting, for a message about it."""
    return f"SPAREWISE_{setting.removeprefix('SPAREWISE_').upper()}"

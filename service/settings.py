"""What an operator can set, each as an environment variable that begins `SPAREWISE_`."""

from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

MEGABYTE = 1_000_000

_AT_MOST_DECADES = Field(le=1_000_000_000)
Seconds: TypeAlias = Annotated[PositiveFloat, _AT_MOST_DECADES]
WholeSeconds: TypeAlias = Annotated[PositiveInt, _AT_MOST_DECADES]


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
    """Where the embedded store keeps its files."""
    api_keys: Annotated[list[SecretStr], NoDecode] = []
    """Comma-separated keys, sent as `Authorization: Bearer`. Unset: no key is needed."""

    max_body_bytes: PositiveInt = 2 * MEGABYTE
    """The size of a JSON request."""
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
    """Requests that compute, or wait to, at one time in one API process."""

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
    """The time after which one step of a job is taken to hang, and its worker is replaced."""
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


def variable(setting: str) -> str:
    """Name the environment variable of a setting, for a message about it."""
    return f"SPAREWISE_{setting.removeprefix('SPAREWISE_').upper()}"

"""Which store a process is to use."""

import sys

from ..errors import CannotStartError
from ..settings import Settings, variable
from ..store.address import is_well_formed
from ..store.embedded import EmbeddedStore


def named_store(settings: Settings) -> str | None:
    """Return the URL that the settings give, if any."""
    if settings.redis_url is None:
        return None
    if not is_well_formed(url := settings.redis_url.get_secret_value()):
        raise CannotStartError(
            f"{variable('redis_url')} is not a Redis URL. Write redis://:PASSWORD@HOST:PORT/0, "
            "rediss://..., unix://PATH or redis+sentinel://:PASSWORD@HOST:PORT,HOST:PORT/NAME/0, "
            "and percent-encode any / ? # or @ in the password. Check any options after the ?."
        )
    return url


def store_for_workers(settings: Settings) -> str:
    """Return the URL of the store that is named, or else that of the data folder's `serve`."""
    if url := named_store(settings):
        return url
    if sys.platform == "win32":
        raise CannotStartError(f"Workers need a store. Set {variable('redis_url')}.")
    return EmbeddedStore(settings.data_dir).url

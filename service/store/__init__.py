"""The Redis server that holds the cache and the jobs, as the API sees it."""

from .cache import Store
from .link import StoreUnavailableError

__all__ = ["Store", "StoreUnavailableError"]

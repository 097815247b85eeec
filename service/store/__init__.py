"""The Redis server that holds the cache and the jobs, as the API sees it."""

from sparewise.service.store.cache import Store
from sparewise.service.store.link import StoreUnavailableError

__all__ = ["Store", "StoreUnavailableError"]

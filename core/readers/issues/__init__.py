"""A storeroom from its item list and its record of issues."""

from .results import StoreroomFiles, StoreroomOptions
from .solve import read_storeroom, read_storeroom_files

__all__ = ["StoreroomFiles", "StoreroomOptions", "read_storeroom", "read_storeroom_files"]

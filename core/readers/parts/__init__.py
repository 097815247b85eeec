"""A site's parts from a CSV file or a workbook."""

from .results import PartsList, PartsListOptions
from .solve import read_parts, read_parts_list

__all__ = ["PartsList", "PartsListOptions", "read_parts", "read_parts_list"]

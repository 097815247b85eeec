"""A site's parts from a CSV file or a workbook."""

from .results import BadCellsError, PartsList, PartsListOptions
from .solve import read_parts, read_parts_list

__all__ = ["BadCellsError", "PartsList", "PartsListOptions", "read_parts", "read_parts_list"]

"""Tables of text from the files that people keep, and the numbers, times and headers in them."""

from .cells import is_blank, is_error, key, tidy
from .durations import read_duration
from .encodings import Encoding
from .headers import Column, Heading, find_columns, take_units
from .limits import Limits
from .numbers import decimal_mark, read_number
from .reader import Source, read_tables
from .table import Row, Table

__all__ = [
    "Column",
    "Encoding",
    "Heading",
    "Limits",
    "Row",
    "Source",
    "Table",
    "decimal_mark",
    "find_columns",
    "is_blank",
    "is_error",
    "key",
    "read_duration",
    "read_number",
    "read_tables",
    "take_units",
    "tidy",
]

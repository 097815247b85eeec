"""Tables of text from the files that people keep: CSV and its kin, workbooks and archives."""

from .cells import key
from .encodings import Encoding
from .limits import Limits
from .numbers import decimal_mark, read_number
from .reader import read_tables
from .table import Row, Table

__all__ = [
    "Encoding",
    "Limits",
    "Row",
    "Table",
    "decimal_mark",
    "key",
    "read_number",
    "read_tables",
]

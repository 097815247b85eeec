"""Numbers are read in the notation of their file, and never guessed."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.tables import decimal_mark, read_number


def read(cells, delimiter):
    mark = decimal_mark(cells, delimiter)
    return [read_number(cell, mark) for cell in cells]


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(
    st.lists(st.integers(-(10**9), 10**9)),
    st.sampled_from([",.", ".,", " ,", "\xa0,", "'.", ("", ","), ("", ".")]),
    st.sampled_from(["{}", "{} €", "${}", " {} "]),
)
def test_what_is_written_is_read(cents, marks, form):
    numbers = [0.25] + [each / 100 for each in cents]
    notation = str.maketrans(dict(zip(",.", marks, strict=True)))
    cells = [form.format(f"{n:,.2f}".removesuffix(".00").translate(notation)) for n in numbers]
    assert read(cells, "\t") == numbers


@pytest.mark.parametrize(
    ("cell", "delimiter", "number"),
    [("1,234", ",", 1_234), ("1.234", ",", 1.234), ("1,234", ";", 1.234), ("1.234", "", 1.234)],
)
def test_the_delimiter_shows_the_notation(cell, delimiter, number):
    assert read([cell, "7"], delimiter) == [number, 7]


@pytest.mark.parametrize(
    ("cells", "delimiter"), [(["1.234"], ";"), (["1,234"], "\t"), (["1,234", "1.5", "1,5"], ",")]
)
def test_an_unclear_notation_is_refused(cells, delimiter):
    with pytest.raises(InvalidInputError, match=cells[0]):
        read(cells, delimiter)


@pytest.mark.parametrize("cell", ["", "n/a", "1,2,3", "1e999", "inf", "12 h", ".", "1.2.2025"])
def test_what_is_no_number(cell):
    assert math.isnan(read_number(cell, "."))

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hingeline.data.formats.numerals import parse_number


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1/150", 1 / 150),
        (" 1 / 150 ", 1 / 150),
        ("１／１５０", 1 / 150),
        ("−2.5", -2.5),
        ("+ 3", 3),
        (".5", 0.5),
        ("0,5", 0.5),
        ("0,500", 0.5),
        ("1500,25", 1500.25),
        ("1,500.25", 1500.25),
        ("1.500,25", 1500.25),
        ("1,500,000", 1.5e6),
        ("1\u202f500", 1500),
        ("1'500", 1500),
        ("2,1E+06", 2.1e6),
        ("2.1D6", 2.1e6),
        ("0.8%", 0.008),
        (np.float32(0.5), 0.5),
    ],
)
def test_a_number_as_it_is_typed(typed, value):
    assert parse_number(typed) == value


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        *((typed, "ambiguous") for typed in ("1,500", "-12,345", "1/1,500")),
        *((typed, "finite") for typed in ("nan", "-Infinity", "∞", "1e999", float("nan"), 10**400)),
        *(
            (typed, "not a number")
            for typed in ("10 kN", "1 1/2", "10³", "1_000", "1,50,0", "(5)", True, [1])
        ),
        ("1/0", "divides by zero"),
        (datetime.date(2020, 1, 15), "date"),
    ],
)
def test_what_is_not_one_finite_number_is_refused(typed, words):
    with pytest.raises(ValueError, match=words):
        parse_number(typed)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_reads_back_with_either_mark(value):
    assert parse_number(repr(value)) == value
    assert parse_number(repr(value).replace(".", ","), ",") == value

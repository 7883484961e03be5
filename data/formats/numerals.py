"""Numbers as people type them and spreadsheets save them. What could be two numbers is refused."""

from __future__ import annotations

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, Literal

Mark = Literal[".", ",", "mixed"]
"""The decimal mark of a table, which settles whether 1,500 or 1.500 is one and a half."""

_SIGNS = str.maketrans(dict.fromkeys("−–‒‐‑", "-") | {"⁄": "/", "’": "'", "\u200b": None, "\ufeff": None})
_NUMBER = re.compile(r"([+-]?) ?([0-9.,' ]*[0-9][.,]?)(?:[eEdD]([+-]?[0-9]+))?")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_PLAIN = re.compile(r"(\d*)(?:[.,](\d*))?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def parse_number(raw: Any, mark: Mark = ".") -> float:
    """A finite number, or a ValueError that gives the cause and the remedy."""
    value = _from_text(raw, mark) if isinstance(raw, str) else _from_object(raw)
    if not math.isfinite(value):
        raise ValueError(f"'{raw}' is not a finite number. Give a finite one; an empty limit is no limit.")
    return value + 0.0  # no negative zero


def decimal_mark(cells: Iterable[Any], semicolons: bool) -> Mark:
    """The mark that a table's numbers show. Failing that, semicolons between cells speak for a comma."""
    shown = set()
    for cell in cells:
        if isinstance(cell, str) and not (cell.isascii() and "," not in cell and "." not in cell):
            found = _NUMBER.fullmatch(_ascii(cell))
            if found and (found[3] or not _EITHER.fullmatch(found[2])):
                last = found[2].rstrip("0123456789' ")[-1:]
                if last and found[2].count(last) == 1:
                    shown.add(last)
    if len(shown) == 2:
        return "mixed"
    return "," if shown == {","} or (semicolons and not shown) else "."


def is_number(raw: Any) -> bool:
    return bool(_NUMBER.fullmatch(_ascii(raw))) if isinstance(raw, str) else isinstance(raw, int | float)


def _from_object(raw: Any) -> float:
    if isinstance(raw, datetime.date | datetime.time | datetime.timedelta):
        raise ValueError(
            f"'{raw}' is a date or time, which a spreadsheet may make of a ratio. Type it as a decimal."
        )
    if type(raw).__name__ != "bool":  # Python's or NumPy's
        try:
            return float(raw)
        except OverflowError:
            return math.inf
        except (TypeError, ValueError):
            pass
    raise _not_a_number(raw)


def _from_text(raw: str, mark: Mark) -> float:
    if mark == "." and raw.isascii() and "_" not in raw:
        try:
            return float(raw)
        except ValueError:
            pass
    text = _ascii(raw)
    if text.casefold().lstrip("+-") in ("nan", "inf", "infinity", "∞"):
        return math.nan
    if text.endswith("%"):
        return _decimal(text[:-1], mark, raw) / 100
    top, slash, bottom = text.partition("/")
    divisor = _decimal(bottom, mark, raw) if slash else 1.0
    if not divisor:
        raise ValueError(f"'{raw}' divides by zero. Give a finite number.")
    return _decimal(top, mark, raw) / divisor


def _ascii(text: str) -> str:
    """Full-width forms and odd spaces become plain. Powers and fractions stay, since 10³ is not 103."""
    if not text.isascii():
        plain = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
        text = "".join(plain).translate(_SIGNS)
    return text.strip()


def _decimal(text: str, mark: Mark, raw: str) -> float:
    found = _NUMBER.fullmatch(text.strip())
    if not found:
        raise _not_a_number(raw)
    sign, digits, exponent = found.groups()
    if not exponent and _EITHER.fullmatch(digits) and digits[-4] != mark:
        whole, name = digits[:-4], "comma" if digits[-4] == "," else "point"
        raise ValueError(
            f"'{raw}' is ambiguous: the {name} may separate thousands or be a decimal mark. "
            f"Write {whole}{digits[-3:]} for the one, or {whole}.{digits[-3:]}0 for the other."
        )
    if plain := _PLAIN.fullmatch(digits):
        whole, fraction = plain.groups()
    elif grouped := _GROUPED.fullmatch(digits):
        whole, fraction = grouped[1].replace(grouped[2], ""), grouped[3]
    else:
        raise _not_a_number(raw)
    return float(f"{sign}{whole}.{fraction or 0}e{exponent or 0}")


def _not_a_number(raw: Any) -> ValueError:
    return ValueError(f"'{str(raw)[:60]}' is not a number. Write it like 1500, 0.25 or 1/150, with no unit.")

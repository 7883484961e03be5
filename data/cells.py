"""One typed cell or parameter, from whatever was written there."""

from __future__ import annotations

import datetime
import numbers
import re
import string
import unicodedata
from typing import Any

from hingeline.data.faults import suggest
from hingeline.data.formats.numerals import Mark, parse_number
from hingeline.data.schema import Field

__all__ = [
    "identifier",
    "is_empty",
    "is_total",
    "keyword",
    "parse",
    "parse_name",
    "parse_number",
    "printable",
]

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_NARROW = {ord(c) + 0xFEE0: c for c in string.digits + string.ascii_letters} | {0xA0: " "} | _INVISIBLE
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Unreadable(str):
    """Stands in for a cell whose value cannot be had. The text gives the cause and the remedy."""


def keyword(text: object) -> str:
    """A keyword in its one spelling."""
    word = str(text)
    if not word.isascii():
        word = unicodedata.normalize("NFKC", word).translate(_INVISIBLE)
    return word.strip().casefold()


def identifier(text: object) -> str:
    """The name of a table, column or parameter in its one spelling: `Load factor` is `load_factor`."""
    return re.sub(r"[\s_-]+", "_", keyword(text))


def printable(text: str) -> str:
    """Free text with a space for each control character, which no workbook or page can hold."""
    return _CONTROL.sub(" ", text.replace("\r\n", "\n"))


def is_total(name: object) -> bool:
    """Whether a row is named as a spreadsheet's line of totals."""
    return keyword(name) in ("total", "totals", "grand total", "sum", "合計", "計")


def is_empty(raw: Any) -> bool:
    return raw is None or (isinstance(raw, str) and not raw.strip())


def parse_name(raw: Any) -> str:
    """A name is text as typed, but for the spaces round it and the width of its digits and Latin letters."""
    if isinstance(raw, str):
        return (raw if raw.isascii() else unicodedata.normalize("NFC", raw).translate(_NARROW)).strip()
    if isinstance(raw, numbers.Real) and not isinstance(raw, numbers.Integral) and float(raw).is_integer():
        return str(int(float(raw)))
    return str(raw).strip()


def parse(field: Field, raw: Any, mark: Mark = ".") -> Any:
    """The value of a cell, or a ValueError that gives the cause and the remedy."""
    if is_empty(raw):
        if field.required:
            raise ValueError(f"is empty. Give {field.doc}.")
        return field.default
    if isinstance(raw, Unreadable):
        raise ValueError(str(raw))
    if field.reader:
        return field.reader(raw)
    if field.type == "name":
        return _name(raw)
    if field.type == "choice":
        return _choice(raw, field.choices)
    if field.type == "flag":
        return _FLAGS[_choice(parse_name(raw), tuple(_FLAGS))]
    if field.type == "words":
        return _words(raw, field)
    value = parse_number(raw, mark)
    if (field.sign and value < 0) or (field.sign == "positive" and value == 0):
        raise ValueError(f"{value:g} must be {field.sign}. Give {field.doc}.")
    if field.at_most is not None and value > field.at_most:
        raise ValueError(f"{value:g} must be at most {field.at_most:g}. Give {field.doc}.")
    if field.type == "integer" and not value.is_integer():
        raise ValueError(f"{value:g} must be a whole number. Give {field.doc}.")
    return int(value) if field.type == "integer" else value


def _name(raw: Any) -> str:
    if isinstance(raw, datetime.date | datetime.time):
        raise ValueError(f"'{raw}' is a date or time. Format the cell as text, and type the name again.")
    name = parse_name(raw)
    if not name or (not name.isprintable() and _CONTROL.search(name)):
        raise ValueError(f"{raw!r} holds a character that cannot be shown. Type the name again.")
    return name


def _choice(raw: Any, choices: tuple[str, ...]) -> str:
    word = keyword(raw)
    for choice in choices:
        if word == choice.casefold():
            return choice
    raise ValueError(f"'{raw}' is not known here. {suggest(raw, choices)}")


def _words(raw: Any, field: Field) -> tuple[str, ...]:
    words = raw if isinstance(raw, list | tuple | set) else re.findall(r"[^\s,;、]+", keyword(raw))
    given = {_choice(word, field.choices) for word in words}
    if field.required and not given:
        raise ValueError(f"is empty. Give {field.doc}.")
    return tuple(word for word in field.choices if word in given)

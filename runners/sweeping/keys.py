"""What a sweep may vary, and the values of each key in one spelling."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from hingeline.data import Case, CaseError
from hingeline.data.cells import identifier, is_empty, keyword, parse, parse_name
from hingeline.data.faults import Fault, nearest
from hingeline.data.formats.numerals import Mark
from hingeline.data.schema import Field
from hingeline.data.settings import find_setting

METHOD_KEYS = ("formulation", "solver")
LABEL = "scenario"
"""A column of names for the rows. It changes nothing in the case."""


class Key(NamedTuple):
    name: str
    field: Field | None = None
    """None for a method or the label."""
    current: Any = None

    def value(self, raw: Any, mark: Mark = ".") -> Any:
        """A plain JSON value: `"1.0"`, `1` and `"2/2"` are one. A bad one is kept, to fail in its row.

        It would be read there with a decimal point, so under another `mark` it raises ValueError instead.
        """
        if is_empty(raw):
            return None
        if self.field is None:
            return parse_name(raw) if self.name == LABEL else keyword(raw)
        for field in (self.field, Field(self.name, "a number")):
            try:
                return _plain(parse(field, raw, mark))
            except (ValueError, TypeError):
                continue
        return parse(self.field, raw, mark) if mark != "." and "." in str(raw) else str(raw)


def find_keys(case: Case, names: Iterable[Any], file: str | None = None) -> list[Key]:
    """The keys that `names` spell, or every fault among them. `file` is where they are a header."""
    keys, faults = [], []
    for name in names:
        if identifier(name) in (*METHOD_KEYS, LABEL):
            keys.append(Key(identifier(name)))
            continue
        try:
            setting = find_setting(case, name)
            keys.append(Key(setting.name, setting.field, _plain(setting.current)))
        except CaseError as error:
            meant = nearest(identifier(name), (*METHOD_KEYS, LABEL))
            faults.append(
                Fault(f"unknown key '{name}'. Did you mean '{meant}'?" if meant else str(error), file)
            )
    if faults:
        raise CaseError(faults)
    return keys


def _plain(value: Any) -> Any:
    return " ".join(value) if isinstance(value, tuple) else value

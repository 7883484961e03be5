"""Digests of the user's code and of the values that it reads, so that a folder knows its own study.

They are the same in every process. Nothing can be run or rebuilt from them.
"""

from __future__ import annotations

import dis
import hashlib
import inspect
from collections import Counter
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from functools import cached_property, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from hingeline.data import Case
from hingeline.data.pieces import name_of, source_of
from hingeline.runners.engine.own_code import code_within, is_own, own_imports

DEEPEST = 30
"""How far within one value the search for its parts goes."""
MOST_NAMED = 10
"""So many objects of the user's classes have a digest for each attribute, and the rest share one."""
SOURCE = "the source of "
_READS = ("LOAD_GLOBAL", "LOAD_NAME")


def identity(pieces: Mapping[str, Any]) -> dict[str, str]:
    """A digest for each piece by its role, and for each function and value that it reaches."""
    survey = _Survey(pieces)
    for role, piece in pieces.items():
        survey.note(f"the {role}", piece)
    return survey.digests


def digest(text: str | bytes) -> str:
    return hashlib.sha256(text if isinstance(text, bytes) else ascii(text).encode()).hexdigest()[:16]


class _Survey:
    def __init__(self, pieces: Mapping[str, Any]) -> None:
        self.digests: dict[str, str] = {}
        self._labels: Counter[str] = Counter()
        self._objects = 0
        self._seen: dict[int, tuple[Any, str]] = {}
        given = [one for piece in pieces.values() for one in (piece if isinstance(piece, list) else [piece])]
        homes = (getattr(one.func if isinstance(one, partial) else one, "__module__", "") for one in given)
        self._packages = {str(home).partition(".")[0] for home in homes} - {"hingeline"}

    def note(self, label: str, value: Any) -> None:
        self._labels[label] += 1
        count = self._labels[label]
        self.digests[label if count == 1 else f"{label} ({count})"] = digest(self._text(value, 0))

    def _follows(self, thing: Any) -> bool:
        """Whether code is the user's: in their files, or in the installed package of one of their pieces."""
        module = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
        return str(module).partition(".")[0] in self._packages or is_own(module)

    def _text(self, value: Any, depth: int) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if value is None or isinstance(value, str | bytes | int | float | complex):
            return repr(value)
        if isinstance(value, tuple) and depth < DEEPEST:
            return repr([self._text(part, depth + 1) for part in value])
        if id(value) not in self._seen:
            self._seen[id(value)] = value, type(value).__name__  # What a part sees that leads back here.
            if depth < DEEPEST:
                self._seen[id(value)] = value, digest(self._text(tuple(self._parts(value)), depth))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, FunctionType | type):
            yield value.__qualname__
            if self._follows(value):
                self._note_class(value) if isinstance(value, type) else self._note_function(value)
        elif isinstance(value, partial):
            yield from (value.func, value.args)
            for name, argument in value.keywords.items():
                self.note(f"the argument {name} of {name_of(value)}", argument)
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_names, value.co_varnames, value.co_consts)
        elif isinstance(value, property | cached_property):
            yield value.fget if isinstance(value, property) else value.func
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif callable(value) and inspect.getattr_static(value, "__wrapped__", None):
            yield value.__wrapped__
        else:
            yield from self._contents(value)

    def _contents(self, value: Any) -> Iterator[Any]:
        if isinstance(value, Case):
            yield value.fingerprint()
        elif isinstance(value, pd.DataFrame | pd.Series):
            yield value.to_csv()
        elif isinstance(value, np.ndarray):
            yield value.shape, value.tolist() if value.dtype.hasobject else digest(value.tobytes())
        elif isinstance(value, Set):
            yield from sorted(self._text(part, 1) for part in value)
        elif isinstance(value, Mapping):
            yield from sorted(value.items(), key=lambda item: self._text(item[0], 1))
        elif isinstance(value, list):
            yield from value
        elif self._follows(type(value)) and hasattr(value, "__dict__"):
            yield type(value)
            self._objects += 1
            if self._objects <= MOST_NAMED:
                self._note_attributes(value, type(value).__name__)
            else:
                yield vars(value)
        else:
            yield type(value)
            with suppress(Exception):  # As of a lock or an open file, which has no value to compare.
                yield value.__reduce_ex__(4)[:3]

    def _note_function(self, function: FunctionType) -> None:
        name, code = function.__qualname__, function.__code__
        self.note(f"the code of {name}", code)
        # A lambda's source is the whole line that it stands in.
        if code.co_name != "<lambda>" and (source := source_of(code, code.co_name)):
            self.digests.setdefault(f"{SOURCE}{name}", digest(source))
        if function.__defaults__ or function.__kwdefaults__:
            self.note(f"the defaults of {name}", (function.__defaults__, function.__kwdefaults__))
        names = sorted({word for inner in code_within(code) for word in inner.co_names if word[:2] != "__"})
        read = {
            word: function.__globals__[word] for word in _globals_of(code) if word in function.__globals__
        }
        for word, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # The cell is empty.
                read[word] = cell.cell_contents
        values = [*read.items(), *((module.__name__, module) for module in own_imports(function))]
        opened = set()
        for word, value in values:  # The list grows by what the function reads in the user's modules.
            if isinstance(value, ModuleType) and self._follows(value) and value not in opened:
                opened.add(value)
                values += [(f"{word}.{part}", vars(value)[part]) for part in names if part in vars(value)]
            self.note(f"the value of {word} in {name}", value)

    def _note_class(self, own: type) -> None:
        self.note(f"the bases of {own.__name__}", own.__bases__)
        self._note_attributes(own, own.__name__)

    def _note_attributes(self, owner: Any, name: str) -> None:
        for word, value in sorted(vars(owner).items()):
            if isinstance(value, FunctionType) or not word.startswith(("__", "_abc_")):
                self.note(f"{name}.{word}", value)


def _globals_of(code: CodeType) -> list[str]:
    steps = (step for inner in code_within(code) for step in dis.get_instructions(inner))
    return sorted({step.argval for step in steps if step.opname in _READS and step.argval[:2] != "__"})


def differences(was: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """The labels whose digests differ. Source text counts only where both sides could read it."""
    labels = (label for label in {**was, **now} if was.get(label) != now.get(label))
    return [label for label in labels if not label.startswith(SOURCE) or (label in was and label in now)]

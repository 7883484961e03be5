"""What a sweep may vary, and the values of each key in one spelling."""

from __future__ import annotations

import dataclasses
import inspect
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, Literal

import numpy as np

from hingeline.data import Case, CaseError
from hingeline.data.cells import identifier, is_empty, keyword, parse, parse_name, parse_number
from hingeline.data.faults import Fault, nearest, suggest
from hingeline.data.formats.numerals import Mark
from hingeline.data.pieces import name_of
from hingeline.data.registry import registered
from hingeline.data.schema import Field
from hingeline.data.settings import find_setting
from hingeline.runners.request import Request
from hingeline.solvers import own_solver

Builder = Callable[..., Any]
"""A function of a sweep's keys that returns a case."""

METHOD_KEYS = ("formulation", "solver")
RUN_KEYS = {
    "seed": Field("seed", "a whole number", "integer", sign="non-negative", default=0),
    "starts": Field("starts", "a number of starts", "integer", sign="positive"),
    "assist": Field("assist", "true or false", "flag", default=True),
}
LABEL = "scenario"
"""A column of names for the rows. It changes nothing in the case."""

_WORDS = {"true": True, "false": False, "none": None}


class Typed(str):
    """Text from a command line or a file, which may spell a number."""


@dataclasses.dataclass
class Key:
    """A key whose values are read as a cell's or a parameter's are."""

    name: str
    role: Literal["case", "label", "request", "option", "piece", "builder"]
    field: Field | None = None
    current: Any = None
    objects: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The values that are not plain, such as a class or a tuple, by the names that stand for them in rows."""
    doubts: dict[Any, str] = dataclasses.field(default_factory=dict)
    """A warning for each value that was probably not meant."""

    def value(self, raw: Any, mark: Mark = ".") -> Any:
        """A plain JSON value: `"1.0"`, `1` and `"2/2"` are one. A bad one is kept, to fail in its row.

        It would be read there with a decimal point, so under another `mark` it raises ValueError instead.
        """
        if is_empty(raw):
            return None
        if self.field is None:
            return parse_name(raw) if self.role == "label" else self._method(raw)
        for field in (self.field, Field(self.name, "a number")):
            with suppress(ValueError, TypeError):
                return _plain(parse(field, raw, mark))
        return parse(self.field, raw, mark) if mark != "." and "." in str(raw) else str(raw)

    @property
    def reads_numbers(self) -> bool:
        return self.field is not None

    def given(self, value: Any) -> Any:
        """What a value in a row stands for."""
        return self.objects.get(value, value)

    def _method(self, raw: Any) -> str:
        if self.name == "solver":
            own = (
                own_solver(raw) if isinstance(raw, str) else raw
            )  # A registered name becomes its class, which can travel.
        else:
            own = next((builder for (_, name), builder in registered()[1].items() if name == raw), raw)
        return self._named(own, name_of(raw)) if callable(own) else keyword(raw)

    def _named(self, thing: Any, name: str) -> str:
        label, count = name, 1
        while self.objects.setdefault(label, thing) is not thing:
            count += 1
            label = f"{name} ({count})"
        return label


@dataclasses.dataclass
class Argument(Key):
    """A key whose values are handed on as they are, as to one of the user's functions."""

    like: type | None = None
    """The type that the function's default or annotation asks for."""

    @property
    def reads_numbers(self) -> bool:
        return self.like is not str

    def value(self, raw: Any, mark: Mark = ".") -> Any:
        if isinstance(raw, Typed):
            raw = str(raw).strip() if self.like is str else literal(raw, mark)
        if isinstance(raw, np.generic):
            raw = raw.item()
        if self.like is int and isinstance(raw, float) and raw.is_integer():
            return int(raw)
        if self.like is float and type(raw) is int:
            return float(raw)
        if raw is None or type(raw) in (str, int, bool) or (type(raw) is float and math.isfinite(raw)):
            return raw
        return self._named(
            raw, name_of(raw) if callable(raw) else re.sub(r" at 0x\w+|\n", "", repr(raw))[:60]
        )


def literal(text: str, mark: Mark = ".") -> Any:
    """The number, truth value or None that some text spells, or else the text. `01` is a name."""
    if keyword(text) in _WORDS:
        return _WORDS[keyword(text)]
    with suppress(ValueError):
        if not re.match(r"\s*0\d", text):
            return int(text) if re.fullmatch(r"\s*[-+]?\d+\s*", text) else parse_number(text, mark)
    return str(text).strip()


def find_keys(
    case: Case | Builder, names: Iterable[Any], file: str | None = None, request: Request | None = None
) -> list[Key]:
    """The keys that `names` spell, or every fault among them. `file` is where they are a header."""
    keys, faults = [], []
    for name in names:
        try:
            keys.append(_key(case, parse_name(name), request or Request()))
        except CaseError as error:
            faults.append(Fault(str(error), file))
    if faults:
        raise CaseError(faults)
    return keys


def arguments_of(function: Callable[..., Any], skipped: int = 0) -> dict[str, inspect.Parameter]:
    """The parameters that can be given by name. One that takes any others is under `**`."""
    parameters = list(inspect.signature(function).parameters.values())[skipped:]
    named = (p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.POSITIONAL_ONLY))
    return {"**" if p.kind == p.VAR_KEYWORD else p.name: p for p in named}


def _key(case: Case | Builder, name: str, request: Request) -> Key:
    word, (head, dot, rest) = identifier(name), name.partition(".")
    if callable(case):
        arguments = arguments_of(case)
        if spelt := next((one for one in (name, word) if one in arguments), None):
            return _argument(spelt, "builder", arguments[spelt])
    if word in (*METHOD_KEYS, LABEL):
        return Key(word, "label" if word == LABEL else "request")
    if word in RUN_KEYS and (callable(case) or word not in case.parameters):
        return Key(word, "request", RUN_KEYS[word], getattr(request, word))
    if rest and keyword(head) == "options":
        return Argument(f"options.{rest}", "option")
    pieces = [piece for piece in (*request.rules, request.objective) if piece is not None]
    if dot and "." not in rest and (own := [piece for piece in pieces if name_of(piece) == head]):
        return _keyword(own, name, rest)
    if callable(case):  # Its cases may differ in their rows, so each point finds the key for itself.
        return Argument(name, "builder" if "**" in arguments and not dot else "case")
    try:
        setting = find_setting(case, name)
    except CaseError as error:
        raise unknown_key(
            name, error, case, [f"{name_of(p)}.{k}" for p in pieces for k in arguments_of(p, 2)]
        ) from None
    return Key(setting.name, "case", setting.field, _plain(setting.current))


def unknown_key(name: str, error: CaseError, case: Case, others: Iterable[str]) -> CaseError:
    """The case's own refusal of a key, unless one of the sweep's was probably meant."""
    known = [*METHOD_KEYS, *RUN_KEYS, LABEL, *others]
    last = name.rpartition(".")[2]
    meant = nearest(identifier(name), [*known, *case.parameters]) or next(
        (k for k in known if k.endswith(f".{last}")), None
    )
    if meant in known and name.count(".") < 2:
        return CaseError(f"unknown key '{name}'. Did you mean '{meant}'?")
    if name.count(".") == 1:
        return CaseError(f"{error} The keyword of a rule can be varied once that rule is among the rules.")
    return error


def _keyword(pieces: list[Any], name: str, word: str) -> Key:
    if len(pieces) > 1:
        raise CaseError(f"'{name}' fits {len(pieces)} pieces of one name. Give each function its own name.")
    arguments = arguments_of(pieces[0], 2)
    if word not in arguments and "**" not in arguments:
        raise CaseError(f"{name}: {name_of(pieces[0])} has no keyword '{word}'. {suggest(word, arguments)}")
    return _argument(name, "piece", arguments[word]) if word in arguments else Argument(name, "piece")


def _argument(name: str, role: Literal["piece", "builder"], parameter: inspect.Parameter) -> Argument:
    written = str(getattr(parameter.annotation, "__name__", parameter.annotation)).removesuffix(" | None")
    likes = (like for like in (int, float, str) if written == like.__name__)
    key = Argument(name, role, like=next(likes, type(parameter.default)))
    key.current = None if parameter.default is parameter.empty else key.value(parameter.default)
    return key


def _plain(value: Any) -> Any:
    return " ".join(value) if isinstance(value, tuple) else value

"""The parameter `code`: one of ours by name, or a function of the user's own."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable
from typing import Any

from hingeline.data.cells import keyword
from hingeline.data.faults import CaseError, suggest
from hingeline.data.pieces import describe, name_of

BUILT_IN = ("aisc", "stress", "none")
_REGISTERED: dict[str, OwnCode] = {}


class OwnCode(str):
    """`name@digest`, which is all that a stored case keeps. In a live case it carries the function too."""

    function: Callable[..., Any] | None = None
    record: dict[str, Any] | None = None
    """Its name, arguments and source, taken where the source can still be read."""

    @classmethod
    def of(cls, function: Callable[..., Any]) -> OwnCode:
        record = describe(function)
        compiled = getattr(function, "__code__", None)
        text = record["source"] or (compiled and (compiled.co_code, compiled.co_consts))
        digest = hashlib.sha256(repr((text, record["arguments"])).encode()).hexdigest()[:8]
        code = cls(f"{name_of(function)}@{digest}")
        code.function, code.record = function, record
        return code


def register_code(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let `code` name this function, in a case file or with `--set`. It also serves as a decorator."""
    if keyword(name_of(function)) in BUILT_IN:
        raise CaseError(f"the code {name_of(function)} is built in. Give your function another name.")
    _REGISTERED[name_of(function)] = OwnCode.of(function)
    return function


def read_code(raw: Any) -> str:
    """A stored case opens without the function that it names, and never runs code of its own accord."""
    if isinstance(raw, OwnCode) and raw.function is not None:
        return raw
    if callable(raw):
        return OwnCode.of(raw)
    text = str(raw).strip()
    if keyword(text) in BUILT_IN:
        return keyword(text)
    if found := next((code for name, code in _REGISTERED.items() if text in (name, code)), None):
        return found
    if re.fullmatch(r"\S+@[0-9a-f]{8}", text):
        return OwnCode(text)
    remedy = suggest(text, [*BUILT_IN, *_REGISTERED])
    raise ValueError(f"'{text}' is not known here. {remedy} A function of your own needs register_code.")

"""The user's own functions and classes: their names, their record in a result, and their errors."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from hingeline.data.faults import CaseError


class PieceError(Exception):
    """The user's own code raised. The message holds their traceback, and `__cause__` their exception."""


def name_of(piece: Any) -> str:
    """A function's or class's `__name__`, seen through any `functools.partial`. A name is itself."""
    if isinstance(piece, partial):
        return name_of(piece.func)
    return piece if isinstance(piece, str) else getattr(piece, "__name__", type(piece).__name__)


def keywords_of(piece: Callable[..., Any]) -> dict[str, Any]:
    """The arguments of a rule or objective after `model` and `case`, with the values that they will have."""
    parameters = list(inspect.signature(piece).parameters.values())[2:]
    return {p.name: p.default for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}


def describe(piece: Any) -> dict[str, Any]:
    """A piece as plain text and numbers: its name, arguments and source. Nothing ever runs it from these."""
    function, source = piece, None
    while isinstance(function, partial):
        function = function.func
    with suppress(OSError, TypeError):
        source = inspect.getsource(function)
    arguments = {} if isinstance(piece, type) else keywords_of(piece)
    plain = {k: v if isinstance(v, str | int | float | None) else repr(v) for k, v in arguments.items()}
    return {"name": name_of(piece), "arguments": plain, "source": source}


@contextmanager
def blaming(role: str, piece: Any) -> Iterator[None]:
    """Report an exception as the piece's own, with the part of the traceback that lies within it."""
    try:
        yield
    except (CaseError, PieceError):
        raise
    except Exception as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("hingeline."):
            frames = frames.tb_next
        lines = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
        raise PieceError(f"the {role} {name_of(piece)} raised an exception.\n{lines}") from error

"""The user's own functions and classes: their names, their record in a result, and their errors."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from tokenize import TokenError
from typing import Any

from hingeline.data.faults import CaseError

_RAISED = "It was raised in"
_BETWEEN = ("hingeline", "contextlib", "functools", "importlib", "typer", "click")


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
    function = piece
    while isinstance(function, partial):
        function = function.func
    function = getattr(function, "__wrapped__", function)
    source = source_of(function, name_of(function))
    arguments = {} if isinstance(piece, type) else keywords_of(piece)
    plain = {k: v if isinstance(v, str | int | float | None) else repr(v) for k, v in arguments.items()}
    return {"name": name_of(piece), "arguments": plain, "source": source}


def source_of(code: Any, name: str) -> str | None:
    """The text of the function or class of this name, unless its file is gone or has changed since."""
    with suppress(OSError, TypeError, SyntaxError, IndexError, TokenError):
        text = inspect.getsource(code)
        return text if name.strip("<>") in text else None
    return None


@contextmanager
def blaming(role: str, piece: Any) -> Iterator[None]:
    """Note on an exception that it was raised in this piece. It then goes on its way, as itself."""
    try:
        yield
    except CaseError:
        raise
    except Exception as error:
        if _blame(error) is None:
            error.add_note(f"{_RAISED} the {role} {name_of(piece)}.")
        raise


def own_traceback(error: BaseException) -> str | None:
    """The traceback from the user's own code onwards, if the exception was raised in a piece of theirs."""
    if _blame(error) is None:
        return None
    frames = error.__traceback__
    links = []
    while frames:
        links.append((frames, frames.tb_frame.f_globals.get("__name__", "")))
        frames = frames.tb_next
    ours = next((n for n, (_, module) in enumerate(links) if module.startswith("hingeline.")), 0)
    theirs = (link for link, module in links[ours:] if module.partition(".")[0] not in _BETWEEN)
    return "".join(traceback.format_exception(type(error), error, next(theirs, None))).rstrip()


def _blame(error: BaseException) -> str | None:
    return next((note for note in getattr(error, "__notes__", ()) if note.startswith(_RAISED)), None)

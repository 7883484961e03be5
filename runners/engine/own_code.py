"""Which code is the user's own, as against that of a library which any worker has too."""

from __future__ import annotations

import dis
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from hingeline.reports.record import versions


def is_own(module: str | None) -> bool:
    """Whether a module is a script, a notebook, a plugin or a file beside one."""
    top = (module or "__main__").partition(".")[0]
    if top == "__main__":
        return True
    if top in versions() or top in sys.builtin_module_names:
        return False
    try:
        spec = find_spec(top)
    except (ValueError, ImportError):  # It was made without a file.
        return True
    if spec is None:
        return True
    places = list(spec.submodule_search_locations or [spec.origin or ""])
    is_source = spec.origin is None or spec.origin.endswith(".py")
    return is_source and not any(_holds_libraries(Path(place).parent) for place in places)


def code_within(code: CodeType) -> Iterator[CodeType]:
    """A function's code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_within(constant)


def own_imports(function: FunctionType) -> Iterator[ModuleType]:
    """The user's modules that a function imports only when it runs. Each is imported now."""
    for code in code_within(function.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, parts, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname != "IMPORT_NAME":
                continue
            with suppress(Exception):  # The function meets the same fault, and its row reports it.
                name = resolve_name("." * level.argval + step.argval, function.__globals__.get("__package__"))
                if is_own(name):
                    __import__(name, fromlist=parts.argval or ())
                    yield from map(import_module, (name.partition(".")[0], name))


@cache
def _holds_libraries(folder: Path) -> bool:
    return (
        folder.name in ("site-packages", "dist-packages")
        or folder.is_relative_to(Path(os.__file__).parent)
        or any(folder.glob("*.dist-info"))
    )

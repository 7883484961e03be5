"""What the studies' own flags say: methods, options, points, and a function in place of a case."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from hingeline.data import Case, CaseError, bundled_cases
from hingeline.data.builders import find_builder
from hingeline.data.cells import parse_number
from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.plugins import Plugins
from hingeline.runners.request import Request
from hingeline.runners.sweeping.keys import METHOD_KEYS, Builder, Typed, find_keys
from hingeline.runners.sweeping.points import Vary, evenly, latin_hypercube


def methods_in(names: str | None, plugins: Plugins) -> list[Any] | None:
    return None if names is None else [plugins.method(name.strip()) for name in names.split(",")]


def options_by_solver(items: list[str] | None) -> dict[str, dict[str, str]]:
    options: dict[str, dict[str, str]] = {}
    for key, value in arg.pairs(items, "--option").items():
        solver, dot, name = key.partition(".")
        if not dot:
            raise CaseError(f"--option {key}: say which solver it is for, as --option SOLVER.{key}={value}.")
        options.setdefault(solver, {})[name] = value
    return options


def case_or_builder(
    name: str, changes: dict[str, str], plugins: Plugins
) -> tuple[Case | Builder, dict[str, str]]:
    """The case as set. Or a function with its arguments as set, and the settings left for its cases."""
    is_case = Path(name).is_file() or (Path(name) / "case.toml").is_file() or name in bundled_cases()
    builder = None if is_case else _builder(name, plugins)
    if builder is None:
        return arg.open_case(name, changes), {}
    arguments, later = {}, {}
    for key, text in zip(find_keys(builder, changes), changes.values(), strict=True):
        if key.role == "builder":
            arguments[key.name] = key.given(key.value(Typed(text)))
        else:
            later[key.name] = text
    return partial(builder, **arguments) if arguments else builder, later


def _builder(name: str, plugins: Plugins) -> Builder | None:
    own = None if "/" in name or "\\" in name else plugins.method(name)
    return own if callable(own) else find_builder(name)


def require_apart(
    case: Case | Builder, request: Request, fixed: Iterable[str], varied: Iterable[str]
) -> None:
    one, other = ([key.name for key in find_keys(case, names, request=request)] for names in (fixed, varied))
    if both := [name for name in other if name in one]:
        raise CaseError(f"'{both[0]}' is both set and varied. Leave out one of the two.")


def sources_in(varied: dict[str, str], samples: int | None, seed: int, plugins: Plugins) -> list[Vary]:
    """The `--vary` flags as the samples, if any, and a grid."""
    grid: dict[str, Any] = {}
    ranges = {}
    for key, text in varied.items():
        parts = text.split(":")
        try:
            if key.casefold() in METHOD_KEYS:
                grid[key] = methods_in(text, plugins)
            elif len(parts) == 1:
                grid[key] = [Typed(value.strip()) for value in text.split(",")] if text else []
            elif len(parts) == 3:
                steps = evenly(parse_number(parts[0]), parse_number(parts[1]), parts[2])
                grid[key] = list(map(int, steps)) if all(map(float.is_integer, steps)) else steps
            elif len(parts) == 2 and samples is not None:
                ranges[key] = parse_number(parts[0]), parse_number(parts[1])
            else:
                raise ValueError("write START:STOP:COUNT or a,b,c; or LOW:HIGH, with --samples.")
            if "" in grid.get(key, ()):
                raise ValueError("has an empty value. Remove the stray comma.")
        except ValueError as error:
            raise CaseError(f"--vary {key}={text}: {error}") from None
    if samples is None:
        return [grid]
    if not ranges:
        raise CaseError("--samples needs a range to draw from. Add --vary KEY=LOW:HIGH.")
    return [latin_hypercube(ranges, samples, seed), grid]

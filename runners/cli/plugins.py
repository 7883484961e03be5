"""`--plugin FILE.py`: the user's own pieces, by their names on the command line."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import partial
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from hingeline.data.faults import CaseError, Fault, suggest
from hingeline.data.pieces import blaming, keywords_of, name_of


class Plugins:
    """What some files define. Each runs once, as an imported module would, so it can register a kind too."""

    def __init__(self, files: Iterable[Path] | None) -> None:
        self._defined: dict[str, Any] = {}
        for file in files or ():
            self._defined |= _run(file)

    def method(self, name: str | None) -> Any:
        """The formulation or solver that a plugin defines under this name, or else the name itself."""
        return self.piece(name, "") if name and (name in self._defined or ":" in name) else name

    def piece(self, name: str, flag: str) -> Any:
        """The function or class of a plugin, or `module:name` of an installed package."""
        if name in self._defined:
            return self._defined[name]
        if ":" in name:
            try:
                return resolve_name(name)
            except (ImportError, AttributeError, ValueError) as error:
                raise CaseError(f"{flag} {name}: {error}. Install it, or use --plugin.".strip()) from None
        remedy = suggest(name, self._defined) if self._defined else "Give its file with --plugin FILE.py."
        raise CaseError(f"{flag} {name}: no plugin defines it. {remedy}")

    def arguments(
        self, rules: Iterable[str] | None, objective: str | None, settings: dict[str, str]
    ) -> dict[str, Any]:
        """`rules` and `objective` for a runner. Their keywords, as `rule.keyword`, leave `settings`."""
        return {
            "rules": [_with_keywords(self.piece(name, "--rule"), settings) for name in rules or ()],
            "objective": objective and _with_keywords(self.piece(objective, "--objective"), settings),
        }


def _run(file: Path) -> dict[str, Any]:
    spec = spec_from_file_location(f"hingeline_plugin_{file.stem}".replace(".", "_"), file.resolve())
    if not file.is_file() or spec is None or spec.loader is None:
        raise CaseError(Fault("is not a Python file. Give --plugin the path of a .py file.", str(file)))
    module = sys.modules[spec.name] = module_from_spec(spec)
    sys.path.append(str(file.resolve().parent))  # It may import the files beside it.
    with blaming("plugin", str(file)):
        exec(compile(file.read_bytes(), str(file.resolve()), "exec", dont_inherit=True), vars(module))
    return {
        name: value
        for name, value in vars(module).items()
        if callable(value) and not str(getattr(value, "__module__", "")).startswith(("pyomo.", "hingeline."))
    }


def _with_keywords(piece: Any, settings: dict[str, str]) -> Any:
    prefix, known = f"{name_of(piece)}.", keywords_of(piece)
    given = {key.removeprefix(prefix): settings.pop(key) for key in list(settings) if key.startswith(prefix)}
    for name in given.keys() - known.keys():
        raise CaseError(f"--set {prefix}{name}: {name_of(piece)} has no such keyword. {suggest(name, known)}")
    return partial(piece, **{name: _literal(text) for name, text in given.items()}) if given else piece


def _literal(text: str) -> Any:
    from ast import literal_eval

    try:
        return literal_eval({"true": "True", "false": "False"}.get(text, text))
    except (ValueError, SyntaxError):
        return text

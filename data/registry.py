"""The kinds and formulations by name: ours, a script's, and those of installed packages."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

from hingeline.data.faults import CaseError, suggest
from hingeline.data.pieces import blaming, name_of


class Entry(NamedTuple):
    """A kind's three parts. Each may be given as `module:name`, to be imported only when it is needed."""

    schema: Any
    """A `Schema`."""
    formulations: Any
    """A dict of formulation name to model builder, the default first."""
    runner: Any
    """A `Kind`: it optimises, checks and draws."""


KINDS: dict[str, Entry] = {}
_FORMULATIONS: dict[tuple[str, str], Callable[..., Any]] = {}
_PACKAGES = {"schema": "data.schemas", "formulations": "models", "runner": "runners.kinds"}


def register_kind(name: str, kind: Any) -> None:
    """Make `kind = "name"` legal in a case. Give a `Kind` with a `schema` and `models`, or an `Entry`."""
    name = _spelt(name)
    if name in _BUILT_IN:
        raise CaseError(f"kind {name} is built in. Register yours under another name.")
    if not isinstance(kind, Entry):
        with blaming("kind", kind):
            kind = kind() if isinstance(kind, type) else kind
        if missing := [part for part in ("schema", "models", "check") if not getattr(kind, part, None)]:
            raise CaseError(f"kind {name} has no {' or '.join(missing)}. Subclass Kind, and give it that.")
        kind = Entry(kind.schema, kind.models, kind)
    KINDS[name] = kind


def register_formulation(kind: str, builder: Callable[..., Any], name: str | None = None) -> None:
    """Let a formulation of one's own be asked for by name, which is by default the function's."""
    name = name or name_of(builder)
    if name in lookup(_spelt(kind), "runner").formulations:
        raise CaseError(f"kind {kind} has a formulation {name} already. Register yours under another name.")
    _FORMULATIONS[_spelt(kind), name] = builder


def lookup(kind: str, part: Literal["schema", "formulations", "runner"]) -> Any:
    if kind not in KINDS:
        if kind not in _installed("kinds"):
            raise CaseError(f"unknown kind '{kind}'. {suggest(kind, kind_names())}")
        register_kind(kind, _load(_installed("kinds")[kind]))
    found = getattr(KINDS[kind], part)
    if not isinstance(found, str):
        return found
    return resolve_name(found if "." in found else f"hingeline.{_PACKAGES[part]}.{found}")


def kind_names() -> list[str]:
    """Every kind, installed ones included."""
    return list(dict.fromkeys([*KINDS, *_installed("kinds")]))


def own_formulations(kind: str) -> dict[str, Callable[..., Any]]:
    """The formulations that scripts and packages have added to a kind. An entry point is `kind.name`."""
    for point in _installed("formulations").values():
        owner, _, name = point.name.partition(".")
        if _spelt(owner) == kind and (kind, name) not in _FORMULATIONS:
            register_formulation(kind, _load(point), name)
    return {name: builder for (owner, name), builder in _FORMULATIONS.items() if owner == kind}


def registered() -> tuple[dict[str, Entry], dict[tuple[str, str], Callable[..., Any]]]:
    """The kinds and formulations added in this process, for `restore` in another."""
    return {name: entry for name, entry in KINDS.items() if name not in _BUILT_IN}, dict(_FORMULATIONS)


def restore(state: tuple[dict[str, Entry], dict[tuple[str, str], Callable[..., Any]]]) -> None:
    KINDS.update(state[0])
    _FORMULATIONS.update(state[1])


def _spelt(name: str) -> str:
    return name.strip().casefold().replace("_", "-")


@cache
def _installed(group: str) -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {_spelt(point.name): point for point in entry_points(group=f"hingeline.{group}")}


def _load(point: Any) -> Any:
    with blaming("installed package's entry point", point.value):
        return point.load()


_BUILT_IN: set[str] = set()
register_kind("mechanisms", Entry("frame:MECHANISMS", "frame:LISTED_FORMULATIONS", "mechanisms:KIND"))
register_kind("frame", Entry("frame:FRAME", "frame:FORMULATIONS", "frame:KIND"))
for _module in ("truss", "rc_section", "rc_frame", "girder", "pile_frame", "layout", "steel_frame"):
    register_kind(_module, Entry(f"{_module}:SCHEMA", f"{_module}:FORMULATIONS", f"{_module}:KIND"))
_BUILT_IN.update(KINDS)

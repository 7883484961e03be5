"""The commands `list` and `new`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.output import print_json, print_rows, print_warnings

Source = Annotated[
    str, Argument(metavar="CASE", help="A case to copy, or a builder from `hingeline list`, as pratt-truss.")
]


def list_command(plugin: arg.PluginFiles = None, as_json: arg.Json = False) -> None:
    """Show the bundled cases, the builders, the formulations of each kind, and the solvers."""
    from hingeline.data import bundled_cases, load_case
    from hingeline.data.builders import BUILDERS
    from hingeline.data.registry import kind_names
    from hingeline.runners.cli.plugins import Plugins
    from hingeline.solvers import solver_table

    Plugins(plugin)
    cases = {name: load_case(name) for name in bundled_cases()}
    lists = {
        "cases": [{"case": name, "kind": case.kind, "title": case.title} for name, case in cases.items()],
        "builders": [{"builder": name, "what it makes": _summary(make)} for name, make in BUILDERS.items()],
        "formulations": [
            {"kind": kind, "formulation": name, "what it is": summary}
            for kind in kind_names()
            for name, summary in _formulations(kind)
        ],
        "solvers": solver_table(),
    }
    if as_json:
        print_json(lists)
        return
    for rows in lists.values():
        print_rows([list(rows[0]), *(list(row.values()) for row in rows)])
        print()


def _formulations(kind: str) -> Iterator[tuple[str, str]]:
    """One broken package must not hide the rest."""
    from hingeline.data.pieces import own_traceback
    from hingeline.data.registry import lookup, own_formulations

    try:
        yield from lookup(kind, "runner").formulations.items()
        yield from ((name, _summary(build)) for name, build in own_formulations(kind).items())
    except Exception as error:
        if own_traceback(error) is None:
            raise
        yield "", f"a package cannot be loaded: {error!r}"


def _summary(function: Any) -> str:
    return (function.__doc__ or "").strip().partition("\n")[0]


def new_command(
    case: Source,
    target: Annotated[Path, Argument(metavar="DIR", help="A new folder, or a new .xlsx workbook.")],
    settings: arg.Settings = None,
    plugin: arg.PluginFiles = None,
    as_json: arg.Json = False,
) -> None:
    """Copy a case, or build a regular structure, to edit. --set also gives a builder's keywords."""
    from hingeline.data import save_case
    from hingeline.data.builders import find_builder
    from hingeline.runners.cli.plugins import Plugins

    Plugins(plugin)
    build = find_builder(case)
    made = build(**arg.pairs(settings, "--set")) if build else arg.open_case(case, settings)
    save_case(made, target)
    if as_json:
        print_json({"path": str(target), "warnings": made.warnings})
    else:
        print_warnings(made.warnings)
        print(f"Wrote {target}. Edit it, then run: hingeline solve {target}")

"""The arguments that commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

if TYPE_CHECKING:
    from hingeline.data import Case

CaseArgument = Annotated[
    str, Argument(metavar="CASE", help="A case folder, its case.toml, an .xlsx workbook or a bundled case.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a parameter, or a cell as table.row.column."),
]
Formulation = Annotated[str | None, Option(help="One of the formulations that `hingeline list` shows.")]
SolverName = Annotated[str | None, Option(help="A solver from `hingeline list`, or any that Pyomo knows.")]
SolverOptions = Annotated[list[str] | None, Option("--option", metavar="KEY=VALUE", help="A solver option.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Stop each search after this long.")]
Starts = Annotated[int | None, Option(help="How many starts a local solver makes.")]
Seed = Annotated[int, Option(help="The seed of everything random.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Write tables, drawings and a page here.")]
PluginFiles = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE.py", help="A file of your own rules, formulations, solvers or kinds."),
]
Rules = Annotated[list[str] | None, Option("--rule", metavar="NAME", help="A plugin's rule, to obey.")]
Objective = Annotated[str | None, Option(metavar="NAME", help="A plugin's objective, to minimise.")]
Assist = Annotated[bool, Option(help="Whether other solvers may start, polish or finish the one named.")]
Strict = Annotated[bool, Option("--strict", help="Treat a warning as bad input.")]
Figures = Annotated[str, Option(metavar="png|svg|pdf", help="The format of the drawings in --out.")]
Latex = Annotated[bool, Option("--latex", help="Write the tables in --out as LaTeX too.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]


def pairs(items: list[str] | None, flag: str) -> dict[str, str]:
    """The `KEY=VALUE` items of a repeated flag."""
    from hingeline.data import CaseError

    found = {}
    for item in items or ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals):
            raise CaseError(f"{flag} {item}: write it as {flag} KEY=VALUE.")
        if key in found:
            raise CaseError(f"{flag} {key} is given twice. Keep one.")
        found[key] = value
    return found


def open_case(source: str, settings: list[str] | dict[str, str] | None) -> Case:
    from hingeline.data import load_case

    changes = settings if isinstance(settings, dict) else pairs(settings, "--set")
    case = load_case(source)
    return case.with_settings(changes) if changes else case

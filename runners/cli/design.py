"""The commands `solve`, `check` and `export`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.output import measured, print_json, print_rows, print_warnings

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.runners.result import Check

MOST_SIZES = 40


def solve_command(
    case: arg.CaseArgument,
    formulation: arg.Formulation = None,
    solver: arg.SolverName = None,
    plugin: arg.PluginFiles = None,
    rule: arg.Rules = None,
    objective: arg.Objective = None,
    option: arg.SolverOptions = None,
    time_limit: arg.TimeLimit = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    assist: arg.Assist = True,
    strict: arg.Strict = False,
    log: Annotated[bool, Option("--log", help="Show the solver's log on standard error.")] = False,
    settings: arg.Settings = None,
    out: arg.Out = None,
    figures: arg.Figures = "png",
    latex: arg.Latex = False,
    as_json: arg.Json = False,
) -> None:
    """Find the best design and check it."""
    from hingeline.runners import solve
    from hingeline.runners.cli.plugins import Plugins

    plugins, changes = Plugins(plugin), arg.pairs(settings, "--set")
    pieces = plugins.arguments(rule, objective, changes)
    opened = _open(case, changes, strict, out, figures)
    result = solve(
        opened,
        plugins.method(formulation),
        plugins.method(solver),
        **pieces,
        options=arg.pairs(option, "--option"),
        time_limit=time_limit,
        starts=starts,
        seed=seed,
        assist=assist,
        strict=strict,
        log=log,
    )
    method = f"{result.formulation} on {result.solver}"
    heading: list[tuple[str, Any]] = [("status", result.status), ("method", method)]
    if result.message and result.status != "optimal":
        heading.append(("message", result.message))
    if result.bound is not None:
        heading.append(("bound", result.bound))
    if result.assisted_by:
        heading.append(("assisted_by", ", ".join(result.assisted_by)))
    if rule:
        heading.append(("rules", ", ".join(rule)))
    if objective:
        heading += [(objective, result.model_objective), (f"bound on {objective}", result.model_bound)]
    _report(result, heading, out, figures, latex, as_json)
    raise Exit(0 if result.success else 1)


def check_command(
    case: arg.CaseArgument,
    design: Annotated[Path, Option(metavar="FILE", help="The design, as a name,value table.")],
    record: Annotated[Path | None, Option(metavar="FILE", help="A ground motion, for an rc-frame.")] = None,
    time_step: Annotated[
        float | None, Option(metavar="SECONDS", help="The step of a one-column record.")
    ] = None,
    plugin: arg.PluginFiles = None,
    strict: arg.Strict = False,
    settings: arg.Settings = None,
    out: arg.Out = None,
    figures: arg.Figures = "png",
    latex: arg.Latex = False,
    as_json: arg.Json = False,
) -> None:
    """Analyse a given design, with no optimisation."""
    from hingeline.runners import check
    from hingeline.runners.cli.plugins import Plugins

    Plugins(plugin)
    options: dict[str, Any] = {
        name: value for name, value in {"record": record, "time_step": time_step}.items() if value is not None
    }
    checked = check(
        _open(case, arg.pairs(settings, "--set"), strict, out, figures), design, strict=strict, **options
    )
    _report(checked, [], out, figures, latex, as_json)
    raise Exit(0 if checked.verified else 1)


def export_command(
    case: arg.CaseArgument,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="An .lp, .mps or .nl file.")],
    formulation: arg.Formulation = None,
    plugin: arg.PluginFiles = None,
    rule: arg.Rules = None,
    objective: arg.Objective = None,
    strict: arg.Strict = False,
    settings: arg.Settings = None,
    as_json: arg.Json = False,
) -> None:
    """Write the model for another program."""
    from hingeline.runners import export
    from hingeline.runners.cli.plugins import Plugins

    plugins, changes = Plugins(plugin), arg.pairs(settings, "--set")
    pieces = plugins.arguments(rule, objective, changes)
    opened = _open(case, changes, strict)
    export(opened, output, plugins.method(formulation), **pieces, strict=strict)
    if as_json:
        print_json({"path": str(output), "warnings": opened.warnings})
    else:
        print(f"Wrote {output}")


def _open(
    source: str, changes: dict[str, str], strict: bool, out: Path | None = None, figures: str = "png"
) -> Case:
    """The case, with its warnings shown and its output folder tried before any long work."""
    case = arg.open_case(source, changes)
    if out is not None:
        from hingeline.reports.storing import check_folder

        check_folder(case, out, figures)
    elif figures != "png":
        from hingeline.data import CaseError

        raise CaseError("--figures needs a folder to write to. Add --out DIR.")
    if not strict:
        print_warnings(case.warnings)
    return case


def _report(
    checked: Check, heading: list[tuple[str, Any]], out: Path | None, figures: str, latex: bool, as_json: bool
) -> None:
    print_warnings(text for text in checked.warnings if text not in checked.case.warnings)
    if out is not None:
        checked.save(out, figures=figures, latex=latex)
    if as_json:
        print_json(checked.to_dict())
        return
    if checked.sizes:
        scalars = {
            name: value for name, value in checked.details.items() if isinstance(value, str | int | float)
        }
        heading += [
            ("objective", checked.objective),
            ("verified", checked.verified),
            ("max_utilisation", checked.max_utilisation),
            ("governing", checked.governing),
            *scalars.items(),
            *checked.quantities.items(),
        ]
    print_rows((name, measured(value, checked.unit(name))) for name, value in heading)
    if sizes := list(checked.sizes.items()):
        print("\ndesign")
        sections = checked.details.get("sections", {})
        print_rows(
            (f"  {name}", measured(size, checked.size_unit(name)), sections.get(name, ""))
            for name, size in sizes[:MOST_SIZES]
        )
        if len(sizes) > MOST_SIZES:
            print(f"  and {len(sizes) - MOST_SIZES} more; --json or --out gives them all")
    for note in (note for note in checked.notes if note not in checked.warnings):
        print(f"\nnote: {note}")
    if out is not None:
        print(f"\nWrote {out}")

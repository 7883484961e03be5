"""The commands `solve`, `check` and `export`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.output import print_json, print_rows

if TYPE_CHECKING:
    from hingeline.runners.result import Check

MOST_SIZES = 40


def solve_command(
    case: arg.CaseArgument,
    formulation: arg.Formulation = None,
    solver: arg.SolverName = None,
    option: arg.SolverOptions = None,
    time_limit: arg.TimeLimit = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    log: Annotated[bool, Option("--log", help="Show the solver's log on standard error.")] = False,
    settings: arg.Settings = None,
    out: arg.Out = None,
    as_json: arg.Json = False,
) -> None:
    """Find the best design and check it."""
    from hingeline.runners import solve

    opened = arg.open_case(case, settings)
    if out is not None:
        from hingeline.reports.storing import check_folder

        check_folder(opened, out)
    result = solve(
        opened,
        formulation,
        solver,
        options=arg.pairs(option, "--option"),
        time_limit=time_limit,
        starts=starts,
        seed=seed,
        log=log,
    )
    method = f"{result.formulation} on {result.solver}"
    heading: list[tuple[str, Any]] = [("status", result.status), ("method", method)]
    if result.message and result.status != "optimal":
        heading.append(("message", result.message))
    if result.bound is not None:
        heading.append(("bound", result.bound))
    _report(result, heading, out, as_json)
    raise Exit(0 if result.success else 1)


def check_command(
    case: arg.CaseArgument,
    design: Annotated[Path, Option(metavar="FILE", help="The design, as a name,value table.")],
    record: Annotated[Path | None, Option(metavar="FILE", help="A ground motion, for an rc-frame.")] = None,
    time_step: Annotated[
        float | None, Option(metavar="SECONDS", help="The step of a one-column record.")
    ] = None,
    settings: arg.Settings = None,
    out: arg.Out = None,
    as_json: arg.Json = False,
) -> None:
    """Analyse a given design, with no optimisation."""
    from hingeline.runners import check

    options: dict[str, Any] = {
        name: value for name, value in {"record": record, "time_step": time_step}.items() if value is not None
    }
    checked = check(arg.open_case(case, settings), design, **options)
    _report(checked, [], out, as_json)
    raise Exit(0 if checked.verified else 1)


def export_command(
    case: arg.CaseArgument,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="An .lp, .mps or .nl file.")],
    formulation: arg.Formulation = None,
    settings: arg.Settings = None,
    as_json: arg.Json = False,
) -> None:
    """Write the model for another program."""
    from hingeline.runners import export

    export(arg.open_case(case, settings), output, formulation)
    if as_json:
        print_json({"path": str(output)})
    else:
        print(f"Wrote {output}")


def _report(checked: Check, heading: list[tuple[str, Any]], out: Path | None, as_json: bool) -> None:
    if out is not None:
        checked.save(out)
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
    print_rows(heading)
    if sizes := list(checked.sizes.items()):
        print("\ndesign")
        print_rows((f"  {name}", size) for name, size in sizes[:MOST_SIZES])
        if len(sizes) > MOST_SIZES:
            print(f"  and {len(sizes) - MOST_SIZES} more; --json or --out gives them all")
    for note in checked.notes:
        print(f"\nnote: {note}")
    if out is not None:
        print(f"\nWrote {out}")

"""The commands `compare` and `sweep`."""

from __future__ import annotations

import json
import sys
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.output import print_json, print_rows, print_table

if TYPE_CHECKING:
    from hingeline.runners.sweeping.points import Vary
    from hingeline.runners.sweeping.table import Table

MOST_ROWS = 25
MOST_SIZES = 6
MOST_REASONS = 5

Names = Annotated[str | None, Option(metavar="A,B", help="By default all that fit.")]
OwnOptions = Annotated[
    list[str] | None, Option("--option", metavar="SOLVER.KEY=VALUE", help="An option of one solver.")
]
Varied = Annotated[
    list[str] | None,
    Option(
        metavar="KEY=VALUES",
        help="START:STOP:COUNT or a,b,c; with --samples, LOW:HIGH. "
        "KEY is as for --set, or solver or formulation.",
    ),
]


def compare_command(
    case: arg.CaseArgument,
    solvers: Names = None,
    formulations: Names = None,
    option: OwnOptions = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop each pair after this long; by default 30.")
    ] = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    settings: arg.Settings = None,
    out: arg.Out = None,
    as_json: arg.Json = False,
) -> None:
    """Solve with every formulation and solver that fits, in one table."""
    from hingeline.data.schema import FORMAT
    from hingeline.reports.record import versions
    from hingeline.runners.comparing import TIME_LIMIT, abridged, compare, remarks

    table = compare(
        arg.open_case(case, settings),
        solvers,
        formulations,
        options=_options_by_solver(option),
        time_limit=TIME_LIMIT if time_limit is None else time_limit,
        starts=starts,
        seed=seed,
        out=out,
    )
    if as_json:
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        print_json({"format": FORMAT, "rows": rows, "versions": versions()})
    else:
        print_table(abridged(table))
        for method, message in remarks(table).items():
            print(f"\n{method}: {message}")
        if out is not None:
            print(f"\nWrote {out}")
    raise Exit(0 if table["gap"].notna().any() else 1)


def sweep_command(
    case: arg.CaseArgument,
    vary: Varied = None,
    scenarios: Annotated[
        Path | None,
        Option(metavar="FILE", help="A table with a column for each key and a row for each point."),
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", help="Draw N Latin hypercube samples from the LOW:HIGH ranges.")
    ] = None,
    jobs: Annotated[int | None, Option(metavar="N", help="Solve in N worker processes.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
    formulation: arg.Formulation = None,
    solver: arg.SolverName = None,
    option: arg.SolverOptions = None,
    time_limit: arg.TimeLimit = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    settings: arg.Settings = None,
    out: arg.Out = None,
    as_json: arg.Json = False,
) -> None:
    """Solve at many points. With --out each is stored as it finishes, and the same command resumes."""
    from hingeline.data import CaseError
    from hingeline.reports.record import SUCCESSES
    from hingeline.runners.sweeping.keys import find_keys
    from hingeline.runners.sweeping.points import Points
    from hingeline.runners.sweeping.running import Sweep, make_plan

    opened, options = arg.open_case(case, settings), arg.pairs(option, "--option")
    varied = arg.pairs(vary, "--vary")
    fixed = {key.name for key in find_keys(opened, arg.pairs(settings, "--set"))}
    if both := [key.name for key in find_keys(opened, varied) if key.name in fixed]:
        raise CaseError(f"'{both[0]}' is both set and varied. Leave out one of the two.")
    points = Points(opened, *([scenarios] if scenarios else []), *_sources(varied, samples, seed))
    plan = make_plan(opened, formulation, solver, options, time_limit=time_limit, starts=starts, seed=seed)
    try:
        table = Sweep(plan, points, jobs, scheduler).run(out)
    except KeyboardInterrupt:
        kept = f" The finished points are in {out}, and the same command resumes." if out else ""
        print(f"Interrupted.{kept}", file=sys.stderr)
        raise Exit(130) from None
    statuses = Counter(row[len(table.keys)] for row in table)
    (_print_sweep_json if as_json else _print_sweep)(table, statuses, out)
    raise Exit(0 if statuses.keys() & SUCCESSES else 1)


def _options_by_solver(items: list[str] | None) -> dict[str, dict[str, str]]:
    from hingeline.data import CaseError

    options: dict[str, dict[str, str]] = {}
    for key, value in arg.pairs(items, "--option").items():
        solver, dot, name = key.partition(".")
        if not dot:
            raise CaseError(f"--option {key}: say which solver it is for, as --option SOLVER.{key}={value}.")
        options.setdefault(solver, {})[name] = value
    return options


def _sources(varied: dict[str, str], samples: int | None, seed: int) -> list[Vary]:
    """The `--vary` flags as the samples, if any, and a grid."""
    from hingeline.data import CaseError
    from hingeline.data.cells import parse_number
    from hingeline.runners.sweeping.points import evenly, latin_hypercube

    grid: dict[str, Any] = {}
    ranges = {}
    for key, text in varied.items():
        parts = text.split(":")
        try:
            if len(parts) == 1:
                grid[key] = [value.strip() for value in text.split(",")] if text else []
            elif len(parts) == 3:
                grid[key] = evenly(parse_number(parts[0]), parse_number(parts[1]), parts[2])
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


def _print_sweep(table: Table, statuses: Counter[str], out: Path | None) -> None:
    from hingeline.reports.record import SUCCESSES
    from hingeline.runners.sweeping.folder import PAGE, PICTURE, TABLE

    status, total = len(table.keys), statuses.total()
    width = table.columns.index("verified") + 1 + min(len(table.design), MOST_SIZES)
    most = total if out is None else MOST_ROWS
    print_rows([table.columns[:width], *(row[:width] for row in islice(table, most))])
    if total > most:
        print(f"and {total - most} more")
    print(f"\n{total} point{'s' * (total > 1)}: " + ", ".join(f"{n} {name}" for name, n in statuses.items()))
    for row in islice((row for row in table if row[status] not in SUCCESSES), MOST_REASONS):
        print(f"{table.describe(row)}: {row[-1]}")
    if out is not None:
        print(f"\nWrote {out / TABLE}, {PICTURE} and {PAGE}")


def _print_sweep_json(table: Table, statuses: Counter[str], out: Path | None) -> None:
    """One document, written a row at a time."""
    from hingeline.data.schema import FORMAT
    from hingeline.reports.record import versions

    head = {"format": FORMAT, "keys": table.keys, "points": statuses.total(), "statuses": statuses}
    head |= {"out": out and str(out), "versions": versions()}
    print(json.dumps(head).removesuffix("}") + ', "rows": [', end="")
    for number, row in enumerate(table):
        print("," * bool(number), json.dumps(dict(zip(table.columns, row, strict=True))), sep="\n", end="")
    print("\n]}")

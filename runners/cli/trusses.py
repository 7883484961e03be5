"""The command `range`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.output import print_json, print_rows, print_warnings


def range_command(
    case: arg.CaseArgument,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    settings: arg.Settings = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write the weight, areas, duals and regime map, as tables and drawings."),
    ] = None,
    points: Annotated[int, Option(min=2, max=200, help="The solves along each side of the regime map.")] = 11,
    time_limit: arg.TimeLimit = None,
    figures: arg.Figures = "png",
    strict: arg.Strict = False,
    plugin: arg.PluginFiles = None,
    as_json: arg.Json = False,
) -> None:
    """Find the load factors at which the service and collapse limits of a truss or steel frame both bind."""
    from hingeline.reports.html.pages import figure_format
    from hingeline.runners.cli.plugins import Plugins
    from hingeline.runners.trusses import factor_range

    Plugins(plugin)
    figures = figure_format(figures)
    found = factor_range(
        arg.open_case(case, settings), starts=starts, seed=seed, time_limit=time_limit, strict=strict
    )
    if out is not None:
        found.save(out, points, figures)
    if as_json:
        print_json(found.to_dict())
    else:
        print_warnings(found.warnings)
        ends = {"lower": found.lower, "upper": found.upper}
        print_rows(
            (end, factor, "" if factor is None else f"by {found.methods[end]}")
            for end, factor in ends.items()
        )
        for note in found.notes:
            print(f"\nnote: {note}")
        if out is not None:
            print(f"\nWrote {out}")
    raise Exit(1 if found.upper is None else 0)

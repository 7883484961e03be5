"""The command `as-truss`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument

from hingeline.runners.cli import arguments as arg


def as_truss_command(
    result: Annotated[
        Path, Argument(metavar="RESULT", help="The folder that `solve --out` wrote for a layout.")
    ],
    target: Annotated[
        Path, Argument(metavar="TARGET", help="A new folder, or an .xlsx file, for the truss.")
    ],
    settings: arg.Settings = None,
) -> None:
    """Make a solved layout into a truss case. Give its modulus, and any service limits, with --set."""
    from hingeline.data import save_case
    from hingeline.runners.layouts import as_truss
    from hingeline.runners.result import load_result

    save_case(as_truss(load_result(result), **arg.pairs(settings, "--set")), target)
    print(f"Wrote {target}")

"""The `hingeline` command. Each command imports what it needs when it runs, so that `--help` is instant."""

from __future__ import annotations

import atexit
import gc
import sys
from typing import Annotated

import typer

from hingeline.runners.cli import cases, design, layouts, papers, sections, studies, trusses

app = typer.Typer(
    help="Optimum design of structures: tables in, a checked design out.",
    epilog="Exit status: 0 for a design that passed its check, 1 for none, 2 for bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"hingeline {version('hingeline')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


app.command("solve")(design.solve_command)
app.command("check")(design.check_command)
app.command("compare")(studies.compare_command)
app.command("sweep")(studies.sweep_command)
app.command("pareto")(studies.pareto_command)
app.command("range")(trusses.range_command)
app.command("as-truss")(layouts.as_truss_command)
app.command("sections")(sections.sections_command)
app.command("reproduce")(papers.reproduce_command)
app.command("export")(design.export_command)
app.command("list")(cases.list_command)
app.command("new")(cases.new_command)


def main() -> None:
    """Run the command line. Bad input ends with its message and status 2."""
    # Loading the libraries makes many objects and no garbage, and none need be collected at the exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="hingeline")
    except SystemExit as ending:
        misuse = getattr(ending.__context__, "format_message", None)  # Typer has already shown it.
        if misuse and "--json" in sys.argv:
            from hingeline.runners.cli.output import print_json

            print_json({"error": misuse()})
        raise
    except Exception as error:
        from hingeline.data import CaseError
        from hingeline.data.pieces import own_traceback
        from hingeline.runners.cli.output import refuse
        from hingeline.solvers import SolverError

        if theirs := own_traceback(error):
            error = CaseError(f"your own code raised an exception.\n{theirs}")
        if not isinstance(error, CaseError | SolverError | OSError):
            raise
        refuse(error, as_json="--json" in sys.argv)
        sys.exit(2)

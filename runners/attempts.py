"""What `compare` and `sweep` share: one solve among many, whose failure is a row and not the end."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from hingeline.data import CaseError
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import SolverError, get_solver

Record = dict[str, Any]
"""What came of one solve, in plain values."""


def failure(message: str, **marks: bool) -> Record:
    """A solve with no result. It is marked `refused` if its input is bad, and `lost` if its worker was."""
    return {"status": "failed", "verified": False, "message": message, **marks}


def failure_of(error: Exception) -> Record:
    """The record of a solve that raised, with the reason on one line."""
    if isinstance(error, CaseError):
        return failure(" ".join(map(str, error.faults)), refused=True)
    text = " ".join(str(error).split())
    if isinstance(error, SolverError):
        return failure(text, refused=True)
    return failure(f"{type(error).__name__}: {text}")


@cache
def load_solver(name: str) -> None:
    """Load a solver's libraries, so that no row pays for that out of its seconds or its time limit."""
    from pyomo.core import ConcreteModel, Constraint, Objective, Var

    if name == NO_SOLVER:
        return
    model = ConcreteModel()
    model.size = Var(bounds=(0, 2), initialize=1.5)
    model.enough = Constraint(expr=model.size >= 1)
    model.cost = Objective(expr=model.size)
    with suppress(Exception):  # The solve that follows meets the same fault, and reports it.
        get_solver(name).solve(model, 5.0)


@contextmanager
def progress_bar(done: int, total: int, noun: str, wanted: bool | None) -> Iterator[Callable[[], None]]:
    """A bar on standard error, drawn between solves, since solvers divert the streams while they run."""
    if not (sys.stderr is not None and sys.stderr.isatty() if wanted is None else wanted):
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), noun, progress.TimeRemainingColumn())
    console = Console(stderr=True)
    bar = progress.Progress(
        *columns, console=console, auto_refresh=False, redirect_stdout=False, redirect_stderr=False
    )
    task, drawn = bar.add_task("", total=total, completed=done), 0.0

    def advance() -> None:
        nonlocal drawn
        bar.advance(task)
        if time.monotonic() > drawn + 0.1:
            bar.refresh()
            drawn = time.monotonic()

    with bar:
        yield advance

"""One solve among many, whose failure is a row and not the end."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple
from functools import cache
from typing import Any, Literal

from hingeline.data import Case, CaseError
from hingeline.data.cells import parse
from hingeline.data.faults import MOST_SHOWN, Fault
from hingeline.data.pieces import own_traceback
from hingeline.data.schema import Field
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import SolverError, get_solver

Record = dict[str, Any]
"""What came of one solve, in plain values."""


def failure(message: str, **marks: bool) -> Record:
    """No result. Mark it `refused` as bad input, `raised` in the user's code, or `lost` with its worker."""
    return {"status": "failed", "verified": False, "message": message, **marks}


def failure_of(error: Exception, case: Case | None = None) -> Record:
    """The record of a solve that raised, with the user's own traceback or else the reason on one line."""
    text = " ".join(str(error).split())
    if theirs := own_traceback(error):
        record = failure(theirs, raised=True)
    elif isinstance(error, CaseError):
        record = failure(" ".join(map(str, error.faults)), refused=True)
        record["faults"] = [astuple(fault) for fault in error.faults[:MOST_SHOWN]]
    elif isinstance(error, SolverError):
        record = failure(text, refused=True)
    else:
        record = failure(f"{type(error).__name__}: {text}")
    with suppress(Exception):  # The fault may lie in the warning rules of the user's own kind.
        if case is not None and case.warnings:
            record["warnings"] = case.warnings
    return record


def require_a_usable_row(records: Iterable[Record]) -> None:
    """If every row is bad input, then so is the study."""
    if all(record.get("refused") for record in records):
        first = next(iter(records))
        raise CaseError([Fault(*fault) for fault in first.get("faults", ())] or first["message"])


@cache
def load_solver(name: Any) -> None:
    """Load a solver's libraries, so that no row pays for that out of its seconds or its time limit."""
    from pyomo.core import ConcreteModel, Constraint, Objective, Var

    if name == NO_SOLVER:
        return
    if callable(name):  # The user's own is never run but on their problem. It stands on the same libraries.
        name = "slp"
    model = ConcreteModel()
    model.size = Var(bounds=(0, 2), initialize=1.5)
    model.enough = Constraint(expr=model.size >= 1)
    model.cost = Objective(expr=model.size)
    with suppress(Exception):  # The solve that follows meets the same fault, and reports it.
        get_solver(name).solve(model, 5.0)


def whole_number(
    given: Any, name: str, doc: str, sign: Literal["positive", "non-negative"] = "positive"
) -> int:
    try:
        return parse(Field(name, doc, "integer", required=True, sign=sign), given)
    except ValueError as error:
        raise CaseError(f"{name}: {error}") from None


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

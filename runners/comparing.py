"""`compare`: every formulation and solver that fits a case, in one table."""

from __future__ import annotations

import pickle
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword
from hingeline.data.faults import Fault, suggest
from hingeline.data.formats.reading import as_case
from hingeline.data.formats.writing import check_output
from hingeline.reports.record import SUCCESSES
from hingeline.runners.attempts import Record, failure_of, load_solver, progress_bar
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import settings_of
from hingeline.runners.result import Result
from hingeline.runners.solving import solve
from hingeline.runners.workers import Crew, patience
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import get_solver, is_installed

TIME_LIMIT = 30.0
"""Seconds for each pair, so that one global search cannot hold up the table."""
SHORT_SECONDS = 5.0

COLUMNS = {
    "formulation": str,
    "solver": str,
    "status": str,
    "objective": float,
    "gap": float,
    "bound": float,
    "verified": bool,
    "max_utilisation": float,
    "iterations": "Int64",
    "variables": "Int64",
    "constraints": "Int64",
    "seconds": float,
    "timed_out": bool,
    "message": str,
}

Names = Iterable[str] | str | None
Pair = tuple[str, str]


def compare(
    case: Case | str | Path,
    solvers: Names = None,
    formulations: Names = None,
    *,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    time_limit: float | None = TIME_LIMIT,
    starts: int | None = None,
    seed: int = 0,
    out: str | Path | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Solve with each pair of formulation and solver, by default all that fit. A pair that fails is a row.

    `gap` is the share by which a verified design exceeds the best one. `options` holds each solver's own,
    as `{"ipopt": {"tol": 1e-6}}`. `out` gets the table, a picture and a page.

    `time_limit` is for each pair. Pairs run in a worker process, which is stopped if a solver overruns
    that limit by far. With None they run in this process, for as long as they take.
    """
    case = as_case(case)
    settings = settings_of(time_limit=time_limit, starts=starts, seed=seed)
    pairs = _pairs(case, _names(formulations, "formulations"), _names(solvers, "solvers"))
    by_solver = _options(options or {}, [solver for _, solver in pairs])
    if out is not None:
        check_output(case, Path(out))
        if Path(out).is_file():
            raise CaseError(Fault("is a file. Give a folder.", str(out)))
        Path(out).mkdir(parents=True, exist_ok=True)
    table = _table(list(_rows(_Trial(case, by_solver, settings), pairs, progress)))
    if out is not None:
        from hingeline.runners.comparison_page import save_comparison

        save_comparison(case, table, {**settings, **by_solver}, Path(out))
    return table


def abridged(table: pd.DataFrame) -> pd.DataFrame:
    """The table, narrow enough for a terminal or a page. What it leaves out is in `remarks`."""
    rounded = table.round({"gap": 6, "max_utilisation": 5, "seconds": 3})
    return rounded.drop(columns=["timed_out", "message"]).rename(columns={"max_utilisation": "utilisation"})


def remarks(table: pd.DataFrame) -> dict[str, str]:
    """By method, why it found no design or stopped early."""
    stopped = table[table["gap"].isna() | table["timed_out"]]
    return {f"{row.formulation} on {row.solver}": row.message for row in stopped.itertuples()}


def _names(given: Names, what: str) -> list[str] | None:
    if given is None:
        return None
    names = [keyword(name) for name in (given.split(",") if isinstance(given, str) else given)]
    if not any(names):
        raise CaseError(f"the list of {what} is empty. Name one, or leave it out for all that fit.")
    return list(dict.fromkeys(filter(None, names)))


def _pairs(case: Case, formulations: list[str] | None, solvers: list[str] | None) -> list[Pair]:
    """All that fit, among those named. Whatever is named gets a row, if only to say why it does not fit."""
    kind = kind_of(case)
    methods = kind.methods(case)
    for name in formulations or ():
        if name not in kind.formulations:
            raise CaseError(
                f"kind {case.kind} has no formulation '{name}'. {suggest(name, kind.formulations)}"
            )
    if solvers is None:
        default = next(iter(methods.values()))[:1]
        return [(f, s) for f in formulations or methods for s in methods.get(f, default) if _available(s)]
    if not any(map(_available, solvers)):
        get_solver(solvers[0])  # This raises, and names the solvers that there are.
    if formulations is not None:
        return [(f, s) for f in formulations for s in solvers]
    listed = {solver for fitting in methods.values() for solver in fitting}
    modelled = [f for f, fitting in methods.items() if NO_SOLVER not in fitting] or list(methods)
    return [
        (f, s) for f in methods for s in solvers if s in methods[f] or (s not in listed and f in modelled)
    ]


def _available(solver: str) -> bool:
    return solver == NO_SOLVER or is_installed(solver)


def _options(options: Mapping[str, Any], solvers: list[str]) -> dict[str, dict[str, Any]]:
    for name, given in options.items():
        if not isinstance(given, Mapping):
            raise CaseError(f"options: say which solver '{name}' is for, as {{'ipopt': {{'tol': 1e-6}}}}.")
        if keyword(name) not in solvers:
            raise CaseError(f"options: '{name}' is not among the solvers compared. {suggest(name, solvers)}")
        get_solver(keyword(name), given)
    return {keyword(name): dict(given) for name, given in options.items()}


@dataclass
class _Trial:
    """What the pairs have in common."""

    case: Case
    options: dict[str, dict[str, Any]]
    settings: dict[str, Any]

    def solve(self, pair: Pair) -> Record:
        """A short run that had to import libraries is made again, so that the first pair is timed fairly."""
        load_solver(pair[1])
        modules = len(sys.modules)
        record = self._timed(*pair)
        if len(sys.modules) > modules and record["seconds"] < SHORT_SECONDS:
            return self._timed(*pair)
        return record

    def _timed(self, formulation: str, solver: str) -> Record:
        began = time.perf_counter()
        try:
            result = solve(self.case, formulation, solver, options=self.options.get(solver), **self.settings)
            seconds = time.perf_counter() - began
            return _record(result) | {"seconds": seconds}
        except Exception as error:
            faults = error.faults if isinstance(error, CaseError) else ()
            return failure_of(error) | {"seconds": time.perf_counter() - began, "faults": faults}

    def solve_in_worker(self, pair: Pair) -> Record:
        """Nothing for a solver that is unknown there, as is one that the user's script has registered."""
        return self.solve(pair) if _available(pair[1]) else {}


def _rows(trial: _Trial, pairs: list[Pair], progress: bool | None) -> Iterator[Record]:
    limit = trial.settings["time_limit"]
    crew = Crew(pickle.dumps(trial.solve_in_worker), patience(limit))
    with closing(crew), progress_bar(0, len(pairs), "pairs", progress) as advance:
        for pair in pairs:
            began = time.perf_counter()
            record = (limit and crew.solve(pair)) or trial.solve(pair)
            waited = time.perf_counter() - began
            yield {"formulation": pair[0], "solver": pair[1], "timed_out": False, "seconds": waited} | record
            advance()


def _table(rows: list[Record]) -> pd.DataFrame:
    if rows and all(row.get("faults") for row in rows):
        raise CaseError(rows[0]["faults"])
    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
    found = table["objective"].where(table["status"].isin(SUCCESSES) & table["verified"])
    table["gap"] = ((found - found.min()) / abs(found.min())).mask(found == found.min(), 0.0)
    for name in ("designs", "shadow_prices", "histories"):
        table.attrs[name] = {f"{r['formulation']} on {r['solver']}": r[name] for r in rows if r.get(name)}
    return table


def _record(result: Result) -> Record:
    names = ("status", "objective", "bound", "verified", "max_utilisation", "iterations")
    record = {name: getattr(result, name) for name in (*names, "timed_out", "message")}
    record["variables"], record["constraints"] = result.model_size or (None, None)
    if "history" in result.tables:
        record["histories"] = result.tables["history"].to_dict("list")
    if result.success:
        record |= {"designs": result.sizes, "shadow_prices": result.shadow_prices}
    return record

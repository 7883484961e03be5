"""A comparison's records as its table: a row for each case and method, over all its repeats."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import median

import pandas as pd

from hingeline.reports.comparison import row_names
from hingeline.reports.record import SUCCESSES
from hingeline.runners.engine.attempts import Record
from hingeline.runners.engine.output import Shared
from hingeline.solvers import PROOF_GAP

COLUMNS = {
    "case": str,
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
    "solver_seconds": float,
    "seconds_spread": float,
    "solver_seconds_spread": float,
    "starts": "Int64",
    "reached_best": "Int64",
    "assisted_by": str,
    "model_objective": float,
    "model_bound": float,
    "notes": str,
    "warnings": str,
}
ATTRS = ("designs", "sections", "shadow_prices", "histories", "progress")
_SHOWN = (
    *(
        "case",
        "formulation",
        "solver",
        "status",
        "objective",
        "model_objective",
        "gap",
        "bound",
        "model_bound",
    ),
    *(
        "variables",
        "constraints",
        "iterations",
        "starts",
        "reached_best",
        "solver_seconds",
        "seconds",
        "seconds_spread",
        "assisted_by",
    ),
)


def table_of(records: Iterable[Record], repeats: int, minimised: str) -> pd.DataFrame:
    """`minimised` is the column that the gaps are of."""
    runs = defaultdict(list)
    for record in records:
        runs[tuple(record["point"])].append(record)
    rows = [dict(zip(COLUMNS, point, strict=False)) | _row(same) for point, same in runs.items()]
    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
    found = table[minimised].where(table["status"].isin(SUCCESSES) & table["verified"])
    best = found.groupby(table["case"]).transform("min")
    table["gap"] = ((found - best) / best.abs()).mask(found == best, 0.0)
    unused = ["seconds_spread", "solver_seconds_spread"] * (repeats == 1) + ["case"] * (not rows[0]["case"])
    table = table.drop(columns=unused)
    for name in ATTRS:
        table.attrs[name] = Shared(
            (label, row[name]) for label, row in zip(row_names(table), rows, strict=True) if row.get(name)
        )
    table.attrs["minimised"] = minimised
    return table


def abridged(table: pd.DataFrame) -> pd.DataFrame:
    """The table, narrow enough for a terminal or a paper. A column with nothing to say is left out."""
    own = table.attrs.get("minimised") == "model_objective"
    unused = ["bound"] if own else ["model_objective", "model_bound"]
    unused += [name for name in ("bound", "starts", "reached_best") if table[name].isna().all()]
    unused += ["variables", "constraints"] * (table["formulation"].nunique() == 1)
    unused += ["assisted_by"] * (not any(table["assisted_by"]))
    shown = table[[name for name in _SHOWN if name in table and name not in unused]]
    return shown.round({"gap": 6, "seconds": 3, "solver_seconds": 3, "seconds_spread": 3})


def remarks(table: pd.DataFrame) -> dict[str, str]:
    """By row, why it found no design or stopped early."""
    stopped = table[table["gap"].isna() | table["timed_out"]]
    reasons = stopped["message"].mask(
        stopped["timed_out"], "Stopped at the time limit. " + stopped["message"]
    )
    return dict(zip(row_names(stopped), reasons, strict=True))


def _row(runs: list[Record]) -> Record:
    """The run whose time is in the middle, with the median and the spread of all their times."""
    middle = sorted(runs, key=lambda run: run.get("seconds", math.inf))[(len(runs) - 1) // 2]
    row = {"timed_out": False} | middle
    for name in ("seconds", "solver_seconds"):
        if times := [run[name] for run in runs if name in run]:
            row |= {name: median(times), f"{name}_spread": max(times) - min(times)}
    notes = list(middle.get("notes", ()))
    if others := sum(not _agree(run, middle) for run in runs):
        notes.append(f"{others} of the {len(runs)} repeats ended with another status or objective.")
    row |= {"notes": " ".join(notes), "warnings": " ".join(middle.get("warnings", ()))}
    return row | {"assisted_by": ", ".join(middle.get("assisted_by", ()))}


def _agree(one: Record, other: Record) -> bool:
    values = (run.get("objective") or 0.0 for run in (one, other))
    return one["status"] == other["status"] and math.isclose(*values, rel_tol=PROOF_GAP)

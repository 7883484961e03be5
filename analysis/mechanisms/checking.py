"""A design's collapse factor in each listed mechanism. It is safe against those alone."""

from __future__ import annotations

import math

import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, ratio
from hingeline.analysis.frame.cost import priced
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.plane_frame import groups


def assess(case: Case, design: Design) -> Assessment:
    return priced(case, design, strength)


def strength(case: Case, design: Design) -> Assessment:
    load_factor, rows, hinged = case.parameters["load_factor"], [], {}
    for row in case.rows("mechanisms"):
        hinged[row.mechanism] = [group for group in groups(case) if getattr(row, group)]
        dissipation = sum(getattr(row, group) * design[group] for group in hinged[row.mechanism])
        factor = dissipation / row.work if row.work else math.inf
        rows.append((row.mechanism, dissipation, row.work, factor, ratio(load_factor, factor)))
    worst, _, _, factor, utilisation = min(rows, key=lambda row: row[3])
    columns = ["mechanism", "dissipation", "work", "collapse_factor", "utilisation"]
    found = Assessment(
        objective=math.nan,
        max_utilisation=utilisation,
        governing=f"mechanism {worst}, with hinges in {listing(hinged[worst])}",
        details={"collapse_factor": factor},
        tables={"mechanisms": lambda: pd.DataFrame(rows, columns=columns)},
    )
    if absent := [group for group, size in design.items() if size <= 1e-7 * max(design.values())]:
        found.notes.append(
            f"{listing(absent)} has no capacity. Only the listed mechanisms are checked, "
            "so see whether the list lacks one that hinges there."
        )
    return found

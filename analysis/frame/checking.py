"""The check of a frame's design: its collapse in each load case, and the tables that show it."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, ratio
from hingeline.analysis.frame.collapse import Collapse, Forces, analyses
from hingeline.analysis.frame.kinematics import linkage
from hingeline.analysis.frame.stability import loose_motions
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, listing
from hingeline.data.structures.plane_frame import PlaneFrame, plane_frame

SPAN_POINTS = 13
_MOVES = {"x": "along x", "y": "along y", "rz": "in rotation"}


def require_stable(case: Case) -> list[str]:
    """Refuse a frame that moves under its loads with no hinge. Returns a note if it merely could."""
    return case.derived(_stability)


def _stability(case: Case) -> list[str]:
    frame, notes, faults = plane_frame(case), [], []
    for loose in loose_motions(frame, linkage(frame)):
        where = listing((f"node {node} {_MOVES[direction]}" for node, direction in loose.moving), 4)
        if loose.load_case is None:
            notes.append(
                f"The frame is unstable, though no load case disturbs it: it moves freely at {where}."
            )
        else:
            message = (
                f"the frame is unstable under load case {loose.load_case}: "
                f"it moves with no hinge at {where}. Add a support or a member, or remove a release."
            )
            faults.append(Fault(message, case.fault("", "supports").file))
    if faults:
        raise CaseError(faults)
    return notes


def assess(case: Case, design: Design) -> Assessment:
    frame, notes = plane_frame(case), require_stable(case)
    collapses = {name: analysis.run(design) for name, analysis in analyses(frame).items()}
    worst = min(collapses, key=lambda name: collapses[name].factor)
    factor, load_factor = collapses[worst].factor, case.parameters["load_factor"]
    hinged = dict.fromkeys(frame.members[hinge.member].group for hinge in collapses[worst].hinges)
    governing = f"collapse in load case {worst}, with hinges in {listing(hinged)}"
    return Assessment(
        objective=math.nan,
        max_utilisation=ratio(load_factor, factor),
        governing=governing if hinged else "nothing: the loads need no bending strength",
        details={"collapse_factor": factor},
        tables={
            "members": lambda: _members(frame, design, collapses),
            "collapse": lambda: _factors(collapses, load_factor),
            "hinges": lambda: _hinges(frame, collapses),
            "forces": lambda: _forces(collapses),
        },
        notes=list(notes),
    )


def _members(frame: PlaneFrame, design: Design, collapses: dict[str, Collapse]) -> pd.DataFrame:
    hinged = {hinge.member for collapse in collapses.values() for hinge in collapse.hinges}
    rows = [(m.name, m.group, m.length, design[m.group], m.name in hinged) for m in frame.members.values()]
    return pd.DataFrame(rows, columns=["member", "group", "length", "capacity", "hinged"])


def _factors(collapses: dict[str, Collapse], load_factor: float) -> pd.DataFrame:
    rows = [
        (name, collapse.factor, ratio(load_factor, collapse.factor)) for name, collapse in collapses.items()
    ]
    return pd.DataFrame(rows, columns=["case", "collapse_factor", "utilisation"])


def _hinges(frame: PlaneFrame, collapses: dict[str, Collapse]) -> pd.DataFrame:
    """The search closes in on a hinge inside a span from both sides; such neighbours are shown as one."""
    rows = []
    for load_case, collapse in collapses.items():
        clusters = defaultdict(list)
        last, anchor = None, 0.0
        for hinge in sorted(collapse.hinges):
            if (hinge.member, hinge.rotation > 0) != last or hinge.position - anchor > 2e-3 * frame.members[
                hinge.member
            ].length:
                last, anchor = (hinge.member, hinge.rotation > 0), hinge.position
            clusters[last, anchor].append(hinge)
        for cluster in clusters.values():
            member = frame.members[cluster[0].member]
            position, rotation, extension, flow = np.array([hinge[1:] for hinge in cluster]).T
            at = float(np.average(position, weights=flow))
            x, y = frame.nodes[member.start]
            place = (at, x + at * member.cos, y + at * member.sin)
            rows.append((load_case, member.name, member.group, *place, rotation.sum(), extension.sum() + 0.0))
    return pd.DataFrame(
        rows, columns=["case", "member", "group", "position", "x", "y", "rotation", "extension"]
    )


def _forces(collapses: dict[str, Collapse]) -> pd.DataFrame:
    rows = [
        (load_case, part.member, at, _value(part.moment, at), _value(part.tension, at))
        for load_case, collapse in collapses.items()
        for part in collapse.forces()
        for at in _stations(part)
    ]
    return pd.DataFrame(rows, columns=["case", "member", "position", "moment", "tension"])


def _value(coefficients: tuple[float, ...], at: float) -> float:
    return sum(c * at**power for power, c in enumerate(coefficients))


def _stations(part: Forces) -> list[float]:
    """The ends of a straight moment diagram; points along a curved one, with its peak."""
    _, slope, curvature = part.moment
    if not curvature:
        return [part.start, part.end]
    peak = min(max(-slope / (2 * curvature), part.start), part.end)
    return sorted({*np.linspace(part.start, part.end, SPAN_POINTS).tolist(), peak})

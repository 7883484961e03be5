"""The tables that show how a frame collapses. `case` is a load case, or a combination if there are any."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Design, TableMakers, ratio
from hingeline.analysis.frame.collapse import Collapse
from hingeline.data.structures.plane_frame import PlaneFrame

Collapses = Mapping[str, Collapse]


def collapse_tables(
    frame: PlaneFrame, design: Design, collapses: Collapses, load_factor: float
) -> TableMakers:
    return {
        "members": lambda: _members(frame, design, collapses),
        "collapse": lambda: _factors(collapses, load_factor),
        "hinges": lambda: _hinges(frame, collapses),
        "forces": lambda: _forces(collapses),
        "motion": lambda: _motion(frame, collapses),
    }


def _members(frame: PlaneFrame, design: Design, collapses: Collapses) -> pd.DataFrame:
    hinged = {hinge.member for collapse in collapses.values() for hinge in collapse.hinges}
    rows = [(m.name, m.group, m.length, design[m.group], m.name in hinged) for m in frame.members.values()]
    return pd.DataFrame(rows, columns=["member", "group", "length", "capacity", "hinged"])


def _factors(collapses: Collapses, load_factor: float) -> pd.DataFrame:
    rows = [
        (name, collapse.factor, ratio(load_factor, collapse.factor)) for name, collapse in collapses.items()
    ]
    return pd.DataFrame(rows, columns=["case", "collapse_factor", "utilisation"])


def _hinges(frame: PlaneFrame, collapses: Collapses) -> pd.DataFrame:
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


def _forces(collapses: Collapses) -> pd.DataFrame:
    rows = [(load_case, *row) for load_case, collapse in collapses.items() for row in collapse.forces()]
    return pd.DataFrame(rows, columns=["case", "member", "position", "moment", "tension"])


def _motion(frame: PlaneFrame, collapses: Collapses) -> pd.DataFrame:
    """Each mechanism's displaced shape, scaled so that its largest movement is 1."""
    rows = []
    for load_case, collapse in collapses.items():
        points = list(collapse.motion())
        largest = max((math.hypot(dx, dy) for _, _, dx, dy in points), default=0.0)
        scale = 1 / largest if largest > 1e-9 * frame.typical_length else 0.0  # A joint alone may turn.
        for name, at, dx, dy in points:
            member = frame.members[name]
            x, y = frame.nodes[member.start]
            place = (at, x + at * member.cos, y + at * member.sin)
            rows.append((load_case, name, *place, dx * scale + 0.0, dy * scale + 0.0))
    return pd.DataFrame(rows, columns=["case", "member", "position", "x", "y", "dx", "dy"])

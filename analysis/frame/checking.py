"""The check of a frame's design: its collapse in each load case or combination, and its cost."""

from __future__ import annotations

import math

from hingeline.analysis.assessment import Assessment, Design, ratio
from hingeline.analysis.frame.axial import squash_warnings
from hingeline.analysis.frame.collapse import Collapse, analyses
from hingeline.analysis.frame.cost import priced
from hingeline.analysis.frame.stability import loose_motions
from hingeline.analysis.frame.tables import collapse_tables
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, listing
from hingeline.data.structures.plane_frame import PlaneFrame, groups, strength_frame
from hingeline.data.structures.plastic import state_labels, weighed_frame

_MOVES = {"x": "along x", "y": "along y", "rz": "in rotation"}


def assess(case: Case, design: Design) -> Assessment:
    return priced(case, design, strength)


def strength(case: Case, design: Design) -> Assessment:
    """The design against collapse alone."""
    require_stable(case)
    frame = strength_frame(case)
    collapses = collapses_of(frame, design)
    found = judged(case, frame, design, collapses)
    if all(map(math.isfinite, design.values())):
        found.warnings += squash_warnings(case, frame, design, collapses)
    return found


def collapses_of(frame: PlaneFrame, design: Design) -> dict[str, Collapse]:
    return {name: analysis.run(design) for name, analysis in analyses(frame).items()}


def judged(case: Case, frame: PlaneFrame, design: Design, collapses: dict[str, Collapse]) -> Assessment:
    worst = min(collapses, key=lambda name: collapses[name].factor)
    factor, load_factor = collapses[worst].factor, case.parameters["load_factor"]
    hinged = dict.fromkeys(frame.members[hinge.member].group for hinge in collapses[worst].hinges)
    governing = f"collapse in {state_labels(case)[worst]}, with hinges in {listing(hinged)}"
    return Assessment(
        objective=math.nan,
        max_utilisation=ratio(load_factor, factor),
        governing=governing if hinged else "nothing: the loads need no bending strength",
        details={"collapse_factor": factor},
        tables=collapse_tables(frame, design, collapses, load_factor),
        notes=list(require_stable(case)),
    )


def require_stable(case: Case) -> list[str]:
    """Refuse a frame that moves under its loads with no hinge. Returns a note if it merely could."""
    return case.derived(_stability)


def _stability(case: Case) -> list[str]:
    # The weights are unequal, so that a frame does not pass for being balanced on a pin.
    frame = weighed_frame(case, {name: 1 + number / math.pi for number, name in enumerate(groups(case))})
    notes, faults = [], []
    for loose in loose_motions(frame):
        turned = {node for node, support in frame.supports.items() if support.angle}
        moves = (f"node {n} {_MOVES[way]}{' of its support' * (n in turned)}" for n, way in loose.moving)
        where = listing(moves, 4)
        if loose.load_case is None:
            notes.append(
                f"The frame is unstable, though no load case disturbs it: it moves freely at {where}."
            )
        else:
            message = (
                f"the frame is unstable under {state_labels(case)[loose.load_case]}: "
                f"it moves with no hinge at {where}. Add a support or a member, or remove a release."
            )
            faults.append(Fault(message, case.fault("", "supports").file))
    if faults:
        raise CaseError(faults)
    return notes

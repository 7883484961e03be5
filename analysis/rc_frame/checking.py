"""The check of any design, by the exact formulas. It shares no equation with the model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from hingeline.analysis.assessment import Assessment, Design, require_names
from hingeline.analysis.rc_frame.frame import Frame, design_names
from hingeline.analysis.rc_frame.limits import Analysis
from hingeline.analysis.rc_frame.omissions import omissions
from hingeline.analysis.rc_frame.sizes import room
from hingeline.analysis.rc_frame.tables import Report
from hingeline.data import Case, CaseError
from hingeline.data.cells import parse
from hingeline.data.faults import Fault, listing
from hingeline.data.formats.records import Record, read_record, synthetic_record
from hingeline.data.schema import Field
from hingeline.data.schemas.rc_frame import MOST_STEEL
from hingeline.data.schemas.rc_frame_loads import loads_are_likely
from hingeline.data.structures.building import Building, building_of

SYNTHETIC = "synthetic"
_TIME_STEP = Field("time_step", "the record's step in seconds", sign="positive")


def assess(case: Case, design: Design, record: str | Path | None = None, time_step: Any = None) -> Assessment:
    """With a `record` the time history runs at once. Without, the synthetic one's runs when it is read."""
    frame = as_frame(building_of(case), design)
    analysis = Analysis(frame)
    report = Report(analysis, _record(record, time_step))
    limit = max(analysis.limits, key=lambda limit: round(limit.utilisation.max(), 6))
    storey = int(limit.utilisation.reshape(frame.building.storeys, -1).max(axis=1).round(6).argmax())
    steel = frame.steel_volumes
    quantities = {
        "concrete_volume": float(frame.concrete_volumes.sum()),
        "steel_volume": sum(steel.values()),
        "steel_weight": frame.building.steel_unit_weight * sum(steel.values()),
        "base_shear": float(frame.design_shears[0]),
    }
    details: dict[str, Any] = {"period": float(report.stick.periods[0])}
    notes = _notes(frame)
    if not report.stick.stands:
        notes.append("A storey has no strength against sway, so there is no time history.")
    elif record is not None:
        peaks = report.time_history()
        details["record"] = report.record.name
        details |= {f"peak_{name}": float(peaks[name].max()) for name in ("drift_ratio", "ductility")}
    return Assessment(
        frame.objective,
        max(float(limit.utilisation.max()) for limit in analysis.limits),
        ", ".join(filter(None, [f"{limit.family} in storey {storey + 1}", limit.worst(storey)[1]])),
        quantities,
        details,
        report.tables,
        notes + [doubt.message for doubt in loads_are_likely(case)],
        omissions(analysis),
    )


def as_frame(building: Building, design: Design) -> Frame:
    """Refuses what is no frame at all. A design that only breaks limits is analysed."""
    names = design_names(building)
    require_names(design, names)
    frame = Frame.from_design(building, design)
    faults = []
    for family, most in zip(("beam_depth", "column_size"), room(building), strict=True):
        sizes = getattr(frame, family)
        for storey in np.flatnonzero((sizes < 1e-6 * most) | (sizes > most)):
            message = (
                f"'{family}.{storey + 1}' is {sizes[storey]:g}, which leaves no member or no clear length. "
                f"Give a size above zero and up to {most[storey]:.4g}, in the case's units."
            )
            faults.append(Fault(message, "design"))
    if dense := [n for n, (family, _) in names.items() if "steel" in family and design[n] > 2 * MOST_STEEL]:
        message = f"{listing(dense, 3)}: too much steel. Give ratios as fractions: 0.012 for 1.2 %."
        faults.append(Fault(message, "design"))
    if faults:
        raise CaseError(faults)
    return frame


def _record(record: Any, time_step: Any) -> Record | None:
    try:
        step = parse(_TIME_STEP, time_step)
    except ValueError as error:
        raise CaseError(f"time_step: {error}") from None
    if not isinstance(record, str | Path | None):
        raise CaseError(f"a record is the path of a file, or the word {SYNTHETIC}.")
    if record is not None and str(record) != SYNTHETIC:
        return read_record(Path(record), step)
    if step is not None:
        raise CaseError("a time step belongs to a record's file. Give the file, or leave out the time step.")
    return None if record is None else synthetic_record()


def _notes(frame: Frame) -> list[str]:
    """`symmetric` and `module` guide the search. They are no limits: a design may ignore them."""
    b, notes = frame.building, []
    steel = (frame.top_steel, frame.bottom_steel, frame.column_steel, frame.hoop_steel)
    rows = [ratios.reshape(b.storeys, -1) for ratios in steel]
    if b.symmetric and not all(np.allclose(row, row[:, ::-1], rtol=1e-4) for row in rows):
        notes.append("The case asks for symmetry, but this design's steel differs left and right.")
    if b.module:
        steps = np.append(frame.beam_depth, frame.column_size) / b.module
        if not np.allclose(steps, steps.round()):
            notes.append(f"Not every size of this design is a multiple of the module, {b.module:g}.")
    return notes

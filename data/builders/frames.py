"""Plane frames, under dead, variable and wind loads with a few usual combinations of them."""

from __future__ import annotations

import math
from typing import Any, Literal

from hingeline.data.builders.keywords import (
    Count,
    Flag,
    Force,
    Length,
    LineLoad,
    Name,
    Share,
    Slope,
    builder,
    named_units,
    require_members,
    rows,
    steel,
)
from hingeline.data.case import Case

FrameKind = Literal["frame", "steel-frame"]
Base = Literal["fixed", "pinned"]


@builder
def building_frame(
    *,
    storeys: Count = 3,
    bays: Count = 2,
    storey_height: Length = 3.5,
    span: Length = 6.0,
    dead: LineLoad = 20.0,
    live: LineLoad = 12.0,
    wind: Force = 15.0,
    base: Base = "fixed",
    storeys_per_group: Count = 1,
    inner_group: Flag = False,
    kind: FrameKind = "frame",
    beam_sections: Name = "IPE*",
    column_sections: Name = "HE*",
    unbraced: Share = 0.25,
    force: Name = "kN",
    length: Name = "m",
    **settings: Any,
) -> Case:
    """A rectangular frame of equal storeys and bays.

    `dead` and `live` act downwards on every beam, per length. `wind` is a force on each floor, and half of
    it on the roof. Beams and columns each have a group for every `storeys_per_group` storeys, and with
    `inner_group` the inner columns have their own.
    """
    require_members(storeys * (2 * bays + 1))
    floors, lines = range(1, storeys + 1), range(bays + 1)

    def group(part: str, floor: int) -> str:
        return f"{part}{(floor - 1) // storeys_per_group + 1}"

    columns = [
        (
            f"c{f}_{n}",
            f"n{f - 1}_{n}",
            f"n{f}_{n}",
            group("inner" if inner_group and 0 < n < bays else "column", f),
        )
        for f in floors
        for n in lines
    ]
    beams = [(f"b{f}_{n}", f"n{f}_{n - 1}", f"n{f}_{n}", group("beam", f)) for f in floors for n in lines[1:]]
    tables = {
        "nodes": rows(
            "node x y", *((f"n{f}_{n}", n * span, f * storey_height) for f in (0, *floors) for n in lines)
        ),
        "supports": rows("node fixed", *((f"n0_{n}", base) for n in lines)),
        "members": rows("member start end group", *columns, *beams),
        "member_loads": rows(
            "case member qy",
            *((name, beam[0], -q) for name, q in (("dead", dead), ("live", live)) for beam in beams),
        ),
        "loads": rows(
            "case node fx",
            *(("wind", f"n{f}_{n}", wind / (4 if f == storeys else 2)) for f in floors for n in (0, bays)),
        ),
    }
    sections = {row[3]: (column_sections, 1.0) for row in columns}
    sections |= {row[3]: (beam_sections, unbraced) for row in beams}
    title = f"A frame of {storeys} storey{'s' * (storeys > 1)} and {bays} bay{'s' * (bays > 1)}"
    return _frame(kind, title, tables, "live", sections, 1 / 300, force, length).with_settings(settings)


@builder
def pitched_portal(
    *,
    span: Length = 20.0,
    eaves_height: Length = 6.0,
    pitch: Slope = 10.0,
    dead: LineLoad = 3.0,
    snow: LineLoad = 4.0,
    wind: LineLoad = 3.0,
    base: Base = "pinned",
    kind: FrameKind = "frame",
    rafter_sections: Name = "IPE*",
    column_sections: Name = "IPE*",
    unbraced: Share = 0.25,
    force: Name = "kN",
    length: Name = "m",
    **settings: Any,
) -> Case:
    """A portal of one bay, whose rafters rise at `pitch` degrees.

    `dead` is per length of rafter, and `snow` per length on plan. `wind` is per height of wall, and the two
    columns take half each.
    """
    apex = eaves_height + span / 2 * math.tan(math.radians(pitch))
    places = ((0.0, 0.0), (0.0, eaves_height), (span / 2, apex), (span, eaves_height), (span, 0.0))
    groups = {"AB": "column", "BC": "rafter", "CD": "rafter", "ED": "column"}
    tables = {
        "nodes": rows("node x y", *((node, *at) for node, at in zip("ABCDE", places, strict=True))),
        "supports": rows("node fixed", ("A", base), ("E", base)),
        "members": rows("member start end group", *((name, *name, group) for name, group in groups.items())),
        "member_loads": rows(
            "case member qx qy axes",
            *(("dead", rafter, 0.0, -dead, "global") for rafter in ("BC", "CD")),
            *(("snow", rafter, 0.0, -snow, "projected") for rafter in ("BC", "CD")),
            *(("wind", column, wind / 2, 0.0, "global") for column in ("AB", "ED")),
        ),
    }
    sections = {"column": (column_sections, 1.0), "rafter": (rafter_sections, unbraced)}
    title = f"A pitched portal of {span:g} {length} span"
    return _frame(kind, title, tables, "snow", sections, 1 / 150, force, length).with_settings(settings)


def _frame(
    kind: str,
    title: str,
    tables: dict[str, Any],
    variable: str,
    sections: dict[str, tuple[str, float]],
    drift_limit: float,
    force: str,
    length: str,
) -> Case:
    factors = [
        ("gravity", "strength", 1.35, 1.5, 0.0),
        ("wind_right", "strength", 1.35, 1.05, 1.5),
        ("wind_left", "strength", 1.35, 1.05, -1.5),
    ]
    parameters: dict[str, float] = {}
    if kind == "steel-frame":
        factors += [("sway_right", "service", 1.0, 0.7, 1.0), ("sway_left", "service", 1.0, 0.7, -1.0)]
        parameters = steel(
            force, length, modulus=(210e9, -2), yield_stress=(275e6, -2), unit_weight=(77e3, -3)
        )
        parameters["drift_limit"] = drift_limit
        tables["groups"] = rows("group sections unbraced", *((group, *sections[group]) for group in sections))
    combinations = rows(f"combination limit dead {variable} wind", *factors)
    if parameters:
        combinations = [row | {"self_weight": row["dead"]} for row in combinations]
    return Case(kind, parameters, named_units(force, length), title, combinations=combinations, **tables)

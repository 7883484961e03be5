"""Steel trusses: two simply supported girders, and a tower in space."""

from __future__ import annotations

import math
from typing import Any, Literal

from hingeline.data.builders.keywords import (
    Count,
    Force,
    Length,
    LineLoad,
    Name,
    builder,
    named_units,
    require_members,
    rows,
    steel,
)
from hingeline.data.case import Case
from hingeline.data.faults import CaseError
from hingeline.data.units import sizes_of

Grouping = Literal["symmetric", "role", "member"]
Bars = dict[str, list[tuple[str, str]]]
"""By role, the ends of each bar from left to right."""


@builder
def pratt_truss(
    *,
    span: Length = 24.0,
    depth: Length = 3.0,
    panels: Count = 8,
    load: LineLoad = 20.0,
    grouping: Grouping = "symmetric",
    force: Name = "kN",
    length: Name = "m",
    **settings: Any,
) -> Case:
    """A simply supported truss with posts, and diagonals that fall towards mid-span.

    `load` acts downwards, per length of the bottom chord, and is shared among its nodes.
    """
    require_members(4 * panels - 3)
    inner = range(1, panels)
    bars = {
        "top": [(f"t{n}", f"t{n + 1}") for n in inner[:-1]],
        "post": [(f"b{n}", f"t{n}") for n in inner],
        "end": [("b0", "t1"), (f"b{panels}", f"t{panels - 1}")],
        "diagonal": [
            (f"t{n}", f"b{n + 1}") if 2 * n < panels else (f"t{n + 1}", f"b{n}") for n in inner[:-1]
        ],
    }
    top = [(f"t{n}", n * span / panels, depth) for n in inner]
    tables = _girder(span, panels, top, bars, load, grouping)
    return _truss(f"A Pratt truss of {span:g} {length} span", tables, force, length).with_settings(settings)


@builder
def warren_truss(
    *,
    span: Length = 24.0,
    depth: Length = 3.0,
    panels: Count = 6,
    load: LineLoad = 20.0,
    grouping: Grouping = "symmetric",
    force: Name = "kN",
    length: Name = "m",
    **settings: Any,
) -> Case:
    """A simply supported truss whose diagonals zigzag between the chords.

    `load` acts downwards, per length of the bottom chord, and is shared among its nodes.
    """
    require_members(4 * panels - 1)
    peaks = range(1, panels + 1)
    bars = {
        "top": [(f"t{n}", f"t{n + 1}") for n in peaks[:-1]],
        "diagonal": [(f"b{foot}", f"t{n}") for n in peaks for foot in (n - 1, n)],
    }
    top = [(f"t{n}", (n - 0.5) * span / panels, depth) for n in peaks]
    tables = _girder(span, panels, top, bars, load, grouping)
    return _truss(f"A Warren truss of {span:g} {length} span", tables, force, length).with_settings(settings)


@builder
def tower(
    *,
    height: Length = 20.0,
    base_width: Length = 4.0,
    top_width: Length = 1.5,
    levels: Count = 5,
    dead: Force = 200.0,
    wind: Force = 60.0,
    force: Name = "kN",
    length: Name = "m",
    **settings: Any,
) -> Case:
    """A square tower in space, cross-braced on every face.

    `dead` and `wind` are forces on its top. The wind blows on a face, and on a corner.
    """
    require_members(16 * levels)
    nodes, members = [], []
    for level in range(levels + 1):
        half = (base_width + (top_width - base_width) * level / levels) / 2
        for corner, (x, y) in zip("abcd", ((-1, -1), (1, -1), (1, 1), (-1, 1)), strict=True):
            nodes.append((f"{corner}{level}", x * half, y * half, height * level / levels))
    for n in range(1, levels + 1):
        for one, other in ("ab", "bc", "cd", "da"):
            bars = [("leg", f"{one}{n - 1}", f"{one}{n}"), ("ring", f"{one}{n}", f"{other}{n}")]
            bars += [("brace", f"{low}{n - 1}", f"{high}{n}") for low, high in ((one, other), (other, one))]
            members += [(f"{start}_{end}", start, end, f"{role}{n}") for role, start, end in bars]
    corner_wind = wind / 4 * math.sqrt(0.5)
    forces = {"face": (wind / 4, 0.0, -dead / 4), "corner": (corner_wind, corner_wind, -dead / 4)}
    tables = {
        "nodes": rows("node x y z", *nodes),
        "supports": rows("node fixed", *((f"{corner}0", "pinned") for corner in "abcd")),
        "members": rows("member start end group", *members),
        "loads": rows(
            "case node fx fy fz", *((name, f"{c}{levels}", *forces[name]) for name in forces for c in "abcd")
        ),
    }
    return _truss(f"A tower {height:g} {length} high", tables, force, length).with_settings(settings)


def _girder(
    span: float, panels: int, top: list[tuple[str, float, float]], bars: Bars, load: float, grouping: str
) -> dict[str, Any]:
    if panels < 2:
        raise CaseError("a truss needs at least 2 panels, so that its load has a node between the supports.")
    bottom = [(f"b{n}", n * span / panels, 0.0) for n in range(panels + 1)]
    members = []
    for role, ends in {"bottom": [(f"b{n}", f"b{n + 1}") for n in range(panels)], **bars}.items():
        for n, (start, end) in enumerate(ends, 1):
            number = {"role": "", "member": n, "symmetric": min(n, len(ends) + 1 - n)}[grouping]
            members.append((f"{role}{n}", start, end, f"{role}{number}"))
    shares = [0.5, *[1.0] * (panels - 1), 0.5]
    return {
        "nodes": rows("node x y", *bottom, *top),
        "supports": rows("node fixed", ("b0", "pinned"), (f"b{panels}", "roller")),
        "members": rows("member start end group", *members),
        "loads": rows(
            "case node fy", *(("deck", f"b{n}", -load * span / panels * s) for n, s in enumerate(shares))
        ),
    }


def _truss(title: str, tables: dict[str, Any], force: str, length: str) -> Case:
    units = named_units(force, length)
    parameters = steel(
        force,
        length,
        modulus=(210e9, -2),
        density=(77e3, -3),
        tension_limit=(160e6, -2),
        compression_limit=(100e6, -2),
    )
    parameters["min_area"] = float(f"{1e-4 / sizes_of(units)[1] ** 2:.12g}")
    return Case("truss", parameters, units, title, **tables)

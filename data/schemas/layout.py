"""The tables and parameters of a layout: a truss whose bars are still to be found."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.faults import Fault, suggest
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas import doubts, geometry, loading, supports
from hingeline.data.structures.ground import MOST_NODES, MOST_PAIRS, count_pairs
from hingeline.data.structures.layout import grid_shape, layout_of, nodes_of, polygons_of, region_of, widened
from hingeline.data.structures.supports import axes_of

if TYPE_CHECKING:
    from hingeline.data.case import Case


def _stress(name: str, doc: str) -> Field:
    return Field(name, doc, unit="force/length²", required=True, sign="positive")


PARAMETERS = (
    _stress("tension_limit", "the stress that a bar may reach in tension"),
    _stress("compression_limit", "the stress that a bar may reach in compression, as a positive number"),
    Field(
        "joint_cost",
        "a length added to each bar's, which favours fewer bars",
        unit="length",
        default=0.0,
        sign="non-negative",
    ),
    loading.UNIT_WEIGHT,
    Field(
        "spacing",
        "the distance between the nodes of a square grid over the domain",
        unit="length",
        sign="positive",
    ),
    Field("max_length", "the length of the longest bar allowed", unit="length", sign="positive"),
)

_X, _Y = geometry.PLANE_NODES.columns[1:]
_SUPPORTS = supports.table(supports.TRUSS, springs=False)
TABLES = (
    replace(
        geometry.PLANE_NODES,
        doc="the points that bars may join, besides those that spacing makes",
        columns=(
            *geometry.PLANE_NODES.columns,
            Field("z", "the position out of the plane, for a layout in space", unit="length"),
        ),
        required=False,
    ),
    replace(_SUPPORTS, columns=(name_column("node", "the supported node"), *_SUPPORTS.columns[1:])),
    Table(
        "loads",
        "the loads on nodes",
        (
            geometry.LOAD_CASE,
            name_column("node", "the loaded node"),
            *geometry.FORCES,
            geometry.component("fz", "the force along z", "force"),
        ),
        ("case", "node"),
        required=True,
        unique=False,
    ),
    loading.STRENGTH_COMBINATIONS,
    Table(
        "domain",
        "the plane polygons that bars must stay within, with a row for each corner in turn",
        (
            Field("polygon", "the polygon's name", "name", default="outline"),
            _X,
            _Y,
            Field("hole", "whether the polygon is cut out of the others", "flag", default=False),
        ),
        ("polygon",),
        unique=False,
    ),
)


def _domain_is_sound(case: Case) -> Iterator[Fault]:
    if not case.rows("domain"):
        return
    import shapely

    if axes_of(case) != "xy":
        yield case.fault(
            "a domain is plane, but the nodes or loads are in space. Remove one or the other.", "domain"
        )
    for name, rows in polygons_of(case).items():
        corners = [(row.x, row.y) for row in rows]
        if len(set(corners)) < 3:
            message = f"polygon '{name}' has fewer than three corners. Give a row for each."
        elif not shapely.Polygon(corners).is_valid:
            message = f"polygon '{name}' crosses itself or has no area. List its corners in order round it."
        else:
            continue
        yield case.fault(message, "domain", rows[0], "polygon")


def _nodes_can_be_made(case: Case) -> Iterator[Fault]:
    region, spacing = region_of(case), case.parameters["spacing"]
    if region is not None and region.is_empty:
        yield case.fault(
            "the holes leave nothing. Give a polygon that is not a hole, round them.", "domain", None, "hole"
        )
    elif region is not None and spacing and (points := np.prod(grid_shape(case))) > MOST_NODES:
        yield case.fault(
            f"parameter spacing makes {points:.3g} points, and the limit is {MOST_NODES:,}. Make it larger."
        )
    elif not case.rows("nodes") and (region is None or not spacing):
        yield case.fault(
            "there are no nodes. Give the table nodes, or the table domain and the parameter spacing."
        )


def _nodes_are_known(case: Case) -> Iterator[Fault]:
    nodes = nodes_of(case)
    for table in ("supports", "loads"):
        for row in [row for row in case.rows(table) if row.node not in nodes][:20]:
            yield case.fault(f"unknown node '{row.node}'. {suggest(row.node, nodes)}", table, row, "node")
    if all(row.z is None for row in case.rows("nodes")):
        for row in (row for row in case.rows("loads") if row.fz):
            message = (
                "this load acts along z, but the layout is plane. Remove it, or give the nodes a z column."
            )
            yield case.fault(message, "loads", row, "fz")


def _outside(case: Case, table: str) -> list:
    if (region := region_of(case)) is None:
        return []
    import shapely

    layout = layout_of(case)
    inside = shapely.intersects_xy(widened(region), *layout.position.T)
    return [row for row in case.rows(table) if not inside[layout.number[row.node]]]


def _task_is_sound(case: Case) -> Iterator[Fault]:
    layout = layout_of(case)
    for row in _outside(case, "loads"):
        message = f"node '{row.node}' is outside the domain, where no bar can reach it. Move it inside."
        yield case.fault(message, "loads", row, "node")
    if not layout.free_loads.any():
        message = "every load is zero or acts straight on a support, so no bar is needed. Load a free node."
        yield case.fault(message, "loads")
    if (pairs := count_pairs(layout.position, layout.max_length)) > MOST_PAIRS:
        yield case.fault(
            f"{len(layout.nodes):,} nodes give {pairs:,} candidate bars, and the limit is {MOST_PAIRS:,}. "
            "Use fewer nodes, or leave out the long bars with the parameter max_length."
        )


def _is_sound(case: Case) -> list[Fault]:
    """Each stage rests on those before it."""
    stages = (_domain_is_sound, _nodes_can_be_made, _nodes_are_known, _task_is_sound)
    return next((faults for stage in stages if (faults := list(stage(case)))), [])


def _all_has_effect(case: Case) -> Iterator[Fault]:
    if not case.rows("domain"):
        yield from doubts.no_effect(
            case, "spacing", "since there is no domain for a grid to fill", "Give one, or remove it."
        )
        return
    import shapely

    for row in _outside(case, "supports")[:5]:
        message = f"node '{row.node}' is outside the domain, where no bar can reach it. Move or remove it."
        yield case.fault(message, "supports", row, "node")
    shapes = {
        name: shapely.Polygon([(row.x, row.y) for row in rows]) for name, rows in polygons_of(case).items()
    }
    holes = {row.polygon: row for row in case.rows("domain") if row.hole}
    solid = {name: shape for name, shape in shapes.items() if name not in holes}
    for name, row in holes.items():
        if not any(shape.intersection(shapes[name]).area for shape in solid.values()):
            yield case.fault(
                f"the hole '{name}' lies outside the domain. Move or remove it.", "domain", row, "hole"
            )
    for name in solid:
        if any(other != name and shape.covers(shapes[name]) for other, shape in solid.items()):
            message = f"polygon '{name}' is within another, and adds nothing. If it is a hole, write true."
            yield case.fault(message, "domain", polygons_of(case)[name][0], "hole")


SCHEMA = Schema(
    "The pin-jointed truss of least volume whose bars may join any two nodes, by plastic design.",
    TABLES,
    PARAMETERS,
    case_rules=(_is_sound,),
    warning_rules=(_all_has_effect,),
)

"""A kind that is not Hingeline's, which takes every shared table of loads and supports."""

from hingeline.data import Case, Field, Schema, Table, name_column, no_effect
from hingeline.data.registry import KINDS, Entry
from hingeline.data.schemas import geometry, loading, supports


def _paint_is_used(case):
    if not case.rows("con"):
        yield from no_effect(case, "coats", "since nothing is painted")


SCHEMA = Schema(
    "A painted frame",
    (
        geometry.PLANE_NODES,
        loading.COMBINATIONS,
        supports.table(supports.FRAME, springs=True),
        geometry.FRAME_MEMBERS,
        geometry.FRAME_LOADS,
        loading.SHAPED_MEMBER_LOADS,
        loading.POINT_LOADS,
        Table(
            "con", "the paints", (name_column("paint", "its name"), Field("price", "its price")), ("paint",)
        ),
    ),
    (
        loading.UNIT_WEIGHT,
        Field("drift_limit", "the drift"),
        Field("coats", "the coats", "integer", default=1),
    ),
    warning_rules=(_paint_is_used,),
)


def register(monkeypatch):
    monkeypatch.setitem(KINDS, "painted", Entry(SCHEMA, {}, None))


def rafter(parameters=None, backwards=False, kind="painted", **tables):
    """One member of length 5, from (0, 0) to (4, 3), under `dead` and `snow`."""
    start, end = "BA" if backwards else "AB"
    usual = {
        "nodes": {"node": ["A", "B"], "x": [0, 4], "y": [0, 3]},
        "members": [{"member": "m", "start": start, "end": end, "group": "rafter"}],
        "supports": {"node": ["A", "B"], "fixed": ["pinned", "roller"]},
        "member_loads": {"case": ["dead", "snow"], "member": ["m", "m"], "qy": [-2, -3]},
        "combinations": [{"combination": "ULS", "dead": 1.35, "snow": 1.5}],
    }
    return Case(kind, parameters, {"force": "kN", "length": "m"}, **(usual | tables))

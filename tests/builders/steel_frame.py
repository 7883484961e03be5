"""Small steel frames, and their optimum by trying every design."""

import math
from itertools import product

import numpy as np
import pandas as pd

from hingeline.analysis.steel_frame.collapse import collapses
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.analysis.steel_frame.usage import Usage, tabulated
from hingeline.data import Case
from hingeline.data.structures.steel_frame import steel_groups, weight_of

METRIC, AMERICAN = {"force": "kN", "length": "m"}, {"force": "kip", "length": "in"}
LIMITS = {
    "aisc": {"drift_limit": 1 / 150},
    "second order": {"second_order": True, "drift_limit": 1 / 100},
    "stress": {"code": "stress", "allowable_stress": 200e3, "drift_limit": 1 / 120},
    "drift": {"code": "none", "drift_limit": 1 / 250},
    "collapse": {"code": "none", "collapse_factor": 1.8},
    "drift and collapse": {"code": "none", "collapse_factor": 2.0, "drift_limit": 1 / 90},
}


def table(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


def one_member(
    section, length, foot="pinned", head="roller", upright=False, unbraced=1, parameters=None, **loads
):
    """From node A to node B, in kip and inches, of steel that yields at 50 ksi."""
    return Case(
        "steel-frame",
        {"modulus": 29000, "yield_stress": 50, **(parameters or {})},
        AMERICAN,
        nodes=table("node x y", ("A", 0, 0), ("B", 0, length) if upright else ("B", length, 0)),
        members=table("member start end group", ("AB", "A", "B", "g")),
        supports=table("node fixed", ("A", foot), *([("B", head)] if head else [])),
        groups=table("group sections unbraced", ("g", section, unbraced)),
        **loads,
    )


def column(section, length, load, sideways=0.0, foot="pinned", head="x", **parameters):
    loads = table("case node fx fy", ("P", "B", sideways, -load))
    return one_member(section, length, foot, head, upright=True, parameters=parameters, loads=loads)


def beam(section, length, load, unbraced=1, **parameters):
    loads = table("case member qy", ("w", "AB", -load))
    return one_member(section, length, unbraced=unbraced, parameters=parameters, member_loads=loads)


def crooked_portal(seed, sections=4, **parameters):
    """Members drawn either way, under every shape of load, on supports of every sort, with its own weight."""
    rng = np.random.default_rng(seed)
    xy = np.array([(0, 0), (0, 4), (4, 5), (8, 4), (8, 0)]) + rng.uniform(-0.5, 0.5, (5, 2))
    pairs = [("AB", "left"), ("BC", "roof"), ("CD", "roof"), ("DE", "right")]
    members = [[name, *rng.permutation(list(name)), group, None] for name, group in pairs]
    members[2][4] = rng.choice([None, "start", "end"]) if seed % 3 else None
    far = [("E", "pinned", 0, None, 3e3), ("E", "y rz", 20, 4e3, None), ("E", "fixed", 0, None, None)][
        seed % 3
    ]
    families = {"left": ["HEB", 140, 180, 220, 260, 160, 300], "roof": ["IPE", 220, 270, 330, 400, 300, 450]}
    families["right"] = ["HEB", 120, 160, 200, 280, 240, 320]
    offers = [
        (g, " ".join(f"{kind}{n}" for n in sizes[:sections]), 0.5 + seed % 2 / 2)
        for g, (kind, *sizes) in families.items()
    ]
    q = rng.uniform(0.6, 1.3, 6)
    return Case(
        "steel-frame",
        {"modulus": 210e6, "yield_stress": 275e3, "unit_weight": 77, **parameters},
        METRIC,
        nodes=table("node x y", *zip("ABCDE", *xy.T, strict=True)),
        members=table("member start end group release", *members),
        supports=table("node fixed angle kx krz", ("A", "fixed", 0, None, None), far),
        groups=table("group sections unbraced", *offers),
        loads=table("case node fx fy mz", ("wind", "B", 12 * q[0], 0, 3), ("live", "D", 0, -150 * q[1], 0)),
        member_loads=table(
            "case member qx qy from to qy_end axes",
            ("live", "BC", 0, -9 * q[2], None, None, None, "projected"),
            ("live", "CD", 0, -4 * q[3], 0.5, 2.9, -12, "global"),
            ("wind", "AB", 1, 3 * q[4], 0, 2.5, 0, "local"),
        ),
        point_loads=table("case member position fx fy mz", ("live", "BC", 1.3, 2, -14 * q[5], 4)),
        combinations=table(
            "combination limit self_weight live wind",
            ("gravity", "strength", 1.3, 1.5, 0),
            ("storm", "strength", 1.0, 0.7, 1.5),
            ("between", "strength", 1.15, 1.1, 0.75),
            ("back", None, 1.0, 0.3, -1.0),
            ("daily", "service", 1.0, 1.0, 0.8),
        ),
    )


def by_enumeration(case, obeys=lambda sections: True, cost=None):
    """The least cost of a design that passes under every combination, and its sections."""
    structure, groups, factor = Structure(case), steel_groups(case), case.parameters["collapse_factor"]
    every = [
        dict(zip(groups, names, strict=True)) for names in product(*(g.sections for g in groups.values()))
    ]
    sections = [{group: groups[group].sections[name] for group, name in names.items()} for names in every]
    tables = np.stack([tabulated(design.values()) for design in sections], axis=1)
    prices = [cost(design) if cost else weight_of(case, design) for design in sections]
    elastic = Usage(structure, tables).ratios().max(axis=1, initial=0.0)
    for k in np.argsort(prices, kind="stable"):
        if elastic[k] <= 1 and obeys(sections[k]):
            at_collapse = collapses(structure, tables[:, k]).values() if factor else ()
            if all(collapse.factor >= factor for collapse in at_collapse):
                return prices[k], every[k]
    return math.inf, None

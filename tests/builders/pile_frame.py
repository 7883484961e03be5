"""Frames on piles for tests and benchmarks, in kgf and cm."""

import numpy as np
import pandas as pd

from hingeline.data import Case

UNITS = {"force": "kgf", "length": "cm"}
SOIL = {"subgrade_modulus": 1.0, "pile_length": 2500, "skin_friction": 0.5, "tip_resistance": 90}
COLUMNS = {
    "nodes": "node x y",
    "members": "member start end group release",
    "piles": "node group subgrade_modulus pile_length",
    "supports": "node fixed",
    "loads": "case node fx fy mz",
    "member_loads": "case member qx qy",
}


def make_case(parameters=None, groups=None, **tables):
    """A case from lists of rows, which may stop short of their optional columns."""
    frames = {
        name: pd.DataFrame([dict(zip(COLUMNS[name].split(), row, strict=False)) for row in rows])
        for name, rows in tables.items()
        if rows
    }
    return Case("pile-frame", SOIL | (parameters or {}), UNITS, groups=groups, **frames)


def lone_pile(fx=0.0, fy=0.0, mz=0.0, **parameters):
    return make_case(parameters, nodes=[("A", 0, 0)], piles=[("A",)], loads=[("only", "A", fx, fy, mz)])


def box(group, depth, flange=1.25, web=0.8):
    return {f"{group}.depth": depth, f"{group}.flange_thickness": flange, f"{group}.web_thickness": web}


def pipe(group, diameter, wall=0.6):
    return {f"{group}.diameter": diameter, f"{group}.wall_thickness": wall}


def viaduct(bays, storeys=1, **parameters):
    """A regular frame with a pile under every column, in uneven soil, under gravity and wind either way."""
    levels, lines = range(storeys + 1), range(bays + 1)
    columns = [(f"c{i}-{j}", f"{i}-{j - 1}", f"{i}-{j}", f"column{j}") for j in levels[1:] for i in lines]
    beams = [(f"b{i}-{j}", f"{i - 1}-{j}", f"{i}-{j}", f"beam{j}") for j in levels[1:] for i in lines[1:]]
    winds = {"left": -3000, "right": 4000}
    return make_case(
        parameters,
        nodes=[(f"{i}-{j}", 900 * i, 500 * j) for j in levels for i in lines],
        members=columns + beams,
        piles=[(f"{i}-0", "pile", 0.6 + 0.4 * (i % 3)) for i in lines],
        loads=[(case, f"{i}-{j}", fx) for case, fx in winds.items() for j in levels[1:] for i in lines],
        member_loads=[(case, beam[0], 0, -35) for case in winds for beam in beams],
    )


def gable(**parameters):
    """A pitched bay and a lean-to: members either way round, a release, a pinned foot, and two soils."""
    return make_case(
        parameters,
        nodes=[
            ("A", 0, 0),
            ("B", 0, 500),
            ("C", 700, 750),
            ("D", 1400, 500),
            ("E", 1400, -50),
            ("F", 2000, 350),
            ("G", 2100, 0),
        ],
        members=[
            ("AB", "A", "B", "column"),
            ("CB", "C", "B", "rafter"),
            ("CD", "C", "D", "rafter"),
            ("DE", "D", "E", "column"),
            ("DF", "D", "F", "lean-to", "start"),
            ("GF", "G", "F", "lean-to"),
        ],
        piles=[("A", "soft", 0.5), ("E", "firm", 2.5, 1800)],
        supports=[("G", "x y")],
        loads=[("wind", "B", 9000), ("wind", "D", 0, -5000, 4e5), ("snow", "C", 0, -8000)],
        member_loads=[
            ("snow", "CB", 0, -30),
            ("snow", "CD", 0, -30),
            ("snow", "DF", 0, -45),
            ("wind", "AB", 12, 0),
            ("wind", "CB", 4, -9),
        ],
    )


def shed(seed=0, combinations=True, **parameters):
    """A pitched portal with members drawn either way, under every shape of load, on every sort of support."""
    rng = np.random.default_rng(seed)
    nodes = {"A": (0, 0), "B": (40, 450), "C": (600, 700), "D": (1200, 480), "E": (1250, 0), "F": (1800, 150)}
    groups = {"AB": "post", "BC": "rafter", "CD": "rafter", "DE": "post", "DF": "prop"}
    members = [(name, *rng.permutation(list(name)), group) for name, group in groups.items()]
    case = make_case(
        nodes=[(n, *at) for n, at in nodes.items()],
        members=members,
        piles=[("A",)],
        loads=[("wind", "B", 4000)],
    )
    q = rng.uniform(10, 40, 8).round(1)
    spread = [
        {"case": "dead", "member": "BC", "qy": -q[0]},
        {"case": "dead", "member": "CD", "qy": -q[1], "from": 100, "to": 450},
        {"case": "snow", "member": "BC", "qy": -q[2], "qy_end": -q[3], "axes": "projected"},
        {"case": "snow", "member": "DF", "qy": 0, "qy_end": -2 * q[4], "from": 150},
        {"case": "wind", "member": "CD", "qy": q[5], "qy_end": -q[6], "axes": "local"},
        {"case": "wind", "member": "AB", "qx": q[7], "qx_end": 0, "to": 300},
    ]
    factors = {"dead": [1, 1, 0.7, 1], "snow": [1, 0.5, 0, 0], "wind": [0, 1, -1, 0.8]}
    factors |= {"self_weight": factors["dead"], "limit": ["strength"] * 3 + ["service"]}
    return case.with_parameters(**{"unit_weight": 7.85e-3} | parameters).with_tables(
        supports=pd.DataFrame(
            [
                {"node": "E", "fixed": "pinned", "krz": 4e8},
                {"node": "F", "fixed": "roller", "angle": rng.uniform(15, 60), "kx": 3000},
            ]
        ),
        member_loads=pd.DataFrame(spread),
        point_loads=pd.DataFrame([{"case": "dead", "member": "DF", "position": 250, "fy": -6000, "mz": 2e5}]),
        combinations=pd.DataFrame({"combination": list("abcd"), **factors}) if combinations else None,
    )


def random_frame(seed):
    """One to three crooked bays of one or two storeys, with random soil, releases, loads and limits."""
    rng = np.random.default_rng(seed)
    bays, storeys = rng.integers(1, 4), rng.integers(1, 3)
    xs, ys = np.cumsum(rng.uniform(500, 1400, bays + 1)), np.cumsum([0, *rng.uniform(350, 700, storeys)])
    nodes = [
        (f"{i}-{j}", x + rng.uniform(-60, 60), y + rng.uniform(-80, 80))
        for i, x in enumerate(xs)
        for j, y in enumerate(ys)
    ]
    members = []
    for i in range(bays + 1):
        for j in range(1, storeys + 1):
            members.append((f"c{i}{j}", *rng.permutation([f"{i}-{j - 1}", f"{i}-{j}"]), f"column{i % 2}"))
            if i:
                release = rng.choice([None, None, None, "start", "both"])
                members.append(
                    (f"b{i}{j}", *rng.permutation([f"{i - 1}-{j}", f"{i}-{j}"]), f"beam{j}", release)
                )
    on_rock = int(rng.random() < 0.3)
    cases, scale = ["one", "two"][: rng.integers(1, 3)], 10 ** rng.uniform(-0.6, 0.4)
    return make_case(
        {
            "sway_limit": rng.choice([None, rng.uniform(1, 4)]),
            "pile_head_limit": rng.choice([None, rng.uniform(0.5, 1.5)]),
            "pile_cost": rng.uniform(0.5, 2),
        },
        nodes=nodes,
        members=members,
        piles=[(f"{i}-0", f"pile{i % 2}", rng.uniform(0.3, 4)) for i in range(on_rock, bays + 1)],
        supports=[("0-0", rng.choice(["x y", "x y rz"]))][:on_rock],
        loads=[(c, f"0-{j}", scale * rng.uniform(-2e4, 2e4)) for c in cases for j in range(1, storeys + 1)],
        member_loads=[
            (c, m[0], 0, -scale * rng.uniform(0, 60)) for c in cases for m in members if m[0][0] == "b"
        ],
    )

"""Frames for tests and benchmarks."""

import numpy as np
import pandas as pd

from hingeline.data import Case

COLUMNS = {
    "nodes": "node x y",
    "supports": "node fixed",
    "members": "member start end group release",
    "loads": "case node fx fy mz",
    "member_loads": "case member qx qy",
    "point_loads": "case member position fx fy mz",
    "groups": "group min max cost",
    "catalogue": "section capacity cost",
    "interaction": "group moment axial",
}
FIXED, PIN, ROLLER = "x y rz", "x y", "y"


def table(name, rows):
    """Short rows leave their last cells empty."""
    columns = COLUMNS[name].split()
    return pd.DataFrame([dict(zip(columns, row, strict=False)) for row in rows], columns=columns)


def frame(parameters=None, **tables):
    return Case("frame", parameters, **{name: table(name, rows) for name, rows in tables.items() if rows})


def beam(left, right, length=6.0, angle=0.0, reverse=False, release=None, parameters=None, **tables):
    """One member `m` of group `g`, from A to B."""
    ends = ("B", "A") if reverse else ("A", "B")
    return frame(
        parameters,
        nodes=[("A", 0, 0), ("B", length * np.cos(angle), length * np.sin(angle))],
        supports=[(node, fixed) for node, fixed in (("A", left), ("B", right)) if fixed],
        members=[("m", *ends, "g", release)],
        **tables,
    )


def building(storeys, bays, storeys_per_group=1, distributed=True, **parameters):
    """Gravity, and gravity with wind from either side. Each tier has a beam group and a column group."""
    nodes = [(f"n{i}_{j}", 6.0 * j, 3.5 * i) for i in range(storeys + 1) for j in range(bays + 1)]
    members, loads, member_loads, point_loads = [], [], [], []
    for i in range(1, storeys + 1):
        tier = (i - 1) // storeys_per_group
        members += [(f"c{i}_{j}", f"n{i - 1}_{j}", f"n{i}_{j}", f"column{tier}") for j in range(bays + 1)]
        members += [(f"b{i}_{j}", f"n{i}_{j}", f"n{i}_{j + 1}", f"beam{tier}") for j in range(bays)]
        wind = 20.0 * (1 + i / storeys)
        loads += [("left", f"n{i}_0", wind), ("right", f"n{i}_{bays}", -wind)]
        for name, q in (("gravity", -42.0), ("left", -30.0), ("right", -30.0)):
            if distributed:
                member_loads += [(name, f"b{i}_{j}", 0, q) for j in range(bays)]
            else:
                point_loads += [(name, f"b{i}_{j}", 3.0, 0, 3 * q) for j in range(bays)]
    return frame(
        parameters,
        nodes=nodes,
        supports=[(f"n0_{j}", FIXED) for j in range(bays + 1)],
        members=members,
        loads=loads,
        member_loads=member_loads,
        point_loads=point_loads,
    )


def random_frame(seed, **parameters):
    """A skewed frame with mixed supports, releases, members drawn either way, and loads of every type."""
    rng = np.random.default_rng(seed)
    storeys, bays = rng.integers(1, 4, 2)
    at = {
        f"n{i}_{j}": np.array([6.0 * j, 4.0 * i]) + rng.uniform(-1, 1, 2)
        for i in range(storeys + 1)
        for j in range(bays + 1)
    }
    members = []
    for i in range(1, storeys + 1):
        pairs = [(f"n{i - 1}_{j}", f"n{i}_{j}", "column") for j in range(bays + 1)]
        pairs += [(f"n{i}_{j}", f"n{i}_{j + 1}", "beam") for j in range(bays)]
        for *ends, role in pairs:
            release = rng.choice(["start", "end", "both"]) if role == "beam" and rng.random() < 0.2 else None
            group = f"{role}{rng.integers(2)}"
            members.append((f"m{len(members)}", *rng.permutation(ends), group, release))
    loads, member_loads, point_loads = [], [], []
    for case in ("one", "two", "three")[: rng.integers(1, 4)]:
        loads += [(case, f"n{i}_0", *rng.uniform(-30, 30, 3)) for i in range(1, storeys + 1)]
        for name, start, end, *_ in members:
            if rng.random() < 0.5:
                member_loads.append((case, name, rng.uniform(-3, 3), rng.uniform(-20, 5)))
            if rng.random() < 0.2:
                position = rng.uniform(0.1, 0.9) * np.linalg.norm(at[start] - at[end])
                point_loads.append((case, name, position, *rng.uniform(-40, 40, 3)))
    names = dict.fromkeys(member[3] for member in members)
    return frame(
        {"load_factor": rng.uniform(1, 2), **parameters},
        nodes=[(name, *place) for name, place in at.items()],
        supports=[(f"n0_{j}", rng.choice([FIXED, PIN]) if j else FIXED) for j in range(bays + 1)],
        members=members,
        loads=loads,
        member_loads=member_loads,
        point_loads=point_loads,
        groups=[(name, rng.choice([0, 0, 10]), None, rng.uniform(0.5, 2)) for name in names],
    )


def shaped_frame(seed, **parameters):
    """A random frame with partial trapezoidal loads, turned supports, and axial force in its yielding."""
    rng, case = np.random.default_rng(seed), random_frame(seed, **parameters)
    loads, supports, members = [], case.supports, case.members
    for name in case.loads["case"].unique():
        for member in rng.choice(members["member"], len(members)):
            loads.append(
                {"case": name, "member": member, "axes": rng.choice(["global", "local", "projected"])}
                | {"from": rng.choice([0, 0.5]), "to": rng.choice([None, 1.5])}
                | dict(zip(("qx", "qx_end", "qy", "qy_end"), rng.uniform(-20, 10, 4), strict=True))
            )
    supports["angle"] = rng.uniform(-40, 40, len(supports))
    supports.loc[supports.index[-1], "fixed"] = "y rz"
    sides = [(group, 0.85, axial) for group in members["group"].unique() for axial in (0.3, -0.2)]
    return case.with_tables(member_loads=loads, supports=supports, interaction=table("interaction", sides))


def in_other_units(case, force, length):
    """The same frame, with every force multiplied by `force` and every length by `length`."""
    moment = force * length
    factors = {"x": length, "y": length, "position": length, "fx": force, "fy": force, "mz": moment}
    factors |= {"qx": force / length, "qy": force / length, "min": moment, "max": moment, "capacity": moment}
    tables = case.tables
    for found in tables.values():
        for column in factors.keys() & set(found):
            found[column] = found[column].astype(float) * factors[column]
    return case.with_tables(**tables)


def uneven_building(storeys, bays, seed, **parameters):
    """A building like `three-storey`: every beam has its own load, and every storey its own wind."""
    rng = np.random.default_rng(seed)
    case = building(storeys, bays, **parameters)
    loads, member_loads = case.loads, case.member_loads
    loads["fx"] = np.sign(loads["fx"]) * np.repeat(rng.uniform(15, 35, storeys), 2)
    shares = {member: rng.uniform(0.5, 1.3) for member in member_loads["member"].unique()}
    member_loads["qy"] *= member_loads["member"].map(shares)
    return case.with_tables(loads=loads, member_loads=member_loads)

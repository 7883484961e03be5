"""Trusses for tests and benchmarks."""

import math
from itertools import combinations, product

import numpy as np

from hingeline.data import Case


def truss(nodes, members, supports, loads, tables=None, **parameters):
    """A case from `{node: position}`, `"A-B B-C:group"`, `{node: fixed}` and `[(case, node, force)]`."""
    bars = [(*bar.split(":")[0].split("-"), bar.split(":")[-1]) for bar in members.split()]
    return Case(
        kind="truss",
        parameters={"modulus": 1000.0, **parameters},
        nodes=[{"node": node, **dict(zip("xyz", at, strict=False))} for node, at in nodes.items()],
        members=[{"member": f"{a}-{b}", "start": a, "end": b, "group": group} for a, b, group in bars],
        supports=[{"node": node, "fixed": fixed} for node, fixed in supports.items()],
        loads=[
            {"case": name, "node": node, **dict(zip(("fx", "fy", "fz"), force, strict=False))}
            for name, node, force in loads
        ],
        **(tables or {}),
    )


def bracket(tables=None, **parameters):
    """Statically determinate: 30 hangs from C, so A-C (length 4) pushes 40 and B-C (length 5) pulls 50."""
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 0)}
    return truss(nodes, "A-C B-C", {"A": "x y", "B": "x y"}, [("dead", "C", (0, -30))], tables, **parameters)


def lattice(bays, storeys, load_cases=1, **parameters):
    """A cross-braced cantilever of `bays * (4 * storeys + 1)` bars with an area each, in kN and m.

    Stress and displacement limits both bind. Parameters replace the defaults, and None removes one.
    """
    nodes = {f"{i}.{j}": (i, j) for i in range(bays + 1) for j in range(storeys + 1)}
    bars = []
    for i in range(bays):
        bars += [f"{i}.{j}-{i + 1}.{j}" for j in range(storeys + 1)]
        for j in range(storeys):
            bars += [f"{i + 1}.{j}-{i + 1}.{j + 1}", f"{i}.{j}-{i + 1}.{j + 1}", f"{i}.{j + 1}-{i + 1}.{j}"]
    loads = [("down", f"{i}.0", (0, -1000 / bays)) for i in range(1, bays + 1)]
    if load_cases == 2:
        loads += [("pull", f"{bays}.{j}", (1500 / storeys, 100 / storeys)) for j in range(storeys + 1)]
    stress, modulus = 160e3, 200e6
    defaults = {
        "modulus": modulus,
        "density": 77.0,
        "tension_limit": stress,
        "compression_limit": stress,
        "displacement_limit": 0.9 * stress / modulus * (bays**2 / storeys + 2 * bays),
        "min_area": 1e-4,
    }
    supports = {f"0.{j}": "x y" for j in range(storeys + 1)}
    return truss(nodes, " ".join(bars), supports, loads, **(defaults | parameters))


def lattice_of(bars, **parameters):
    """The lattice, about two and a half times as long as deep, with roughly this many bars."""
    storeys = max(round(math.sqrt(bars / 10)), 1)
    return lattice(max(round(bars / (4 * storeys + 1)), 1), storeys, **parameters)


def random_truss(seed, dimensions=2, free_nodes=4, load_cases=2, tables=None, **parameters):
    """Each new node is tied to one or two more of the earlier ones than it needs, so it is stable."""
    random = np.random.default_rng(seed)
    held = dimensions + 1
    nodes = {f"n{k}": tuple(random.uniform(0, 10, dimensions)) for k in range(held + free_nodes)}
    bars = [
        f"n{other}-n{k}"
        for k in range(held, len(nodes))
        for other in random.permutation(k)[: dimensions + random.integers(1, 3)]
    ]
    loads = [
        (f"case{c}", f"n{k}", tuple(random.normal(0, 10, dimensions)))
        for c in range(load_cases)
        for k in random.permutation(range(held, len(nodes)))[:2]
    ]
    supports = {f"n{k}": " ".join("xyz"[:dimensions]) for k in range(held)}
    return truss(nodes, " ".join(bars), supports, loads, tables, **parameters)


def in_other_units(case, force, length):
    """The same truss with every force times `force` and every length times `length`; weight is a force."""
    stress, area = force / length**2, length**2
    factors = {"density": force / length**3}
    factors |= dict.fromkeys(("x", "y", "z", "limit", "displacement_limit"), length)
    factors |= dict.fromkeys(("fx", "fy", "fz"), force)
    factors |= dict.fromkeys(("min", "max", "area", "min_area", "max_area"), area)
    factors |= dict.fromkeys(("modulus", "tension_limit", "compression_limit", "yield_stress"), stress)
    tables = {
        name: table.assign(**{c: table[c].astype(float) * factors[c] for c in table if c in factors})
        for name, table in case.tables.items()
    }
    parameters = {name: value and value * factors.get(name, 1) for name, value in case.parameters.items()}
    return Case(kind="truss", parameters=parameters, **tables)


def varied_truss(seed, dimensions=2, free_nodes=4, **parameters):
    """A random truss of several materials, with its own weight, an inclined roller and springs."""
    random, case = np.random.default_rng(seed), random_truss(seed, dimensions, free_nodes, **parameters)
    last = len(case.nodes) - 1
    supports = [{"node": node, "fixed": "pinned"} for node in case.supports["node"]]
    supports += [
        {"node": f"n{last}", "fixed": "y", "angle": random.uniform(-80, 80), "kx": random.uniform(0, 90)},
        {"node": f"n{last - 1}", "angle": random.uniform(0, 360), "kx": 70, "ky": random.uniform(9, 400)},
    ]
    columns = {"modulus": 1000, "unit_weight": 0.1}
    groups = [
        {"group": group, **{name: size * random.uniform(0.5, 2) for name, size in columns.items()}}
        for group in case.members["group"][::2]
    ]
    return case.with_parameters(unit_weight=0.08).with_tables(supports=supports, groups=groups)


def vibrating(case, limits, mass=0.5, **parameters):
    """The case with a mass at every node, under `{mode: least frequency}`."""
    return case.with_parameters(**{"mass_density": 0.02, **parameters}).with_tables(
        masses=[{"node": node, "mass": mass} for node in case.nodes["node"]] if mass else None,
        frequency_limits=[{"mode": mode, "min": least} for mode, least in limits.items()],
    )


def ground_structure(width, height, **parameters):
    """A cantilever of unit load and stress, with a bar between each two nodes that see each other."""
    points = list(product(range(width + 1), range(height + 1)))
    pairs = (pair for pair in combinations(points, 2) if math.gcd(*np.subtract(*pair).tolist()) == 1)
    bars = " ".join("{}.{}-{}.{}".format(*a, *b) for a, b in pairs)
    held, load = {f"0.{j}": "x y" for j in range(height + 1)}, [("1", f"{width}.{height // 2}", (0, -1))]
    limits = {"yield_stress": 1, "collapse_factor": 1, **parameters}
    return truss({f"{i}.{j}": (i, j) for i, j in points}, bars, held, load, **limits)

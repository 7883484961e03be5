"""Trusses with catalogues, for tests and benchmarks. The classical ones' data are recalled, not looked up."""

from itertools import product

import numpy as np
from builders.truss import random_truss, truss

from hingeline.analysis.truss.geometry import compatibility, spring_matrix
from hingeline.analysis.truss.loading import weight_loads
from hingeline.analysis.truss.usage import Usage
from hingeline.analysis.truss.vibration import lowest_modes
from hingeline.data import load_case
from hingeline.data.structures.truss import (
    group_weights,
    inertias_of,
    limits_of,
    materials_of,
    sections_of,
    truss_of,
)
from hingeline.search.catalogue import Walk
from hingeline.search.job import Job
from hingeline.search.truss.choice import TrussChoice
from hingeline.search.truss.proving.trees import SectionJudge, catalogue_rows

SIXTY_FOUR = """
    0.111 0.141 0.196 0.25 0.307 0.391 0.442 0.563 0.602 0.766 0.785 0.994 1 1.228 1.266 1.457 1.563
    1.62 1.8 1.99 2.13 2.38 2.62 2.63 2.88 2.93 3.09 3.13 3.38 3.47 3.55 3.63 3.84 3.87 3.88 4.18 4.22
    4.49 4.59 4.8 4.97 5.12 5.74 7.22 7.97 8.53 9.3 10.85 11.5 13.5 13.9 14.2 15.5 16 16.9 18.8 19.9 22
    22.9 24.5 26.5 28 30 33.5"""
THIRTY = """
    0.1 0.347 0.44 0.539 0.954 1.081 1.174 1.333 1.488 1.764 2.142 2.697 2.8 3.131 3.565 3.813 4.805
    5.952 6.572 7.192 8.525 9.3 10.85 13.33 14.29 17.17 19.18 23.68 28.08 33.7"""


def catalogue(areas, factor=1.0):
    areas = map(float, areas.split()) if isinstance(areas, str) else areas
    return [{"section": f"s{area:g}", "area": factor * area} for area in areas]


def ten_bar_by_halves():
    return load_case("ten-bar").with_tables(catalogue=catalogue([0.1, *np.arange(1, 64) / 2]))


def twenty_five_bar():
    forces = {"1": (1, -10, -10), "2": (0, -10, -10), "3": (0.5, 0, 0), "6": (0.6, 0, 0)}
    loads = [{"case": "1", "node": node, "fx": x, "fy": y, "fz": z} for node, (x, y, z) in forces.items()]
    sections = catalogue([*np.arange(1, 27) / 10, 2.8, 3.0, 3.2, 3.4])
    case = load_case("twenty-five-bar").with_tables(loads=loads, groups=None, catalogue=sections)
    return case.with_parameters(tension_limit=40, compression_limit=40)


def fifty_two_bar():
    """In N, mm and kg."""
    nodes = {f"{i}.{j}": (2000 * i, 3000 * j) for i, j in product(range(4), range(5))}
    bars = [f"{i}.{j}-{i}.{j + 1}:post{j}" for j, i in product(range(4), range(4))]
    for j, i in product(range(4), range(3)):
        bars += [f"{i}.{j}-{i + 1}.{j + 1}:brace{j}", f"{i + 1}.{j}-{i}.{j + 1}:brace{j}"]
        bars += [f"{i}.{j + 1}-{i + 1}.{j + 1}:beam{j}"]
    supports, loads = {f"{i}.0": "x y" for i in range(4)}, [("1", f"{i}.4", (1e5, 2e5)) for i in range(4)]
    limits = {"modulus": 207e3, "density": 7.86e-6, "tension_limit": 180, "compression_limit": 180}
    return truss(
        nodes, " ".join(bars), supports, loads, {"catalogue": catalogue(SIXTY_FOUR, 645.16)}, **limits
    )


def seventy_two_bar(areas=SIXTY_FOUR):
    """In kip, in and lb. With no `areas`, they are continuous."""
    corners = ((0, 0), (120, 0), (120, 120), (0, 120))
    nodes = {f"{j}.{i}": (*at, 60 * j) for j in range(5) for i, at in enumerate(corners)}
    bars = []
    for j, i in product(range(4), range(4)):
        k, up = (i + 1) % 4, j + 1
        bars += [f"{j}.{i}-{up}.{i}:post{j}", f"{j}.{i}-{up}.{k}:brace{j}", f"{j}.{k}-{up}.{i}:brace{j}"]
        bars += [f"{up}.{i}-{up}.{k}:beam{j}", *([f"{up}.{i}-{up}.{i + 2}:tie{j}"] if i < 2 else [])]
    loads = [("1", "4.0", (5, 5, -5)), *(("2", f"4.{i}", (0, 0, -5)) for i in range(4))]
    sway = [{"node": f"4.{i}", "direction": axis, "limit": 0.25} for i, axis in product(range(4), "xy")]
    tables = {"displacement_limits": sway, **({} if areas is None else {"catalogue": catalogue(areas)})}
    limits = {"modulus": 1e4, "density": 0.1, "tension_limit": 25, "compression_limit": 25, "min_area": 0.1}
    return truss(nodes, " ".join(bars), {f"0.{i}": "x y z" for i in range(4)}, loads, tables, **limits)


def two_hundred_bar():
    return load_case("two-hundred-bar").with_tables(catalogue=catalogue(THIRTY))


def small_truss(seed):
    """Three or four groups of four or five sections, with a random pick of a truss's features.

    Each limit is set near the response of a random design, so that it is likely to bind.
    """
    random = np.random.default_rng(seed)
    chance = lambda share: random.uniform() < share  # noqa: E731
    dimensions, names = 2 + chance(0.3), [f"g{k}" for k in range(random.integers(3, 5))]
    case = random_truss(seed, dimensions, int(random.integers(2, 4)), int(random.integers(1, 3)))
    members = case.tables["members"].assign(
        group=lambda rows: random.permutation(np.resize(names, len(rows)))
    )
    areas = np.sort(10 ** (random.uniform(-1, 0, 8 - len(names)) * random.choice([1, 3]))).round(4) + 0.001
    areas[1] = areas[1 - chance(0.3)]
    sections = [{"section": f"s{k}", "area": float(area)} for k, area in enumerate(areas)]
    groups = [
        {"group": name, "modulus": random.choice([400, 1000]), "density": random.uniform(1, 3)}
        for name in names
    ]
    case = case.with_tables(members=members, groups=groups if chance(0.5) else None)
    parameters = {"unit_weight": random.uniform(0.2, 3) if chance(0.35) else None}
    if chance(0.3):
        supports = case.tables["supports"].to_dict("records")
        supports[0] |= {"fixed": "x" if dimensions == 2 else "x z", "ky": 10 ** random.uniform(1, 3)}
        supports[0] |= {"angle": 25.0} if dimensions == 2 and chance(0.5) else {}
        case = case.with_tables(supports=supports)
    case = case.with_parameters(**parameters)
    if chance(0.3):
        cases = [
            *dict.fromkeys(case.tables["loads"]["case"]),
            *(["self_weight"] if parameters["unit_weight"] else []),
        ]
        factors = [dict(zip(cases, random.uniform(-0.5, 1.5, 3).tolist(), strict=False)) for _ in range(3)]
        kinds = zip(("strength", "service", None), factors, strict=True)
        case = case.with_tables(
            combinations=[{"combination": f"c{limit}", "limit": limit, **row} for limit, row in kinds]
        )
    return _limited(case, sections, random.choice(areas[1:], len(names)), random)


def _limited(case, sections, areas, random):
    blocks = {block for block in "SBDUF" if random.uniform() < (0.6 if block in "SD" else 0.25)} or {"S", "D"}
    near = lambda: random.uniform(0.7, 1.3)  # noqa: E731
    usage = Usage(case.with_parameters(yield_stress=1.0, mass_density=0.01), areas)
    stress, parameters, tables = abs(usage.stress).max(), {}, {"catalogue": sections}
    if "S" in blocks:
        parameters |= {"tension_limit": stress * near(), "compression_limit": stress * near()}
    if "B" in blocks:
        needed = (abs(usage.stress) * usage.truss.length**2 / usage.areas).max() / 1e4
        if random.uniform() < 0.5:
            parameters["inertia_factor"] = needed * near()
        else:
            tables["catalogue"] = [
                row | {"inertia": needed * row["area"] ** 2 * near() ** 3} for row in sections
            ]
    if "D" in blocks:
        parameters["displacement_limit"] = abs(usage.displacement).max() * near()
    if "U" in blocks:
        parameters |= {
            "yield_stress": 2 * near() / min(usage.collapse_factors.min(), 1e3),
            "collapse_factor": 2,
        }
    if "F" in blocks:
        mode = int(random.choice([1, 1, 2]))
        least = lowest_modes(usage.case, usage.areas, mode).frequency[-1] * random.uniform(0.9, 1.05)
        parameters["mass_density"], tables["frequency_limits"] = 0.01, [{"mode": mode, "min": least}]
    return case.with_parameters(**parameters).with_tables(**tables)


def by_enumeration(case, score=None):
    """The least weight of all designs that the check's analysis passes; infinite if there is none.

    `score(names, usage)` may give another objective, or infinity for a design that breaks a rule.
    """
    sections, limits = sections_of(case), limits_of(case)
    areas, inertias = (
        np.array(list(product(*(listed.values() for listed in table.values()))))
        for table in (sections, inertias_of(case))
    )
    names, weights, best = list(product(*sections.values())), areas @ group_weights(case), np.inf
    order = np.argsort(weights)
    for k in order[_roughly_pass(case, areas)[order]]:
        usage = Usage(case, areas[k], limits, inertias[k])
        if all(usage.peak(block).utilisation <= 1 + 1e-8 for block in sorted(limits.blocks)):
            if score is None:
                return weights[k]
            best = min(best, score(dict(zip(sections, names[k], strict=True)), usage))
    return best


def _roughly_pass(case, areas):
    """All designs' stresses and displacements at once, to save analysing the hopeless ones."""
    truss, limits, stretch = truss_of(case), limits_of(case), compatibility(case).toarray()
    areas, rigidity = areas[:, truss.group_of], materials_of(case).modulus / truss.length
    stiffness = stretch.T @ ((areas * rigidity)[:, :, None] * stretch) + spring_matrix(case).toarray()
    loads = truss.loads.T + (areas @ weight_loads(case).T.toarray())[:, :, None] * truss.own_weight
    moved = np.linalg.solve(stiffness, loads).transpose(0, 2, 1)
    stress = (moved @ stretch.T * rigidity)[:, truss.strength]
    used = [
        stress / limits.tension,
        -stress / limits.compression,
        abs(moved[:, truss.service]) / limits.displacement,
    ]
    return np.max([shares.max(axis=(1, 2), initial=0.0) for shares in used], axis=0) < 1.001


def by_branching(case, model=None):
    """The weight that branching alone finds, with no design to start from, and its bound."""
    job = Job(case, "simultaneous", "highs", given_model=model)
    sized = TrussChoice(job)
    walk = Walk(job, sized.choice)
    rows = catalogue_rows(walk, sized.properties, sized.buckles)
    tree = rows.tree(SectionJudge(walk, rows), np.inf)
    tree.grow(np.inf)
    return walk.value, tree.bound

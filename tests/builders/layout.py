"""Layouts on grids of unit spacing, with unit loads and stresses."""

import itertools

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from hingeline.data import Case


def name(point):
    return "n" + "_".join(map(str, point))


def grid(shape, supports, loads, tables=None, **parameters):
    """`supports` maps points to what is fixed, and `loads` has rows of a load case, a point and a force."""
    axes = list("xyz"[: len(shape)])
    points = list(itertools.product(*(range(cells + 1) for cells in shape)))
    return Case(
        "layout",
        {"tension_limit": 1, "compression_limit": 1, **parameters},
        nodes=pd.DataFrame([(name(point), *point) for point in points], columns=["node", *axes]),
        supports=pd.DataFrame(
            [(name(point), held) for point, held in supports.items()], columns=["node", "fixed"]
        ),
        loads=pd.DataFrame(
            [(case, name(point), *force) for case, point, force in loads],
            columns=["case", "node", *(f"f{axis}" for axis in axes)],
        ),
        **(tables or {}),
    )


def cantilever(across, up, tables=None, **parameters):
    """The left edge is pinned, and the load hangs from the middle of the right edge."""
    wall = {(0, j): "pinned" for j in range(up + 1)}
    return grid((across, up), wall, [("tip", (across, up // 2), (0, -1))], tables, **parameters)


def scattered(seed, dimensions=2, nodes=14, load_cases=2, **parameters):
    """Nodes anywhere in a box, on two or three pins and an inclined roller, in units far from one."""
    random, axes = np.random.default_rng(seed), list("xyz"[:dimensions])
    names = [f"p-{n}" for n in range(nodes)]
    loads = pd.DataFrame(random.normal(0, 1e5, (2 * load_cases, dimensions)), columns=[f"f{x}" for x in axes])
    return Case(
        "layout",
        {"tension_limit": 200, "compression_limit": 80, **parameters},
        nodes=pd.DataFrame(random.uniform(0, 9000, (nodes, dimensions)), columns=axes).assign(node=names),
        supports=pd.DataFrame(
            {
                "node": names[: dimensions + 1],
                "fixed": ["y", *["pinned"] * dimensions],
                "angle": random.uniform(0, 90),
            }
        ),
        loads=loads.assign(
            case=[f"c{n // 2}" for n in loads.index], node=random.choice(names[4:], len(loads))
        ),
    )


def least_volume(case, cap=None, cost=lambda length: length):
    """The optimum over every pair of nodes, by SciPy straight from the tables. None if there is none."""
    given, nodes = case.parameters, case.nodes.set_index("node").dropna(axis=1)
    at, number = nodes.to_numpy(), {node: place for place, node in enumerate(nodes.index)}
    pairs = list(itertools.combinations(range(len(at)), 2))
    length = np.array([np.linalg.norm(at[b] - at[a]) for a, b in pairs])
    pull, hang = np.zeros((2, *at.shape, len(pairs)))
    for bar, (a, b) in enumerate(pairs):
        pull[a, :, bar], pull[b, :, bar] = (at[b] - at[a]) / length[bar], (at[a] - at[b]) / length[bar]
        hang[[a, b], -1, bar] = -(given["unit_weight"] or 0) * length[bar] / 2
    reactions = []
    for row in case.supports.itertuples():
        turn = np.radians(row.angle)
        across = [-np.sin(turn), np.cos(turn), 0][: at.shape[1]]
        for way in np.eye(at.shape[1]) if row.fixed == "pinned" else [across]:
            reactions.append(np.outer(np.arange(len(at)) == number[row.node], way).ravel())
    loads = {state: np.zeros(at.shape) for state in case.loads["case"]}
    for row in case.loads.itertuples():
        loads[row.case][number[row.node]] += [row.fx, row.fy, row.fz][: at.shape[1]]
    states, same = sparse.eye_array(len(loads)), np.ones((len(loads), 1))
    forces = sparse.kron(states, np.column_stack([pull.reshape(at.size, -1), *reactions]))
    picked = sparse.kron(states, sparse.eye_array(len(pairs), len(pairs) + len(reactions)))
    areas = sparse.kron(same, sparse.eye_array(len(pairs)))
    found = linprog(
        np.append(cost(length) + given["joint_cost"], np.zeros(forces.shape[1])),
        A_ub=sparse.block_array(
            [[-given["tension_limit"] * areas, picked], [-given["compression_limit"] * areas, -picked]]
        ),
        b_ub=np.zeros(2 * areas.shape[0]),
        A_eq=sparse.hstack([sparse.kron(same, hang.reshape(at.size, -1)), forces]),
        b_eq=-np.ravel(list(loads.values())),
        bounds=[(0, cap)] * len(pairs) + [(None, None)] * forces.shape[1],
        method="highs-ipm",
    )
    return found.fun

"""The search for warnings at 10,000 and 100,000 members: `python benchmarks/input_warnings.py`.

The fan has long members whose boxes overlap, and the spiral has members of lengths a million times apart.
"""

import time

import numpy as np

from hingeline.data import Case


def _truss(points, ends):
    return Case(
        "truss",
        {"modulus": 1, "tension_limit": 1, "compression_limit": 1},
        nodes={"node": range(len(points)), **dict(zip("xyz", points.T, strict=False))},
        members={
            "member": range(len(ends)),
            "start": ends[:, 0],
            "end": ends[:, 1],
            "group": range(len(ends)),
        },
        supports=[{"node": 0, "fixed": "x y z"}],
        loads=[{"case": 1, "node": 1, "fy": 1}],
    )


def _grid(count, dimensions):
    side = int((count / dimensions) ** (1 / dimensions))
    number = np.arange(side**dimensions).reshape((side,) * dimensions)
    ends = [
        np.stack([np.delete(number, end, axis).ravel() for end in (-1, 0)], 1) for axis in range(dimensions)
    ]
    return np.argwhere(number >= 0).astype(float), np.concatenate(ends)


def _fan(count):
    angle = np.linspace(0, 3, count // 2)
    rim = np.arange(1, len(angle) + 1)
    points = np.vstack([(0, 0), np.column_stack([np.cos(angle), np.sin(angle)])])
    return points, np.vstack([np.column_stack([0 * rim, rim]), np.column_stack([rim[:-1], rim[1:]])])


def _spiral(count):
    step = np.arange(count)
    radius, angle = 1e6 ** (step / count), step / 10
    return radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)]), np.column_stack(
        [step[:-1], step[1:]]
    )


SHAPES = {
    "plane grid": lambda count: _grid(count, 2),
    "space grid": lambda count: _grid(count, 3),
    "fan": _fan,
    "spiral": _spiral,
}


def seconds(shape, count):
    """The processor's time to read the case, and to find its warnings."""
    points, ends = SHAPES[shape](count)
    began = time.process_time()
    case = _truss(points, ends)
    read = time.process_time()
    assert case.warnings == [], case.warnings
    return read - began, time.process_time() - read


def main():
    print("| shape | 10,000 members | 100,000 | ratio | over the time to read |\n|---|---|---|---|---|")
    for shape in SHAPES:
        (_, small), (reading, large) = seconds(shape, 10_000), seconds(shape, 100_000)
        print(
            f"| {shape} | {small:.2f} s | {large:.2f} s | × {large / small:.1f} | × {large / reading:.2f} |"
        )


if __name__ == "__main__":
    main()

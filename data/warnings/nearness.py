"""The points that lie near line segments, found in a k-d tree so that the work grows almost linearly.

SciPy's tree answers for points only, and Shapely's for the plane only.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

import numpy as np

LEAF = 8
"""Points in each of the smallest boxes."""
BATCH = 20_000
"""Pairs of a segment and a box that are tested at once, which bounds the memory."""


class PointTree:
    def __init__(self, points: np.ndarray) -> None:
        self.points, count = points, len(points)
        depth = ((count - 1) // LEAF).bit_length()
        order: np.ndarray = np.arange(LEAF << depth)  # The first points come again, to fill the last boxes.
        self._boxes = []
        for level in range(depth + 1):
            order = order.reshape(1 << level, -1)
            inside = points[order % count]
            low, high = inside.min(axis=1), inside.max(axis=1)
            self._boxes.append((low, high))
            along = inside[np.arange(len(order)), :, (high - low).argmax(axis=1)]
            order = np.take_along_axis(order, along.argsort(axis=1), axis=1)
        self._leaves = order

    def near(
        self, starts: np.ndarray, ends: np.ndarray, reach: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """In batches: segments, points within their `reach`, and the distances. A segment may be a point."""
        spans = ends - starts
        waiting = [(0, np.arange(len(starts)), np.zeros(len(starts), int))]
        while waiting:
            level, segment, box = waiting.pop()
            if len(segment) > BATCH:
                waiting.append((level, segment[BATCH:], box[BATCH:]))
                segment, box = segment[:BATCH], box[:BATCH]
            if level:
                (low, high), margin = self._boxes[level], reach[segment, None]
                meets = _crosses(starts[segment], spans[segment], low[box] - margin, high[box] + margin)
                segment, box = segment[meets], box[meets]
            if level + 1 < len(self._boxes):
                waiting.append((level + 1, segment.repeat(2), (2 * box[:, None] + (0, 1)).ravel()))
                continue
            segment, point = segment.repeat(LEAF), self._leaves[box].ravel()
            real = point < len(self.points)
            segment, point = segment[real], point[real]
            distance = _distance(self.points[point] - starts[segment], spans[segment])
            close = distance <= reach[segment]
            yield segment[close], point[close], distance[close]


def _crosses(start: np.ndarray, span: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Whether some stretch of each segment lies between its box's faces in every direction at once."""
    with np.errstate(over="ignore"):
        step = np.where(span == 0, np.finfo(float).tiny, span)
        first, second = (low - start) / step, (high - start) / step
    enters, leaves = np.minimum(first, second).T, np.maximum(first, second).T
    return reduce(np.maximum, enters).clip(min=0) <= reduce(np.minimum, leaves).clip(max=1)


def _distance(offset: np.ndarray, span: np.ndarray) -> np.ndarray:
    square = (span * span).sum(axis=1)
    share = ((offset * span).sum(axis=1) / np.where(square > 0, square, 1)).clip(0, 1)
    return np.linalg.norm(offset - share[:, None] * span, axis=1)

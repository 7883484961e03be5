"""Piecewise polynomials along members, and their peaks."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

_SAMPLES = np.linspace(0.0, 1.0, 17)
_NEWTON_STEPS = 3


class Stretches:
    """Members cut at given places, in order of member and then of position."""

    def __init__(self, length: ArrayLike, cut_member: ArrayLike = (), cut_at: ArrayLike = ()) -> None:
        self.length: Array = np.asarray(length, float)
        count, cut, at = len(self.length), np.asarray(cut_member, np.intp), np.asarray(cut_at, float)
        inside = (at > 0) & (at < self.length[cut])
        # Complex numbers sort by their real part first, so one search finds a place on a member.
        self._keys: Any = np.unique(np.concatenate([np.arange(count), cut[inside] + 1j * at[inside]]))
        self.member: Indices = self._keys.real.astype(np.intp)
        self.start: Array = self._keys.imag
        self.first: Indices = np.searchsorted(self.member, np.arange(count))
        self.last: Indices = np.searchsorted(self.member, np.arange(count), "right") - 1
        self.end: Array = np.roll(self.start, -1)
        self.end[self.last] = self.length
        self.width: Array = self.end - self.start

    def containing(self, member: ArrayLike, position: ArrayLike) -> Indices:
        """The stretch at each place. At a cut it is the one that follows."""
        keys = np.asarray(member) + 1j * np.maximum(position, 0.0)
        return np.searchsorted(self._keys, keys, "right") - 1


class Peak(NamedTuple):
    value: Array
    position: Array
    """From the member's start."""


class Curve:
    """A quantity along every member: in each stretch, a polynomial in t, which runs from 0 to 1."""

    def __init__(self, stretches: Stretches, coefficients: Array) -> None:
        self.stretches = stretches
        self.coefficients = coefficients
        """By any leading axes, such as the load case; then by stretch; then by rising power."""

    def __add__(self, other: Curve) -> Curve:
        short, long = sorted((self.coefficients, other.coefficients), key=lambda c: c.shape[-1])
        total = np.zeros((*np.broadcast_shapes(short.shape[:-1], long.shape[:-1]), long.shape[-1]))
        total += long
        total[..., : short.shape[-1]] += short
        return Curve(self.stretches, total)

    def __neg__(self) -> Curve:
        return Curve(self.stretches, -self.coefficients)

    def __sub__(self, other: Curve) -> Curve:
        return self + -other

    def __getitem__(self, index: Any) -> Curve:
        return Curve(self.stretches, self.coefficients[index])

    def times(self, by_member: Array) -> Curve:
        return Curve(self.stretches, self.coefficients * by_member[..., self.stretches.member, None])

    def combined(self, factors: Array) -> Curve:
        """Sums of the load cases, which are the last leading axis. `factors` is by sum and load case."""
        return Curve(self.stretches, superposed(factors, self.coefficients))

    def at(self, member: ArrayLike, position: ArrayLike) -> Array:
        """The values at these places, whose two arrays broadcast. At a jump, the value just after it."""
        parts = self.stretches
        found = parts.containing(member, position)
        return _value(
            self.coefficients[..., found, :], np.subtract(position, parts.start[found]) / parts.width[found]
        )

    def slope(self) -> Curve:
        return Curve(self.stretches, _derivative(self.coefficients) / self.stretches.width[:, None])

    def integral(self, jumps: Array | float = 0.0) -> Curve:
        """From each member's start, with a jump at the start of each stretch."""
        parts, count = self.stretches, self.coefficients.shape[-1]
        total = np.zeros((*self.coefficients.shape[:-1], count + 1))
        total[..., 0] = jumps
        total[..., 1:] = self.coefficients * parts.width[:, None] / np.arange(1, count + 1)
        for rank in range(1, int((parts.last - parts.first).max(initial=0)) + 1):
            later = (parts.first + rank)[parts.first + rank <= parts.last]
            total[..., later, 0] += total[..., later - 1, :].sum(axis=-1)
        return Curve(parts, total)

    def at_end(self) -> Array:
        return self.coefficients[..., self.stretches.last, :].sum(axis=-1)

    def candidates(self) -> Peak:
        """The places in each stretch where it can be highest or lowest, on a first axis, and its values."""
        places = _critical(self.coefficients)
        return Peak(_value(self.coefficients, places), self.stretches.start + places * self.stretches.width)

    def highest(self) -> Peak:
        """The greatest value on each member, and where it is."""
        return self._best(*self.candidates())

    def largest(self) -> Peak:
        """The greatest size on each member, whatever its sign."""
        value, position = self.candidates()
        return self._best(np.abs(value), position)

    def range(self) -> tuple[Array, Array]:
        """The least and the greatest value on each member: quicker, when their places are not needed."""
        values, first = _value(self.coefficients, _critical(self.coefficients)), self.stretches.first
        low, high = values.min(axis=0), values.max(axis=0)
        if len(first) == len(self.stretches.member):
            return low, high
        return np.minimum.reduceat(low, first, axis=-1), np.maximum.reduceat(high, first, axis=-1)

    def _best(self, values: Array, positions: Array) -> Peak:
        parts, best = self.stretches, values.argmax(axis=0)[None]
        value, position = (np.take_along_axis(a, best, axis=0)[0] for a in (values, positions))
        if len(parts.first) == len(parts.member):
            return Peak(value, position)
        top = np.maximum.reduceat(value, parts.first, axis=-1)
        reached = np.where(value == top[..., parts.member], position, np.inf)
        return Peak(top, np.minimum.reduceat(reached, parts.first, axis=-1))


def superposed(factors: Array, values: Array) -> Array:
    """Weighted sums over the third axis from the end, which is the load case."""
    *lead, cases, rows, columns = values.shape
    sums = factors @ values.reshape(*lead, cases, rows * columns)
    return sums.reshape(*lead, len(factors), rows, columns)


def _value(coefficients: Array, t: Array) -> Array:
    total = coefficients[..., -1] + np.zeros_like(t)
    for power in range(coefficients.shape[-1] - 2, -1, -1):
        total *= t
        total += coefficients[..., power]
    return total


def _derivative(coefficients: Array) -> Array:
    count = coefficients.shape[-1]
    return coefficients[..., 1:] * np.arange(1, count) if count > 1 else np.zeros_like(coefficients)


def _critical(coefficients: Array) -> Array:
    """Both ends, and the turning points between them."""
    count = coefficients.shape[-1]
    while count > 2 and not coefficients[..., count - 1].any():
        count -= 1
    places = np.zeros((max(2, min(count, 4)), *coefficients.shape[:-1]))
    places[1] = 1.0
    if count > 4:
        places[2:] = _refined(coefficients)
    elif count == 4:
        c, b, a = np.moveaxis(_derivative(coefficients[..., :4]), -1, 0)
        half = -(b + np.copysign(np.sqrt(np.maximum(b * b - 4 * a * c, 0.0)), b)) / 2
        places[2], places[3] = _ratio(half, a), _ratio(c, half)
    elif count == 3:
        places[2] = _ratio(coefficients[..., 1], -2 * coefficients[..., 2])
    return np.clip(places, 0.0, 1.0, out=places)


def _refined(coefficients: Array) -> Array:
    """Above a cubic: the highest and the lowest of some samples, each improved by Newton's method."""
    sampled = coefficients @ (_SAMPLES ** np.arange(coefficients.shape[-1])[:, None])
    first = _SAMPLES[1:-1][np.stack([sampled[..., 1:-1].argmax(axis=-1), sampled[..., 1:-1].argmin(axis=-1)])]
    slope = _derivative(coefficients)
    bend, places = _derivative(slope), first
    for _ in range(_NEWTON_STEPS):
        step = _ratio(_value(slope, places), _value(bend, places))
        places = np.clip(places - step, first - _SAMPLES[1], first + _SAMPLES[1])
    return places


def _ratio(above: Array, below: Array) -> Array:
    """Zero where the quotient is far outside a stretch, or undefined."""
    return np.divide(above, below, out=np.zeros_like(above), where=np.abs(above) < 4 * np.abs(below))

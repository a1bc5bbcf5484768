"""Bounds on a function of Q and r over many cells at once, and arithmetic that keeps them true.

Over each cell the function lies between two bilinear functions, which are held as their values at
the four corners. A bilinear function is least at a corner, so the least lower value is a bound.
"""

from typing import Union

import numpy as np

from qrcore.arrays import Floats, Mask

Operand = Union["Enclosure", Floats, float]

# Corners × sides of the centre: the corner at the centre of a stencil, and that at its edge.
_POINT = np.array([[1, 1], [0, 2]])
_Q_POINT, _R_POINT = _POINT[:, None, :, None], _POINT[None, :, None, :]


class Enclosure:
    """Axes: the corner in Q, the corner in r, the side in Q, the side in r, and the stencil.

    `least` and `most` bound the function over each whole cell. On a wide cell, plain interval
    arithmetic gives closer ones than the corners do.
    """

    __array_ufunc__ = None  # so that an array on the left hands the operation to this class

    def __init__(self, low: Floats, high: Floats, least: Floats, most: Floats) -> None:
        self.low, self.high, self.least, self.most = low, high, least, most

    def bound(self) -> Floats:
        return np.fmax(self.least, _least_corner(self.low))

    def clip(self, floor: float, ceiling: Floats | float) -> "Enclosure":
        """For a function that is known to lie between these."""
        least, most = np.fmax(self.least, floor), np.fmin(self.most, ceiling)
        return _closer(self.low, self.high, least, most)

    def where(self, chosen: Mask, elsewhere: "Enclosure") -> "Enclosure":
        pairs = zip(self._parts(), elsewhere._parts(), strict=True)
        return Enclosure(*(np.where(chosen, *pair) for pair in pairs))

    def __add__(self, other: Operand) -> "Enclosure":
        if isinstance(other, Enclosure):
            return Enclosure(*(a + b for a, b in zip(self._parts(), other._parts(), strict=True)))
        return Enclosure(*(each + other for each in self._parts()))

    __radd__ = __add__

    def __neg__(self) -> "Enclosure":
        return Enclosure(-self.high, -self.low, -self.most, -self.least)

    def __sub__(self, other: Operand) -> "Enclosure":
        return self + -other

    def __rsub__(self, other: Operand) -> "Enclosure":
        return -self + other

    def __mul__(self, other: Operand) -> "Enclosure":
        """A constant factor must be 0 or more."""
        if not isinstance(other, Enclosure):
            return Enclosure(*(each * other for each in self._parts()))
        (a, a_error), (b, b_error) = self._middle(), other._middle()
        error = np.maximum(self.most, -self.least) * b_error + _most_corner(np.abs(b)) * a_error
        # The product of two bilinear functions strays this far from the one through its corners.
        (a_in_q, a_in_r), (b_in_q, b_in_r) = _rises(a), _rises(b)
        error += 0.25 * (a_in_q * b_in_q + a_in_r * b_in_r)
        ends = np.array(
            [[x * y for x in (self.least, self.most)] for y in (other.least, other.most)]
        )
        product = a * b
        return _closer(product - error, product + error, _least_corner(ends), _most_corner(ends))

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> "Enclosure":
        return self * (1 / other)

    def __rtruediv__(self, other: Floats | float) -> "Enclosure":
        """1/x is convex: above its tangent, and below its chord. NaN if x may not be positive."""
        least, most = np.where(self.least > 0, self.least, np.nan), self.most
        middle = 0.5 * (least + most)
        tangent = (2 - self.high / middle) / middle
        chord = (least + most - self.low) / (least * most)
        return _closer(tangent, chord, 1 / np.where(least > 0, most, np.nan), 1 / least) * other

    def _parts(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.low, self.high, self.least, self.most

    def _middle(self) -> tuple[Floats, Floats]:
        return 0.5 * (self.high + self.low), 0.5 * (self.high - self.low)


def _closer(low: Floats, high: Floats, least: Floats, most: Floats) -> Enclosure:
    """Where a function is nearly flat, or bends sharply, its range says more than its corners."""
    least, most = np.fmax(least, _least_corner(low)), np.fmin(most, _most_corner(high))
    flat = ~(high[1, 1] - low[1, 1] <= 2 * (most - least))
    return Enclosure(np.where(flat, least, low), np.where(flat, most, high), least, most)


def _least_corner(values: Floats) -> Floats:
    in_r = np.minimum(values[0], values[1])
    return np.minimum(in_r[0], in_r[1])


def _most_corner(values: Floats) -> Floats:
    in_r = np.maximum(values[0], values[1])
    return np.maximum(in_r[0], in_r[1])


def _rises(values: Floats) -> tuple[Floats, Floats]:
    in_q, in_r = np.abs(values[1] - values[0]), np.abs(values[:, 1] - values[:, 0])
    return np.maximum(in_q[0], in_q[1]), np.maximum(in_r[0], in_r[1])


class Stencil:
    """Three values of Q by three of r, which cut each box into four cells."""

    def __init__(self, Q: Floats, r: Floats) -> None:
        """Each is 3 × boxes. The three values differ, unless all are the same."""
        self.Q, self.r = Q[:, np.newaxis], r[np.newaxis]
        self._ratios = [_ratio_of_sides(Q)[:, np.newaxis], _ratio_of_sides(r)[np.newaxis]]
        self._shape = (3, 3, Q.shape[-1])

    def exact(self, values: Floats) -> Enclosure:
        """Of a bilinear function."""
        corners = self._corners(values)
        return Enclosure(corners, corners, _least_corner(corners), _most_corner(corners))

    def enclosed(self, values: Floats, concave: Floats | None = None) -> Enclosure:
        """Of a function that is monotone in Q and in r, and convex in each but for `concave`."""
        corners = self._corners(values)
        low = corners - self._sag(values if concave is None else values - concave)
        high = corners if concave is None else corners + self._sag(-concave)
        return _closer(low, high, _least_corner(corners), _most_corner(corners))

    def _corners(self, values: Floats) -> Floats:
        return np.broadcast_to(values, self._shape)[_Q_POINT, _R_POINT]

    def _sag(self, values: Floats) -> Floats:
        """How far below each corner the bound runs: a convex function is above its secants."""
        values = np.broadcast_to(values, self._shape)
        (in_q, in_r), centre = self._ratios, values[1]
        # For each side: the secant of the other side, carried on to this side's edge.
        along_q = values[::2] - centre + in_q * (values[::-2] - centre)
        along_r = centre[::2] - centre[1] + in_r[0] * (centre[::-2] - centre[1])
        along_q, along_r = np.maximum(along_q, 0), np.maximum(along_r, 0)
        sag = np.zeros((2, 2, 2, 2, self._shape[-1]))
        sag[0, 1] = along_r
        sag[1, 0] = along_q[:, 1:2]
        sag[1, 1] = along_q[:, ::2] + (1 + in_q) * along_r
        return sag


def _ratio_of_sides(points: Floats) -> Floats:
    """The width of each side over that of the other."""
    widths = np.diff(points, axis=0)
    return np.divide(widths, widths[::-1], out=np.zeros_like(widths), where=widths[::-1] > 0)

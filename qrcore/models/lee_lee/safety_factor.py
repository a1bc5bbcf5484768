"""The global minimum over z of the paper's priced cost, for many components at once.

With Q at its best for each z, by (10) and (11), what is left to minimise is

    V(z) = (a + b·L(z))/Q + e·Q + c·z + k·Φ(z)

and V′ has the sign of ψ = log((c + k·φ)·Q / (b·G)), which is (6) and (8).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, least_of_each
from qrcore.distributions import standard_normal
from qrcore.distributions.approximations import DAS
from qrcore.roots import rising_root

# For z ≥ 0, ψ rises throughout if a/b is at least the first of a pair, and k/c at most the second.
# docs/solver.md has the argument.
ONE_MINIMUM = ((0.0, 5.0), (0.02, 10.0), (0.04, 24.0), (0.07, 1e100))

_CELL = 0.125
_GRID = np.arange(-6, 8 + _CELL, _CELL)
_NEWTON_STEPS = 8
_TINY = 1e-150


class Normal(NamedTuple):
    z: Floats
    G: Floats
    L: Floats

    @classmethod
    def at(cls, z: Floats) -> "Normal":
        G = standard_normal.tail(z)
        return cls(z, G, standard_normal.density(z) - z * G)

    def put(self, rows: Indices, source: "Normal") -> None:
        self.z[rows], self.G[rows], self.L[rows] = source


@dataclass(frozen=True, eq=False)
class PricedCost(Rows):
    a: Floats
    b: Floats
    c: Floats
    e: Floats
    k: Floats
    q_low: Floats
    q_high: Floats
    z_low: Floats
    z_high: Floats

    def order_quantity(self, L: Floats) -> Floats:
        return np.minimum(
            np.maximum(np.sqrt((self.a + self.b * L) / self.e), self.q_low), self.q_high
        )

    def value(self, point: Normal) -> Floats:
        Q = self.order_quantity(point.L)
        return (self.a + self.b * point.L) / Q + self.e * Q + self.c * point.z - self.k * point.G

    def slope(self, t: Floats, G: Floats, L: Floats) -> Floats:
        return self.c + self.k * t - self.b * G / self.order_quantity(L)

    def minimum(self, start: Floats | None, last_step: float) -> Normal:
        """A Newton step shorter than `last_step` is taken on trust; its error is its square."""
        z = self._first_guess() if start is None else start
        z = np.minimum(np.maximum(z, self.z_low), self.z_high)
        point, settled = self._newton(z, last_step, _NEWTON_STEPS)
        sure = settled & self._has_one_minimum() & (self.z_low >= 0) & (self.c >= 0)
        doubtful = np.flatnonzero(~sure & (self.z_low < self.z_high))
        if len(doubtful):
            confirmed = self.take(doubtful)._is_only_minimum(point.z[doubtful])
            doubtful = doubtful[~(confirmed & settled[doubtful])]
        if len(doubtful):
            point.put(doubtful, self.take(doubtful)._lowest_of_all_minima())
        return point

    def _has_one_minimum(self) -> Mask:
        rows = np.flatnonzero(self.k > ONE_MINIMUM[0][1] * self.c)
        a, b, c, k = (each[rows] for each in (self.a, self.b, self.c, self.k))
        one = np.ones(len(self.a), dtype=bool)
        one[rows] = np.any([(a >= low * b) & (k <= high * c) for low, high in ONE_MINIMUM[1:]], 0)
        return one

    def _first_guess(self) -> Floats:
        """Two rounds of G = (c + k·φ)·Q/b, with Das's L and Abramowitz and Stegun's 26.2.22."""
        square, linear, _ = DAS["das"]
        t, L = np.array(0.15), np.array(0.05)
        for _ in range(2):
            G = (self.c + self.k * t) * self.order_quantity(L) / (self.b + _TINY)
            G = np.minimum(np.maximum(G, 1e-30), 0.5)
            u = np.sqrt(-2 * np.log(G))
            z = u - (2.30753 + 0.27061 * u) / (1 + u * (0.99229 + 0.04481 * u))
            L = (square * G + linear) * G
            t = L + z * G
        return z

    def _newton_terms(self, z: Floats, t: Floats, G: Floats, L: Floats) -> tuple[Floats, Floats]:
        """ψ and its slope. A negative c moves across to the other side of the ratio."""
        orders = self.a + self.b * L
        free_Q = np.sqrt(orders / self.e)
        Q = np.minimum(np.maximum(free_Q, self.q_low), self.q_high)
        service, shortage = self.k * t, self.b * G / Q
        rising = np.maximum(self.c, _TINY) + service
        falling = shortage - np.minimum(self.c, -_TINY * _TINY)
        thinning = t / G - (free_Q == Q) * (0.5 * self.b * G / (orders + _TINY))
        return np.log(rising / falling), (
            shortage / falling + _TINY
        ) * thinning - z * service / rising

    def _newton(self, z: Floats, tolerance: float, steps: int) -> tuple[Normal, Mask]:
        t, G = standard_normal.density(z), standard_normal.tail(z)
        L = t - z * G
        with np.errstate(all="ignore"):
            psi, slope = self._newton_terms(z, t, G, L)
            moved = np.fmin(np.fmax(z - psi / np.abs(slope), self.z_low), self.z_high)
        d = moved - z
        settled = np.abs(d) <= tolerance
        going = np.flatnonzero(~settled)
        if steps and len(going) > 0.7 * len(z):
            return self._newton(moved, tolerance, steps - 1)
        # Over so short a step a Taylor series is exact, and far cheaper than G itself.
        td = t * d
        point = Normal(
            moved,
            G - td * (1 - d * (0.5 * z - d * (z * z - 1) / 6)),
            L - d * (G - td * (0.5 - z * d / 6)),
        )
        if steps and len(going):
            further, settled[going] = self.take(going)._newton(moved[going], tolerance, steps - 1)
            point.put(going, further)
        return point, settled

    def _turns(self) -> tuple[Floats, Mask]:
        """A grid of z, and cells × components: where V′ turns from negative to positive."""
        z = _GRID[np.searchsorted(_GRID, self.z_low.min(), side="right") - 1 :, np.newaxis]
        _, G, L = Normal.at(z)
        rises = (self.slope(standard_normal.density(z), G, L) >= 0) & (z > self.z_low) | (
            z >= self.z_high
        )
        turns = ~rises
        turns[:-1] &= rises[1:]
        return z, turns

    def _is_only_minimum(self, z: Floats) -> Mask:
        """From 0, ψ rises for longer than a cell, so a single turn on the grid is the only one."""
        grid, turns = self._turns()
        turn = grid[turns.argmax(axis=0), 0]
        whole_range = (self.z_low == 0) & (self.z_high > _GRID[-1]) & (self.c > 0)
        return whole_range & (turns.sum(axis=0) == 1) & (z >= turn) & (z <= turn + _CELL)

    def _lowest_of_all_minima(self) -> Normal:
        """Compare both ends with every minimum that the grid brackets."""
        count, (z, turns) = len(self.a), self._turns()
        cell, owner = np.nonzero(turns)
        edges = np.append(z, np.inf)
        low = np.maximum(edges[cell], self.z_low[owner])
        high = np.minimum(edges[cell + 1], self.z_high[owner])
        bracketed = self.take(owner)

        def psi(x: Floats, rows: Indices) -> tuple[Floats, Floats]:
            _, G, L = Normal.at(x)
            return bracketed.take(rows)._newton_terms(x, standard_normal.density(x), G, L)

        inner = rising_root(psi, low, high, 0.5 * (low + high), np.full(len(low), 1e-7))
        owner = np.concatenate([np.arange(count), owner, np.arange(count)])
        points = Normal.at(np.concatenate([self.z_low, inner, self.z_high]))
        best = least_of_each(owner, self.take(owner).value(points))
        return Normal(*(each[best] for each in points))

"""Demand in whole numbers: Poisson and negative binomial.

The formulas are exact at whole x, and smooth between.
"""

from abc import abstractmethod

import numpy as np
from scipy.special import betainc, betaln, gammainc, gammaln

from qrcore.arrays import Floats
from qrcore.distributions.base import Distribution, Point


class Counts(Distribution):
    unit = 1

    @abstractmethod
    def _tail_and_next(self, x: Floats) -> tuple[Floats, Floats]:
        """P(X > x) and P(X = x + 1), for x ≥ 0."""

    def at(self, x: Floats) -> Point:
        tail, following = self._tail_and_next(np.maximum(x, 0))
        tail, following = np.where(x < 0, 1, tail), np.where(x < 0, 0, following)
        return self._point(x, tail, following)

    def at_each_count(self, count: int) -> Point:
        """At −1, 0, 1, … by Panjer's recursion, which is far quicker than the special functions."""
        x = np.arange(-1.0, count - 1)[:, np.newaxis]
        surplus = np.maximum(self.sd**2 / self.mean - 1, 1e-12)
        ratios = (self.mean + surplus * x) / ((1 + surplus) * np.maximum(x + 1, 1))
        ratios[0] = np.exp(-self.mean * np.log1p(surplus) / surplus)
        following = np.cumprod(ratios, axis=0)
        # What lies beyond the last count is known only as the rest, which rounding blurs.
        beyond = np.maximum(1 - following.sum(axis=0), 0)
        decay = np.minimum(ratios[-1], 1 - 1e-9)
        beyond = np.where(beyond > 1e-9, beyond, following[-1] * decay / (1 - decay))
        tail = np.minimum(np.cumsum(following[::-1], axis=0)[::-1] + beyond, 1)
        return self._point(x, tail, following)

    def _point(self, x: Floats, tail: Floats, following: Floats) -> Point:
        dispersion = self.sd**2 / self.mean
        edge = dispersion * (x + 1) * following
        loss = (self.mean - x) * tail + edge
        squared = edge + self.mean * tail + (dispersion - 1) * (loss + x * tail)
        return Point(following, tail, loss, 0.5 * (squared + (self.mean - x - 1) * loss))

    def mode(self) -> Floats:
        return np.maximum(np.floor(self.mean - self.sd**2 / self.mean + 1), 0)

    def quantile(self, chance: Floats) -> Floats:
        """By bisection, between the bounds of Cantelli's inequality."""
        odds = np.sqrt(np.maximum(chance, 1e-30) / np.maximum(1 - chance, 1e-30))
        high = np.ceil(np.minimum(self.mean + self.sd * odds, self.ceiling()))
        low = np.maximum(np.floor(self.mean - self.sd / odds) - 1, -1)
        for _ in range(int(np.log2(high.max() + 1)) + 1):
            if not len(rows := np.flatnonzero(high - low > 1)):
                break
            middle = np.ceil((low[rows] + high[rows]) / 2)
            enough = 1 - self.take(rows)._tail_and_next(middle)[0] >= chance[rows]
            high[rows[enough]], low[rows[~enough]] = middle[enough], middle[~enough]
        return high


class Poisson(Counts):
    """Its `sd` must be the square root of its mean."""

    def _tail_and_next(self, x: Floats) -> tuple[Floats, Floats]:
        log_next = (x + 1) * np.log(self.mean) - self.mean - gammaln(x + 2)
        return gammainc(x + 1, self.mean), np.exp(log_next)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        return generator.poisson(self.mean, (count, len(self.mean))).astype(float)


class NegativeBinomial(Counts):
    """Its variance must be above its mean."""

    def _tail_and_next(self, x: Floats) -> tuple[Floats, Floats]:
        surplus = self.sd**2 - self.mean
        size, failure = self.mean**2 / surplus, surplus / self.sd**2
        log_next = (
            -size * np.log1p(surplus / self.mean) + (x + 1) * np.log(failure) - betaln(x + 1, size)
        )
        return betainc(x + 1, size, failure), np.exp(log_next) / (x + 1)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        size, success = self.mean**2 / (self.sd**2 - self.mean), self.mean / self.sd**2
        return generator.negative_binomial(size, success, (count, len(self.mean))).astype(float)

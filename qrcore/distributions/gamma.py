"""Gamma demand: never negative, and as skewed as its mean and SD imply."""

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaln

from qrcore.arrays import Floats
from qrcore.distributions.base import Distribution, Point


class Gamma(Distribution):
    def at(self, x: Floats) -> Point:
        variance = self.sd**2
        scale = variance / self.mean
        shape = self.mean / scale
        t = np.maximum(x / scale, 0)
        shapes, tail = np.broadcast_to(shape, t.shape), np.exp(-t)
        # SciPy's upper function is many times slower near 0, where the tail is not small anyway.
        other = np.abs(shape - 1) > 1e-14
        near, far = other & (t < 4), other & (t >= 4)
        tail[near] = 1 - gammainc(shapes[near], t[near])
        tail[far] = gammaincc(shapes[far], t[far])
        positive = np.maximum(t, 1e-100)
        density = np.exp((shape - 1) * np.log(positive) - t - gammaln(shape)) / scale
        edge = scale**2 * t * density
        excess = self.mean - x
        second = (excess**2 + variance) * tail + edge * (excess + scale)
        return Point(density, tail, excess * tail + edge, 0.5 * second)

    def quantile(self, chance: Floats) -> Floats:
        scale = self.sd**2 / self.mean
        return np.maximum(scale * gammainccinv(self.mean / scale, 1 - chance), 1e-90 * scale)

    def mode(self) -> Floats:
        return np.maximum(self.mean - self.sd**2 / self.mean, 0)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        scale = self.sd**2 / self.mean
        return generator.gamma(self.mean / scale, scale, (count, len(self.mean)))

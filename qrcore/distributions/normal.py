"""Normal demand, and its limit without any spread."""

import numpy as np
from scipy.special import ndtri

from qrcore.arrays import Floats
from qrcore.distributions import standard_normal
from qrcore.distributions.base import Distribution, Point


class Normal(Distribution):
    def at(self, x: Floats) -> Point:
        z = (x - self.mean) / self.sd
        t, G = standard_normal.density(z), standard_normal.tail(z)
        L = t - z * G
        return Point(t / self.sd, G, self.sd * L, 0.5 * self.sd**2 * (G - z * L))

    def quantile(self, chance: Floats) -> Floats:
        return self.mean + self.sd * ndtri(chance)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        return generator.normal(self.mean, self.sd, (count, len(self.mean)))

    def mode(self) -> Floats:
        return self.mean

    def ceiling(self) -> Floats:
        return self.mean + 12 * self.sd


class Certain(Distribution):
    def at(self, x: Floats) -> Point:
        loss = np.maximum(self.mean - x, 0)
        return Point(np.zeros_like(loss), np.sign(loss), loss, 0.5 * loss**2)

    def quantile(self, chance: Floats) -> Floats:
        return self.mean + np.zeros_like(chance)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        return np.tile(self.mean, (count, 1))

    def mode(self) -> Floats:
        return self.mean

    def ceiling(self) -> Floats:
        return self.mean

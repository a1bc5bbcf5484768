"""What every distribution of lead-time demand X offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from qrcore.arrays import Floats, Rows


class Point(NamedTuple):
    """A distribution at x. For whole-numbered demand, read differences and sums for calculus."""

    density: Floats  # minus the slope of the tail
    tail: Floats  # P(X > x)
    loss: Floats  # n(x) = E(X − x)⁺
    second_loss: Floats  # the integral of n from x on


@dataclass(frozen=True, eq=False)
class Distribution(Rows, ABC):
    mean: Floats
    sd: Floats

    # 1 where demand, and so Q and r, come in whole numbers; else 0.
    unit: ClassVar[int] = 0

    @abstractmethod
    def at(self, x: Floats) -> Point:
        """The last axis of x runs over the rows."""

    @abstractmethod
    def quantile(self, chance: Floats) -> Floats:
        """The least x with P(X ≤ x) ≥ chance."""

    @abstractmethod
    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        """Samples × components."""

    @abstractmethod
    def mode(self) -> Floats:
        """Where the density, which has one peak, is highest."""

    def ceiling(self) -> Floats:
        """A level that demand passes with a chance too small for a float to hold beside 1."""
        return self.mean + 12 * self.sd + 40 * self.sd**2 / self.mean

"""A column of distributions whose family may differ from row to row."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.distributions import selection
from qrcore.distributions.base import Distribution, Point


@dataclass(frozen=True, eq=False)
class Mixed(Distribution):
    """Build it with `fitted`."""

    kind: np.ndarray

    @classmethod
    def fitted(cls, kind: np.ndarray, mean: Floats, sd: Floats) -> "Mixed":
        """Each row's family, or its limit, with these two moments."""
        return cls(mean, sd, selection.workable(kind, mean, sd))

    @property
    def discrete(self) -> Mask:
        return (self.kind == selection.POISSON) | (self.kind == selection.NEGATIVE_BINOMIAL)

    def at(self, x: Floats) -> Point:
        families = list(self._families())
        if len(families) == 1:
            return families[0][1].at(x)
        values = np.empty((len(Point._fields), *x.shape))
        for rows, family in families:
            values[..., rows] = family.at(x[..., rows])
        return Point(*values)

    def quantile(self, chance: Floats) -> Floats:
        values = np.empty_like(self.mean)
        for rows, family in self._families():
            values[rows] = family.quantile(chance[rows])
        return values

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        values = np.empty((count, len(self.mean)))
        for rows, family in self._families():
            values[:, rows] = family.draw(generator, count)
        return values

    def mode(self) -> Floats:
        values = np.empty_like(self.mean)
        for rows, family in self._families():
            values[rows] = family.mode()
        return values

    def ceiling(self) -> Floats:
        values = np.empty_like(self.mean)
        for rows, family in self._families():
            values[rows] = family.ceiling()
        return values

    def _families(self) -> Iterator[tuple[Indices | slice, Distribution]]:
        kinds = np.flatnonzero(np.bincount(self.kind)).tolist()
        for kind in kinds:
            rows = slice(None) if len(kinds) == 1 else np.flatnonzero(self.kind == kind)
            yield rows, selection.build(kind, self.mean[rows], self.sd[rows])

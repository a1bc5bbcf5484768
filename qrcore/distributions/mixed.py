"""A column of distributions whose family may differ from row to row."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.distributions import selection
from qrcore.distributions.base import Distribution, Point
from qrcore.distributions.tables import LARGEST_MEAN, Table


@dataclass(frozen=True, eq=False)
class Mixed(Distribution):
    """Build it with `fitted`."""

    kind: np.ndarray
    table: Table | None = None

    @classmethod
    def fitted(cls, kind: np.ndarray, mean: Floats, sd: Floats) -> "Mixed":
        """Each row's family, or its limit, with these two moments."""
        return cls(mean, sd, selection.workable(kind, mean, sd))

    @property
    def discrete(self) -> Mask:
        return (self.kind == selection.POISSON) | (self.kind == selection.NEGATIVE_BINOMIAL)

    def tabulated(self) -> "Mixed":
        """The same, and quicker where it is asked about many times."""
        rows = np.flatnonzero(self.discrete & (self.mean <= LARGEST_MEAN))
        sd = np.where(self.kind == selection.POISSON, 0, self.sd)
        return replace(self, table=Table.of(self.mean, sd, rows)) if len(rows) else self

    def at(self, x: Floats) -> Point:
        if self.table is None:
            return self._computed(x)
        point, lacking = self.table.at(x)
        if len(places := np.flatnonzero(lacking)):
            rows = places % len(self.mean)
            others = Mixed(self.mean[rows], self.sd[rows], self.kind[rows])
            for field, values in zip(point, others._computed(x.ravel()[places]), strict=True):
                field.ravel()[places] = values
        return point

    def _computed(self, x: Floats) -> Point:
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

"""Whole-numbered demand looked up in tables, as a search meets the same points many times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Rows
from qrcore.distributions.base import Point
from qrcore.distributions.discrete import Counts, NegativeBinomial

# A table starts at −1, and has one of these lengths: the first that reaches the row's ceiling.
_LENGTHS = np.array([32, 64, 128, 256])
# With a larger mean, the chance of no demand is too small to start the recursion from.
LARGEST_MEAN = 200


class _Values:
    """Shared by all parts taken of a `Table`, and filled on first use."""

    def __init__(self, demand: Counts, length: Indices) -> None:
        self.demand, self.length = demand, length

    @cached_property
    def flat(self) -> Floats:
        """The fields of `Point` × every row's entries. The rows are in order of length."""
        parts = []
        for length in np.unique(self.length).tolist():
            point = self.demand.take(self.length == length).at_each_count(length)
            parts.append(np.swapaxes(np.array(point), 1, 2).reshape(len(point), -1))
        return np.concatenate(parts, axis=1)


@dataclass(frozen=True, eq=False)
class Table(Rows):
    values: _Values
    zero: Indices  # the place of each row's entry for 0
    last: Floats  # the largest x that has an entry; −inf where the row has none
    ceiling: Floats  # from here on, nothing is left of the tail

    @classmethod
    def of(cls, mean: Floats, sd: Floats, rows: Indices) -> "Table":
        """For these rows. Poisson is taken as the limit of the negative binomial."""
        moments = np.array([mean[rows], np.maximum(sd[rows], np.sqrt(mean[rows]))])
        ceiling = NegativeBinomial(*moments).ceiling()
        length = _LENGTHS[np.searchsorted(_LENGTHS[:-1], ceiling + 2)]
        # Equal rows share a table, and so stay equal.
        distinct, place = np.unique(np.vstack([length, moments]), axis=1, return_inverse=True)
        lengths = distinct[0].astype(np.intp)
        table = cls(
            _Values(NegativeBinomial(distinct[1], distinct[2]), lengths),
            np.zeros(len(mean), dtype=np.intp),
            np.full(len(mean), -np.inf),
            np.full(len(mean), np.inf),
        )
        table.zero[rows] = (np.cumsum(lengths) - lengths + 1)[place.ravel()]
        table.last[rows], table.ceiling[rows] = length - 2, ceiling
        return table

    def at(self, x: Floats) -> tuple[Point, np.ndarray]:
        """The values, and where there is no entry for x, so that they must be computed."""
        whole = np.minimum(np.maximum(x, -1), np.maximum(self.last, -1)).astype(np.intp)
        values = self.values.flat.take(self.zero + whole, axis=1, mode="clip")
        values *= x < self.ceiling
        return Point(*values), (whole != x) & (x < self.ceiling) | (self.last < 0)

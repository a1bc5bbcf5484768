"""The policies met so far for each row: the columns of the restricted master problem."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.models.base import COST, Box, Policy
from qrcore.solver import params


@dataclass(frozen=True, eq=False)
class Pool:
    owner: Indices  # each column's row, in order
    columns: Policy

    @classmethod
    def of(cls, policy: Policy) -> "Pool":
        return cls(np.arange(len(policy.Q)), policy)

    def __len__(self) -> int:
        return len(self.owner)

    def take(self, chosen: Indices | Mask) -> "Pool":
        return Pool(self.owner[chosen], self.columns.take(chosen))

    def within(self, box: Box) -> "Pool":
        return self.take(box.holds(self.columns, self.owner))

    def joined(self, other: "Pool | None") -> "Pool":
        """The columns of both, each once, without those that miss a target."""
        if other is None:
            return self
        owner = np.concatenate([self.owner, other.owner])
        columns = Policy.joined([self.columns, other.columns])
        usable = np.flatnonzero(np.isfinite(columns.measures[COST]))
        kept = usable[distinct(owner[usable], columns.Q[usable], columns.y[usable])]
        return Pool(owner[kept], columns.take(kept))

    def cheapest(self, values: Floats) -> Indices:
        """Each row's column of least value."""
        least = np.minimum.reduceat(values, self._starts)
        tied = np.flatnonzero(values == least[self._place])
        return tied if len(tied) == len(least) else tied[np.searchsorted(tied, self._starts)]

    def best(self, prices: Floats) -> Policy:
        return self.columns.take(self.cheapest(prices @ self.columns.measures))

    def changes_from(self, chosen: Indices) -> Floats:
        """How each column's measures differ from those of the one chosen for its row."""
        return self.columns.measures - self.columns.measures[:, chosen[self._place]]

    def around(
        self, centre: Policy, owner: Indices, reach: float, generator: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Q and y at random, up to `reach` of the way from `centre` to columns of the same row.

        The columns solved the subproblem at other prices, so they point along the cost's valleys.
        """
        first, last = (np.searchsorted(self.owner, owner, side) for side in ("left", "right"))
        Q, y = centre.Q[owner], centre.y[owner]
        towards = generator.integers(first, last, (2, len(owner)))
        share = reach * generator.uniform(*params.SPAN, towards.shape)
        share[1] *= generator.random(len(owner)) ** 2
        moved = Q + (share * (self.columns.Q[towards] - Q)).sum(axis=0)
        y = y + (share * (self.columns.y[towards] - y)).sum(axis=0)
        return np.maximum(moved, params.LEAST_Q * Q), y

    @cached_property
    def _starts(self) -> Indices:
        return np.flatnonzero(np.diff(self.owner, prepend=-1))

    @cached_property
    def _place(self) -> Indices:
        return np.cumsum(np.diff(self.owner, prepend=self.owner[:1]) != 0)


def distinct(owner: Indices, Q: Floats, y: Floats) -> Indices:
    """The first position of each policy, in order of owner. Sorting on one hashed key is quick."""
    odd = np.uint64(0x9E3779B97F4A7C15)
    key = np.zeros(len(owner), dtype=np.uint64)
    for part in (Q, y):
        key = (key ^ (part + 0.0).view(np.uint64)) * odd
        key ^= key >> np.uint64(32)
        key *= odd
    bits = np.uint64(max(int(owner.max(initial=0)).bit_length(), 1))
    key = key >> bits | owner.astype(np.uint64) << np.uint64(64) - bits
    return np.unique(key, return_index=True)[1]

"""All the components that are planned, in groups, seen as one."""

from collections.abc import Iterator, Sequence

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, blocks
from qrcore.models.base import Box, Group, Policy


class Portfolio:
    """Its rows are those of its groups, one group after another."""

    def __init__(self, groups: Sequence[Group], counts_shortages: bool) -> None:
        self.counts_shortages = counts_shortages
        self.groups = [group for group in groups if len(group.mean)]
        self._starts = np.cumsum([0, *(len(group.mean) for group in self.groups)])

    def __len__(self) -> int:
        return int(self._starts[-1])

    def take(self, rows: Indices) -> "Portfolio":
        """`rows` must be in order, and may repeat."""
        cuts = np.searchsorted(rows, self._starts)
        return Portfolio(
            [
                group.take(rows[cuts[number] : cuts[number + 1]] - self._starts[number])
                for number, group in enumerate(self.groups)
            ],
            self.counts_shortages,
        )

    def column(self, name: str) -> Floats:
        parts = [getattr(group, name) for group in self.groups]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)

    def best(self, prices: Floats, box: Box, near: Policy | None = None) -> Policy:
        policy = Policy(
            np.empty(len(self)), np.empty(len(self)), np.empty((len(prices), len(self)))
        )
        for rows, part in self._parts():
            policy.put(rows, part.best(prices, box.take(rows), near and near.take(rows)))
        return policy

    def policy(self, Q: Floats, y: Floats) -> Policy:
        parts = [part.measures(Q[rows], y[rows]) for rows, part in self._parts()]
        return Policy(Q, y, np.hstack(parts))

    def lifted(self, Q: Floats, y: Floats, box: Box) -> Floats:
        return np.concatenate(
            [part.lifted(Q[rows], y[rows], box.take(rows)) for rows, part in self._parts()]
        )

    def follows_target(self) -> Mask:
        return np.concatenate([group.follows_target() for group in self.groups])

    def seconds(self, box: Box) -> float:
        return sum(part.seconds(box.take(rows)) for rows, part in self._parts())

    def same_as(self, row: int) -> Mask:
        number = int(np.searchsorted(self._starts, row, side="right")) - 1
        start, stop = self._starts[number : number + 2]
        same = np.zeros(len(self), dtype=bool)
        same[start:stop] = self.groups[number].same_as(row - start)
        return same

    def _parts(self) -> Iterator[tuple[slice, Group]]:
        for start, group in zip(self._starts.tolist(), self.groups, strict=False):
            for block in blocks(len(group.mean)):
                yield slice(start + block.start, start + block.stop), group.take(block)

"""All the components that are planned, in models, seen as one."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, blocks
from qrcore.models.base import Box, Certificate, Policy, RowModel
from qrcore.solver import params


class Portfolio:
    """Its rows are those of its models, one model after another."""

    def __init__(self, models: Sequence[RowModel]) -> None:
        self.models = [model for model in models if len(model.mean)]
        self._starts = np.cumsum([0, *(len(model.mean) for model in self.models)])

    def __len__(self) -> int:
        return int(self._starts[-1])

    def take(self, rows: Indices) -> "Portfolio":
        """`rows` must be in order, and may repeat."""
        cuts = np.searchsorted(rows, self._starts)
        return Portfolio(
            [
                model.take(rows[cuts[number] : cuts[number + 1]] - self._starts[number])
                for number, model in enumerate(self.models)
            ],
        )

    @cached_property
    def order_step(self) -> Floats:
        return self.column("order_step")

    @property
    def exact(self) -> bool:
        return all(model.exact for model in self.models)

    def column(self, name: str) -> Floats:
        parts = [getattr(model, name) for model in self.models]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)

    def best(self, prices: Floats, box: Box, near: Policy | None = None) -> Policy:
        policy = Policy(
            np.empty(len(self)), np.empty(len(self)), np.empty((len(prices), len(self)))
        )
        for rows, part in self._parts():
            policy.put(rows, part.best(prices, box.take(rows), near and near.take(rows)))
        return policy

    def certified(self, prices: Floats, box: Box, policy: Policy, tolerance: Floats) -> Certificate:
        proof = Certificate(np.empty(len(self)), policy.copy())
        for rows, part in self._parts():
            bound, better = part.certified(
                prices, box.take(rows), policy.take(rows), tolerance[rows]
            )
            proof.bound[rows] = bound
            proof.policy.put(rows, better)
        return proof

    def weight(self, measure: int, kind: str) -> float:
        """The total weight that a limit gives one kind of usage."""
        limits = [model.limits[measure - 1] for model in self.models]
        return sum(float(np.sum(limit.weights.get(kind, 0))) for limit in limits)

    def rough_use(self, prices: Floats, measure: int) -> float:
        """What the rows take of a limit at these prices, by a formula that needs no search."""
        usages = ((part.limits[measure - 1], part.rough_usage(prices)) for _, part in self._parts())
        return sum(float(limit.use(usage).sum()) for limit, usage in usages)

    def policy(self, Q: Floats, y: Floats) -> Policy:
        parts = [part.measures(Q[rows], y[rows]) for rows, part in self._parts()]
        return Policy(Q, y, np.hstack(parts))

    def lifted(self, Q: Floats, y: Floats, box: Box) -> Floats:
        return np.concatenate(
            [part.lifted(Q[rows], y[rows], box.take(rows)) for rows, part in self._parts()]
        )

    def unstocked(self, y: Floats) -> Mask:
        return np.concatenate([part.unstocked(y[rows]) for rows, part in self._parts()])

    def seconds(self, box: Box) -> float:
        return sum(part.seconds(box.take(rows)) for rows, part in self._parts())

    def seconds_to_certify(self, box: Box) -> float:
        searched = (part.seconds(box.take(rows)) for rows, part in self._parts() if not part.exact)
        return params.CERTIFYING * sum(searched)

    def same_as(self, row: int) -> Mask:
        number = int(np.searchsorted(self._starts, row, side="right")) - 1
        start, stop = self._starts[number : number + 2]
        same = np.zeros(len(self), dtype=bool)
        same[start:stop] = self.models[number].same_as(row - start)
        return same

    def _parts(self) -> Iterator[tuple[slice, RowModel]]:
        for start, model in zip(self._starts.tolist(), self.models, strict=False):
            for block in blocks(len(model.mean)):
                yield slice(start + block.start, start + block.stop), model.take(block)

"""The primal heuristic: a knapsack over the rows that are cheapest to move, the others fixed."""

import numpy as np

from qrcore.arrays import Indices
from qrcore.models.base import Box, Policy
from qrcore.solver import knapsack, params
from qrcore.solver.pool import Pool
from qrcore.solver.primal_recovery import Recovered, spread
from qrcore.solver.search import Dual, Search


def improve(search: Search, box: Box, dual: Dual, recovered: Recovered, enough: float) -> None:
    """Solve one core after another, while the incumbent is more than `enough` above the bound."""
    count, base, before = len(search.portfolio), recovered.policy, search.value
    pool = dual.pool
    for solution in dual.mix if pool is None else ():
        pool = Pool.of(solution.policy).joined(pool)
    assert pool is not None
    core = _Core(search, box, dual, pool, recovered.fractional)
    for size, reach in params.core_rounds(count):
        if search.value - dual.bound <= enough or search.is_overdrawn():
            return
        core.solve(base, size, reach)
        if search.incumbent and search.value < before:
            base = search.incumbent.policy
        elif count <= size:
            return


class _Core:
    """Chooses the rows of a core and their options."""

    def __init__(
        self, search: Search, box: Box, dual: Dual, pool: Pool, fractional: Indices
    ) -> None:
        self.search, self.box, self.pool, self.prices = search, box, pool, dual.top.prices
        self.fractional = fractional[np.argsort(-spread(search, dual, fractional), kind="stable")]
        self.bound, self.generator = dual.bound, np.random.default_rng(0)
        self.mean_Q, self.mean_y = (
            np.array(dual.shares) @ [getattr(each.policy, name) for each in dual.mix]
            for name in ("Q", "y")
        )

    def solve(self, base: Policy, size: int, reach: float) -> None:
        """Each row of the core may take a policy of the pool, or one near its own in `base`."""
        search, count = self.search, len(self.fractional)
        # Of many fractional rows, the knapsack needs the largest, and some of every size below.
        ranks = np.geomspace(1, max(count, 1), size // 2).astype(np.intp) - 1
        chosen = self.fractional[ranks[ranks < count]]
        pool = Pool.of(base).joined(self.pool)
        rows = np.union1d(self._most_eager(pool, base, params.CORE_SHORTLIST * size), chosen)
        pool = pool.take(np.isin(pool.owner, rows))
        pool = pool.joined(self._neighbours(pool, base, rows, reach))
        core = pool.take(np.isin(pool.owner, np.append(self._most_eager(pool, base, size), chosen)))
        knapsack.offer_best(search, self.prices, base, core, search.value, params.BEAM)

    def _most_eager(self, pool: Pool, base: Policy, count: int) -> Indices:
        """The rows with the least reduced cost, for the worth of what their move frees or takes."""
        change = pool.columns.measures - base.measures[:, pool.owner]
        worth = (self.prices - self.search.goal.weights) @ np.abs(change)
        ratio = np.divide(
            self.prices @ change, worth, out=np.full(len(pool), np.inf), where=worth > 0
        )
        least = pool.cheapest(ratio)
        return pool.owner[least[np.argsort(ratio[least], kind="stable")[:count]]]

    def _neighbours(self, pool: Pool, base: Policy, rows: Indices, reach: float) -> Pool:
        """Policies a step or two from `base` or from the mix's mean, and some further off.

        Those go up to `reach` of the way to others in the pool.
        """
        steps = np.array(params.NEIGHBOUR_STEPS)
        mixed = np.intersect1d(rows, self.fractional)
        near = np.append(rows, mixed)
        on_q, on_y = (each.reshape(-1, 1) for each in np.meshgrid(steps, steps))
        Q = (
            np.append(base.Q[rows], self.mean_Q[mixed])
            + on_q * self.search.portfolio.order_step[near]
        )
        y = np.append(base.y[rows], self.mean_y[mixed]) + on_y * self.box.whole[near]
        near = np.tile(near, len(on_q))
        far = np.repeat(rows, params.NEIGHBOURS // max(len(rows), params.FEW_ROWS))
        wide = self.search.value - self.bound > params.WIDE_GAP * abs(self.bound)
        if wide and self.search.at_root:
            # The row that jumps furthest is probably best somewhere on the way.
            far = np.append(far, np.repeat(self.fractional[:1], params.ON_THE_WAY))
        far_Q, far_y = pool.around(base, far, reach, self.generator)
        return self.search.measure(
            np.append(near, far), np.append(Q, far_Q), np.append(y, far_y), self.box
        )

"""The restricted master problem: the cheapest mix of a pool's columns within the limits.

It is a linear programme with a constraint for each row and each limit. Dantzig and Wolfe's
decomposition leaves only the limits, for a revised simplex method whose basis is that small.
"""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.solver import params
from qrcore.solver.pool import Pool
from qrcore.solver.search import Goal, Search


class Master(NamedTuple):
    prices: Floats
    value: float  # no prices in the trust region give a higher Lagrangian bound
    mix: list[Indices]  # choices of a column for each row
    shares: Floats
    held_back: Mask  # the multipliers that the trust region stopped; if any, the mix does not fit
    met: Indices  # every column that was the best at some prices on the way


def solve_master(
    search: Search,
    goal: Goal,
    pool: Pool,
    centre: Floats,
    low: Floats,
    high: Floats,
    tolerance: float,
) -> Master:
    """The multipliers from `low` to `high` that maximise the pool's Lagrangian bound."""
    width = high - low
    base = pool.cheapest(goal.prices(centre) @ pool.columns.measures)
    totals = pool.columns.measures[:, base].sum(axis=1)
    # Everything is measured from the centre, in money, with the region's sides scaled to 1.
    changes = pool.changes_from(base)
    reduced_cost = goal.prices(centre) @ changes
    use, excess = changes[goal.limited] * width[:, np.newaxis], goal.excess(totals) * width
    down, up = (centre - low) / width, (high - centre) / width
    could_win = reduced_cost < down @ np.maximum(use, 0) - up @ np.minimum(use, 0)
    contested = np.zeros(len(base), dtype=bool)
    contested[pool.owner[could_win]] = True
    could_win[base[contested]] = True
    live = np.flatnonzero(could_win)
    part, table = pool.take(live), np.vstack([reduced_cost[live], use[:, live]])

    simplex, choices = _Simplex(excess, down, up), [base[contested]]
    best, best_move, met = 0.0, np.zeros(len(centre)), np.zeros(len(pool), dtype=bool)
    for _ in range(params.MOST_CUTS):
        move, value = simplex.solve()
        if not len(live) or value - best <= max(tolerance, params.MASTER_SHARE * best):
            break
        chosen = part.cheapest(table[0] + move @ table[1:])
        cut = table[:, chosen].sum(axis=1)
        cut[1:] += excess
        if (bound := cut[0] + move @ cut[1:]) > best:
            best, best_move = bound, move
        simplex.add(cut[0], cut[1:])
        choices.append(live[chosen])
        met[choices[-1]] = True
    else:
        move, value = simplex.solve()
    search.spend(len(choices) * (params.CUT + params.CUT_COLUMN * len(live)))

    shares, over, under = simplex.solution()
    mix = []
    for number in np.flatnonzero(shares):
        mix.append(base.copy())
        mix[-1][contested] = choices[number]
    held_back = (over > 0) | (under > 0) & (low > 0)
    move = best_move if len(live) and best > 0 else move
    return Master(
        goal.prices(np.clip(centre + move * width, low, high)),
        _lagrangian(goal, centre, totals) + value,
        mix,
        shares[shares > 0] / shares.sum(),
        held_back,
        np.flatnonzero(met),
    )


def _lagrangian(goal: Goal, multipliers: Floats, totals: Floats) -> float:
    return float(goal.weights @ totals + multipliers @ goal.excess(totals))


class _Simplex:
    """Minimises the cost of a convex mix of cuts, where excess costs `up` and slack costs `down`.

    Its columns are the excesses, the slacks and then the cuts. Adding a cut keeps the basis.
    """

    def __init__(self, excess: Floats, down: Floats, up: Floats) -> None:
        self.limits = limits = len(excess)
        self.count = 2 * limits
        self.matrix = np.zeros((limits + 1, self.count + params.MOST_CUTS + 1))
        self.cost = np.zeros(self.matrix.shape[1])
        self.matrix[:limits, : self.count] = np.hstack([-np.eye(limits), np.eye(limits)])
        self.cost[: self.count] = np.append(up, down)
        self.basis = np.append(np.arange(limits) + limits * (excess <= 0), self.count)
        self.add(0.0, excess)
        self.inverse = np.linalg.inv(self.matrix[:, self.basis])

    def add(self, cost: float, excess: Floats) -> None:
        self.cost[self.count] = cost
        self.matrix[:-1, self.count], self.matrix[-1, self.count] = excess, 1
        self.count += 1

    def solve(self) -> tuple[Floats, float]:
        """The move in the multipliers, and the least cost."""
        matrix, cost = self.matrix[:, : self.count], self.cost[: self.count]
        for _ in range(params.MOST_PIVOTS):
            duals = cost[self.basis] @ self.inverse
            reduced = cost - duals @ matrix + params.PIVOT * (np.abs(duals) @ np.abs(matrix))
            reduced[self.basis] = 0
            entering = reduced.argmin()
            if reduced[entering] >= 0 or not self._pivot(entering):
                break
        return -duals[:-1], float(duals[-1])

    def solution(self) -> tuple[Floats, Floats, Floats]:
        """The shares of the cuts, and the mix's excess and slack."""
        values = np.zeros(self.count)
        values[self.basis] = np.maximum(self.inverse[:, -1], 0)
        over, under, shares = np.split(values, [self.limits, 2 * self.limits])
        return shares, over, under

    def _pivot(self, entering: np.intp) -> bool:
        column = self.matrix[:, entering]
        direction = self.inverse @ column
        blocks = np.flatnonzero(direction > params.PIVOT * (np.abs(self.inverse) @ np.abs(column)))
        if not len(blocks):
            return False
        basis = self.basis.copy()
        basis[blocks[(self.inverse[blocks, -1] / direction[blocks]).argmin()]] = entering
        try:
            self.basis, self.inverse = basis, np.linalg.inv(self.matrix[:, basis])
        except np.linalg.LinAlgError:
            return False
        return True

"""What a search is after, the best plan that it has met, and the work that it has done."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Indices
from qrcore.models.base import Box, Policy
from qrcore.solver.family_coupling import Ties
from qrcore.solver.portfolio import Portfolio


@dataclass(frozen=True, eq=False)
class Goal:
    """Minimise the weighted measures, each at most its limit, which may be infinite."""

    weights: Floats
    limits: Floats

    @cached_property
    def limited(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.limits))

    def excess(self, totals: Floats) -> Floats:
        """How far each limit is passed. A plan that fits exactly is not refused for rounding."""
        limits = self.limits[self.limited]
        return totals[self.limited] - limits - 1e-13 * np.abs(limits)

    def bound(self, prices: Floats, totals: Floats) -> float:
        """The Lagrangian bound, where `totals` are those of the best policy at these prices."""
        return float(
            self.weights @ totals + (prices - self.weights)[self.limited] @ self.excess(totals)
        )


class Solution(NamedTuple):
    prices: Floats
    policy: Policy
    totals: Floats


class Search:
    def __init__(self, portfolio: Portfolio, ties: Ties, goal: Goal, stage: str) -> None:
        self.portfolio, self.ties, self.goal, self.stage = portfolio, ties, goal, stage
        self.best: Solution | None = None
        self.value = np.inf
        self.seconds = 0.0

    def solve_subproblem(
        self, prices: Floats, box: Box, near: Solution | None, same: Solution | None = None
    ) -> Solution:
        """The best policy at these prices.

        If they lie between those of `near` and `same`, rows on which the two agree are settled.
        """
        progress.report(self.stage)
        if near is None or same is None:
            self.seconds += self.portfolio.seconds(box)
            return self.offer(prices, self.portfolio.best(prices, box, near and near.policy))
        rows = np.flatnonzero((near.policy.Q != same.policy.Q) | (near.policy.y != same.policy.y))
        part, policy = self.portfolio.take(rows), near.policy.copy()
        self.seconds += part.seconds(box.take(rows))
        policy.put(rows, part.best(prices, box.take(rows), policy.take(rows)))
        return self.offer(prices, policy)

    def offer(self, prices: Floats, policy: Policy) -> Solution:
        """Keep this policy if it is allowed and the best so far."""
        solution = Solution(prices, policy, policy.measures.sum(axis=1))
        value = self.goal.weights @ solution.totals
        if value < self.value and self.fits(solution) and not self.ties.breach(policy.y).any():
            self.best, self.value = solution, float(value)
        return solution

    def fits(self, solution: Solution) -> bool:
        return bool((self.goal.excess(solution.totals) <= 0).all())

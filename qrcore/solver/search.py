"""The state of one search: its goal, its incumbent and its work counter, and what it passes on."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Indices
from qrcore.models.base import COST, Box, Policy
from qrcore.solver import params
from qrcore.solver.family_coupling import Ties
from qrcore.solver.pool import Pool, distinct
from qrcore.solver.portfolio import Portfolio


class Solution(NamedTuple):
    """A policy for every row, and the prices at which it solves the Lagrangian subproblem."""

    prices: Floats
    policy: Policy
    totals: Floats  # of each measure

    @classmethod
    def of(cls, prices: Floats, policy: Policy) -> "Solution":
        return cls(prices, policy, policy.measures.sum(axis=1))


@dataclass(frozen=True, eq=False)
class Goal:
    """Minimise the weighted measures, each at most its limit, which may be infinite."""

    weights: Floats
    limits: Floats
    # The objective of an ordinary policy, where that at multipliers of 0 may be next to nothing.
    ordinary: float = 0.0

    @cached_property
    def limited(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.limits))

    def excess(self, totals: Floats) -> Floats:
        """How far each limit is passed. A plan that fits exactly is not refused for rounding."""
        limits = self.limits[self.limited]
        return totals[self.limited] - limits - params.ROUNDING * np.abs(limits)

    def fits(self, solution: Solution) -> bool:
        return bool((self.excess(solution.totals) <= 0).all())

    def multipliers(self, prices: Floats) -> Floats:
        """The Lagrange multiplier of each limit."""
        return (prices - self.weights)[self.limited]

    def prices(self, multipliers: Floats) -> Floats:
        prices = self.weights.copy()
        prices[self.limited] += multipliers
        return prices

    def lagrangian(self, solution: Solution) -> float:
        """A lower bound on the objective, if the solution is the best at its prices."""
        charged = self.multipliers(solution.prices) @ self.excess(solution.totals)
        return float(self.weights @ solution.totals + charged)

    def size(self, solution: Solution) -> float:
        """The magnitude of the objective, against which gaps are measured."""
        if self.weights[COST] == 1:
            return abs(float(solution.totals[COST]))
        return float(self.weights @ np.abs(solution.policy.measures).sum(axis=1))

    def natural_multipliers(self, solution: Solution) -> Floats:
        """Those at which each limit would weigh about as much as the objective."""
        use = np.maximum(np.abs(solution.totals), np.abs(self.limits))[self.limited]
        return max(self.size(solution), self.ordinary, params.TINY) / np.maximum(use, params.TINY)


class Start(NamedTuple):
    """A warm start for a search for prices."""

    prices: Floats
    near: Policy | None = None
    # `near` is the best at these prices in a box that holds the one to be searched.
    nested: bool = False
    pool: Pool | None = None
    slope: float | None = None  # d(use)/d(log price), where there is one limit
    reach: float = params.FIRST_REACH  # how far off the prices may be, as a share of each
    shown: bool = False  # the prices are results themselves, so they must settle as well


@dataclass(frozen=True, eq=False)
class Dual:
    """The Lagrangian dual of a box, and a convex mix of solutions that meets the limits.

    There is no mix where the box holds nothing that fits, or nothing better than the incumbent.
    """

    bound: float  # as far as `best` can tell; see `lagrangian.certify` for a proved one
    top: Solution  # where the bound was reached
    mix: tuple[Solution, ...] = ()
    shares: tuple[float, ...] = ()
    pool: Pool | None = None

    @property
    def prices(self) -> Floats:
        """The shadow prices. Between close neighbours, interpolating is more exact than either."""
        each = np.array([solution.prices for solution in self.mix or [self.top]])
        if not self.mix or not np.allclose(each, self.top.prices, params.CLOSE_PRICES, 0):
            return self.top.prices
        return each[0] + np.array(self.shares) @ (each - each[0])

    @property
    def start(self) -> Start:
        """For a box within this one."""
        return Start(self.top.prices, self.top.policy, True, self.pool)


class Search:
    """Every evaluation of policies goes through here, to be counted and weighed as a plan."""

    def __init__(
        self, portfolio: Portfolio, ties: Ties, goal: Goal, stage: str, ration: float
    ) -> None:
        self.portfolio, self.ties, self.goal, self.stage = portfolio, ties, goal, stage
        self.incumbent: Solution | None = None
        self.value = np.inf  # the incumbent's objective
        self.work, self.ration = 0.0, ration  # in the models' nominal seconds
        self.at_root = True  # the first box has not yet given its plan

    def has_spent(self, share: float = 1.0) -> bool:
        return self.work >= share * self.ration

    def is_overdrawn(self) -> bool:
        """Whether even a step that is under way must stop."""
        grace = params.GRACE if self.at_root or not self.incumbent else 0.0
        return self.work >= params.OVERDRAFT * self.ration + grace

    def spend(self, work: float) -> None:
        self.work += work
        progress.report(self.stage)

    def solve_subproblem(self, prices: Floats, box: Box, near: Policy | None) -> Solution:
        """One pass: each row's best policy at these prices."""
        self.spend(self.portfolio.seconds(box))
        return self.offer(prices, self.portfolio.best(prices, box, near))

    def resume(self, start: Start, box: Box) -> Solution:
        """The first pass from a warm start, which leaves out the rows that cannot have changed."""
        if start.near is None or not start.nested:
            return self.solve_subproblem(start.prices, box, start.near)
        rows = np.flatnonzero(~box.holds(start.near))
        return self.offer(start.prices, self.reprice(start.prices, box, start.near, rows))

    def reprice(self, prices: Floats, box: Box, policy: Policy, rows: Indices) -> Policy:
        """The policy with these rows at their best."""
        if len(rows):
            part, box, policy = self.portfolio.take(rows), box.take(rows), policy.copy()
            self.spend(part.seconds(box))
            policy.put(rows, part.best(prices, box, policy.take(rows)))
        return policy

    def measure(self, owner: Indices, Q: Floats, y: Floats, box: Box) -> Pool:
        """Candidate policies as columns, moved into the box."""
        Q, y = box.take(owner).nearest(Q, y, self.portfolio.order_step[owner])
        kept = distinct(owner, Q, y)
        owner, Q, y = owner[kept], Q[kept], y[kept]
        return Pool(owner, self.lifted(self.portfolio.take(owner), Q, y, box.take(owner)))

    def lifted(self, part: Portfolio, Q: Floats, y: Floats, box: Box) -> Policy:
        """The policy, with y raised as far as each row's own target needs."""
        raised = part.lifted(Q, y, box)
        self.spend(part.seconds(box) * (params.LIFTING if (raised > y).any() else params.MEASURING))
        return part.policy(Q, raised)

    def offer(self, prices: Floats, policy: Policy) -> Solution:
        """Make this policy the incumbent if it is feasible and better."""
        solution = Solution.of(prices, policy)
        value = self.goal.weights @ solution.totals
        if value < self.value and self.goal.fits(solution) and not self.ties.breach(policy.y).any():
            self.incumbent, self.value = solution, float(value)
        return solution

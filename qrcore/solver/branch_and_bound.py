"""Branch and bound over boxes of policies: the cheapest plan, and a bound that proves it."""

import heapq
import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import Box, Policy
from qrcore.solver import branching, enumeration
from qrcore.solver.diving import dive, plunge
from qrcore.solver.family_rounding import round_families
from qrcore.solver.incumbent import Search, Solution
from qrcore.solver.lagrangian import first_hint, solve_dual
from qrcore.solver.primal_recovery import Recovered, recover
from qrcore.solver.secant import Dual, Hint, size

SMALL_TABLE = 50
# Work, in the models' nominal seconds: allowed after the first plan on a small table and on a
# large one; spent on a small table's last digits; and charged for each box.
_SMALL_ALLOWANCE, _LARGE_ALLOWANCE, _MOMENT, _VISIT = 3.0, 1.0, 0.3, 1e-3
# Gaps, as shares of the cost: at which to stop, and past which the first plan needs mending.
_AIM, _FAR = 5e-5, 0.01
_FAMILY_ROUNDS = 4


class Found(NamedTuple):
    best: Solution | None
    bound: float


def minimise(search: Search, box: Box, rough: bool, known: Policy | None) -> Found:
    """`rough` stops at the first plan. `known` is a policy to fall back on, if it fits."""
    return _Tree(search, rough).run(box, known)


def _price_tolerance(count: int, stepwise: bool) -> float:
    """The share of the cost within which prices are settled. Each digit costs a pass."""
    if count > 50_000:
        return 1e-5
    return 2e-6 if stepwise else 1e-13


class _Tree:
    def __init__(self, search: Search, rough: bool) -> None:
        self.search, self.rough = search, rough
        self.step = search.portfolio.column("order_step")
        count, stepwise = len(self.step), bool(self.step.any())
        self.exacting = count <= SMALL_TABLE and not stepwise and not rough
        self.tolerance = 1e-4 if rough else _price_tolerance(count, stepwise)
        self.size = 0.0
        self.root: Dual | None = None

    @property
    def enough(self) -> float:
        """The gap at which to stop. On a small table, the last digits are worth a moment's work."""
        exact = self.exacting and self.search.seconds < _MOMENT
        return self.size * max(1e-11 if exact else _AIM, self.tolerance)

    def run(self, box: Box, known: Policy | None) -> Found:
        search, order = self.search, itertools.count()
        queue = [
            (-np.inf, next(order), box, first_hint(search, branching.narrowed(search, box) or box))
        ]
        if known is not None:
            search.offer(search.goal.weights, known)
        closed, deadline = np.inf, np.inf
        while queue and queue[0][0] < search.value - self.enough and search.seconds <= deadline:
            bound, _, box, hint = heapq.heappop(queue)
            found, parts, hint = self._visit(box, hint)
            bound = max(bound, found)
            for part in parts:
                heapq.heappush(queue, (bound, next(order), part, hint))
            if not parts:
                closed = min(closed, bound)
            if np.isinf(deadline):
                allowance = _SMALL_ALLOWANCE if len(self.step) <= SMALL_TABLE else _LARGE_ALLOWANCE
                deadline = 0.0 if self.rough else 2 * search.seconds + allowance
        best = search.best
        if best and self.root and self.root.mix and (self.step.all() or best.policy is known):
            # Among whole plans cost falls in steps, so only the relaxed problem has a slope.
            best = best._replace(prices=self.root.prices)
        return Found(best, min(closed, search.value, *(entry[0] for entry in queue[:1])))

    def _visit(self, given: Box, hint: Hint, prove: bool = True) -> tuple[float, list[Box], Hint]:
        """Bound a box and look for plans in it. Returns the parts that are still worth a look."""
        search, ties, box = self.search, self.search.ties, branching.narrowed(self.search, given)
        search.seconds += _VISIT
        if box is None:
            return np.inf, [], hint
        dual = solve_dual(search, box, hint, self.tolerance)
        at_root = self.root is None
        if at_root:
            self.root, self.size = dual, size(search.goal, dual.top)
        hint = Hint(dual.top.prices, dual.top)
        if not dual.mix or not (at_root or self._is_open(dual.bound)):
            return dual.bound, [], hint
        recovered = recover(search, box, dual, self.enough)
        if not self._is_open(dual.bound):
            return dual.bound, [], hint

        breach = (ties.breach(recovered.policy.y) + ties.whole) * ties.loose(box)
        if breach.any():
            bound, y = self._pin_parents(box, dual, recovered)
            if not self._is_open(bound):
                return bound, [], hint
            parent = int(np.bincount(ties.parent, breach).argmax())
            return bound, branching.split_parent(box, parent, y[parent]), hint

        bound = dual.bound
        if not box.whole.all():
            dive(search, box, dual, recovered, self.tolerance, self.enough)
        else:
            enumeration.try_neighbours(search, box, dual, recovered)
            if prove and not self.rough and self._is_open(bound):
                bound = enumeration.prove(search, box, dual)
        if at_root and search.value - bound > _FAR * self.size:
            plunge(search, box, dual, recovered, self.tolerance, self.enough)
        if not self._is_open(bound) or not len(recovered.fractional):
            return bound, [], hint
        return bound, branching.split_fractional(search, box, dual, recovered.fractional), hint

    def _is_open(self, bound: float) -> bool:
        return bound < self.search.value - self.enough

    def _pin_parents(self, box: Box, dual: Dual, recovered: Recovered) -> tuple[float, Floats]:
        """Look for a plan with every parent's r fixed. Returns a bound, and those r."""
        search, ties = self.search, self.search.ties
        bound, y = dual.bound, recovered.policy.y
        # Rounding moves the prices, and the prices move the best rounding.
        for _ in range(_FAMILY_ROUNDS if ties.whole.any() else 1):
            if ties.whole.any():
                rounded_bound, y = round_families(search, box, dual)
                bound = max(bound, rounded_bound)
                y[recovered.fractional] = recovered.policy.y[recovered.fractional]
            if not self._is_open(bound):
                break
            pinned = branching.pinned(box, replace(recovered.policy, y=y), ties.parent)
            _, parts, hint = self._visit(pinned, Hint(dual.top.prices, dual.top), prove=False)
            for part in parts if dual is self.root else ():
                self._visit(part, hint, prove=False)
            prices = hint.prices
            if not self._is_open(bound) or np.allclose(prices, dual.top.prices, rtol=1e-3, atol=0):
                break
            solution = search.solve_subproblem(prices, box, dual.top)
            dual = Dual(search.goal.bound(prices, solution.totals), solution)
        return bound, y

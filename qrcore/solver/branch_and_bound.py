"""Best-first branch and bound over boxes of policies, with Lagrangian bounds."""

import heapq
import itertools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import Box, Policy
from qrcore.solver import branching, core_problem, params
from qrcore.solver.enumeration import enumerate_plans
from qrcore.solver.family_rounding import round_families
from qrcore.solver.lagrangian import Proof, certify, solve_dual
from qrcore.solver.pool import Pool
from qrcore.solver.primal_recovery import Recovered, recover
from qrcore.solver.sampling import cold_start
from qrcore.solver.search import Dual, Search, Solution, Start


@dataclass(frozen=True)
class Effort:
    branches: bool = True  # or else it stops at the root's plan
    proves: bool = True  # or else the bound is −inf


PROVED, UNPROVED, ROUGH = Effort(), Effort(proves=False), Effort(False, False)


class Found(NamedTuple):
    best: Solution | None
    bound: float  # proved
    start: Start  # for a search of the same box under other limits


class _Node(NamedTuple):
    bound: float  # as far as `best` can tell; this orders the search
    proved: float
    box: Box
    start: Start


def minimise(
    search: Search,
    box: Box,
    effort: Effort,
    start: Start | None = None,
    known: Policy | None = None,
) -> Found:
    """The best plan in the box. `known` is a policy to fall back on, if it fits."""
    start = start or cold_start(search, branching.narrowed(search, box) or box, known)
    if known is not None:
        search.offer(search.goal.weights, known)
        start = start._replace(pool=Pool.of(known).joined(start.pool))
    start = start._replace(shown=effort.proves and len(search.portfolio) > params.SMALL_TABLE)
    tree = _Tree(search, effort)
    bound = tree.explore(_Node(-np.inf, -np.inf, box, start))
    best, root = search.incumbent, tree.root
    if best and root and root.mix and (search.portfolio.order_step.all() or best.policy is known):
        # Among whole plans cost falls in steps, so only the relaxed problem has a slope.
        best = best._replace(prices=root.prices)
    return Found(best, bound, root.start if root else start)


class _Tree:
    def __init__(self, search: Search, effort: Effort) -> None:
        self.search, self.effort = search, effort
        portfolio = search.portfolio
        count, smooth = len(portfolio), not portfolio.order_step.any()
        self.exacting = count <= params.SMALL_TABLE and smooth and portfolio.exact
        self.finest = params.price_tolerance(count, smooth, portfolio.exact, effort.branches)
        self.size, self.turn = 0.0, itertools.count()
        self.gap_too_wide = np.inf  # for enumeration, when it last failed
        self.root: Dual | None = None

    @property
    def tolerance(self) -> float:
        """On prices. The last digits are given up once a moment has been spent on them."""
        late = not self.search.at_root and self.search.work > params.MOMENT
        return max(self.finest, params.LATE_TOLERANCE * late)

    @property
    def enough(self) -> float:
        """The gap at which to stop."""
        aim = params.EXACT_AIM if self.seeks_last_digits else params.AIM
        return self.size * max(aim, self.tolerance)

    @property
    def seeks_last_digits(self) -> bool:
        return self.exacting and self.search.work < params.MOMENT

    def explore(self, root: _Node) -> float:
        """Returns the proved bound."""
        search, order = self.search, itertools.count()
        queue, closed = [(root.bound, next(order), root)], np.inf
        while queue and self._is_open(queue[0][0]):
            node, parts = self._visit(heapq.heappop(queue)[-1])
            search.at_root = False
            for part in parts:
                heapq.heappush(queue, (node.bound, next(order), node._replace(box=part)))
            if not parts:
                closed = min(closed, node.proved)
            enough = search.has_spent() or not self.effort.branches
            if search.is_overdrawn() or (enough and search.incumbent):
                break
        return min(closed, search.value, *(node.proved for *_, node in queue))

    def _visit(self, node: _Node, heuristic: bool = False) -> tuple[_Node, list[Box]]:
        """Bound a box and look for plans in it. Returns the parts that are still worth a look.

        A `heuristic` visit is only after plans.
        """
        search, box = self.search, branching.narrowed(self.search, node.box)
        search.spend(params.VISIT)
        if box is None:
            return node._replace(bound=np.inf, proved=np.inf), []
        dual = solve_dual(search, box, node.start, self.tolerance)
        proof = Proof(dual, -np.inf, np.array(-np.inf))
        if self.effort.proves and not heuristic:
            proof = certify(search, box, dual, self.tolerance)
            dual = proof.dual
        if at_root := self.root is None:
            self.root, self.size = dual, search.goal.size(dual.top)
        node = _Node(max(node.bound, dual.bound), max(node.proved, proof.bound), box, dual.start)
        if not dual.mix or not (at_root or self._is_open(node.bound)):
            return node, []
        recovered = recover(search, box, dual, self.enough)
        if not self._is_open(node.bound):
            return node, []

        ties = search.ties
        breach = (ties.breach(recovered.policy.y) + ties.whole) * ties.loose(box)
        if breach.any():
            rounding, y = 0.0, recovered.policy.y
            if ties.whole.any() or not search.incumbent or not next(self.turn) % params.PIN_EVERY:
                rounding, y = self._pin_parents(box, dual, recovered)
            node = _raised(node, dual.bound + rounding, proof.bound + rounding)
            if not self._is_open(node.bound):
                return node, []
            parent = int(np.bincount(ties.parent, breach).argmax())
            return node, branching.split_parent(box, parent, y[parent])

        if not self.seeks_last_digits:  # for which branching is quicker
            core_problem.improve(search, box, dual, recovered, self.enough)
        if box.whole.all() and self.effort.branches and not heuristic:
            node = self._enumerate(node, proof)
        if not self._is_open(node.bound) or not len(recovered.fractional):
            return node, []
        return node, branching.split_fractional(search, box, dual, recovered.fractional)

    def _enumerate(self, node: _Node, proof: Proof) -> _Node:
        search, dual, proves = self.search, proof.dual, self.effort.proves
        gap, work = search.value - node.bound, search.work
        hopeless = gap > params.RETRY_GAP * self.gap_too_wide or search.has_spent()
        if hopeless or not self._is_open(node.bound):
            return node
        if not proves:
            proof = Proof(dual, dual.bound, dual.top.prices @ dual.top.policy.measures)
        bound = enumerate_plans(search, node.box, proof, proves)
        if self._is_open(bound) and search.work > work:
            self.gap_too_wide = gap
        return _raised(node, bound, bound if proves else -np.inf)

    def _is_open(self, bound: float) -> bool:
        return bound < self.search.value - self.enough

    def _pin_parents(self, box: Box, dual: Dual, recovered: Recovered) -> tuple[float, Floats]:
        """Look for a plan with every parent's r fixed.

        Returns those r, after what rounding the families adds to the bound at the dual's prices.
        """
        search, ties = self.search, self.search.ties
        y, bound, at_root = recovered.policy.y, dual.bound, dual is self.root
        top, rounding = dual.top, 0.0
        # Rounding moves the prices, and the prices move the best rounding.
        for _ in range(params.FAMILY_ROUNDS if ties.whole.any() else 1):
            if ties.whole.any():
                loss, y = round_families(search, box, top)
                if top is dual.top or search.portfolio.exact:
                    rounding = max(rounding, search.goal.lagrangian(top) + loss - bound)
                y[recovered.fractional] = recovered.policy.y[recovered.fractional]
            if not self._is_open(bound + rounding):
                break
            pinned = branching.pinned(box, replace(recovered.policy, y=y), ties.parent)
            start = Start(top.prices, top.policy, True, dual.pool)
            node, parts = self._visit(_Node(-np.inf, -np.inf, pinned, start), heuristic=True)
            for part in parts if at_root else ():
                self._visit(node._replace(box=part), heuristic=True)
            settled = np.allclose(node.start.prices, top.prices, params.SETTLED_PRICES, 0)
            if settled or not self._is_open(bound + rounding) or search.has_spent():
                break
            top = search.solve_subproblem(node.start.prices, box, top.policy)
        return rounding, y


def _raised(node: _Node, bound: float, proved: float) -> _Node:
    return node._replace(bound=max(node.bound, bound), proved=max(node.proved, proved))

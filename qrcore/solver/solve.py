"""Method optimal: chooses the costing, runs the search and makes a plan of what it finds."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.errors import TOO_EXTREME, InfeasibleError, QRError
from qrcore.inputs.problem import LONG_RUN, Problem
from qrcore.models.base import COST, Policy
from qrcore.models.constraints import BUDGET, FILL_RATE, SPACE
from qrcore.models.evaluation import evaluate_policy
from qrcore.plan import Plan
from qrcore.solver import costing, params, verification, warm_start
from qrcore.solver.branch_and_bound import PROVED, ROUGH, minimise
from qrcore.solver.formulation import Formulation, formulate
from qrcore.solver.least_use import Least, budget_too_small, least_budget, least_use
from qrcore.solver.remarks import implied_shortage_cost, with_remarks
from qrcore.solver.search import Goal, Search, Solution, Start


def solve_optimal(problem: Problem) -> Plan:
    """The cheapest plan within every limit, with a lower bound."""
    return Solver(problem).solve(problem.settings.budget)


class Solver:
    """Solves one problem at any number of budgets, each from where the last ones ended."""

    def __init__(self, problem: Problem) -> None:
        self.problem, inventory = problem, problem.inventory
        self.main, self.unaided = _Costed(problem, costing.for_its_limits(problem)), None
        # Lee and Lee's model stands wherever it reaches the overall fill rate unaided.
        recosted = problem.settings.overall_fill_rate and self.main.problem is not problem
        if recosted and inventory.terms.shortage_cost[inventory.active].all():
            without = replace(problem, settings=replace(problem.settings, overall_fill_rate=None))
            self.unaided = _Costed(without, costing.for_its_limits(without))

    def solve(self, budget: float | None) -> Plan:
        inventory = self.problem.inventory
        if not inventory.active.any():
            nothing = np.zeros(len(inventory)), np.zeros(len(inventory))
            plan = evaluate_policy(with_budget(self.problem, budget), *nothing)
            return replace(plan, status="optimal", lower_bound=0.0, least_budget=0.0)
        if self.unaided is not None:
            with suppress(InfeasibleError):
                plan = self.unaided.solve(budget)
                if verification.reaches_overall_fill_rate(self.problem, plan):
                    least = self.main.least_shown(plan)
                    return replace(plan, extra_shortage_cost=0.0, least_budget=least)
        return self.main.solve(budget)


class Rough(NamedTuple):
    order_quantity: Floats
    reorder_point: Floats
    prices: dict[str, float]  # by the name of the limit
    fits: bool  # or else it is the leanest policy, as the budget or the space is too small


def rough_policy(problem: Problem, start: Rough | None = None) -> Rough:
    """A good policy, quickly and without proof. `start` is an earlier one for the same rows."""
    problem, count = costing.for_its_limits(problem), len(problem.inventory)
    if not problem.inventory.active.any():
        return Rough(np.zeros(count), np.zeros(count), {}, True)
    stated = formulate(problem.inventory, problem.settings)
    rough = _rough(stated, start)
    if (
        negative := costing.negative_stock(stated, rough.order_quantity, rough.reorder_point)
    ).any():
        return rough_policy(costing.with_true_stock(problem, negative), start)
    return rough


def as_planned(problem: Problem, plan: Plan) -> Problem:
    """The problem under the costing that this plan was made with."""
    if plan._model is None:
        return problem
    return replace(problem, inventory=replace(problem.inventory, model=plan._model))


def status_for(gap: float, cost: float) -> str:
    return "optimal" if gap <= params.PROVED * abs(cost) else "feasible"


def _rough(stated: Formulation, start: Rough | None) -> Rough:
    search, budgeted = _new_search(stated, stated.room), stated.limits[0].amount is not None
    warm = warm_start.from_earlier(stated, *start[:3]) if start and start.prices else None
    if (warm or not budgeted) and (best := minimise(search, stated.box, ROUGH, warm).best):
        return Rough(*stated.policy(best.policy), _by_name(stated, best), True)
    # The leanest policy tells soonest whether anything fits, and is a good start if so.
    scarce = SPACE if not budgeted and stated.measure(SPACE) else BUDGET
    unlimited = stated.with_amount(BUDGET, None).with_amount(SPACE, None)
    leanest = least_use(unlimited, scarce, ROUGH, needs_policy=True).policy
    assert leanest is not None
    excess = search.goal.excess(leanest.measures.sum(axis=1))
    if (excess[:1] <= 0).all():
        known = leanest if (excess <= 0).all() else None
        if best := minimise(_new_search(stated, stated.room), stated.box, ROUGH, None, known).best:
            return Rough(*stated.policy(best.policy), _by_name(stated, best), True)
    return Rough(*stated.policy(leanest), {}, False)


class _Costed:
    """The `given` problem with a model chosen for each row, and what its budget does not change."""

    def __init__(self, given: Problem, problem: Problem) -> None:
        self.given, self.problem = given, problem
        self.solved: list[tuple[float, Start]] = []

    @cached_property
    def stated(self) -> Formulation:
        return formulate(self.problem.inventory, self.problem.settings)

    @cached_property
    def least(self) -> Least:
        return least_budget(self.stated)

    @cached_property
    def when_lean(self) -> "_Costed | None":
        """The costing that holds near the least budget, if this one counts negative stock there."""
        stated, box = self.stated, self.stated.box
        if not costing.may_count_negative_stock(stated.inventory):
            return None
        leanest = self.least.policy or Policy(box.q_low, box.y_low, np.empty(0))
        return self._recosted(costing.negative_stock(stated, *stated.policy(leanest)))

    def least_shown(self, plan: Plan) -> float:
        if self.when_lean:
            return self.when_lean.least_shown(plan)
        return max(min(self.least.amount, plan.budget_used), 0.0)

    def solve(self, budget: float | None) -> Plan:
        try:
            plan = self._as_costed(budget)
        except InfeasibleError:
            if self.when_lean is None:
                raise
            return self.when_lean.solve(budget)
        if other := self._recosted(self._negative(plan)):
            return other.solve(budget)
        return replace(plan, least_budget=self.least_shown(plan))

    def _negative(self, plan: Plan) -> Mask:
        return costing.negative_stock(self.stated, plan.order_quantity, plan.reorder_point)

    def _recosted(self, negative: Mask) -> "_Costed | None":
        if not negative.any():
            return None
        rows = negative | (self.problem.inventory.model == LONG_RUN)
        return _Costed(self.given, costing.with_true_stock(self.given, rows))

    def _as_costed(self, budget: float | None) -> Plan:
        problem = with_budget(self.problem, budget)
        stated = self.stated.with_amount(BUDGET, budget)
        if budget is not None and not self.least.admits(budget):
            if np.isinf(self.least.bound):
                self.least = least_budget(stated, self.least)
            if self.least.rules_out(budget):
                raise budget_too_small(problem, self.least)
        plan, best, bound = self._verified(problem, stated)
        gap, price = max(plan.cost_without_purchases - bound, 0), _by_name(stated, best)
        plan = replace(
            plan,
            status=status_for(gap, plan.cost_without_purchases),
            lower_bound=plan.total_cost - gap,
            shadow_price=price[BUDGET],
            space_shadow_price=price.get(SPACE, 0.0),
            extra_shortage_cost=price.get(FILL_RATE),
            implied_shortage_cost=implied_shortage_cost(stated, best),
            _model=None if self.problem is self.given else problem.inventory.model,
        )
        return with_remarks(plan)

    def _verified(self, problem: Problem, stated: Formulation) -> tuple[Plan, Solution, float]:
        """The plan, checked against every limit and target; the search's view of it; the bound.

        The search works in z and the plan in r. Where σ is tiny beside μ their last digits differ,
        so a plan that passes a limit is sought again a little further inside it.
        """
        room, bounds, budget, least = stated.room, [], problem.settings.budget, self.least
        start = None
        if self.solved and budget is not None:
            start = warm_start.at_other_budget(self.solved, budget - least.amount)
        for _ in range(params.ATTEMPTS):
            search = _new_search(stated, room)
            best, bound, start = minimise(search, stated.box, PROVED, start, least.policy)
            if best is None:
                raise budget_too_small(problem, least)
            bounds.append(bound)
            plan = evaluate_policy(problem, *stated.policy(best.policy))
            if not verification.keeps_its_promises(problem, plan):
                break
            over = verification.overshoot(stated.limits, plan)
            if not over.any() or self._negative(plan).any():  # it is then recosted
                self.solved = [*self.solved[-1:], (plan.budget_used - least.amount, start)]
                return plan, best, bounds[0]
            room = room - params.STEP_INSIDE * over
        raise QRError(TOO_EXTREME)


def with_budget(problem: Problem, budget: float | None) -> Problem:
    return replace(problem, settings=replace(problem.settings, budget=budget))


def _new_search(stated: Formulation, room: Floats) -> Search:
    portfolio, goal = stated.portfolio, Goal(np.eye(len(room))[COST], room)
    ration = params.ration(len(portfolio), portfolio.seconds(stated.box))
    return Search(portfolio, stated.ties, goal, "Finding the cheapest plan", ration)


def _by_name(stated: Formulation, best: Solution) -> dict[str, float]:
    prices = best.prices[COST + 1 :].tolist()
    return {limit.name: price for limit, price in zip(stated.limits, prices, strict=True)}

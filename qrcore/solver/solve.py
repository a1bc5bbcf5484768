"""Method optimal: chooses the costing, runs the search and makes a plan of what it finds."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import TOO_EXTREME, InfeasibleError, Message, QRError
from qrcore.inputs.problem import LONG_RUN, Problem
from qrcore.models.base import COST, Policy
from qrcore.models.constraints import BUDGET, FILL_RATE, SPACE
from qrcore.models.evaluation import evaluate_policy
from qrcore.plan import Plan
from qrcore.solver import params, verification
from qrcore.solver.branch_and_bound import PROVED, ROUGH, minimise
from qrcore.solver.formulation import Formulation, formulate
from qrcore.solver.least_use import Least, budget_too_small, least_budget, least_use
from qrcore.solver.remarks import implied_shortage_cost, with_remarks
from qrcore.solver.search import Goal, Search, Solution, Start


def solve_optimal(problem: Problem) -> Plan:
    """The cheapest plan within every limit, with a lower bound."""
    return Solver(problem).solve(problem.settings.budget)


class Solver:
    """Solves one problem at any number of budgets, each from where the last one ended."""

    def __init__(self, problem: Problem) -> None:
        self.problem, settings = problem, problem.settings
        self.main, self.unaided = _Costing(_for_every_limit(problem)), None
        inventory = problem.inventory
        # Lee and Lee's model stands wherever it reaches the overall fill rate unaided.
        if (
            self.main.problem is not problem
            and inventory.terms.shortage_cost[inventory.active].all()
        ):
            without = replace(problem, settings=replace(settings, overall_fill_rate=None))
            self.unaided = _Costing(without)

    def solve(self, budget: float | None) -> Plan:
        inventory = self.problem.inventory
        if not inventory.active.any():
            nothing = np.zeros(len(inventory)), np.zeros(len(inventory))
            plan = evaluate_policy(_with_budget(self.problem, budget), *nothing)
            return replace(plan, status="optimal", lower_bound=0.0, least_budget=0.0)
        if self.unaided is not None:
            with suppress(InfeasibleError):
                plan = self.unaided.solve(budget)
                if verification.reaches_overall_fill_rate(self.problem, plan):
                    least = _shown(self.main.least, plan)
                    return replace(plan, extra_shortage_cost=0.0, least_budget=least)
        return replace(self.main.solve(budget), _all_long_run=self.main.problem is not self.problem)


class Rough(NamedTuple):
    order_quantity: Floats
    reorder_point: Floats
    prices: dict[str, float]  # by the name of the limit
    fits: bool  # or else it is the leanest policy, as the budget or the space is too small


def rough_policy(problem: Problem, start: Rough | None = None) -> Rough:
    """A good policy, quickly and without proof. `start` is one for the same rows, a little earlier."""
    problem, count = _for_every_limit(problem), len(problem.inventory)
    if not problem.inventory.active.any():
        return Rough(np.zeros(count), np.zeros(count), {}, True)
    stated = formulate(problem.inventory, problem.settings)
    warm = _warm_start(stated, start) if start and start.prices else None
    best = minimise(_new_search(stated, stated.room), stated.box, ROUGH, warm).best
    if best is not None:
        return Rough(*stated.policy(best.policy), _by_name(stated, best), True)
    scarce = SPACE if problem.settings.budget is None and stated.measure(SPACE) else BUDGET
    unlimited = stated.with_amount(BUDGET, None).with_amount(SPACE, None)
    leanest = least_use(unlimited, scarce, ROUGH, needs_policy=True).policy
    assert leanest is not None
    fits = _new_search(stated, stated.room).goal.fits(Solution.of(stated.room, leanest))
    return Rough(*stated.policy(leanest), {}, fits)


def as_planned(problem: Problem, plan: Plan) -> Problem:
    """The problem under the costing that this plan was made with."""
    return _for_every_limit(problem) if plan._all_long_run else problem


def status_for(gap: float, cost: float) -> str:
    return "optimal" if gap <= params.PROVED * abs(cost) else "feasible"


def _for_every_limit(problem: Problem) -> Problem:
    """A fill rate is a long-run figure, so under one for all, every row is planned on its own."""
    inventory = problem.inventory
    if (
        problem.settings.overall_fill_rate is None
        or (inventory.model[inventory.active] == LONG_RUN).all()
    ):
        return problem
    text = (
        "To reach the Overall fill rate, every component is costed on its true stock and "
        "shortages, and correlations count only in the budget's risk."
    )
    return replace(
        problem,
        inventory=replace(inventory, model=np.full(len(inventory), LONG_RUN)),
        messages=[*problem.messages, Message("note", text, "overall_fill_rate")],
    )


class _Costing:
    """A problem whose rows' models are settled, and what does not depend on its budget."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.start: Start | None = None

    @cached_property
    def stated(self) -> Formulation:
        return formulate(self.problem.inventory, self.problem.settings)

    @cached_property
    def least(self) -> Least:
        return least_budget(self.stated)

    def solve(self, budget: float | None) -> Plan:
        problem, stated = (
            _with_budget(self.problem, budget),
            self.stated.with_amount(BUDGET, budget),
        )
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
            least_budget=_shown(self.least, plan),
            space_shadow_price=price.get(SPACE, 0.0),
            extra_shortage_cost=price.get(FILL_RATE),
            implied_shortage_cost=implied_shortage_cost(stated, best),
        )
        return with_remarks(plan)

    def _verified(self, problem: Problem, stated: Formulation) -> tuple[Plan, Solution, float]:
        """The plan, checked against every limit and target; the search's view of it; the bound.

        The search works in z and the plan in r. Where σ is tiny beside μ their last digits differ,
        so a plan that passes a limit is sought again a little further inside it.
        """
        room, bounds = stated.room, []
        for _ in range(params.ATTEMPTS):
            search, start = _new_search(stated, room), self.start
            if start is not None and search.goal.multipliers(start.prices).sum() < (
                start.prices[COST + 1 :].sum()
            ):
                start = None  # it prices a budget that has gone
            best, bound, start = minimise(search, stated.box, PROVED, start, self.least.policy)
            if best is None:
                raise budget_too_small(problem, self.least)
            self.start = start
            bounds.append(bound)
            plan = evaluate_policy(problem, *stated.policy(best.policy))
            if not verification.keeps_its_promises(problem, plan):
                break
            if not (over := verification.overshoot(stated.limits, plan)).any():
                return plan, best, bounds[0]
            room = room - params.STEP_INSIDE * over
        raise QRError(TOO_EXTREME)


def _with_budget(problem: Problem, budget: float | None) -> Problem:
    return replace(problem, settings=replace(problem.settings, budget=budget))


def _new_search(stated: Formulation, room: Floats) -> Search:
    portfolio, goal = stated.portfolio, Goal(np.eye(len(room))[COST], room)
    ration = params.ration(len(portfolio), portfolio.seconds(stated.box))
    return Search(portfolio, stated.ties, goal, "Finding the cheapest plan", ration)


def _warm_start(stated: Formulation, earlier: Rough) -> Start:
    prices = np.array([1.0, *(earlier.prices.get(each.name, 0.0) for each in stated.limits)])
    prices[COST + 1 :] *= np.isfinite(stated.room[COST + 1 :])
    Q, r = earlier.order_quantity[stated.rows], earlier.reorder_point[stated.rows]
    A, D, h = map(stated.portfolio.column, ("order_cost", "demand", "holding_cost"))
    # A row that had no demand starts from its economic order quantity.
    Q = np.where(Q > 0, Q, np.maximum(np.sqrt(2 * A * D / h), stated.box.q_low))
    return Start(prices, Policy(Q, r, np.zeros((len(prices), len(Q)))))


def _by_name(stated: Formulation, best: Solution) -> dict[str, float]:
    prices = best.prices[COST + 1 :].tolist()
    return {limit.name: price for limit, price in zip(stated.limits, prices, strict=True)}


def _shown(least: Least, plan: Plan) -> float:
    return max(min(least.amount, plan.budget_used), 0.0)

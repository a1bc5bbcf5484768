"""Cost and service across budgets."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from contextvars import copy_context
from dataclasses import dataclass

import numpy as np

from qrcore import progress
from qrcore.api import plan_for
from qrcore.errors import InfeasibleError
from qrcore.inputs.problem import Problem
from qrcore.inputs.settings import Settings
from qrcore.plan import Plan
from qrcore.solver import params
from qrcore.solver.solve import Solver, with_budget

_STAGE = "Solving at each budget"
_POINTS = 13
# Where orders could shrink to nothing, cost is infinite at the least budget: start just above it.
_START_ABOVE_LEAST = 0.02


@dataclass(frozen=True)
class FrontierPoint:
    budget: float
    status: str
    total_cost: float | None = None
    cost_without_purchases: float | None = None
    overall_fill_rate: float | None = None
    budget_used: float | None = None
    shadow_price: float | None = None
    is_today: bool = False
    fill_rate_by_value: float | None = None


def frontier(problem: Problem, budgets: Sequence[float] | None = None) -> list[FrontierPoint]:
    """At these budgets, or else from the least that works to the one that no longer binds."""
    today, solver = problem.settings.budget, Solver(problem)

    def solve(budget: float | None) -> Plan:
        return plan_for(with_budget(problem, budget), solver)

    free = None
    if budgets is None:
        with _shown_as(0.0):
            free = solve(None)
        budgets = sorted({*_span(problem, free), *([] if today is None else [today])})
    for budget in budgets:
        Settings.checked({"budget": budget})
    # From the loosest down, so that each solve starts from its neighbour's prices.
    descending, points = sorted(set(map(float, budgets)), reverse=True), {}
    for done, budget in enumerate(descending):
        try:
            with _shown_as(done / len(descending)):
                plan = free if free and free.budget_used <= budget else solve(budget)
        except InfeasibleError:
            points[budget] = FrontierPoint(budget, "infeasible", is_today=budget == today)
        else:
            points[budget] = FrontierPoint(
                budget,
                plan.status,
                plan.total_cost,
                plan.cost_without_purchases,
                plan.overall_fill_rate,
                plan.budget_used,
                plan.shadow_price,
                budget == today,
                plan.fill_rate_by_value,
            )
    return [points[float(budget)] for budget in budgets]


def saving_from_more_budget(problem: Problem, plan: Plan, more: float) -> float:
    """From the shadow price where the step is small for the table, or else by solving again."""
    if plan.budget is None:
        return 0.0
    if _shadow_price_serves(problem, plan, more):
        return plan.shadow_price * more
    # The paper's method stops anywhere within its tolerance, which would swamp the difference.
    now = (
        plan.cost_without_purchases
        if plan.optimal_cost is None
        else plan.optimal_cost - plan.purchase_cost
    )
    progress.report("Finding what more budget would save")
    with progress.listening(None):
        return max(now - Solver(problem).solve(plan.budget + more).cost_without_purchases, 0.0)


def _shadow_price_serves(problem: Problem, plan: Plan, more: float) -> bool:
    inventory, price, cost = problem.inventory, plan.shadow_price, plan.cost_without_purchases
    large = np.count_nonzero(inventory.active) > params.SMALL_TABLE
    if price == 0:
        return bool(large or not inventory.terms.order_step.any())
    if not large or plan.method == "paper" or cost <= 0:
        return False
    # The price falls from infinity at the least budget, to 0 about this far above today's.
    until_free = price * plan.budget_used**2 / cost
    return more <= params.LINEAR_SHARE * min(
        plan.budget_used - (plan.least_budget or 0), until_free
    )


def _span(problem: Problem, free: Plan) -> list[float]:
    least, most = free.least_budget or 0.0, max(free.budget_used, 0.0)
    inventory = problem.inventory
    start = 0.0 if inventory.terms.least_order[inventory.active].all() else _START_ABOVE_LEAST
    # Closer together at the low end, where the curve bends most.
    shares = start + (1 - start) * np.linspace(0, 1, _POINTS) ** 1.5
    return [*(least + shares[:-1] * (most - least)).tolist(), most]


def _shown_as(share_done: float) -> AbstractContextManager[None]:
    """Report the work on one budget as the frontier's own progress."""
    progress.report(_STAGE, share_done)
    outside = copy_context()
    return progress.listening(lambda *_: outside.run(progress.report, _STAGE, share_done))

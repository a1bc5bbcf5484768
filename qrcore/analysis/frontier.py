"""Cost and service across budgets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from qrcore import progress
from qrcore.api import solve_problem
from qrcore.errors import InfeasibleError
from qrcore.inputs.problem import Problem
from qrcore.inputs.settings import Settings
from qrcore.plan import Plan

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


def frontier(problem: Problem, budgets: Sequence[float] | None = None) -> list[FrontierPoint]:
    """At these budgets, or else from the least that works to the one that no longer binds."""
    today = problem.settings.budget
    if budgets is None:
        budgets = sorted({*_span(problem), *([] if today is None else [today])})
    for budget in budgets:
        Settings.checked({"budget": budget})
    points = []
    for done, budget in enumerate(map(float, budgets)):
        progress.report("Solving at each budget", done / len(budgets))
        try:
            plan = _with_budget(problem, budget)
        except InfeasibleError:
            points.append(FrontierPoint(budget, "infeasible", is_today=budget == today))
        else:
            points.append(
                FrontierPoint(
                    budget,
                    plan.status,
                    plan.total_cost,
                    plan.cost_without_purchases,
                    plan.overall_fill_rate,
                    plan.budget_used,
                    plan.shadow_price,
                    budget == today,
                )
            )
    return points


def saving_from_more_budget(problem: Problem, plan: Plan, more: float) -> float:
    """Found by solving again, as the shadow price holds only for a small change."""
    if plan.budget is None or (
        plan.shadow_price == 0 and not problem.inventory.terms.order_step.any()
    ):
        return 0.0
    # The paper's method stops anywhere within its tolerance, which would swamp the difference.
    exact = replace(problem, settings=replace(problem.settings, method="optimal"))
    now = (
        plan.cost_without_purchases
        if plan.optimal_cost is None
        else plan.optimal_cost - plan.purchase_cost
    )
    progress.report("Finding what more budget would save")
    return max(now - _with_budget(exact, plan.budget + more).cost_without_purchases, 0.0)


def _span(problem: Problem) -> list[float]:
    free = _with_budget(problem, None)
    least, most = free.least_budget or 0.0, max(free.budget_used, 0.0)
    inventory = problem.inventory
    start = 0.0 if inventory.terms.least_order[inventory.active].all() else _START_ABOVE_LEAST
    # Closer together at the low end, where the curve bends most.
    shares = start + (1 - start) * np.linspace(0, 1, _POINTS) ** 1.5
    return [*(least + shares[:-1] * (most - least)).tolist(), most]


def _with_budget(problem: Problem, budget: float | None) -> Plan:
    with progress.listening(None):
        return solve_problem(replace(problem, settings=replace(problem.settings, budget=budget)))

"""Holds a plan, as evaluated from the Q and r that it shows, against every target and limit."""

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.inputs.problem import Inventory, Problem
from qrcore.models.constraints import BUDGET, SPACE, Limit
from qrcore.plan import Plan


def misses_target(inventory: Inventory, plan: Plan) -> Mask:
    return (plan.fill_rate < inventory.terms.fill_target) | (
        plan.cycle_service < inventory.terms.cycle_target
    )


def reaches_overall_fill_rate(problem: Problem, plan: Plan) -> bool:
    settings = problem.settings
    by_value = settings.fill_rate_weight == "value"
    reached = plan.fill_rate_by_value if by_value else plan.overall_fill_rate
    return (
        settings.overall_fill_rate is None
        or reached is None
        or reached >= settings.overall_fill_rate
    )


def keeps_its_promises(problem: Problem, plan: Plan) -> bool:
    return (
        reaches_overall_fill_rate(problem, plan)
        and not misses_target(problem.inventory, plan).any()
        and bool(np.isfinite(plan.total_cost + plan.budget_used))
    )


def overshoot(limits: tuple[Limit, ...], plan: Plan) -> Floats:
    """How far the plan passes the budget and the space, by measure."""
    used = {BUDGET: plan.budget_used, SPACE: plan.space_used}
    over = [
        0.0 if each.amount is None else max((used.get(each.name) or 0.0) - each.amount, 0.0)
        for each in limits
    ]
    return np.array([0.0, *over])

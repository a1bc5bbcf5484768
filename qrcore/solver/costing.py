"""Where Lee and Lee's model cannot stand, and rows are costed in the long run instead."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.errors import Message, counted
from qrcore.inputs.problem import LEE_LEE, LONG_RUN, Inventory, Problem
from qrcore.models.lee_lee.model import stock_counted
from qrcore.solver import params
from qrcore.solver.formulation import Formulation


def for_its_limits(problem: Problem) -> Problem:
    """The same problem, if its rows' models can measure every limit."""
    inventory = problem.inventory
    if problem.settings.overall_fill_rate is None:
        return with_true_stock(problem, inventory.model == LONG_RUN)
    if (inventory.model[inventory.active] == LONG_RUN).all():
        return problem
    text = (
        "To reach the Overall fill rate, every component is costed on its true stock and "
        "shortages, and correlations count only in the budget's risk."
    )
    return _in_the_long_run(problem, np.array(True), Message("note", text, "overall_fill_rate"))


def with_true_stock(problem: Problem, rows: Mask) -> Problem:
    """With these rows costed in the long run, and the optional components that must follow."""
    inventory, settings = problem.inventory, problem.settings
    if settings.budget_risk == "joint" or settings.space_limit is not None:
        # These limits count a child's shift, and only Lee and Lee's model charges it to the parent.
        rows = rows | rows[inventory.terms.parent] & (inventory.tie_slope != 0)
    if not (changed := rows & (inventory.model == LEE_LEE)).any():
        return problem
    text = (
        f"For {counted(changed, 'component')}, the paper's model could count too little stock, so "
        "true stock and shortages are costed, and correlations count only in the budget's risk."
    )
    return _in_the_long_run(problem, rows, Message("note", text, row=int(changed.argmax())))


def may_count_negative_stock(inventory: Inventory) -> bool:
    return bool((inventory.terms.least_safety_factor < 0).any() or inventory.tie_slope.min() < 0)


def negative_stock(stated: Formulation, Q: Floats, r: Floats) -> Mask:
    """The rows of Lee and Lee's model whose use of budget or space would be negative."""
    inventory, negative = stated.inventory, np.zeros(len(Q), dtype=bool)
    if not may_count_negative_stock(inventory):
        return negative
    rounding = params.SUM_ROUNDING * inventory.demand.mean
    for limit in stated.limits:
        negative |= (limit.per_unit > 0) & (stock_counted(inventory, limit, Q, r) < -rounding)
    return negative & inventory.active & (inventory.model == LEE_LEE)


def _in_the_long_run(problem: Problem, rows: Mask, note: Message) -> Problem:
    inventory = replace(problem.inventory, model=np.where(rows, LONG_RUN, problem.inventory.model))
    return replace(problem, inventory=inventory, messages=[*problem.messages, note])

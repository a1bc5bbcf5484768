"""Today's policy against the plan."""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.inputs.problem import Problem
from qrcore.models.evaluation import evaluate_policy
from qrcore.plan import Plan
from qrcore.solver.solve import as_planned


@dataclass(frozen=True, eq=False)
class Comparison:
    """Arrays have an entry for each row, NaN where it is not compared."""

    current: Plan  # today's policy where there is one, and the plan's elsewhere
    compared: Mask
    saving: Floats
    stock_freed: Floats
    fill_rate_change: Floats
    total_saving: float
    total_stock_freed: float
    current_fill_rate: float
    proposed_fill_rate: float
    change_first: Indices
    # The two fill rates by value; None where nothing compared has a price.
    current_by_value: float | None
    proposed_by_value: float | None


def compare(problem: Problem, plan: Plan) -> Comparison | None:
    inventory = problem.inventory
    compared = inventory.has_current_policy
    if not compared.any():
        return None
    current = evaluate_policy(
        as_planned(problem, plan),
        np.where(
            compared, inventory.terms.current_order_quantity, np.nan_to_num(plan.order_quantity)
        ),
        np.where(
            compared, inventory.terms.current_reorder_point, np.nan_to_num(plan.reorder_point)
        ),
    )
    saving, stock_freed, fill_rate_change = (
        np.where(compared, change, np.nan)
        for change in (
            # Without purchases, which fall when sales are lost, and that is no saving.
            _running_cost(current) - _running_cost(plan),
            current.average_stock_value - plan.average_stock_value,
            plan.fill_rate - current.fill_rate,
        )
    )
    # Under a target, service is worth what the target implies, beyond any cost already counted.
    unpriced_worth = np.nan_to_num(plan.implied_shortage_cost - inventory.terms.shortage_cost)
    gain = saving + unpriced_worth * inventory.demand.annual * fill_rate_change
    rows, demand = np.flatnonzero(compared), inventory.demand.annual[compared]
    value = demand * inventory.terms.unit_price[rows]

    def by_value(policy: Plan) -> float | None:
        return float(np.average(policy.fill_rate[rows], weights=value)) if value.any() else None

    return Comparison(
        current,
        compared,
        saving,
        stock_freed,
        fill_rate_change,
        total_saving=float(saving[rows].sum()),
        total_stock_freed=float(stock_freed[rows].sum()),
        current_fill_rate=float(np.average(current.fill_rate[rows], weights=demand)),
        proposed_fill_rate=float(np.average(plan.fill_rate[rows], weights=demand)),
        change_first=rows[np.argsort(-gain[rows], kind="stable")],
        current_by_value=by_value(current),
        proposed_by_value=by_value(plan),
    )


def _running_cost(plan: Plan) -> Floats:
    return plan.annual_ordering_cost + plan.annual_holding_cost + plan.annual_shortage_cost

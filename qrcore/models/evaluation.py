"""What any given policy costs and delivers. Every figure in a plan comes from here."""

import numpy as np

from qrcore.arrays import Floats, Texts, dot, selector
from qrcore.inputs.problem import Inventory, Problem
from qrcore.inputs.schema import DISTRIBUTIONS
from qrcore.models import constraints
from qrcore.models.lines import lines_for
from qrcore.models.long_run.protection_demand import exposures
from qrcore.models.long_run.service import Window
from qrcore.plan import Plan


def account(problem: Problem, Q: Floats, r: Floats) -> Plan:
    """A plan with status "given". Q must be above 0 on active rows, and is ignored on others."""
    inventory, settings = problem.inventory, problem.settings
    rows = selector(inventory.active)
    budget, space = constraints.budget(inventory, settings), constraints.space(inventory, settings)
    lines = lines_for(inventory, budget, Q, r)

    def shown(values: Floats) -> Floats:
        if isinstance(rows, slice):
            return values
        idle = np.where(inventory.unplannable, np.nan, 0)
        return np.where(inventory.active, values, idle)

    def total(values: Floats) -> float:
        return float(values[rows].sum())

    probability = space_used = fill_rate = None
    if budget.amount is not None:
        shifts = (
            0.0 if budget.from_mean else dot(inventory.unit_price[rows], inventory.shift(r)[rows])
        )
        expected = total(lines.budget_use) + shifts
        probability = constraints.chance_within(
            budget.amount, expected, constraints.joint_spread(inventory)
        )
    if space.amount is not None or inventory.space[rows].any():
        space_used = _used(space, (space.per_unit * (Q + lines.safety_stock))[rows])
    if demand := total(inventory.annual_demand):
        fill_rate = min(dot(inventory.annual_demand[rows], lines.fill_rate[rows]) / demand, 1.0)
    return Plan(
        status="given",
        method=settings.method,
        total_cost=total(lines.annual_cost),
        purchase_cost=total(lines.annual_purchase_cost),
        ordering_cost=total(lines.annual_ordering_cost),
        holding_cost=total(lines.annual_holding_cost),
        shortage_cost=total(lines.annual_shortage_cost),
        lower_bound=None,
        optimal_cost=None,
        budget=budget.amount,
        budget_used=_used(budget, lines.budget_use[rows]),
        shadow_price=0.0,
        confidence=settings.confidence,
        budget_probability=probability,
        least_budget=None,
        space_limit=space.amount,
        space_used=space_used,
        space_shadow_price=0.0,
        overall_fill_rate=fill_rate,
        extra_shortage_cost=None,
        safety_margin=problem.safety_margin,
        stock_value=total(lines.average_stock_value),
        order_quantity=shown(Q),
        reorder_point=shown(r),
        note=inventory.note,
        annual_demand=inventory.annual_demand,
        lead_time_demand=_as_read(inventory, inventory.mean),
        lead_time_demand_sd=_as_read(inventory, inventory.sd),
        correlation=inventory.correlation,
        distribution=_distributions(inventory),
        covered_demand=shown(inventory.covered_mean),
        covered_demand_sd=shown(inventory.covered_sd),
        implied_shortage_cost=np.broadcast_to(np.nan, len(inventory)),
        **vars(lines),
        iterations=[],
        messages=list(problem.messages),
        _names=problem.names,
    )


def long_run_fill_rate(inventory: Inventory, Q: Floats, r: Floats) -> float:
    """The overall fill rate alone, for when it is wanted many times."""
    demand = inventory.annual_demand
    short = sum(
        demand[rows] @ Window.of(exposure.covered, Q[rows], r[rows]).short()
        for rows, exposure in exposures(inventory, inventory.active)
    )
    return float(1 - short / demand[inventory.active].sum())


def _as_read(inventory: Inventory, values: Floats) -> Floats:
    """A row with no demand need not give its lead-time demand, which is then 0."""
    blank = np.isnan(values) & ~inventory.unplannable
    return np.where(blank, 0, values) if blank.any() else values


def _distributions(inventory: Inventory) -> Texts:
    names = np.array([None, *DISTRIBUTIONS[1:]], dtype=object)
    kind = inventory.kind * inventory.active
    return np.broadcast_to(names[kind[:1]], len(kind)) if (kind == kind[0]).all() else names[kind]


def _used(limit: constraints.Limit, by_row: Floats) -> float:
    """The total, which is not shown as over its limit for the rounding in the sum alone."""
    used = float(by_row.sum()) + limit.reserve
    if limit.amount is not None and used > limit.amount:
        rounding = 1e-12 * (float(np.abs(by_row).sum()) + abs(limit.reserve))
        return limit.amount if used - limit.amount <= rounding else used
    return used

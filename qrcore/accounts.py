"""What any given policy costs and delivers. Every figure in a plan comes from here."""

from dataclasses import dataclass

import numpy as np

from qrcore import gaussian, limits
from qrcore.arrays import Floats, Indices, blocks, selector
from qrcore.declaration import DISTRIBUTIONS
from qrcore.demand.delivery import Window
from qrcore.exposures import exposures
from qrcore.inventory import NO_PARENT, Inventory, Problem
from qrcore.plan import Plan
from qrcore.policies import long_run, paper_model
from qrcore.rows import Rows


@dataclass(frozen=True, eq=False)
class _Lines(Rows):
    """The figures of each row."""

    z: Floats
    cycle_service: Floats
    fill_rate: Floats
    paid_service: Floats  # what the service cost is charged on
    on_hand: Floats
    ordering: Floats
    holding: Floats
    shortage: Floats


def account(problem: Problem, Q: Floats, r: Floats) -> Plan:
    """A plan with status "given". Q must be above 0 on active rows, and is ignored on others."""
    inventory, settings = problem.inventory, problem.settings
    active, rows = inventory.active, selector(inventory.active)

    def shown(values: Floats, if_no_demand: float = 0.0) -> Floats:
        if isinstance(rows, slice):
            return values
        return np.where(active, values, np.where(inventory.unplannable, np.nan, if_no_demand))

    def total(values: Floats) -> float:
        return float(values[rows].sum())

    safety_stock = r - inventory.mean
    own_safety = safety_stock - inventory.shift(r)
    lines = _lines(inventory, Q, r, own_safety)
    purchases = inventory.unit_price * inventory.annual_demand
    service_money = inventory.service_cost * lines.paid_service

    def use(resource: limits.Resource) -> Floats:
        stock = resource.order_share * Q + (safety_stock if resource.from_mean else own_safety)
        return resource.per_unit * stock

    budget, space = limits.budget(inventory, settings), limits.space(inventory, settings)
    budget_use = use(budget) + service_money
    probability = None
    if budget.limit is not None:
        expected = total(use(budget._replace(from_mean=True)) + service_money)
        probability = limits.chance_within(budget.limit, expected, limits.joint_spread(inventory))
    has_space = space.limit is not None or inventory.space[rows].any()
    annual_cost = lines.ordering + lines.holding + lines.shortage + purchases
    stock_value = inventory.unit_price * lines.on_hand
    conditioned = inventory.paper_model & (inventory.parent != NO_PARENT)
    demand = total(inventory.annual_demand)
    return Plan(
        status="given",
        method=settings.method,
        total_cost=total(annual_cost),
        purchase_cost=total(purchases),
        ordering_cost=total(lines.ordering),
        holding_cost=total(lines.holding),
        shortage_cost=total(lines.shortage),
        lower_bound=None,
        optimal_cost=None,
        budget=budget.limit,
        budget_used=_used(budget, budget_use[rows]),
        shadow_price=0.0,
        confidence=settings.confidence,
        budget_probability=probability,
        least_budget=None,
        space_limit=space.limit,
        space_used=_used(space, use(space)[rows]) if has_space else None,
        space_shadow_price=0.0,
        overall_fill_rate=total(inventory.annual_demand * lines.fill_rate) / demand
        if demand
        else None,
        extra_shortage_cost=None,
        safety_margin=problem.safety_margin,
        stock_value=total(stock_value),
        order_quantity=shown(Q),
        reorder_point=shown(r),
        safety_stock=shown(safety_stock),
        safety_factor=shown(lines.z),
        cycle_service=shown(lines.cycle_service, 1),
        fill_rate=shown(lines.fill_rate, 1),
        annual_cost=shown(annual_cost),
        note=inventory.note.copy(),
        annual_demand=np.array(inventory.annual_demand),
        lead_time_demand=_as_used(inventory, inventory.mean),
        lead_time_demand_sd=_as_used(inventory, inventory.sd),
        correlation=inventory.correlation.copy(),
        distribution=np.array([None, *DISTRIBUTIONS[1:]], dtype=object).take(
            inventory.kind * active
        ),
        covered_demand=shown(np.array(inventory.covered_mean)),
        covered_demand_sd=shown(np.array(inventory.covered_sd)),
        conditional_service=np.where(conditioned & active, lines.paid_service, np.nan),
        implied_shortage_cost=np.full(len(inventory), np.nan),
        annual_ordering_cost=shown(lines.ordering),
        annual_holding_cost=shown(lines.holding),
        annual_shortage_cost=shown(lines.shortage),
        annual_purchase_cost=shown(purchases),
        budget_use=shown(budget_use),
        average_stock_value=shown(stock_value),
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


def _as_used(inventory: Inventory, values: Floats) -> Floats:
    return np.where(np.isnan(values) & ~inventory.unplannable, 0, values)


def _used(resource: limits.Resource, by_row: Floats) -> float:
    """The total, which is not shown as over its limit for the rounding in the sum alone."""
    used = float(by_row.sum()) + resource.reserve
    if resource.limit is not None and used > resource.limit:
        rounding = 1e-12 * (float(np.abs(by_row).sum()) + abs(resource.reserve))
        return resource.limit if used - resource.limit <= rounding else used
    return used


def _lines(inventory: Inventory, Q: Floats, r: Floats, own_safety: Floats) -> _Lines:
    lines = _Lines(*np.zeros((8, len(inventory))))
    for rows, exposure in exposures(inventory, inventory.active):
        for block in blocks(len(exposure.covered.mean)):
            at: Indices | slice = block if isinstance(rows, slice) else rows[block]
            s, least_z, by_paper = (
                inventory.own_sd[at],
                inventory.least_safety_factor[at],
                inventory.paper_model[at],
            )
            z = np.divide(
                own_safety[at], s, out=np.where(np.isinf(least_z), 0, least_z), where=s > 0
            )
            delivered = exposure.take(block).delivered(Q[at], r[at])
            rates = (
                inventory.order_cost[at],
                inventory.annual_demand[at],
                inventory.holding_cost[at],
                inventory.shortage_cost[at],
            )
            costs: tuple[Floats, ...] = long_run.yearly_costs(*rates, Q[at], delivered)
            paid = delivered.cycle_service
            if by_paper.any():
                G = gaussian.tail(z)
                # Without spread, reordering below the demand is short by the difference.
                short = np.where(
                    s > 0,
                    s * (gaussian.density(z) - z * G),
                    np.maximum(-own_safety[at] - 1e-12 * r[at], 0),
                )
                paper = paper_model.yearly_costs(*rates, Q[at], own_safety[at], short)
                costs = tuple(np.where(by_paper, *pair) for pair in zip(paper, costs, strict=True))
                paid = np.where(by_paper, 1 - G, paid)
            lines.put(
                at,
                _Lines(
                    z, delivered.cycle_service, delivered.fill_rate, paid, delivered.on_hand, *costs
                ),
            )
    return lines

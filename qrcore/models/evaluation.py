"""What any given policy costs and delivers. Every figure in a plan comes from here."""

import math
from dataclasses import dataclass, fields

import numpy as np

from qrcore.arrays import Floats, Indices, Rows, Texts, blocks, dot, selector
from qrcore.inputs.problem import LEE_LEE, NO_PARENT, Inventory, Problem
from qrcore.inputs.schema import DISTRIBUTIONS
from qrcore.models import constraints
from qrcore.models.base import RowModel
from qrcore.models.explanations import explained
from qrcore.models.long_run.model import NEVER
from qrcore.models.long_run.protection_demand import ProtectionDemand
from qrcore.models.long_run.service import StockRoom
from qrcore.models.row_models import row_models
from qrcore.plan import Plan


@dataclass(frozen=True, eq=False)
class _Lines(Rows):
    """Each row's line in a plan, named as in `Plan` but for the last."""

    safety_stock: Floats
    safety_factor: Floats
    cycle_service: Floats
    fill_rate: Floats
    conditional_service: Floats
    annual_cost: Floats
    annual_ordering_cost: Floats
    annual_holding_cost: Floats
    annual_shortage_cost: Floats
    annual_purchase_cost: Floats
    budget_use: Floats
    average_stock_value: Floats
    space_use: Floats


def evaluate_policy(problem: Problem, Q: Floats, r: Floats) -> Plan:
    """A plan with status "given". Q must be above 0 on active rows, and is ignored on others.

    Under lost sales a row with Q of 0, or r below 0, is never ordered. Both are then shown as 0.
    """
    inventory, settings = problem.inventory, problem.settings
    terms, demand, rows = inventory.terms, inventory.demand, selector(inventory.active)
    budget, space = constraints.budget(inventory, settings), constraints.space(inventory, settings)
    if settings.lost_sales:
        Q, r = np.where(Q == 0, 1, Q), np.where(Q == 0, NEVER, r)
    has_space = space.amount is not None or bool(terms.space[rows].any())
    lines = vars(_lines(problem, (budget, space) if has_space else (budget,), Q, r)).copy()
    space_use, budget_use, fill_rate = (
        lines.pop("space_use"),
        lines["budget_use"],
        lines["fill_rate"],
    )
    if settings.lost_sales:
        Q, r = np.where(r < 0, 0, Q), np.maximum(r, 0)

    def shown(values: Floats) -> Floats:
        if isinstance(rows, slice):
            return values
        return np.where(inventory.active, values, np.where(inventory.unplannable, np.nan, 0))

    def total(name: str) -> float:
        return float(lines[name][rows].sum())

    def overall(weights: Floats) -> float | None:
        whole = float(weights.sum())
        return min(dot(weights, fill_rate[rows]) / whole, 1.0) if whole else None

    covered = demand.covered_moments() if demand.in_lumps.any() else (demand.mean, demand.sd)
    history, a_year = problem.history, math.ceil(365 / problem.period_days - 1e-9)
    plan = Plan(
        status="given",
        method=settings.method,
        total_cost=total("annual_cost"),
        purchase_cost=total("annual_purchase_cost"),
        ordering_cost=total("annual_ordering_cost"),
        holding_cost=total("annual_holding_cost"),
        shortage_cost=total("annual_shortage_cost"),
        lower_bound=None,
        optimal_cost=None,
        budget=budget.amount,
        budget_used=_used(budget, budget_use[rows]),
        shadow_price=0.0,
        confidence=settings.confidence,
        budget_probability=_chance_within(inventory, budget, total("budget_use"), Q, r),
        least_budget=None,
        space_limit=space.amount,
        space_used=_used(space, space_use[rows]) if has_space else None,
        space_shadow_price=0.0,
        overall_fill_rate=overall(demand.annual[rows]),
        fill_rate_by_value=overall(demand.annual[rows] * terms.unit_price[rows]),
        extra_shortage_cost=None,
        safety_margin=None,
        stock_value=total("average_stock_value"),
        order_quantity=shown(Q),
        reorder_point=shown(r),
        note=problem.notes,
        annual_demand=demand.annual,
        lead_time_demand=_as_read(inventory, demand.mean),
        lead_time_demand_sd=_as_read(inventory, demand.sd),
        correlation=demand.correlation,
        distribution=_distributions(inventory),
        covered_demand=shown(covered[0]),
        covered_demand_sd=shown(covered[1]),
        implied_shortage_cost=np.broadcast_to(np.nan, len(inventory)),
        **lines,
        location=_or_blank(problem.locations, None, len(inventory)),
        forecast=_or_blank(
            history.forecast.mean[:a_year].T if history else None, np.nan, len(inventory)
        ),
        iterations=[],
        messages=list(problem.messages),
        _names=problem.names,
        _tuning=problem.tuning,
    )
    return explained(problem, plan)


def _lines(problem: Problem, limits: tuple[constraints.Limit, ...], Q: Floats, r: Floats) -> _Lines:
    """With no demand, nothing is spent and nobody goes short. A row with no plan is all NaN."""
    inventory = problem.inventory
    lines = _Lines(*(np.empty(len(inventory)) for _ in fields(_Lines)))
    idle = np.flatnonzero(~inventory.active)
    served = np.where(inventory.demand.annual[idle] == 0, 1, np.nan)
    if_idle: dict[str, Floats | float] = {
        "cycle_service": served,
        "fill_rate": served,
        "conditional_service": np.nan,
    }
    for name, values in vars(lines).items():
        values[idle] = np.where(inventory.unplannable[idle], np.nan, if_idle.get(name, 0))
    shift = inventory.shift(r)
    for rows, model in row_models(inventory, limits, problem.settings):
        for block in blocks(len(model.mean)):
            at: Indices | slice = block if isinstance(rows, slice) else rows[block]
            part = inventory.take(at)
            room = StockRoom(ProtectionDemand.of(part.demand), problem.settings.lost_sales)
            lines.put(at, _active_lines(part, model.take(block), room, Q[at], r[at], shift[at]))
    return lines


def _active_lines(
    part: Inventory, model: RowModel, room: StockRoom, Q: Floats, r: Floats, shift: Floats
) -> _Lines:
    """The service is the long run's, whichever model does the costing."""
    terms, demand, s = part.terms, part.demand, part.own_sd
    performance = room.performance(Q, r)
    costs = model.costs(Q, r - shift, performance)
    fill_rate = np.clip(1 - performance.share_short, 0, 1)
    purchases = terms.unit_price * demand.annual * (fill_rate if room.lost_sales else 1)
    budget_use, *space_use = (_use(limit, costs.usage, shift) for limit in model.limits)
    safety_stock = (np.maximum(r, 0) if room.lost_sales else r) - demand.mean
    if (review := demand.review_mean).any():
        # What is left when an order arrives: stock has fallen past r by the time it is looked at.
        safety_stock -= (r >= 0) * 0.5 * (review + np.maximum(review - Q, 0))
        s = np.where(review > 0, demand.moments_through_review()[1], s)
    floor = np.where(np.isinf(terms.least_safety_factor), 0, terms.least_safety_factor)
    conditioned = (part.model == LEE_LEE) & (terms.parent != NO_PARENT)
    return _Lines(
        safety_stock=safety_stock,
        safety_factor=np.divide(safety_stock - shift, s, out=floor, where=s > 0),
        cycle_service=room.cycle_service(Q, r, performance),
        fill_rate=fill_rate,
        conditional_service=np.where(conditioned, costs.usage.cycle_service, np.nan),
        annual_cost=costs.total + purchases,
        annual_ordering_cost=costs.ordering,
        annual_holding_cost=costs.holding,
        annual_shortage_cost=costs.shortage,
        annual_purchase_cost=purchases,
        budget_use=budget_use,
        average_stock_value=terms.unit_price * performance.on_hand,
        space_use=space_use[0] if space_use else np.zeros(1),
    )


def _use(limit: constraints.Limit, usage: constraints.Usage, shift: Floats) -> Floats:
    """Lee and Lee's model takes backorders as negative stock, but they free no money or space."""
    moved = shift if limit.from_mean else 0
    peak, mean = (np.maximum(stock + moved, 0) for stock in (usage.peak_stock, usage.mean_stock))
    return limit.use(usage._replace(peak_stock=peak, mean_stock=mean))


def _chance_within(
    inventory: Inventory, budget: constraints.Limit, expected: float, Q: Floats, r: Floats
) -> float | None:
    """The true chance, with the shifts and covariances that the paper's (4) leaves out."""
    if budget.amount is None:
        return None
    rows = selector(inventory.active)
    price, spread = inventory.terms.unit_price[rows], constraints.joint_spread(inventory)
    if not budget.from_mean:
        expected += dot(price, inventory.shift(r)[rows])
    if "mean_stock" not in budget.weights:
        return constraints.chance_within(budget.amount, expected, spread)
    # About its mean, stock also moves with each row's order cycle, and with the review.
    cycles, review = price * Q[rows], dot(price, inventory.demand.review_mean[rows])
    spread = float(np.sqrt(spread**2 + (dot(cycles, cycles) + review**2) / 12))
    skew = constraints.skewness(inventory, spread)
    return constraints.chance_within(budget.amount, expected, spread, skew)


def _or_blank(values: np.ndarray | None, blank: float | None, count: int) -> np.ndarray:
    return np.broadcast_to(np.array(blank), count) if values is None else values


def _as_read(inventory: Inventory, values: Floats) -> Floats:
    """A row with no demand need not give its lead-time demand, which is then 0."""
    blank = np.isnan(values) & ~inventory.unplannable
    return np.where(blank, 0, values) if blank.any() else values


def _distributions(inventory: Inventory) -> Texts:
    names = np.array([None, *DISTRIBUTIONS[1:]], dtype=object)
    kind = inventory.demand.kind * inventory.active
    return np.broadcast_to(names[kind[:1]], len(kind)) if (kind == kind[0]).all() else names[kind]


def _used(limit: constraints.Limit, by_row: Floats) -> float:
    """The total, which is not shown as over its limit for the rounding in the sum alone."""
    used = float(by_row.sum()) + limit.reserve
    if limit.amount is not None and used > limit.amount:
        rounding = 1e-12 * (float(np.abs(by_row).sum()) + abs(limit.reserve))
        return limit.amount if used - limit.amount <= rounding else used
    return used

"""Each row's line in a plan: what its policy costs, takes and delivers."""

from dataclasses import dataclass, fields

import numpy as np

from qrcore.arrays import Floats, Rows, blocks
from qrcore.distributions import standard_normal
from qrcore.inputs.problem import NO_PARENT, Inventory
from qrcore.models.constraints import Limit, Usage
from qrcore.models.lee_lee import model as paper_model
from qrcore.models.long_run import model as long_run
from qrcore.models.long_run.protection_demand import exposures
from qrcore.models.long_run.service import Exposure


@dataclass(frozen=True, eq=False)
class Lines(Rows):
    """Named as in `Plan`."""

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


def lines_for(inventory: Inventory, budget: Limit, Q: Floats, r: Floats) -> Lines:
    """With no demand, nothing is spent and nobody goes short. A row with no plan is all NaN."""
    lines = Lines(*(np.empty(len(inventory)) for _ in fields(Lines)))
    idle = np.flatnonzero(~inventory.active)
    for name, values in vars(lines).items():
        if_idle = {"cycle_service": 1, "fill_rate": 1, "conditional_service": np.nan}.get(name, 0)
        values[idle] = np.where(inventory.unplannable[idle], np.nan, if_idle)
    shift, s = inventory.shift(r), inventory.own_sd
    for rows, exposure in exposures(inventory, inventory.active):
        for block in blocks(len(exposure.covered.mean)):
            at = block if isinstance(rows, slice) else rows[block]
            part = inventory.take(at)
            lines.put(
                at,
                _lines(part, exposure.take(block), budget.take(at), Q[at], r[at], shift[at], s[at]),
            )
    return lines


def _lines(
    part: Inventory,
    exposure: Exposure,
    budget: Limit,
    Q: Floats,
    r: Floats,
    shift: Floats,
    s: Floats,
) -> Lines:
    safety_stock, least_z = r - part.mean, part.least_safety_factor
    own_safety = safety_stock - shift
    z = np.divide(own_safety, s, out=np.where(np.isinf(least_z), 0, least_z), where=s > 0)
    delivered = exposure.delivered(Q, r)
    rates = part.order_cost, part.annual_demand, part.holding_cost, part.shortage_cost
    ordering, holding, shortage = long_run.yearly_costs(*rates, Q, delivered)
    service = delivered.cycle_service
    if (by_paper := part.paper_model).any():
        G = standard_normal.tail(z)
        short = s * (standard_normal.density(z) - z * G)
        if not s.all():
            # Without spread, reordering below the demand is short by the difference.
            short = np.where(s > 0, short, np.maximum(-own_safety - 1e-12 * r, 0))
        _, paper_holding, paper_shortage = paper_model.yearly_costs(*rates, Q, own_safety, short)
        holding = np.where(by_paper, paper_holding, holding)
        shortage = np.where(by_paper, paper_shortage, shortage)
        service = np.where(by_paper, 1 - G, service)
    purchases = part.unit_price * part.annual_demand
    held = safety_stock if budget.from_mean else own_safety
    usage = Usage(Q + held, 0.5 * Q + held, service, 1 - delivered.fill_rate)
    return Lines(
        safety_stock=safety_stock,
        safety_factor=z,
        cycle_service=delivered.cycle_service,
        fill_rate=delivered.fill_rate,
        conditional_service=np.where(by_paper & (part.parent != NO_PARENT), service, np.nan),
        annual_cost=ordering + holding + shortage + purchases,
        annual_ordering_cost=ordering,
        annual_holding_cost=holding,
        annual_shortage_cost=shortage,
        annual_purchase_cost=purchases,
        budget_use=budget.use(usage),
        average_stock_value=part.unit_price * delivered.on_hand,
    )

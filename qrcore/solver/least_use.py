"""The least budget, or space, with which the targets and the other limits can be met."""

import math
from dataclasses import dataclass

import numpy as np

from qrcore.errors import TOO_EXTREME, QRError
from qrcore.models.base import COST, Policy
from qrcore.models.lee_lee.model import PaperModel
from qrcore.solver.branch_and_bound import SMALL_TABLE, minimise
from qrcore.solver.formulation import Formulation
from qrcore.solver.incumbent import Goal, Search


@dataclass(frozen=True, eq=False)
class Least:
    amount: float  # what the leanest plan found takes
    bound: float  # and what no plan takes less than
    # False where some Q would have to be 0, so that only a larger amount has a plan.
    attained: bool
    policy: Policy | None

    def rules_out(self, limit: float) -> bool:
        return (
            limit < self.bound - 1e-12 * abs(self.bound) if self.attained else limit <= self.bound
        )

    def wording(self) -> str:
        if self.attained:
            return f"at least {math.ceil(self.amount * 100 - 1e-7) / 100:,.2f}"
        return f"more than {self.amount:,.2f}"


def least_use(stated: Formulation, name: str, known: Policy | None = None) -> Least:
    """`known` is a policy that meets the other limits."""
    portfolio, box = stated.portfolio, stated.box
    measure = stated.measure(name)
    assert measure is not None
    limit = stated.limits[measure - 1]
    reserve = limit.reserve
    active = stated.inventory.active
    attained = bool(stated.inventory.terms.least_order[active].all())
    model = portfolio.models[0]
    if len(portfolio.models) == 1 and isinstance(model, PaperModel) and not model.order_step.any():
        lowest_is_least = model.per_safety.min() >= 0 and not stated.ties.breach(box.y_low).any()
        # With two resources, the search needs a plan to fall back on.
        if lowest_is_least and not attained and len(stated.limits) == 1:
            amount = float(model.least_use(box)[measure]) + reserve
            return Least(amount, amount, False, None)

    # Cost keeps a weight too small to matter, so that every search stays bounded.
    weights, limits = np.zeros(len(stated.room)), stated.room.copy()
    worth = float(limit.per_unit[stated.rows].sum() / portfolio.column("holding_cost").sum())
    weights[COST], weights[measure], limits[measure] = 1e-20 * (worth or 1), 1, np.inf
    search = Search(portfolio, stated.ties, Goal(weights, limits), "Finding the least budget")
    best, bound = minimise(search, box, len(portfolio) > SMALL_TABLE, known)
    if best is None:
        raise QRError(TOO_EXTREME)
    amount = float(best.totals[measure]) + reserve
    return Least(amount, amount - (search.value - bound), attained, best.policy)

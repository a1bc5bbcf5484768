"""The least budget, or space, with which the targets and the other limits can be met."""

import math
from dataclasses import dataclass

import numpy as np

from qrcore.errors import TOO_EXTREME, QRError
from qrcore.models.base import BUDGET, COST, Policy
from qrcore.models.lee_lee.model import PaperModel
from qrcore.solver.branch_and_bound import SMALL_TABLE, minimise
from qrcore.solver.formulation import Formulation
from qrcore.solver.incumbent import Goal, Ledger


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


def least_use(stated: Formulation, measure: int, known: Policy | None = None) -> Least:
    """`known` is a policy that meets the other limits."""
    portfolio, box = stated.portfolio, stated.box
    reserve = stated.resources[measure - BUDGET].reserve
    active = stated.inventory.active
    attained = bool(stated.inventory.least_order[active].all())
    group = portfolio.groups[0]
    if len(portfolio.groups) == 1 and isinstance(group, PaperModel) and not group.order_step.any():
        lowest_is_least = group.per_safety.min() >= 0 and not stated.ties.breach(box.y_low).any()
        # With two resources, the search needs a plan to fall back on.
        if lowest_is_least and not attained and len(stated.resources) == 1:
            amount = float(group.least_use(box)[measure]) + reserve
            return Least(amount, amount, False, None)

    # Cost keeps a weight too small to matter, so that every search stays bounded.
    weights, limits = np.zeros(len(stated.limits)), stated.limits.copy()
    worth = float(
        portfolio.column("per_order")[measure - BUDGET].sum()
        / portfolio.column("holding_cost").sum()
    )
    weights[COST], weights[measure], limits[measure] = 1e-20 * (worth or 1), 1, np.inf
    ledger = Ledger(portfolio, stated.ties, Goal(weights, limits), "Finding the least budget")
    best, bound = minimise(ledger, box, len(portfolio) > SMALL_TABLE, known)
    if best is None:
        raise QRError(TOO_EXTREME)
    amount = float(best.totals[measure]) + reserve
    return Least(amount, amount - (ledger.value - bound), attained, best.policy)

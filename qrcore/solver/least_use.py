"""The least budget, or space, with which the targets and the other limits can be met."""

import math
from dataclasses import dataclass

import numpy as np

from qrcore.errors import TOO_EXTREME, InfeasibleError, Message, QRError
from qrcore.inputs.problem import Problem
from qrcore.models.base import COST, Policy
from qrcore.models.constraints import BUDGET, SPACE, Limit
from qrcore.models.lee_lee.model import PaperModel
from qrcore.solver import params
from qrcore.solver.branch_and_bound import PROVED, ROUGH, UNPROVED, Effort, minimise
from qrcore.solver.formulation import Formulation
from qrcore.solver.search import Goal, Search, Start


@dataclass(frozen=True, eq=False)
class Least:
    amount: float  # what the leanest plan found takes
    bound: float  # and what no plan takes less than; −inf if that was not proved
    # False where some Q would have to be 0, so that only a larger amount has a plan.
    attained: bool
    policy: Policy | None
    start: Start | None = None

    def admits(self, limit: float) -> bool:
        return limit >= self.amount if self.attained else limit > self.amount

    def rules_out(self, limit: float) -> bool:
        if self.attained:
            return limit < self.bound - params.SUM_ROUNDING * abs(self.bound)
        return limit <= self.bound

    def wording(self) -> str:
        if self.attained:
            return f"at least {math.ceil(round(self.amount * 100, 6)) / 100:,.2f}"
        return f"more than {self.amount:,.2f}"


def least_budget(stated: Formulation, earlier: Least | None = None) -> Least:
    """Unproved, as it is only shown; or proved, from an `earlier` one, before it refuses a budget.

    Raises an `InfeasibleError` if no budget is enough.
    """
    if earlier is not None:
        return least_use(stated, BUDGET, PROVED, earlier.policy, earlier.start)
    effort = UNPROVED if len(stated.portfolio) <= params.SMALL_TABLE else ROUGH
    if (space := stated.measure(SPACE)) is None:
        return least_use(stated, BUDGET, effort)
    allowed, unbudgeted = stated.room[space], stated.with_amount(BUDGET, None)
    room = least_use(unbudgeted, SPACE, ROUGH)
    if not room.admits(allowed):
        room = least_use(unbudgeted, SPACE, PROVED, room.policy, room.start)
    if room.amount > allowed + params.ROUNDING * abs(allowed):
        text = (
            f"The Space limit of {allowed:,.2f} is too small, whatever the budget. "
            f"Raise it to {room.wording()}, or lower the targets or minimum orders."
        )
        raise InfeasibleError([Message("error", text, "space_limit")])
    return least_use(stated, BUDGET, effort, room.policy)


def least_use(
    stated: Formulation,
    name: str,
    effort: Effort,
    known: Policy | None = None,
    start: Start | None = None,
    needs_policy: bool = False,
) -> Least:
    """Minimise the use of one limit within the others. `known` is a policy that meets those."""
    portfolio, box, measure = stated.portfolio, stated.box, stated.measure(name)
    assert measure is not None
    limit = stated.limits[measure - 1]
    attained = bool(stated.inventory.terms.least_order[stated.rows].all())
    model = portfolio.models[0]
    if len(portfolio.models) == 1 and isinstance(model, PaperModel) and not model.order_step.any():
        lowest_is_least = model.per_safety.min() >= 0 and not stated.ties.breach(box.y_low).any()
        # With two limits, the search needs a plan to fall back on.
        if lowest_is_least and not attained and len(stated.limits) == 1 and not needs_policy:
            amount = model.least_budget(box) + limit.reserve
            return Least(amount, amount, False, None)

    weights, room = np.zeros(len(stated.room)), stated.room.copy()
    worth = float(limit.per_unit[stated.rows].sum() / portfolio.column("holding_cost").sum())
    weights[COST], weights[measure], room[measure] = params.COST_WEIGHT * (worth or 1), 1, np.inf
    ration = params.ration(len(portfolio), portfolio.seconds(box))
    ration *= 1 if effort.proves else params.LEAST_SHARE
    goal = Goal(weights, room, _ordinary_use(stated, limit) if len(stated.limits) > 1 else 0.0)
    search = Search(portfolio, stated.ties, goal, "Finding the least budget", ration)
    best, bound, start = minimise(search, box, effort, start, known)
    if best is None:
        raise QRError(TOO_EXTREME)
    amount = float(best.totals[measure]) + limit.reserve
    return Least(amount, amount - (search.value - bound), attained, best.policy, start)


def _ordinary_use(stated: Formulation, limit: Limit) -> float:
    """Of an economic order and a standard deviation of stock, on every row."""
    spread = stated.inventory.demand.covered_moments()[1][stated.rows]
    return float(limit.per_unit[stated.rows] @ (spread + stated.economic_order))


def budget_too_small(problem: Problem, least: Least) -> InfeasibleError:
    inventory, settings = problem.inventory, problem.settings
    has_targets = (
        settings.overall_fill_rate
        or inventory.terms.fill_target.any()
        or inventory.terms.cycle_target.any()
    )
    aim, other = (" to meet the service targets", "targets") if has_targets else ("", "Confidence")
    text = (
        f"The Budget of {settings.budget:,.2f} is too small{aim}. "
        f"Raise it to {least.wording()}, or lower the {other}."
    )
    return InfeasibleError([*problem.messages, Message("error", text, "budget")], least.amount)

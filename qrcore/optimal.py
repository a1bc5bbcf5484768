"""Method optimal: the cheapest plan within every limit, with its proof."""

from dataclasses import replace

import numpy as np

from qrcore.accounts import account
from qrcore.arrays import Floats
from qrcore.errors import InfeasibleError, Message
from qrcore.formulation import Formulation, formulate
from qrcore.inventory import Problem
from qrcore.least_use import Least, least_use
from qrcore.plan import Plan
from qrcore.policies.group import BUDGET, COST
from qrcore.remarks import implied_shortage_cost, with_remarks
from qrcore.search.branching import Found, minimise
from qrcore.search.ledger import Goal, Ledger

PROVED = 1e-4
SPACE = BUDGET + 1
_OVERALL_NOTE = Message(
    "note",
    "To reach the Overall fill rate, every component is costed on its true stock and shortages, "
    "and correlations count only in the budget's risk.",
    "overall_fill_rate",
)


def solve_optimal(problem: Problem, rough: bool = False) -> Plan:
    """`rough` gives a plan within the limits quickly, without the least budget or a close bound."""
    inventory, settings = problem.inventory, problem.settings
    if not inventory.active.any():
        plan = account(problem, np.zeros(len(inventory)), np.zeros(len(inventory)))
        return replace(plan, status="optimal", lower_bound=0.0, least_budget=0.0)
    if settings.overall_fill_rate is None:
        return _solve(problem, rough)

    # The paper's model stands wherever it reaches the overall fill rate unaided.
    in_long_run = _with_overall_target(problem)
    if (inventory.paper_model & inventory.active).any() and inventory.shortage_cost[
        inventory.active
    ].all():
        try:
            plan = _solve(
                replace(problem, settings=replace(settings, overall_fill_rate=None)), rough
            )
        except InfeasibleError:
            return _solve(in_long_run, rough)
        if (plan.overall_fill_rate or 0) >= settings.overall_fill_rate:
            least = (
                None
                if rough
                else least_use(formulate(in_long_run.inventory, settings), BUDGET).amount
            )
            return replace(
                plan,
                extra_shortage_cost=0.0,
                least_budget=least and max(min(least, plan.budget_used), 0.0),
            )
    return _solve(in_long_run, rough)


def as_planned(problem: Problem, plan: Plan) -> Problem:
    """The problem under the costing that this plan was made with."""
    return _with_overall_target(problem) if _OVERALL_NOTE in plan.messages else problem


def _with_overall_target(problem: Problem) -> Problem:
    """A fill rate is a long-run figure, so under one for all, every row is planned on its own."""
    inventory = problem.inventory
    if not (inventory.paper_model & inventory.active).any():
        return problem
    return replace(
        problem,
        inventory=replace(inventory, paper_model=np.zeros(len(inventory), dtype=bool)),
        messages=[*problem.messages, _OVERALL_NOTE],
    )


def _solve(problem: Problem, rough: bool) -> Plan:
    settings = problem.settings
    stated = formulate(problem.inventory, settings)
    least = (
        None
        if rough and settings.budget is None and settings.space_limit is None
        else _least_budget(stated)
    )
    if least and settings.budget is not None and not least.fits(settings.budget):
        raise too_small(problem, least)
    weights = np.eye(len(stated.limits))[COST]
    ledger = Ledger(
        stated.portfolio, stated.ties, Goal(weights, stated.limits), "Finding the cheapest plan"
    )
    found = minimise(ledger, stated.box, rough, least and least.policy)
    if found.best is None:
        assert least is not None
        raise too_small(problem, least)
    return _plan(problem, stated, found, least)


def _least_budget(stated: Formulation) -> Least:
    if len(stated.resources) > 1:
        without_budget = replace(
            stated, limits=np.where(np.arange(len(stated.limits)) == BUDGET, np.inf, stated.limits)
        )
        limit, room = stated.resources[1].limit, least_use(without_budget, SPACE)
        if limit is not None and not room.fits(limit):
            text = (
                f"The Space limit of {limit:,.2f} is too small, whatever the budget. "
                f"Raise it to {room.wording()}, or lower the targets or minimum orders."
            )
            raise InfeasibleError([Message("error", text, "space_limit")])
        return least_use(stated, BUDGET, room.policy)
    return least_use(stated, BUDGET)


def too_small(problem: Problem, least: Least) -> InfeasibleError:
    inventory, settings = problem.inventory, problem.settings
    if not np.isfinite(least.amount):
        text = "No plan was found within the Space limit. Raise it a little, or lower the targets."
        return InfeasibleError([Message("error", text, "space_limit")])
    has_targets = (
        settings.overall_fill_rate or inventory.fill_target.any() or inventory.cycle_target.any()
    )
    aim, other_cure = (
        (" to meet the service targets", "targets") if has_targets else ("", "Confidence")
    )
    text = (
        f"The Budget of {settings.budget:,.2f} is too small{aim}. "
        f"Raise it to {least.wording()}, or lower the {other_cure}."
    )
    return InfeasibleError([*problem.messages, Message("error", text, "budget")], least.amount)


def _plan(problem: Problem, stated: Formulation, found: Found, least: Least | None) -> Plan:
    assert found.best is not None
    prices: Floats = found.best.prices
    plan = account(problem, *stated.policy(found.best.policy))
    cost = plan.ordering_cost + plan.holding_cost + plan.shortage_cost
    gap = max(cost - found.bound, 0)
    plan = replace(
        plan,
        status=status_for(gap, cost),
        lower_bound=plan.total_cost - gap,
        shadow_price=float(prices[BUDGET]),
        least_budget=least and max(min(least.amount, plan.budget_used), 0.0),
        space_shadow_price=float(prices[SPACE]) if len(stated.resources) > 1 else 0.0,
        extra_shortage_cost=float(prices[-1]) if stated.portfolio.counts_shortages else None,
        implied_shortage_cost=implied_shortage_cost(stated, found.best),
    )
    return with_remarks(problem, plan)


def status_for(gap: float, cost: float) -> str:
    return "optimal" if gap <= PROVED * abs(cost) else "feasible"

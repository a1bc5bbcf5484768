"""Method optimal: the cheapest plan within every limit, with its proof."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import TOO_EXTREME, InfeasibleError, Message, QRError
from qrcore.inputs.problem import LONG_RUN, Inventory, Problem
from qrcore.inputs.settings import Settings
from qrcore.models.base import COST
from qrcore.models.constraints import BUDGET, FILL_RATE, SPACE
from qrcore.models.evaluation import evaluate_policy
from qrcore.plan import Plan
from qrcore.solver.branch_and_bound import minimise
from qrcore.solver.formulation import Formulation, formulate
from qrcore.solver.incumbent import Goal, Search, Solution
from qrcore.solver.least_use import Least, least_use
from qrcore.solver.remarks import implied_shortage_cost, with_remarks

PROVED = 1e-4
_ATTEMPTS = 4
_OVERALL_NOTE = Message(
    "note",
    "To reach the Overall fill rate, every component is costed on its true stock and shortages, "
    "and correlations count only in the budget's risk.",
    "overall_fill_rate",
)


def solve_optimal(problem: Problem) -> Plan:
    inventory, settings = problem.inventory, problem.settings
    if not inventory.active.any():
        plan = evaluate_policy(problem, np.zeros(len(inventory)), np.zeros(len(inventory)))
        return replace(plan, status="optimal", lower_bound=0.0, least_budget=0.0)
    if settings.overall_fill_rate is None or (inventory.model[inventory.active] == LONG_RUN).all():
        return _solve(problem)

    # The paper's model stands wherever it reaches the overall fill rate unaided.
    in_long_run = _costed_in_long_run(problem)
    if inventory.terms.shortage_cost[inventory.active].all():
        with suppress(InfeasibleError):
            plan = _solve(replace(problem, settings=replace(settings, overall_fill_rate=None)))
            if (plan.overall_fill_rate or 0) >= settings.overall_fill_rate:
                least = _least_budget(formulate(in_long_run.inventory, settings))
                return replace(plan, extra_shortage_cost=0.0, least_budget=_shown(least, plan))
    return _solve(in_long_run)


def rough_policy(inventory: Inventory, settings: Settings) -> tuple[Floats, Floats]:
    """Q and r that meet the targets with no limit on budget or space, quickly and without proof."""
    stated = formulate(inventory, replace(settings, budget=None, space_limit=None))
    best = minimise(_new_search(stated, stated.room), stated.box, True, None).best
    if best is None:
        raise QRError(TOO_EXTREME)
    return stated.policy(best.policy)


def as_planned(problem: Problem, plan: Plan) -> Problem:
    """The problem under the costing that this plan was made with."""
    return _costed_in_long_run(problem) if _OVERALL_NOTE in plan.messages else problem


def status_for(gap: float, cost: float) -> str:
    return "optimal" if gap <= PROVED * abs(cost) else "feasible"


def _costed_in_long_run(problem: Problem) -> Problem:
    """A fill rate is a long-run figure, so under one for all, every row is planned on its own."""
    inventory = replace(problem.inventory, model=np.full(len(problem.inventory), LONG_RUN))
    return replace(problem, inventory=inventory, messages=[*problem.messages, _OVERALL_NOTE])


def _solve(problem: Problem) -> Plan:
    budget = problem.settings.budget
    stated = formulate(problem.inventory, problem.settings)
    least = _least_budget(stated)
    if budget is not None and least.rules_out(budget):
        raise _budget_too_small(problem, least)
    plan, best, bound = _search(problem, stated, least)
    gap = max(plan.cost_without_purchases - bound, 0)
    price = {each.name: float(best.prices[n]) for n, each in enumerate(stated.limits, COST + 1)}
    plan = replace(
        plan,
        status=status_for(gap, plan.cost_without_purchases),
        lower_bound=plan.total_cost - gap,
        shadow_price=price[BUDGET],
        least_budget=_shown(least, plan),
        space_shadow_price=price.get(SPACE, 0.0),
        extra_shortage_cost=price.get(FILL_RATE),
        implied_shortage_cost=implied_shortage_cost(stated, best),
    )
    return with_remarks(plan)


def _search(problem: Problem, stated: Formulation, least: Least) -> tuple[Plan, Solution, float]:
    """The plan, checked against every limit and target; the search's view of it; and the bound.

    The search works in z and the plan in r. Where σ is tiny beside μ their last digits differ, so
    a plan that passes a limit is sought again a little further inside it.
    """
    limits, bounds = stated.room, []
    for _ in range(_ATTEMPTS):
        best, bound = minimise(_new_search(stated, limits), stated.box, False, least.policy)
        if best is None:
            raise _budget_too_small(problem, least)
        bounds.append(bound)
        plan = evaluate_policy(problem, *stated.policy(best.policy))
        if not _keeps_its_promises(problem, plan):
            break
        if not (over := _overshoot(stated, plan)).any():
            return plan, best, bounds[0]
        limits = limits - 4 * over
    raise QRError(TOO_EXTREME)


def _keeps_its_promises(problem: Problem, plan: Plan) -> bool:
    inventory, overall = problem.inventory, problem.settings.overall_fill_rate
    missed = (plan.fill_rate < inventory.terms.fill_target) | (
        plan.cycle_service < inventory.terms.cycle_target
    )
    reached = overall is None or (plan.overall_fill_rate or 0) >= overall
    return reached and not missed.any() and bool(np.isfinite(plan.total_cost + plan.budget_used))


def _overshoot(stated: Formulation, plan: Plan) -> Floats:
    used = {BUDGET: plan.budget_used, SPACE: plan.space_used}
    over = [
        0.0 if each.amount is None else max((used.get(each.name) or 0.0) - each.amount, 0.0)
        for each in stated.limits
    ]
    return np.array([0.0, *over])


def _new_search(stated: Formulation, limits: Floats) -> Search:
    goal = Goal(np.eye(len(limits))[COST], limits)
    return Search(stated.portfolio, stated.ties, goal, "Finding the cheapest plan")


def _least_budget(stated: Formulation) -> Least:
    space = stated.measure(SPACE)
    if space is None:
        return least_use(stated, BUDGET)
    space_limit, limits = stated.limits[space - 1].amount, stated.room.copy()
    limits[stated.measure(BUDGET)] = np.inf
    room = least_use(replace(stated, room=limits), SPACE)
    if room.amount > limits[space] + 1e-13 * abs(limits[space]):
        text = (
            f"The Space limit of {space_limit:,.2f} is too small, whatever the budget. "
            f"Raise it to {room.wording()}, or lower the targets or minimum orders."
        )
        raise InfeasibleError([Message("error", text, "space_limit")])
    return least_use(stated, BUDGET, room.policy)


def _shown(least: Least, plan: Plan) -> float:
    return max(min(least.amount, plan.budget_used), 0.0)


def _budget_too_small(problem: Problem, least: Least) -> InfeasibleError:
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

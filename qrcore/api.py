"""The ways into the core: prepare a problem, then solve it or evaluate a policy for it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qrcore.errors import InputError, Message, add_note
from qrcore.inputs.components import Components
from qrcore.inputs.fields import LARGEST, SMALLEST
from qrcore.inputs.prepare import assemble
from qrcore.inputs.problem import Problem
from qrcore.inputs.settings import Settings
from qrcore.models.caps import within_caps
from qrcore.models.evaluation import evaluate_policy
from qrcore.ordering.order_list import with_orders
from qrcore.ordering.tuning.policies import tuned
from qrcore.plan import Plan
from qrcore.simulation import lock_step
from qrcore.solver.paper_heuristic import solve_by_paper
from qrcore.solver.solve import Solver
from qrcore.solver.verification import misses_target


def solve(
    components: Components,
    budget: float | None = None,
    confidence: float | None = None,
    method: str | None = None,
    **settings: Any,
) -> Plan:
    """The cheapest plan. Any setting may be given by its key; None means its default.

    Raises a `QRError` if the input is refused, or if no plan fits the limits.
    """
    if not isinstance(components, Components):
        raise InputError(
            "The first argument must be a qrcore.Components. Build one from the columns."
        )
    given = {"budget": budget, "confidence": confidence, "method": method, **settings}
    return solve_problem(prepare(components, Settings.checked(given)))


def prepare(components: Components, settings: Settings, *, for_evaluation: bool = False) -> Problem:
    """Work out every figure, or raise every error. A policy can be evaluated with no target.

    Shortage costs are tuned here, so that every plan, comparison and bound speaks of one problem.
    """
    return tuned(components, within_caps(assemble(components, settings, for_evaluation)))


def solve_problem(problem: Problem) -> Plan:
    """The plan, with today's orders where there is stock on hand."""
    return with_orders(problem, plan_for(problem))


def plan_for(problem: Problem, solver: Solver | None = None) -> Plan:
    """`solver` is one that has solved this problem at other budgets, and starts from those."""
    if problem.settings.method == "paper":
        return solve_by_paper(problem)
    return lock_step.checked(problem, (solver or Solver(problem)).solve(problem.settings.budget))


def evaluate(problem: Problem, order_quantity: ArrayLike, reorder_point: ArrayLike) -> Plan:
    """The cost and service of a given policy. Rows that need no plan may be blank.

    Under lost sales, Q and r of 0 mean that the row is not stocked.
    """
    inventory = problem.inventory
    Q, r = (np.array(each, dtype=float).ravel() for each in (order_quantity, reorder_point))
    if len(Q) != len(inventory) or len(r) != len(inventory):
        raise InputError(
            f"There are {len(inventory):,} components, {len(Q):,} order quantities and "
            f"{len(r):,} reorder points. Give one of each for every component."
        )
    unstocked = (Q == 0) & (r == 0) & problem.settings.lost_sales
    checks = (
        (~((Q > SMALLEST) & (Q < LARGEST)), "The order quantity given must be a number above 0."),
        (~(np.abs(r) < LARGEST), "The reorder point given must be a number."),
    )
    problems = [
        Message("error", f"{text} Enter one.", row=row)
        for wrong, text in checks
        for row in np.flatnonzero(wrong & inventory.active & ~unstocked).tolist()
    ]
    if problems:
        raise InputError(problems)
    Q, r = np.where(inventory.active, Q, 0), np.where(inventory.active, r, 0)
    plan = evaluate_policy(replace(problem, notes=problem.notes.copy()), Q, r)
    add_note(
        plan.note,
        inventory.active & ~unstocked & (inventory.terms.least_order * (1 - 1e-9) > Q),
        "Q is below the least order allowed.",
    )
    add_note(plan.note, misses_target(inventory, plan), "The service target is missed.")
    if plan.budget is not None and plan.budget_used > plan.budget:
        text = (
            f"This policy needs a budget of {plan.budget_used:,.2f}, which is more than you have."
        )
        plan = replace(plan, messages=[*plan.messages, Message("warning", text, "budget")])
    return with_orders(problem, plan)

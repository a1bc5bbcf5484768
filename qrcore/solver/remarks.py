"""What an analyst should know about a plan besides its figures."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, placed
from qrcore.errors import Message, counted
from qrcore.models.constraints import FILL_RATE
from qrcore.models.long_run.model import LongRun
from qrcore.plan import Plan
from qrcore.solver.formulation import Formulation
from qrcore.solver.search import Solution


def implied_shortage_cost(stated: Formulation, best: Solution) -> Floats:
    """For rows under a target: the cost per unit short at which their r is the best anyway."""
    inventory = stated.inventory
    if not any(isinstance(model, LongRun) for model in stated.portfolio.models):
        return np.broadcast_to(np.nan, len(inventory))
    implied, start = np.full(len(stated.portfolio), np.nan), 0
    for model in stated.portfolio.models:
        rows = slice(start, start := start + len(model.mean))
        if isinstance(model, LongRun):
            implied[rows] = model.break_even_shortage_cost(best.prices, best.policy.take(rows))
    implied = placed(implied, stated.rows, len(inventory))
    implied[(inventory.terms.fill_target == 0) & (inventory.terms.cycle_target == 0)] = np.nan
    if (measure := stated.measure(FILL_RATE)) is None:
        return implied
    weight = stated.limits[measure - 1].weights["share_short"]
    extra = best.prices[measure] * weight / np.where(inventory.active, inventory.demand.annual, 1)
    return np.where(
        inventory.active, np.fmax(implied, inventory.terms.shortage_cost + extra), np.nan
    )


def with_remarks(plan: Plan) -> Plan:
    messages = list(plan.messages)
    if plan.status == "feasible" and plan.lower_bound is not None:
        gap = (plan.total_cost - plan.lower_bound) / abs(plan.cost_without_purchases)
        messages.append(
            Message(
                "note",
                f"The plan meets every limit, and is proved to be within "
                f"{gap:.3%} of the cheapest, purchases aside.",
            )
        )
    if (flattered := plan.conditional_service - plan.cycle_service > 0.2).any():
        text = (
            f"For {counted(flattered, 'optional component')}, the paper's model counts far "
            "fewer shortages than will happen. Go by the service shown, or give them a target."
        )
        messages.append(Message("warning", text, "correlation", int(flattered.argmax())))
    return replace(plan, messages=messages)

"""Notes for policies that are right but look broken, and warnings for figures that flatter."""

from dataclasses import replace

from qrcore.errors import Message, add_note, remark
from qrcore.inputs.problem import Problem
from qrcore.plan import Plan

# Cycle service this far below the fill rate looks like a mistake, as does the rate by value this
# far below the rate by units.
_FAR_BELOW_FILL, _FAR_BELOW_UNITS = 0.75, 0.05
# Below this fill rate, the formula for lost sales is often more than 2 points off.
_ROUGH_IF_LOST = 0.89


def explained(problem: Problem, plan: Plan) -> Plan:
    active, demand = problem.inventory.active, problem.inventory.demand
    Q, r = plan.order_quantity, plan.reorder_point
    unstocked = active & (Q == 0)
    notes = [
        (unstocked, "Not worth stocking: holding it would cost more than the sales that it saves."),
        (
            active & (r == 0) & (Q > 0),
            "A reorder point of 0 is meant: order when none is left, as more stock would cost "
            "more than it is worth here.",
        ),
        (
            plan.fill_rate - plan.cycle_service > _FAR_BELOW_FILL,
            "Cycle service is low because a few units are short just before most deliveries. "
            "Go by the fill rate.",
        ),
    ]
    if demand.in_lumps.any():
        withdrawal = demand.withdrawal_moments()[0] * demand.in_lumps
        text = "Q is small on purpose: order as many times Q as brings the stock back to Max."
        notes.append((active & ~unstocked & (withdrawal > 3 * Q), text))
    if any(rows.any() for rows, _ in notes):
        plan = replace(plan, note=plan.note.copy())
        for rows, text in notes:
            add_note(plan.note, rows, text)

    messages = list(plan.messages)
    text = (
        "At the Shortage cost given, it does not pay to stock {rows}. "
        "To keep one in stock all the same, give it a Fill rate target."
    )
    messages += remark("warning", unstocked, "shortage_cost", text)
    if problem.settings.lost_sales:
        rough = active & ~unstocked & (plan.fill_rate < _ROUGH_IF_LOST)
        text = (
            "With lost sales, the fill rate of {rows} is low enough that it "
            "may be several points off."
        )
        messages += remark("note", rough, "lost_sales", text)
    overall, by_value = problem.settings.overall_fill_rate, plan.fill_rate_by_value
    if overall is not None and by_value is not None and by_value < overall - _FAR_BELOW_UNITS:
        text = (
            f"By value only {by_value:.0%} of demand is met from stock, because counting units "
            "favours cheap components. To protect the dear ones, set Fill rate weight to value."
        )
        messages.append(Message("warning", text, "overall_fill_rate"))
    return replace(plan, messages=messages)

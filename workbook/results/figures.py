"""The figures of the summary. Each is always there and in its place, even if it is hidden."""

from dataclasses import dataclass

import numpy as np

from qrcore.plan import Plan, orders_of, tuning_of
from workbook.outcome import EXTRA_BUDGET, Outcome
from workbook.results.parts import (
    DECIMAL,
    FINE,
    FINE_PERCENT,
    PERCENT,
    WHOLE,
    money_format,
    percent,
)

_STATUSES = {
    "optimal": "Proved to be within 0.01% of the cheapest possible plan.",
    "feasible": "Within every limit, but not proved to be within 0.01% of the cheapest.",
}


@dataclass(frozen=True)
class Figure:
    name: str
    value: float | str
    format: str
    explanation: str
    applies: bool


def excess_over(plan: Plan, total_cost: float | None) -> float | None:
    """How much dearer the plan is than `total_cost`, as a share of its cost without purchases."""
    if total_cost is None:
        return None
    cost = plan.cost_without_purchases
    return max(plan.total_cost - total_cost, 0.0) / cost if cost > 0 else 0.0


def budget_binds(outcome: Outcome) -> bool:
    plan = outcome.plan
    assert plan is not None
    if plan.budget is None:
        return False
    return plan.shadow_price > 0 or outcome.saving_from_extra_budget > 0


def loses_sales(outcome: Outcome) -> bool:
    return outcome.problem is not None and bool(outcome.problem.settings.lost_sales)


def summary_figures(outcome: Outcome) -> dict[str, list[Figure]]:
    """By section. A figure that does not apply says so in words."""
    return upper_figures(outcome) | lower_figures(outcome)


def figure(
    name: str,
    value: float | str | None,
    form: str,
    explanation: str,
    absent: str = "none",
    applies: bool = True,
) -> Figure:
    known = absent if value is None else value if isinstance(value, str) else float(value)
    return Figure(name, known, form, explanation, applies and value is not None)


def upper_figures(outcome: Outcome) -> dict[str, list[Figure]]:
    """Those above the tables of Summary. Formulas point at both, so none may be added here."""
    plan = outcome.plan
    assert plan is not None and outcome.reading is not None
    cash = money_format(plan.cost_without_purchases)
    limited, spaced = plan.budget is not None, plan.space_limit is not None
    today = outcome.comparison
    before, after = (today.current_by_value, today.proposed_by_value) if today else (None, None)
    unplanned, warnings = int(np.isnan(plan.order_quantity).sum()), outcome.count("warning")
    weight = outcome.reading.settings.fill_rate_weight
    # What is lost is not bought, so a worse plan may have a lower total cost.
    lost, tuning = loses_sales(outcome), tuning_of(plan)
    bought = (
        "What is sold, at its price: not the lost sales."
        if lost
        else "What is bought, at its price."
    )
    bound = (
        "No plan costs less, given these purchases"
        if lost
        else "No plan can have a lower total cost"
    )
    adjusted = f", at {tuning.factor:.2f} times the shortage cost." if tuning else "."
    short = (
        "The cost per unit short"
        if weight == "units"
        else "The share of its price, per unit short,"
    )
    return {
        "The plan": [
            figure("Status", plan.status, WHOLE, _STATUSES.get(plan.status, "")),
            figure("Components", len(plan.order_quantity), WHOLE, "Rows of the input."),
            figure("Components not planned", unplanned, WHOLE,
                   "Left out of every figure here. Their notes in Policy say why.",
                   applies=unplanned > 0),
            figure("Warnings", warnings, WHOLE, "Read them in Checks.", applies=warnings > 0),
            figure("Overall fill rate", plan.overall_fill_rate, PERCENT,
                   _beside("The share of units met from stock at once.", plan.fill_rate_by_value),
                   "no demand"),
            figure("Average stock value", plan.stock_value, cash, "Stock on hand, at its price."),
        ],
        "Cost per year": [
            figure("Ordering cost", plan.ordering_cost, cash, "Placing orders."),
            figure("Holding cost", plan.holding_cost, cash, "Keeping stock."),
            figure("Shortage cost", plan.shortage_cost, cash,
                   f"Running out{adjusted if tuning else ', where a shortage cost was given.'}",
                   applies=plan.shortage_cost > 0),
            figure("Cost without purchases", plan.cost_without_purchases, cash,
                   "The sum of those above: what the plan makes least."),
            figure("Purchase cost", plan.purchase_cost, cash, bought),
            figure("Total cost", plan.total_cost, cash, "Purchases included."),
        ],
        "The budget": [
            figure("Budget", plan.budget, cash, "The most to be tied up in stock.", "no limit"),
            figure("Budget used", plan.budget_used, cash,
                   "Orders, safety stock and service, plus a reserve for the confidence."),
            figure("Least budget", plan.least_budget, DECIMAL, "No plan fits in less.",
                   "no limit"),
            figure("Budget binds", "yes" if budget_binds(outcome) else "no", cash,
                   "Whether the budget is what holds the plan back.", applies=limited),
            figure(f"Saving from {EXTRA_BUDGET:,.0f} more",
                   outcome.saving_from_extra_budget if limited else 0, DECIMAL,
                   "Per year, with that much more budget.", applies=limited),
            figure("Shadow price", plan.shadow_price, FINE,
                   "The yearly saving from one more unit of budget.", applies=limited),
            figure("Confidence", plan.confidence, PERCENT,
                   "The chance of staying within the budget that was asked for.", applies=limited),
            figure("Budget probability", plan.budget_probability, PERCENT,
                   "The true chance of staying within it, correlations included.", "no limit"),
        ],
        "How good the plan is": [
            figure("Method", plan.method, cash, "Optimal, or the paper's approximation.",
                   applies=plan.method == "paper"),
            figure("Lower bound", plan.lower_bound, cash, bound + adjusted),
            figure("Gap to the bound", excess_over(plan, plan.lower_bound), FINE_PERCENT,
                   "The most that is left to save, as a share of the cost without purchases."),
            figure("Distance from the optimum", excess_over(plan, plan.optimal_cost), FINE_PERCENT,
                   "For method paper: what method optimal saves, as the same share.", "not used"),
        ],
        "Service and space": [
            figure("Overall fill rate target", outcome.reading.settings.overall_fill_rate, PERCENT,
                   f"One target for all demand together, by {weight}."),
            figure("Safety margin", None, PERCENT, "Kept in its cell for formulas.", "not used"),
            figure("Extra shortage cost", plan.extra_shortage_cost, FINE,
                   f"{short} that the overall target implies.", "not used"),
            figure("Space limit", plan.space_limit, DECIMAL, "The most room for stock.",
                   "no limit"),
            figure("Space used", plan.space_used, DECIMAL, "Orders plus safety stock.",
                   "not known"),
            figure("Space shadow price", plan.space_shadow_price if spaced else None, FINE,
                   "The yearly saving from one more unit of space.", "no limit"),
        ],
        "Against today's policy": [
            figure("Annual saving", today.total_saving if today else None, cash,
                   "On the components with a current policy, as listed in Compare.", "not given"),
            figure("Stock freed", today.total_stock_freed if today else None, cash,
                   "The fall in their average stock value.", "not given"),
            figure("Current fill rate", today.current_fill_rate if today else None, PERCENT,
                   _beside("Theirs today, on the plan's demand.", before), "not given"),
            figure("Proposed fill rate", today.proposed_fill_rate if today else None, PERCENT,
                   _beside("Theirs under the plan.", after), "not given"),
        ],
    }  # fmt: skip


def _beside(explanation: str, by_value: float | None) -> str:
    return explanation if by_value is None else f"{explanation} By value: {percent(by_value)}."


def lower_figures(outcome: Outcome) -> dict[str, list[Figure]]:
    """Those below the tables of Summary. A new one goes at the very end."""
    plan = outcome.plan
    assert plan is not None
    orders, cash = orders_of(plan), money_format(plan.cost_without_purchases)
    absent = "not given"
    return {
        "Service by value": [
            figure("Fill rate by value", plan.fill_rate_by_value, PERCENT,
                   "The share of demand, at its price, met from stock at once.", "no demand"),
        ],
        "Today's orders": [
            figure("Order value", plan.order_value, cash, "The lines in Orders.", absent),
            figure("Lines to order", len(orders.lines) if orders else None, WHOLE,
                   "Top-ups to a minimum order value included.", absent),
            figure("Orders to chase", len(orders.chase) if orders else None, WHOLE,
                   "Open orders that are overdue, or due after stock runs out.", absent),
            figure("Excess value", np.nansum(orders.excess_value) if orders else None, cash,
                   "Stock on hand beyond the maximum, dead stock included.", absent),
        ],
    }  # fmt: skip

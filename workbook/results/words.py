"""A plan in plain words, for the Summary sheet and the printed report alike."""

import numpy as np

from qrcore.errors import counted
from qrcore.plan import Plan, orders_of, tuning_of
from workbook.outcome import EXTRA_BUDGET, Outcome
from workbook.results.figures import budget_binds, excess_over, loses_sales
from workbook.results.forecast import outlook_in_words
from workbook.results.orders import orders_in_words, tuning_in_words
from workbook.results.parts import money, percent

LOW_SERVICE = 0.8
RATE_DIGITS = 4  # as shown, so that a rate that is shown as 80.00% is never counted as under 80%


def plan_in_words(outcome: Outcome) -> list[str]:
    """Always five paragraphs, so that the figures under them stay in their cells.

    What to do comes first, which is today's orders if there is stock on hand. Then come the cost,
    the service, the budget and the proof.
    """
    plan = outcome.plan
    assert plan is not None
    policy, cost, budget = [_what_to_set(plan)], _cost(outcome, plan), _budget(outcome, plan)
    if outcome.problem and outcome.problem.history and outcome.outlook:
        policy.append(outlook_in_words(outcome.problem.history, outcome.outlook))
    warnings = outcome.count("warning")
    check = f"Before you order, read {counted(warnings, 'warning')} in Checks." if warnings else ""
    service = [_service(outcome, plan), assumptions(outcome)]
    proof = [_proof(plan), _tuned(plan)]
    if orders := orders_of(plan):
        proof.append(tuning_in_words(orders))
        today = [*orders_in_words(orders), "See Orders."]
        paragraphs = [today, [check, *policy], service, [cost, budget]]
    else:
        paragraphs = [[*policy, check], [cost], service, [budget]]
    return [" ".join(filter(None, each)) for each in (*paragraphs, proof)]


def _what_to_set(plan: Plan) -> str:
    stocked = int((plan.order_quantity > 0).sum())
    text = (
        f"Set the order quantity and reorder point of {counted(stocked, 'component')} "
        "as listed in Policy."
    )
    if idle := int((plan.order_quantity == 0).sum()):
        text += f" Order nothing for {idle:,}, as the notes there explain."
    if unplanned := int(np.isnan(plan.order_quantity).sum()):
        text += f" {unplanned:,} could not be planned: see the notes there."
    return text


def _cost(outcome: Outcome, plan: Plan) -> str:
    bought = "purchases of what is sold" if loses_sales(outcome) else "purchases"
    return (
        f"Ordering, holding and shortages cost {money(plan.cost_without_purchases)} a year; with "
        f"{bought}, {money(plan.total_cost)}. Stock on hand averages {money(plan.stock_value)}."
    )


def _service(outcome: Outcome, plan: Plan) -> str:
    if plan.overall_fill_rate is None:
        return "No planned component has any demand."
    text = f"Of all units demanded, {percent(plan.overall_fill_rate)} are met from stock at once"
    by_value = plan.fill_rate_by_value
    text += "." if by_value is None else f"; by value, {percent(by_value)}."
    low = (plan.fill_rate.round(RATE_DIGITS) < LOW_SERVICE) & (plan.annual_demand > 0)
    if not low.any():
        return f"{text} No component's fill rate is under {LOW_SERVICE:.0%}."
    under = f"{counted(int(low.sum()), 'component')} with a fill rate under {LOW_SERVICE:.0%}"
    if outcome.reading and outcome.reading.settings.overall_fill_rate is not None:
        return (
            f"{text} The cheapest way there leaves {under}. "
            "To protect any of them, set a fill rate target."
        )
    return f"{text} The plan leaves {under}."


def assumptions(outcome: Outcome) -> str:
    """How often stock is looked at, and what becomes of demand that finds none."""
    assert outcome.problem is not None
    inventory, lost = outcome.problem.inventory, loses_sales(outcome)
    days = inventory.terms.review_period[inventory.active]
    if not len(days):
        return ""
    shortest, longest = (f"{each:.3g}" for each in (days[days > 0].min(initial=np.inf), days.max()))
    span = longest if shortest == longest else f"{shortest} to {longest}"
    review = "every day" if span == "1" else f"every {span} days"
    if not days.all():
        some = f"{review} for {counted(days > 0)}, and otherwise " if days.any() else ""
        review = f'{some}after every issue: if you order weekly, set Review period to "1 week"'
    return (
        f"Stock is taken to be reviewed {review}. "
        f"Demand that finds no stock {'is lost' if lost else 'waits as a backorder'}."
    )


def _tuned(plan: Plan) -> str:
    if (tuning := tuning_of(plan)) is None:
        return ""
    return (
        f"That proof and the costs here are for an adjusted problem, with the shortage cost of "
        f"{counted(tuning.rows)} multiplied by {tuning.factor:.2f}. Replayed on the last "
        f"{counted(tuning.periods, 'period')} of your history, at the costs you gave, the "
        f"adjustment saved {tuning.saving:.1%}."
    )


def _budget(outcome: Outcome, plan: Plan) -> str:
    used = money(plan.budget_used)
    if plan.budget is None:
        text = f"No budget was set. The plan would fit in one of {used}."
    elif budget_binds(outcome):
        text = (
            f"The budget binds: the plan uses {used} of {money(plan.budget)}. Another "
            f"{EXTRA_BUDGET:,.0f} would save {money(outcome.saving_from_extra_budget)} a year."
        )
    else:
        text = (
            f"The budget does not bind: the plan uses {used} of {money(plan.budget)}, "
            "and more would save nothing."
        )
    if plan.budget_probability is not None:
        text += (
            f" The chance of staying within budget is {percent(plan.budget_probability)} "
            f"({percent(plan.confidence)} was asked for)."
        )
    if plan.space_shadow_price > 0:
        text += " The space limit binds."
    return text


def _proof(plan: Plan) -> str:
    if plan.optimal_cost is not None:
        extra = max(plan.total_cost - plan.optimal_cost, 0)
        return (
            f"This is the plan of method paper. It costs {money(extra)} a year more than that of "
            f"method optimal: {_small(excess_over(plan, plan.optimal_cost))} of the cost without "
            "purchases."
        )
    if plan.lower_bound is None:
        return "How close this plan is to the cheapest has not been proved."
    gap = money(max(plan.total_cost - plan.lower_bound, 0.01))
    share = _small(excess_over(plan, plan.lower_bound))
    verdict = "is optimal" if plan.status == "optimal" else "is within every limit"
    return (
        f"The plan {verdict}. It is proved that no other could save more than {gap} a year: "
        f"{share} of the cost without purchases."
    )


def _small(share: float | None) -> str:
    return f"{share:.3%}" if share and share >= 1e-5 else "under 0.001%"

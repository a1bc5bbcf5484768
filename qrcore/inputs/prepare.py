"""Puts the derived figures together, reporting every problem in one go."""

from datetime import date

import numpy as np

from qrcore.arrays import Floats
from qrcore.distributions import selection
from qrcore.inputs import conflicts, costs, demand, families, model_choice, order_rules
from qrcore.inputs.components import BLANK_CHOICE, Components
from qrcore.inputs.given import Given
from qrcore.inputs.problem import LONG_RUN, Inventory, Problem, Stock, Terms
from qrcore.inputs.schema import STATUSES
from qrcore.inputs.settings import Settings


def assemble(components: Components, settings: Settings, for_evaluation: bool) -> Problem:
    """The problem, or every error in the input. To be evaluated, a row needs no target."""
    given = Given(components, settings)
    asked = given.choices("distribution")
    for_blanks = selection.DISTRIBUTIONS.index(settings.distribution)
    asked = np.where(asked == BLANK_CHOICE, for_blanks, asked)
    stock = _stock(given)
    figures = demand.derive(given, asked, ~stock.discontinued)
    given.note(stock.discontinued, "Discontinued, so nothing is ordered.")
    given.note((figures.annual == 0) & ~stock.discontinued, "No demand, so nothing is ordered.")
    wanted = (figures.annual != 0) & ~stock.discontinued
    cost = costs.derive(given, wanted, for_evaluation)
    wanted &= ~cost.free
    family = families.derive(given, figures.history)
    conflicts.check(given, wanted)
    if (asked > selection.NORMAL).any():
        typed = np.where(wanted & ~figures.estimated, asked, selection.AUTO)
        for row, text in selection.misfits(typed, figures.mean, figures.sd):
            given.say("error", "distribution", text, row)
    skipped = given.settle()
    wanted &= ~skipped

    cap = order_rules.most_stock(given, figures.mean, figures.shelf_demand)
    model = model_choice.model_of(given, figures, asked, cost.priced & np.isinf(cap), family.member)
    estimate = model_choice.demand_of(given, figures, asked, model, family.correlation)
    whole = (estimate.kind >= selection.POISSON) | settings.whole_units
    if not settings.whole_units:
        given.note(whole & wanted, "Q and r are whole numbers, as its demand is.")
    withdrawal = estimate.review_mean
    if estimate.in_lumps.any():
        flowing = estimate.in_lumps & (model == LONG_RUN)
        withdrawal = np.where(flowing, estimate.withdrawal_moments()[0], 0)
    allowed = order_rules.allowed(given, wanted, whole, wanted & (cost.order == 0), cap, withdrawal)
    active = wanted & ~allowed.impossible
    current_Q, current_r = order_rules.current_policy(given, active, given.filled("pack_size", 0.0))
    least_z = settings.min_safety_factor
    floored = cost.priced & (not settings.lost_sales)
    terms = Terms(
        order_cost=cost.order,
        unit_price=cost.price,
        holding_cost=cost.holding,
        shortage_cost=cost.shortage,
        service_cost=given.filled("service_cost", 0.0),
        space=given.filled("space_per_unit", 0.0),
        parent=family.parent,
        fill_target=cost.fill_target,
        cycle_target=cost.cycle_target,
        least_safety_factor=(
            np.where(floored, 0, -np.inf) if least_z is None else np.full(given.count, least_z)
        ),
        least_order=allowed.least_order,
        order_step=allowed.order_step,
        fixed_order=_fixed_order(given, cost, allowed.least_order),
        whole=whole,
        most_stock=allowed.most_stock,
        lead_time=figures.lead_time,
        review_period=figures.review_period,
        current_order_quantity=current_Q,
        current_reorder_point=current_r,
    )
    model_choice.warn_of_poor_fits(given, figures, asked, model, active)
    given.remark(
        "note",
        active & (model == LONG_RUN) & (family.correlation != 0),
        "correlation",
        "Correlation counts only in the budget's risk for {rows} with a service target, a review "
        "period, a cap, lost sales or a distribution other than normal.",
    )
    history = figures.history
    return Problem(
        inventory=Inventory(
            active, skipped | cost.free | allowed.impossible, model, terms, estimate
        ),
        settings=settings,
        names=given.columns.get("component"),
        locations=given.columns.get("location"),
        stock=stock,
        open_orders=given.open_orders,
        today=settings.today or (history.today if history else None) or date.today(),
        period_days=figures.period_days,
        history=history,
        notes=given.notes,
        messages=given.messages,
    )


def _fixed_order(given: Given, cost: costs.Costs, least_order: Floats) -> Floats:
    """With free orders a batch gains nothing, and could only profit from the lost-sales formula."""
    if not given.settings.lost_sales:
        return np.broadcast_to(np.nan, given.count)
    return np.where(cost.priced & (cost.order == 0), least_order, np.nan)


def _stock(given: Given) -> Stock:
    return Stock(
        on_hand=given.typed("on_hand"),
        on_order=given.typed("on_order"),
        backorders=given.typed("backorders"),
        supplier=given.columns.get("supplier", np.broadcast_to(np.array(None), given.count)),
        minimum_order_value=given.typed("minimum_order_value"),
        discontinued=given.choices("status") == STATUSES.index("discontinued"),
    )

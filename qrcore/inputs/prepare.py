"""Puts the derived figures together, reporting every problem in one go."""

import numpy as np

from qrcore.arrays import Mask
from qrcore.distributions import selection
from qrcore.inputs import conflicts, costs, demand, families, order_sizes
from qrcore.inputs.components import BLANK_CHOICE, Components
from qrcore.inputs.given import Given
from qrcore.inputs.problem import Inventory, Problem
from qrcore.inputs.schema import DISTRIBUTIONS
from qrcore.inputs.settings import Settings


def assemble(components: Components, settings: Settings, for_evaluation: bool) -> Problem:
    """The problem as typed. Lumps and the margin are still to be added to rows with a history."""
    given = Given(components, settings)
    asked = given.choices("distribution")
    asked = np.where(asked == BLANK_CHOICE, DISTRIBUTIONS.index(settings.distribution), asked)
    annual, mean, sd, record = demand.derive(given, asked)
    estimated = given.nobody() if record is None else record.estimated
    given.note(annual == 0, "No demand, so nothing is ordered.")
    cost = costs.derive(given, annual != 0, for_evaluation)
    wanted = (annual != 0) & ~cost.free
    family = families.derive(given, record)
    conflicts.check(given, wanted)
    if (asked > selection.NORMAL).any():
        for row, text in selection.misfits(
            np.where(wanted & ~estimated, asked, selection.AUTO), mean, sd
        ):
            given.say("error", "distribution", text, row)
    skipped = given.settle()
    active = wanted & ~skipped

    paper_model = cost.priced & (asked <= selection.NORMAL)
    if settings.method != "paper":
        paper_model &= family.member | ~estimated
    kind = asked = np.where(paper_model, np.int8(selection.NORMAL), asked)
    if (open_choice := kind == selection.AUTO).any():
        in_units = settings.whole_units & ~estimated
        kind = np.where(open_choice, selection.fitting(mean, sd, in_units), kind)
    whole = (kind >= selection.POISSON) | settings.whole_units
    if not settings.whole_units:
        given.note(whole & active, "Q and r are whole numbers, as its demand is.")
    least_order, order_step = order_sizes.allowed_orders(given, whole, active & (cost.order == 0))
    least_z = settings.min_safety_factor
    inventory = Inventory(
        active=active,
        unplannable=skipped | cost.free,
        order_cost=cost.order,
        unit_price=cost.price,
        annual_demand=annual,
        holding_cost=cost.holding,
        shortage_cost=cost.shortage,
        service_cost=given.filled("service_cost", 0.0),
        space=given.filled("space_per_unit", 0.0),
        mean=mean,
        sd=sd,
        correlation=family.correlation,
        parent=family.parent,
        fill_target=cost.fill_target,
        cycle_target=cost.cycle_target,
        least_safety_factor=(
            np.where(cost.priced, 0, -np.inf) if least_z is None else np.full(given.count, least_z)
        ),
        least_order=least_order,
        order_step=order_step,
        whole=whole,
        paper_model=paper_model,
        kind_asked=asked,
        kind=kind,
        covered_mean=mean,
        covered_sd=sd,
        drawn_mean=mean,
        drawn_sd=sd,
        current_order_quantity=given.typed("current_order_quantity"),
        current_reorder_point=given.typed("current_reorder_point"),
        note=given.notes,
        record=record,
    )
    _warn_of_poor_fits(given, inventory, estimated)
    return Problem(inventory, settings, given.columns.get("component"), given.messages)


def _warn_of_poor_fits(given: Given, inventory: Inventory, estimated: Mask) -> None:
    active, asked, mean, sd = inventory.active, inventory.kind_asked, inventory.mean, inventory.sd
    given.remark(
        "warning",
        active & (asked == selection.NORMAL) & ~selection.normal_fits(mean, sd),
        "distribution",
        "A normal curve does not fit {rows} with an SD above half the lead-time demand, "
        "so service may fall short of what is shown. Set Distribution to gamma.",
    )
    if estimated.any():
        given.remark(
            "warning",
            active & estimated & (asked == selection.POISSON) & (sd**2 > 1.5 * mean),
            "distribution",
            "The history of {rows} varies far more than Poisson demand does, so service "
            "will fall short of what is shown. Set Distribution to auto.",
        )
        given.remark(
            "note",
            active & estimated & (asked == selection.NEGATIVE_BINOMIAL) & (sd**2 < mean),
            "distribution",
            "The history of {rows} has a variance below its mean, which a negative "
            "binomial cannot have. Poisson, its limit, is used where that matters.",
        )
    given.remark(
        "note",
        active & ~inventory.paper_model & (inventory.correlation != 0),
        "correlation",
        "Correlation counts only in the budget's risk for {rows} with a service target or "
        "a distribution other than normal.",
    )

"""Each row's costs and targets, with blanks filled from the settings."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.inputs.given import Given

_DOUBTFUL_RATE = 5


class Costs(NamedTuple):
    order: Floats
    price: Floats
    holding: Floats
    shortage: Floats
    fill_target: Floats
    cycle_target: Floats
    targeted: Mask
    priced: Mask  # by its shortage cost alone
    free: Mask  # no price and no holding cost, so there is no best amount to hold


def derive(given: Given, wanted: Mask, for_evaluation: bool) -> Costs:
    """`wanted` rows may have demand; the others need no costs."""
    price = given.or_setting("unit_price")
    given.require(
        wanted & np.isnan(price),
        "unit_price",
        "Enter the price of one unit, in the column or as the setting Unit price.",
    )
    holding = _holding(given, price, wanted)
    free = wanted & (price == 0) & ~(holding > 0)
    given.note(free, "Not planned: with a price of 0, holding it costs nothing. Enter a price.")
    given.note(wanted & (price == 0) & ~free, "The price is 0, so its stock takes no budget.")
    given.remark("warning", free, "unit_price", "No plan is made for {rows} with a price of 0.")
    wanted = wanted & ~free

    order = given.or_setting("order_cost")
    given.require(
        wanted & np.isnan(order),
        "order_cost",
        "Enter the cost of placing one order, in the column or as the setting Order cost.",
    )
    fill, cycle = (
        _or_zero(given.or_setting(key)) for key in ("fill_rate_target", "cycle_service_target")
    )
    shortage = given.or_setting("shortage_cost")
    targeted, lacking = (fill > 0) | (cycle > 0), np.isnan(shortage)
    if given.settings.overall_fill_rate is None and not for_evaluation:
        given.require(
            wanted & lacking & ~targeted,
            "shortage_cost",
            "Enter what a unit short costs, or a Fill rate target or Cycle service target, "
            "in a column or as a setting; or set an Overall fill rate.",
            ("fill_rate_target", "cycle_service_target"),
        )
    return Costs(
        order, price, holding, _or_zero(shortage), fill, cycle, targeted, ~lacking & ~targeted, free
    )


def _holding(given: Given, price: Floats, wanted: Mask) -> Floats:
    typed, rate = given.has("holding_cost"), given.or_setting("holding_rate")
    has_rate = ~np.isnan(rate)
    if given.settings.holding_rate is not None and typed.all():
        given.say(
            "warning",
            "holding_rate",
            "The setting Holding rate is not used: every row has "
            "its own Holding cost. Clear that column to use the rate.",
        )
    given.remark(
        "note",
        typed & given.has("holding_rate"),
        "holding_rate",
        "Holding rate is not used for {rows} with a Holding cost typed in.",
    )
    given.remark(
        "warning",
        ~typed & (rate >= _DOUBTFUL_RATE),
        "holding_rate",
        f"Holding rate comes to {_DOUBTFUL_RATE:.0%} a year or more for {{rows}}. "
        "Check that this is meant: a rate of 10% a year is 0.1.",
    )
    wanted = wanted & (price != 0)
    given.require(
        wanted & ~typed & ~has_rate,
        "holding_cost",
        "Enter it, or a Holding rate such as 20%, in a column or as a setting.",
        ("holding_rate",),
    )
    given.refuse(
        wanted & (given.typed("holding_cost") == 0),
        "holding_cost",
        "Holding cost is 0, so no order would be too large. Enter a number above 0.",
    )
    return given.filled("holding_cost", rate * price if has_rate.any() else np.nan)


def _or_zero(values: Floats) -> Floats:
    blank = np.isnan(values)
    return np.broadcast_to(0.0, len(values)) if blank.all() else np.where(blank, 0, values)

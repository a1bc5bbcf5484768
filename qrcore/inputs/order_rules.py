"""Which policies a row allows, and which it follows today."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Mask, round_down, round_up
from qrcore.inputs.given import Given
from qrcore.inputs.schema import COLUMNS

_CURRENT = ("current_order_quantity", "current_reorder_point", "current_minimum", "current_maximum")
# Where Q could shrink to nothing at no cost, it stops at this share of the cap, or of the demand
# between two looks at the stock.
_SMALLEST_SHARE = 0.01


class Allowed(NamedTuple):
    least_order: Floats
    order_step: Floats  # 0 where any amount will do
    most_stock: Floats
    impossible: Mask  # the least order is more than the cap


def most_stock(given: Given, mean: Floats, shelf_demand: Floats) -> Floats:
    """The cap on Q + r. Under a shelf life, Q plus safety stock is at most the demand within it."""
    if "maximum_stock" not in given.columns and "shelf_life" not in given.columns:
        return np.broadcast_to(np.inf, given.count)
    # ERPs write 0 for a maximum that was never set.
    unset = given.typed("maximum_stock") == 0
    given.remark(
        "warning",
        unset,
        "maximum_stock",
        "A Maximum stock of 0 is taken for no maximum, for {rows}. To stop ordering a component, "
        "enter discontinued as its Status.",
    )
    typed = np.where(unset, np.inf, given.filled("maximum_stock", np.inf))
    return np.fmin(typed, mean + shelf_demand)


def allowed(
    given: Given, wanted: Mask, whole: Mask, free_to_order: Mask, cap: Floats, withdrawal: Floats
) -> Allowed:
    """`withdrawal` is the mean demand between two looks at the stock, or 0 if it flows evenly."""
    step, least = given.filled("pack_size", 0.0), given.filled("minimum_order", 0.0)
    if whole.any():
        step = np.where(whole & (step == 0), 1, step)
        given.note(whole & wanted & (step % 1 != 0), "Orders are whole packs, not whole units.")
    if step.any():
        least = np.maximum(round_up(least, step), step)
    if (unbounded := free_to_order & (least == 0)).any():
        given.note(unbounded, "Ordering costs nothing, so the order is held to at least 1 unit.")
        least = np.where(unbounded, np.minimum(1, 0.5 * cap), least)
    capped = np.isfinite(cap)
    if capped.any() or withdrawal.any():
        scale = np.minimum(np.where(capped, np.maximum(withdrawal, cap), withdrawal), cap)
        least = np.where(least == 0, _SMALLEST_SHARE * scale, least)
        cap = round_down(cap, (whole & (step % 1 == 0)) * 1.0)
    impossible = wanted & capped & ((least > cap) | (cap <= 0))
    if impossible.any():
        _warn_of_impossible(given, impossible, least)
    return Allowed(least, step, cap, impossible)


def _warn_of_impossible(given: Given, impossible: Mask, least: Floats) -> None:
    given.note(impossible, "Not planned: its smallest order is more than its cap allows.")
    maximum = given.typed("maximum_stock")
    by_maximum = (least > maximum) & (maximum > 0)
    for key, rows in (("maximum_stock", by_maximum), ("shelf_life", ~by_maximum)):
        text = (
            f"No plan is made for {{rows}} whose smallest order is more than "
            f"{COLUMNS[key].heading} allows. Raise that, or lower the Minimum order or Pack size."
        )
        given.remark("warning", impossible & rows, key, text)


def current_policy(given: Given, wanted: Mask, step: Floats) -> tuple[Floats, Floats]:
    """Today's Q and r, as typed or from Min and Max."""
    if given.columns.keys().isdisjoint(_CURRENT):
        return given.typed(_CURRENT[0]), given.typed(_CURRENT[1])
    r = given.filled("current_reorder_point", given.typed("current_minimum"))
    span = given.typed("current_maximum") - r
    # Ordering up to Max whenever stock is below it is a base-stock policy.
    base_stock = (span == 0) & (r >= 1) & ~given.has("current_order_quantity")
    r = r - base_stock
    Q = given.filled("current_order_quantity", round_up(span + base_stock, step))
    given.remark(
        "warning",
        wanted & np.any([given.has(key) for key in _CURRENT], axis=0) & ~((Q > 0) & (r >= 0)),
        next(key for key in _CURRENT if key in given.columns),
        "Today's policy is left out for {rows}: it needs a Current order quantity above 0 and a "
        "Current reorder point, or a Current minimum and a Current maximum above it.",
    )
    return Q, r

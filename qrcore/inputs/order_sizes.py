"""Which order quantities a row allows."""

from fractions import Fraction

import numpy as np

from qrcore.arrays import Floats, Mask, round_up
from qrcore.inputs.given import Given


def allowed_orders(given: Given, whole: Mask, free_to_order: Mask) -> tuple[Floats, Floats]:
    """The least order and the step between orders, 0 where any amount will do."""
    step, least = given.filled("pack_size", 0.0), given.filled("minimum_order", 0.0)
    if whole.any():
        step = np.where(whole & (step == 0), 1, step)
        fractional = whole & (step % 1 != 0)
        # The least multiple of a pack of 2.5 that is a whole number is 5.
        step[fractional] = [
            Fraction(f"{pack:.12g}").numerator for pack in step[fractional].tolist()
        ]
        given.note(fractional, "Orders are whole numbers as well as whole packs.")
    if step.any():
        least = np.maximum(round_up(least, step), step)
    if (unbounded := free_to_order & (least == 0)).any():
        given.note(unbounded, "Ordering costs nothing, so the order is held to at least 1 unit.")
        least = np.where(unbounded, 1, least)
    return least, step

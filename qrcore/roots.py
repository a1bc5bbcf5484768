"""Newton's method on many bracketed equations at once."""

from collections.abc import Callable

import numpy as np

from qrcore.arrays import Floats, Indices

_MOST_STEPS = 200
_TRUSTED_STEPS = 10
_NEAR_ZERO = 1e-2


def rising_root(
    function: Callable[[Floats, Indices], tuple[Floats, Floats]],
    low: Floats,
    high: Floats,
    start: Floats,
    tolerance: Floats,
) -> Floats:
    """Where each function turns from negative to positive; an end of its bracket if it never does.

    `function(x, rows)` gives values of order 1 and their slopes; an infinite value says only which
    side x is on. Elements drop out of the work as they finish.
    """
    root = np.minimum(np.maximum(start, low), high)
    rows = np.flatnonzero(low < high)
    x, low, high, tolerance = root[rows], low[rows], high[rows], tolerance[rows]
    low_tried = high_tried = np.zeros(len(rows), dtype=bool)
    for step_number in range(_MOST_STEPS):
        if not len(rows):
            break
        with np.errstate(all="ignore"):
            value, slope = function(x, rows)
            newton = x - value / slope
        left = value < 0
        low, high = np.where(left, x, low), np.where(left, high, x)
        low_tried, high_tried = low_tried | left, high_tried | ~left
        small_step = np.abs(newton - x) <= tolerance
        settled = small_step & (np.abs(value) < _NEAR_ZERO)
        inside = (newton > low) & (newton < high) & ~small_step
        if step_number >= _TRUSTED_STEPS and step_number % 2:
            inside[:] = False
        x = np.where(low_tried, np.where(high_tried, 0.5 * (low + high), high), low)
        x = np.where(inside | settled, np.minimum(np.maximum(newton, low), high), x)
        closed = (high - low <= tolerance) & (low_tried & high_tried | (low == high)) & ~settled
        root[rows] = np.where(closed, high, x)
        if (done := settled | closed).any():
            going = np.flatnonzero(~done)
            rows, low_tried, high_tried = rows[going], low_tried[going], high_tried[going]
            x, low, high, tolerance = x[going], low[going], high[going], tolerance[going]
    return root

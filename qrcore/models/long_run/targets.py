"""The least policies that meet a service target."""

import numpy as np

from qrcore.arrays import Floats, Indices
from qrcore.distributions.base import Distribution
from qrcore.models.long_run.service import Window
from qrcore.roots import rising_root

# Aim this much inside a target, so that rounding never leaves a plan a hair short of it.
_INSIDE = 1e-9


def cycle_reorder_point(demand: Distribution, target: Floats) -> Floats:
    if demand.unit:
        return demand.quantile(target)
    r = demand.quantile(target + _INSIDE * (1 - target) * target)
    return np.where(demand.sd > 0, np.nextafter(r, np.inf), r)


def fill_reorder_point(
    demand: Distribution, target: Floats, Q: Floats, low: Floats, high: Floats, start: Floats
) -> Floats:
    allowed = _log_allowed(target)

    def spare(r: Floats, rows: Indices) -> tuple[Floats, Floats]:
        window = Window.of(demand.take(rows), Q[rows], r)
        short = window.short()
        return allowed[rows] - np.log(short), window.relief() / short

    tolerance = 1e-7 * np.where(demand.sd > 0, demand.sd, Q) + 1e-15 * demand.mean
    return rising_root(spare, low, high, start, tolerance)


def fill_order_quantity(
    demand: Distribution, target: Floats, r: Floats, low: Floats, high: Floats
) -> Floats:
    allowed = _log_allowed(target)

    def spare(Q: Floats, rows: Indices) -> tuple[Floats, Floats]:
        window = Window.of(demand.take(rows), Q, r[rows])
        short = window.short()
        return allowed[rows] - np.log(short), (1 - window.top.tail / short) / Q

    surely_enough = np.maximum(2 * demand.at(r).loss / (1 - target), low)
    high = np.minimum(high, surely_enough)
    return rising_root(spare, low, high, high, 1e-9 * high)


def _log_allowed(target: Floats) -> Floats:
    return np.log1p(-target) - _INSIDE

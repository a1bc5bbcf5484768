"""The least policies that meet a service target, and the largest order that a cap leaves."""

from collections.abc import Callable

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, round_down, round_up
from qrcore.models.long_run.line_search import Line, minimum
from qrcore.models.long_run.service import StockRoom

# Aim this much inside a target, so that rounding never leaves a plan a hair short of it.
_INSIDE = 1e-9
_HALVINGS = 60


def most_short(target: Floats) -> Floats:
    """1 − the target, such that the fill rate shown is never a last digit below the target."""
    return 1 - target - np.where(1 - (1 - target) < target, 2e-16, 0)


def allowances(
    fill_target: Floats, cycle_target: Floats, reviewed: Mask
) -> tuple[Floats, Floats | None]:
    """The most that `StockRoom.missed` may be, and the weight of a stock-out in it.

    Without a review, a cycle service target is only a floor under r.
    """
    most, watched = most_short(fill_target), reviewed & (cycle_target > 0)
    if not watched.any():
        return most, None
    stock_outs = (1 - cycle_target) * (1 - _INSIDE)
    most = np.where(watched & (fill_target == 0), stock_outs, most)
    return most, watched * most / stock_outs


def slack(most_short: Floats, short: Floats) -> Floats | None:
    """How far inside its target a share short is, on a scale that straightens the tail."""
    aimed = most_short < 1
    if not aimed.any():
        return None
    return np.where(aimed, -np.log(0.9 * short / most_short + 0.1) - _INSIDE, 1)


def cycle_reorder_point(room: StockRoom, target: Floats, whole: Mask) -> Floats:
    """The least r, 0 or more, with this cycle service."""
    demand = room.demand
    aim = np.where(demand.covered.discrete, target, target + _INSIDE * (1 - target) * target)
    r = np.maximum(demand.covered.quantile(aim), 0)
    if demand.stream is not None and len(rows := np.flatnonzero(demand.stream.review_mean)):
        part = demand.take(rows)

        def enough(x: Floats) -> Mask:
            return 1 - part.at(x)[1].tail >= target[rows]

        r[rows] = least_with(enough, np.zeros(len(rows)), part.ceiling(), whole[rows].astype(float))
    return round_up(np.where(demand.sd > 0, np.nextafter(r, np.inf), r), whole.astype(float))


def fill_reorder_point(
    room: StockRoom, most_short: Floats, Q: Floats, low: Floats, high: Floats
) -> Floats:
    """The least r from `low` on that meets the target; `high` if none does. Quickest if near."""

    def at(r: Floats, rows: Indices) -> tuple[Floats, Floats | None]:
        return r, slack(most_short[rows], room.take(rows).missed(Q[rows], r))

    sd = room.demand.sd
    spacing = 1e-5 * np.where(sd > 0, sd + 1e-3 * Q, 1e-3 * Q) + 1e-13 * high
    line = Line(low, high, np.zeros(len(Q)), spacing, sd + Q)
    r = minimum(at, line, low).x
    # Where Q is tiny the share short is noisy, and the root may be a hair too low.
    for nudge in (1e-3, 1e-1, 10):
        missed = room.missed(Q, r) > most_short
        if not missed.any():
            break
        r = np.minimum(r + missed * nudge * spacing, high)
    return r


def feasible_orders(
    meets: Callable[[Floats], Mask], low: Floats, high: Floats, turn: Floats, step: Floats
) -> tuple[Floats, Floats]:
    """The range of Q for which `meets` holds. Service rises with Q up to `turn`, and then falls."""
    least = low if meets(low).all() else least_with(meets, low, turn, step)
    if meets(high).all():
        return least, high
    return least, -least_with(lambda Q: meets(-Q), -high, -turn, step)


def least_with(enough: Callable[[Floats], Mask], low: Floats, high: Floats, step: Floats) -> Floats:
    """By bisection; `high` where nothing is enough."""
    high = np.where(enough(low), low, round_up(high, step))
    for _ in range(_HALVINGS):
        open_ = high - low > np.maximum(1.5 * step, 1e-11 * np.abs(high))
        if not open_.any():
            break
        middle = np.where(open_, round_down(0.5 * (low + high), step), high)
        works = enough(middle)
        low, high = np.where(works, low, middle), np.where(works, middle, high)
    return high

"""Proves each row's best policy by spatial branch and bound over Q and r, for all rows at once.

Every figure of a policy is monotone, and a convex function plus a concave one, in Q and in r. Its
values on a stencil therefore enclose it on the cells between. A cell is dropped once its bound
cannot beat the best policy known; the others are cut again. docs/long-run.md has the argument.
"""

from dataclasses import dataclass, replace

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Indices, Mask, Rows, blocks, round_down, round_up
from qrcore.distributions.mixed import Mixed
from qrcore.models.long_run.enclosure import Enclosure, Stencil
from qrcore.models.long_run.local_search import Found, descend
from qrcore.models.long_run.relaxations import by_cheapest_positions, by_convexity
from qrcore.models.long_run.service import Performance, StockRoom, Window, Windows
from qrcore.models.long_run.subproblem import Subproblem

# The ration: rounds of cutting, and the boxes of one round, in all and for each row. The rows with
# most boxes are given up first. Their boxes are not dropped, but lower the row's bound.
_MOST_ROUNDS, _MOST_BOXES, _BOXES_A_ROW = 60, 10_000, 30
# Rounding blurs the enclosures at about this share of a row's value.
_FINEST = 1e-9
# Most rows end with no gap at all, so at first each may have this many times its share.
_FIRST_SHARES = 8
_ROWS_AT_ONCE, _BOXES_AT_ONCE = 8_192, 1_024


@dataclass(frozen=True, eq=False)
class _Boxes(Rows):
    owner: Indices
    Q: Floats  # lowest and highest × boxes
    r: Floats
    bound: Floats


def certify(subproblem: Subproblem, best: Found, tolerance: Floats) -> Floats:
    """A lower bound on each row's priced cost. `best` takes any better policy that is met.

    The rows share their tolerances: the work stops when the gaps add up to no more than those do.
    """
    bound = np.empty(len(subproblem))
    for rows in blocks(len(subproblem), _ROWS_AT_ONCE):
        bound[rows] = _branch_and_bound(subproblem.take(rows), best.take(rows), tolerance[rows])
    return bound


def _branch_and_bound(subproblem: Subproblem, best: Found, tolerance: Floats) -> Floats:
    share = (
        float(np.mean(tolerance[np.isfinite(tolerance)])) if np.isfinite(tolerance).any() else 0.0
    )
    convex_from, bound = _quick_bounds(subproblem, best, 2 * share)
    waiting = _first_boxes(subproblem, best, convex_from)
    allowed = _FIRST_SHARES * share
    for _ in range(_MOST_ROUNDS):
        gap = _gaps(best, waiting.owner, waiting.bound)
        finest = _FINEST * np.abs(waiting.bound)
        # No gap this small can matter, however many rows have one.
        closed = gap <= np.maximum(0.5 * share, finest)
        counts = np.bincount(waiting.owner[gap > allowed], minlength=len(bound))
        closed |= _over_the_ration(counts)[waiting.owner]
        np.minimum.at(bound, waiting.owner[closed], waiting.bound[closed])
        waiting, gap = waiting.take(~closed), gap[~closed]
        while len(gap) and gap.max() <= allowed:
            least = bound.copy()
            np.minimum.at(least, waiting.owner, waiting.bound)
            if _gaps(best, slice(None), least).sum() <= share * len(bound):
                return np.minimum(least, best.value)
            allowed *= 0.5
        if not len(gap):
            break
        progress.report("Proving the plan")
        boxes, before = (
            _without_narrow_sides(subproblem, waiting.take(gap > allowed)),
            best.value.copy(),
        )
        cells = [
            _cut(subproblem, boxes.take(each), best)
            for each in blocks(len(boxes.owner), _BOXES_AT_ONCE)
        ]
        waiting = _Boxes.joined([waiting.take(gap <= allowed), *cells])
        # A stencil only comes near a continuous optimum.
        if len(rows := np.flatnonzero((best.value < before - 0.1 * share) & ~subproblem.whole)):
            best.improve(rows, descend(subproblem.take(rows), best.Q[rows], best.r[rows]))
    np.minimum.at(bound, waiting.owner, waiting.bound)
    return np.minimum(bound, best.value)


def _gaps(best: Found, rows: Indices | slice, bound: Floats) -> Floats:
    value = best.value[rows]
    return np.subtract(value, bound, out=np.zeros(len(bound)), where=bound < value)


def _quick_bounds(subproblem: Subproblem, best: Found, allowed: float) -> tuple[Floats, Floats]:
    """The r from which each row needs no boxes, and its bound there; both infinite if none."""
    start, bound = np.full((2, len(subproblem)), np.inf)
    if subproblem.room.lost_sales:
        return start, bound
    convex_from, least = by_convexity(subproblem, best)
    close = _gaps(best, slice(None), least) <= allowed
    start[close], bound[close] = convex_from[close], least[close]
    if len(rows := np.flatnonzero(~close)):
        least = by_cheapest_positions(subproblem.take(rows), best.take(rows))
        close = _gaps(best, rows, least) <= allowed
        start[rows[close]], bound[rows[close]] = -np.inf, least[close]
    return start, bound


def _over_the_ration(counts: Indices) -> Mask:
    order = np.argsort(counts, kind="stable")
    over = np.empty(len(counts), dtype=bool)
    over[order] = np.cumsum(counts[order]) > _MOST_BOXES + _BOXES_A_ROW * len(counts)
    return over


def _first_boxes(subproblem: Subproblem, best: Found, convex_from: Floats) -> _Boxes:
    """Every policy whose stock alone does not cost more than the best one, but the convex part."""
    middle, step = subproblem.highest_mean_position(best.value), subproblem.order_step
    q_high = np.minimum(subproblem.q_high, round_up(2 * (middle - subproblem.r_low), step))
    r_high = np.minimum(
        subproblem.r_high, round_up(middle - 0.5 * subproblem.q_low, subproblem.r_step)
    )
    r_high = np.minimum(r_high, round_down(np.clip(convex_from, 0, 1e30), subproblem.r_step))
    boxes = _Boxes(
        np.arange(len(subproblem)),
        np.array([subproblem.q_low, np.maximum(q_high, subproblem.q_low)]),
        np.array([subproblem.r_low, np.maximum(r_high, subproblem.r_low)]),
        np.zeros(len(subproblem)),
    )
    return boxes.take(convex_from > subproblem.r_low)


def _without_narrow_sides(subproblem: Subproblem, boxes: _Boxes) -> _Boxes:
    """A side of one step has no middle, so the box becomes one for each of its two values."""
    for name, step in (("Q", subproblem.order_step), ("r", subproblem.r_step)):
        sides = getattr(boxes, name)
        narrow = (sides[1] > sides[0]) & (sides[1] - sides[0] < 1.5 * step[boxes.owner])
        if narrow.any():
            upper = replace(boxes.take(narrow), **{name: sides[[1, 1]][:, narrow]})
            lower = replace(boxes, **{name: np.where(narrow, sides[0], sides)})
            boxes = _Boxes.joined([lower, upper])
    return boxes


def _cut(subproblem: Subproblem, boxes: _Boxes, best: Found) -> _Boxes:
    """The cells of these boxes that hold a policy not yet tried."""
    part = subproblem.take(boxes.owner)
    steps = part.order_step, part.r_step
    Q, r = (
        np.array([sides[0], np.maximum(round_down(sides.mean(axis=0), step), sides[0]), sides[1]])
        for sides, step in zip((boxes.Q, boxes.r), steps, strict=True)
    )
    stencil, room = Stencil(Q, r), part.room
    windows = room.windows(stencil.Q, stencil.r)
    figures = room.with_backorders(stencil.Q, stencil.r, windows)
    with np.errstate(all="ignore"):
        enclosed = _enclosed(part, stencil, windows, figures)
        # Lost demand leaves more stock, never less.
        weights = Performance(*part.weights)
        stock = (
            enclosed.on_hand * weights.on_hand + enclosed.peak_stock * weights.peak_stock
        ).bound()
        if room.lost_sales:
            figures = room.with_lost_sales(stencil.Q, stencil.r, figures)
            enclosed = room.with_lost_sales(
                stencil.exact(stencil.Q), stencil.exact(stencil.r), enclosed
            )
        value = part.priced(figures) + np.zeros((3, 3, 1))
        missed, below_missed = _missed(room, stencil, figures.share_short, enclosed.share_short)
        least = _bound(part, stencil, part.priced(enclosed), below_missed, value, missed)
        least = np.fmax(least, stock)

    allowed = part.if_allowed(stencil.Q, stencil.r, value, missed).reshape(9, -1)
    point, each = allowed.argmin(axis=0), np.arange(len(part))
    best.improve(boxes.owner, Found(Q[point // 3, each], r[point % 3, each], allowed[point, each]))

    widths = [np.diff(points, axis=0) for points in (Q, r)]
    tried = [width <= 1.5 * step for width, step in zip(widths, steps, strict=True)]
    # A side with one value has one cell, not two.
    real = [(width > 0) | np.array([[True], [False]]) for width in widths]
    kept = ~(tried[0][:, np.newaxis] & tried[1]) & real[0][:, np.newaxis] & real[1]
    in_q, in_r, box = np.nonzero(kept)
    return _Boxes(
        boxes.owner[box],
        np.array([Q[in_q, box], Q[in_q + 1, box]]),
        np.array([r[in_r, box], r[in_r + 1, box]]),
        np.fmax(least, boxes.bound)[kept],
    )


def _enclosed(
    part: Subproblem, stencil: Stencil, windows: Windows, figures: Performance
) -> Performance:
    """The figures with backorders. Stock is convex; the others have a concave part."""
    demand, weights = part.room.demand, Performance(*part.weights)
    stream, needs_all = demand.stream, part.room.lost_sales
    in_mean, in_tail = _concave_parts(demand.covered, windows.covered, stencil.r)
    if stream is not None and (even := stream.review_mean > 0).any():
        # Here the tail is the difference of two loss functions, both convex.
        lead_time, per_unit = windows.lead_time, 1 / np.where(even, stream.review_mean, 1)
        in_mean = np.where(even, -lead_time.mean_loss() * per_unit, in_mean)
        after = lead_time.bottom.loss - stream.covered.discrete * lead_time.bottom.tail
        in_tail = np.where(even, -after * per_unit, in_tail)
    in_orders = None
    if stream is not None and (withdrawal := windows.withdrawal) is not None:
        concave = _concave_parts(stream.withdrawal, withdrawal, -stream.withdrawal_offset)[0]
        size = withdrawal.bottom.loss
        in_orders = np.where(size > 0, concave / size, 0)
    nothing = stencil.exact(np.zeros(1))
    return Performance(
        share_short=stencil.enclosed(figures.share_short, in_mean),
        on_hand=stencil.enclosed(figures.on_hand),
        peak_stock=stencil.enclosed(figures.peak_stock) if weights.peak_stock.any() else nothing,
        cycle_service=1 - stencil.enclosed(1 - figures.cycle_service, in_tail)
        if weights.cycle_service.any()
        else nothing,
        orders=stencil.enclosed(figures.orders, in_orders)
        if needs_all or weights.orders.any()
        else nothing,
    )


def _missed(
    room: StockRoom, stencil: Stencil, share_short: Floats, enclosed: Enclosure
) -> tuple[Floats, Enclosure]:
    """`StockRoom.missed`, and an enclosure of its larger part, which bounds it from below."""
    if room.stock_out_weight is None or room.demand.stream is None:
        return share_short, enclosed
    window = room.through_review(stencil.Q, stencil.r)
    demand, bottom = room.demand.stream.through_review, stencil.r + room.demand.unit
    chance = window.mean_tail()
    stock_outs = stencil.enclosed(chance, _concave_parts(demand, window, bottom)[0])
    missed = np.maximum(share_short, room.stock_out_weight * chance)
    larger = missed[1, 1] > share_short[1, 1]
    return missed, (stock_outs * room.stock_out_weight).where(larger, enclosed)


def _concave_parts(demand: Mixed, window: Window, r: Floats) -> tuple[Floats, Floats]:
    """Of the mean tail over the window, and of the tail at r.

    The tail is convex from the mode on, and below it falls short of its tangent there by a concave
    amount. Also, n(r)/Q and n(r + Q)/Q are both convex, which says more if Q is large.
    """
    mode, unit = demand.mode(), demand.discrete
    if not (r < mode).any():
        return np.zeros(1), np.zeros(1)
    peak = demand.at(np.array([mode, mode - unit]))
    tail, loss, density = (
        peak.tail[0],
        peak.loss[0],
        np.where(demand.sd > 0, peak.density[1], np.nan),
    )
    below, top = r < mode, np.minimum(r + window.Q, mode)
    under_tangent = (top - r) * (tail + density * (mode - 0.5 * (r + top - unit)))
    under_tail = window.bottom.loss - np.maximum(window.top.loss, loss)
    by_mode = np.where(below, (under_tail - under_tangent) / window.Q, 0)
    large = (window.Q[1] > demand.sd) & below.any(axis=tuple(range(below.ndim - 1)))
    return (
        np.where(large, -window.top.loss / window.Q, by_mode),
        np.where(below, window.bottom.tail - tail - density * (mode - r), 0),
    )


def _bound(
    part: Subproblem,
    stencil: Stencil,
    priced: Enclosure,
    enclosed_short: Enclosure,
    value: Floats,
    short: Floats,
) -> Floats:
    """On the allowed policies of each cell.

    The target and the cap are relaxed by Lagrange multipliers. Any that are not negative give a
    bound; the slopes across the stencil suggest those that give a close one.
    """
    least = priced.bound()
    aimed, capped = part.most_short < 1, np.isfinite(part.most_stock)
    if not aimed.any() and not capped.any():
        return least
    missed = np.where(aimed, enclosed_short.low - part.most_short, 0)
    top = stencil.Q + stencil.r
    over = np.where(capped, stencil.exact(top - part.most_stock * (1 + 1e-14)).low, 0)
    (v_q, v_r), (b_q, b_r), (s_q, s_r) = (
        (each[2, 1] - each[0, 1], each[1, 2] - each[1, 0]) for each in (value, short, top)
    )
    multipliers = [(-v_r / b_r, 0.0), (-v_q / b_q, 0.0)]
    if capped.any():
        both = b_q * s_r - b_r * s_q
        multipliers += [
            (0.0, -v_r / s_r),
            (0.0, -v_q / s_q),
            ((v_r * s_q - v_q * s_r) / both, (v_q * b_r - v_r * b_q) / both),
        ]
    for pair in multipliers:
        on_short, on_top = (np.where(np.isfinite(each) & (each > 0), each, 0) for each in pair)
        least = np.fmax(least, (priced.low + on_short * missed + on_top * over).min(axis=(0, 1)))
    ruled_out: Mask = (enclosed_short.bound() > np.where(aimed, part.most_short, np.inf)) | (
        over.min(axis=(0, 1)) > 0
    )
    return np.where(ruled_out, np.inf, least)

"""A quick search for each row's best policy: Newton's method over Q, with the best r for each Q.

It follows one valley, and then any other that a few probes suggest. It proves nothing:
`certificate.py` does that, and finds whatever this has missed.
"""

from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import (
    Floats,
    Indices,
    Mask,
    Rows,
    least_of_each,
    round_down,
    round_nearest,
    round_up,
)
from qrcore.models.long_run import targets
from qrcore.models.long_run.line_search import Line, minimum
from qrcore.models.long_run.service import Performance
from qrcore.models.long_run.subproblem import Subproblem

# Stencils, as shares of Q: fine where r is continuous, and wide enough to span its steps where not.
_FINE, _COARSE = 5e-3, 4e-2
# A probe is followed if its value is within this factor of the best. On a small table it is cheap.
_PROMISING, _PROMISING_IF_FEW, _FEW = 1.02, 1.2, 100
# Orders are as good as free if batching could save no more than this share of the stock's price.
_NEARLY_FREE = 1e-5


@dataclass(frozen=True, eq=False)
class Found(Rows):
    Q: Floats
    r: Floats
    value: Floats  # infinite if no policy is allowed

    def improve(self, owner: Indices, others: "Found") -> None:
        """Take the best of the others for each row that owns one, where it is better."""
        better = np.flatnonzero(others.value < self.value[owner])
        better = better[least_of_each(owner[better], others.value[better])]
        self.put(owner[better], others.take(better))


def best_policy(subproblem: Subproblem, start: tuple[Floats, Floats] | None) -> Found:
    """The subproblem's range of Q must hold only orders that have an allowed r."""
    demand, weights = subproblem.room.demand, Performance(*subproblem.weights)
    carrying = 0.5 * weights.on_hand + weights.peak_stock
    economic = np.sqrt(weights.orders / carrying)
    if (least := _gains_nothing_from_batches(subproblem, economic)).any():
        subproblem = replace(
            subproblem, q_high=np.where(least, subproblem.q_low, subproblem.q_high)
        )
    usual = np.hypot(economic, np.minimum(0.5 * demand.sd, 3 * economic))
    found = descend(subproblem, *(start or (usual, demand.mean + demand.sd)))
    if len(rows := np.flatnonzero(_may_bend(subproblem) | np.isinf(found.value))):
        part, best = subproblem.take(rows), found.take(rows)
        margin = _PROMISING_IF_FEW if len(subproblem) <= _FEW else _PROMISING
        _try_other_valleys(part, best, economic[rows], usual[rows], margin)
        found.put(rows, best)
    return found


def _gains_nothing_from_batches(subproblem: Subproblem, economic: Floats) -> Mask:
    """With orders nearly free, the narrowest window of positions is best, if r is free to rise."""
    weights, room = Performance(*subproblem.weights), subproblem.room
    free = economic**2 <= _NEARLY_FREE * subproblem.q_low * (subproblem.q_low + room.demand.sd)
    free &= (subproblem.most_short == 1) & (weights.cycle_service == 0) & (not room.lost_sales)
    return free & (subproblem.r_high >= room.demand.ceiling()) if free.any() else free


def _try_other_valleys(
    subproblem: Subproblem, found: Found, economic: Floats, usual: Floats, margin: float
) -> None:
    """Give up on service, cover the demand with Q alone, keep a safety stock, or order often."""
    demand = subproblem.room.demand
    stocked = demand.mean + demand.sd
    floor, middle = subproblem.r_low, found.r + 0.5 * found.Q
    large = usual + np.maximum(demand.mean + 2 * demand.sd - floor, 0)
    Q = np.array([economic, large, usual, usual, subproblem.q_low, subproblem.q_low])
    Q = np.clip(round_nearest(Q, subproblem.order_step), subproblem.q_low, subproblem.q_high)
    r = np.array([floor, floor, stocked, middle - 0.5 * Q[3], middle - 0.5 * Q[4], stocked])
    r = np.maximum(
        np.minimum(round_nearest(r, subproblem.r_step), _highest_r(subproblem, Q)), floor
    )
    value, short = subproblem.evaluated(Q, r)
    value[:3] = subproblem.if_allowed(Q, r, value, short)[:3]
    apart = (np.maximum(Q / found.Q, found.Q / Q) > 2) | (
        np.abs(r - found.r) > demand.sd + 0.25 * found.Q
    )
    worth = (value < found.value) | apart & (value < margin * found.value)
    probe, owner = np.nonzero(worth)
    if len(owner):
        found.improve(owner, descend(subproblem.take(owner), Q[probe, owner], r[probe, owner]))


def descend(subproblem: Subproblem, Q: Floats, r: Floats) -> Found:
    """The best allowed policy in the valley that holds this one."""
    if (pinned := subproblem.q_high <= subproblem.q_low).all():
        return _at_least_order(subproblem, r)
    if np.count_nonzero(pinned) > _FEW:
        found = Found(*np.empty((3, len(Q))))
        for some in (pinned, ~pinned):
            found.put(some, descend(subproblem.take(some), Q[some], r[some]))
        return found
    # The last best r found for each row, at which Q, and how it moves with Q.
    last_Q, last_r, slant = (
        np.clip(Q, subproblem.q_low, subproblem.q_high),
        r.copy(),
        np.zeros(len(Q)),
    )

    def least_over_r(Q: Floats, rows: Indices) -> tuple[Floats, None]:
        start = last_r[rows] + slant[rows] * (Q - last_Q[rows])
        r, value = _best_r(subproblem.take(np.tile(rows, 3)), Q.ravel(), start.ravel())
        r = r.reshape(Q.shape)
        last_Q[rows], last_r[rows] = Q[1], r[1]
        slant[rows] = np.clip((r[2] - r[0]) / (Q[2] - Q[0]), -1, 0)
        tried[:, rows] = r
        return value.reshape(Q.shape), None

    tried, step = np.empty((3, len(Q))), subproblem.order_step
    spacing = np.where(subproblem.whole, _COARSE, _FINE)
    Q = minimum(least_over_r, _q_line(subproblem, subproblem.q_high), last_Q.copy(), spacing).x
    Q = np.clip(round_nearest(Q, step), subproblem.q_low, subproblem.q_high)
    # With large packs r is far from straight in Q, and the stencil's own is exact.
    beside = tried[1 + np.sign(Q - last_Q).astype(np.intp), np.arange(len(Q))]
    r = np.where(step > spacing * Q, beside, last_r + slant * (Q - last_Q))

    found = Found(Q, r, np.full(len(Q), np.inf))
    if len(rows := np.flatnonzero(~subproblem.whole)):
        found.put(rows, _settled(subproblem.take(rows), Q[rows], r[rows]))
    # A whole r is tried either side; so is the floor, where the best r has a corner near it.
    whole = np.flatnonzero(subproblem.whole)
    cornered = np.flatnonzero(
        ~subproblem.whole
        & (subproblem.most_short < 1)
        & (found.r - subproblem.r_low < 4 * _FINE * Q)
    )
    owner = np.concatenate([whole, whole, cornered])
    if len(owner):
        part, below = subproblem.take(owner), np.floor(r[whole])
        fixed = np.concatenate([below, below + 1, subproblem.r_low[cornered]])
        fixed = np.maximum(np.minimum(fixed, _highest_r(part, part.q_low)), part.r_low)
        found.improve(owner, _best_q(part, Q[owner], fixed))
    lacking = np.isinf(found.value)
    found.r[lacking] = np.maximum(_highest_r(subproblem, Q), subproblem.r_low)[lacking]
    return found


def _at_least_order(subproblem: Subproblem, start: Floats) -> Found:
    Q, step = subproblem.q_low.copy(), subproblem.r_step
    r = (
        _best_r(subproblem, Q, start)[0]
        if subproblem.whole.all()
        else _settled(subproblem, Q, start).r
    )
    highest = np.maximum(_highest_r(subproblem, Q), subproblem.r_low)
    r = np.clip(round_down(r, step) + np.array([0 * step, step]), subproblem.r_low, highest)
    value = subproblem.value(Q, r)
    r = np.where(value[1] < value[0], r[1], r[0])
    return Found(Q, np.where(np.isinf(value).all(axis=0), highest, r), value.min(axis=0))


def _may_bend(subproblem: Subproblem) -> np.ndarray:
    """False where the cost is convex, or nearly: the density falls from the floor of r on."""
    demand = subproblem.room.demand
    peaked = demand.mean**2 - demand.sd**2 > subproblem.r_low * demand.mean
    if demand.stream is not None:
        peaked |= demand.stream.reviewed
    return peaked | (Performance(*subproblem.weights).cycle_service > 0)


def _highest_r(subproblem: Subproblem, Q: Floats) -> Floats:
    capped = np.minimum(subproblem.r_high, subproblem.most_stock - Q)
    return round_down(capped, subproblem.r_step)


def _q_line(subproblem: Subproblem, high: Floats) -> Line:
    sd = subproblem.room.demand.sd
    return Line(
        subproblem.q_low, np.maximum(high, subproblem.q_low), subproblem.order_step, 1e-3 * sd, sd
    )


def _best_r(subproblem: Subproblem, Q: Floats, start: Floats) -> tuple[Floats, Floats]:
    """For each Q. Where r is whole, the result lies between whole numbers, and is smooth in Q."""

    def at(r: Floats, rows: Indices) -> tuple[Floats, Floats | None]:
        part = subproblem if len(rows) == len(Q) else subproblem.take(rows)
        value, short = part.evaluated(Q[rows], r)
        return value, targets.slack(part.most_short, short)

    sd, step = subproblem.room.demand.sd, subproblem.r_step
    scale = np.where(sd > 0, sd + 1e-3 * Q, 1e-2 * Q)
    high = np.maximum(_highest_r(subproblem, Q), subproblem.r_low)
    return minimum(at, Line(subproblem.r_low, high, step, 3e-3 * scale, sd + 0.25 * Q), start)


def _settled(subproblem: Subproblem, Q: Floats, start: Floats) -> Found:
    """The best continuous r for each Q, to the last digits that its target needs."""
    r = _best_r(subproblem, Q, start)[0]
    value, short = subproblem.evaluated(Q, r)
    if len(rows := np.flatnonzero(short > subproblem.most_short)):
        part = subproblem.take(rows)
        high = np.maximum(_highest_r(part, Q[rows]), r[rows])
        r[rows] = targets.fill_reorder_point(part.room, part.most_short, Q[rows], r[rows], high)
        value[rows], short[rows] = part.evaluated(Q[rows], r[rows])
    return Found(Q, r, subproblem.if_allowed(Q, r, value, short))


def _best_q(subproblem: Subproblem, start: Floats, r: Floats) -> Found:
    """For each r."""

    def at(Q: Floats, rows: Indices) -> tuple[Floats, Floats | None]:
        part = subproblem if len(rows) == len(r) else subproblem.take(rows)
        value, short = part.evaluated(Q, r[rows])
        return value, targets.slack(part.most_short, short)

    step = subproblem.order_step
    line = _q_line(
        subproblem, np.minimum(subproblem.q_high, round_down(subproblem.most_stock - r, step))
    )
    Q = minimum(at, line, start, 0.1 * _FINE).x
    Q = np.clip(
        np.array([round_down(Q, step), round_up(Q + 1e-7 * Q * (step == 0), step)]),
        line.low,
        line.high,
    )
    value = subproblem.value(Q, r)
    upper = value[1] < value[0]
    return Found(np.where(upper, Q[1], Q[0]), r, value.min(axis=0))

"""The global minimum over Q and r of a long-run priced cost, for many components at once.

At a given Q the cost has at most two minima in r: at the floor that the box and the fill target
set, and where one more unit of stock just pays for itself. Following the second over Q gives one
valley. Following the floor gives up to two: ordering little and giving up on service, or ordering
enough to cover the demand. Each is searched, unless the cost is known to have only one.
"""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, least_of_each
from qrcore.models.base import Policy
from qrcore.models.long_run import line_search, targets
from qrcore.models.long_run.service import Exposure
from qrcore.roots import rising_root

_COLD_STRIDE, _WARM_STRIDE = 0.3, 0.03
_WIDEST_SCAN = 2_048


@dataclass(frozen=True, eq=False)
class Valleys(Rows):
    """The weights of a priced cost, and the policies allowed."""

    exposure: Exposure
    ordering: Floats  # on 1/Q
    holding: Floats  # on the stock on hand
    shortage: Floats  # on 1 − fill rate
    service: Floats  # on the cycle service
    on_order: Floats  # on Q
    on_safety: Floats  # on r
    fill_target: Floats
    order_step: Floats
    whole: Mask
    q_low: Floats
    q_high: Floats
    r_low: Floats
    r_high: Floats

    def value(self, Q: Floats, r: Floats) -> tuple[Floats, Floats]:
        """The priced cost, and how far the fill rate is above its target."""
        delivered = self.exposure.delivered(Q, r)
        value = (
            self.ordering / Q
            + self.holding * delivered.on_hand
            + self.on_order * Q
            + self.shortage * (1 - delivered.fill_rate)
            + self.service * delivered.cycle_service
            + self.on_safety * (r - self.r_low)
        )
        return value, delivered.fill_rate - self.fill_target

    def balance(self, Q: Floats, r: Floats) -> tuple[Floats, Floats]:
        """The log of what more r costs over what it saves, and its slope.

        That log is U-shaped in r, and only its rising side holds a minimum. Points on the falling
        side read as −inf, so that there is one change of sign.
        """
        covered, drawn = self.exposure.windows(Q, r)
        costs = self.holding * self.exposure.stocked_share(drawn) + np.maximum(self.on_safety, 0)
        costs_slope = self.holding * drawn.relief()
        if self.service.any():
            density = covered.bottom.density
            nudge = 1e-6 * self.exposure.covered.sd + 1e-300
            costs = costs + self.service * density
            costs_slope += (
                self.service * (self.exposure.covered.at(r + nudge).density - density) / nudge
            )
        saves = self.shortage * covered.relief() - np.minimum(self.on_safety, 0)
        saves_slope = self.shortage * (covered.top.density - covered.bottom.density) / Q
        log_ratio, slope = np.log(costs / saves), costs_slope / costs - saves_slope / saves
        log_ratio = np.where(saves > 0, log_ratio, np.inf)
        too_low = (covered.top.tail > 1 - 1e-9) | (costs <= 0) | (slope < 0) & (saves > 0)
        return np.where(too_low, -np.inf, log_ratio), slope

    def has_one_valley(self) -> Mask:
        """True where the cost of a stock position falls and then rises, or only rises."""
        covered = self.exposure.covered
        start = self.r_low + (0 if covered.unit else 1e-3 * covered.sd)
        point = covered.at(start - covered.unit)
        stocked = 1 - (self.exposure.drawn or covered).at(start).tail
        density = np.where(
            (start == 0) & (covered.unit == 1), 1 - covered.at(start).tail, point.density
        )
        falls_at_once = self.holding * stocked + self.on_safety < self.shortage * density
        return (self.service == 0) & (falls_at_once | (self.r_low >= covered.mean))


def best_policy(valleys: Valleys, near: Policy | None) -> tuple[Floats, Floats]:
    count, covered = len(valleys.r_low), valleys.exposure.covered
    wants_stock = ((valleys.shortage > 0) | (valleys.on_safety < 0)) & (
        valleys.r_low < valleys.r_high
    )
    several = ~valleys.has_one_valley() & ((valleys.shortage > 0) | (valleys.service > 0))
    small = np.sqrt(valleys.ordering / (0.5 * valleys.holding + valleys.on_order))
    usual = np.hypot(small, np.minimum(0.5 * covered.sd, 3 * small))
    large = usual + np.maximum(covered.mean + 2 * covered.sd - valleys.r_low, 0)
    r = covered.mean + covered.sd
    stride = np.full(count, _COLD_STRIDE)
    if near is not None:
        warm = ~several | (near.y > valleys.r_low)
        usual, r = np.where(warm, near.Q, usual), np.where(warm, near.y, r)
        stride[warm] = _WARM_STRIDE

    extra = np.flatnonzero(several)
    owner = np.concatenate([np.arange(count), extra, extra])
    search = _Search(
        valleys.take(owner), np.append(wants_stock, np.zeros(2 * len(extra), bool)), r[owner]
    )
    search.run(
        np.concatenate([usual, small[extra], large[extra]]),
        np.append(stride, np.full(2 * len(extra), _COLD_STRIDE)),
    )
    best = least_of_each(owner, search.value)
    return search.Q[best], search.r[best]


class _Search:
    """Follows one valley for each element, and keeps the best policy that it meets."""

    def __init__(self, valleys: Valleys, leaves_floor: Mask, r: Floats) -> None:
        self.valleys, self.leaves_floor, self.last_r = valleys, leaves_floor, r
        self.Q, self.r = valleys.q_high.copy(), valleys.r_high.copy()
        self.value = np.full(len(r), np.inf)
        self.least_relaxed = np.full(len(r), np.inf)

    def run(self, start: Floats, stride: Floats) -> None:
        valleys = self.valleys
        # Any finer, and the fill rate changes by less than its own rounding.
        finest = 5e-8 * valleys.exposure.covered.sd
        line = line_search.Line(valleys.q_low, valleys.q_high, valleys.order_step, finest)
        bottom = line_search.lowest(self._try, line, start, stride)
        self.Q = np.where(np.isinf(self.value), bottom, self.Q)
        for direction in (1, -1):
            self._scan(bottom, direction)

    def _scan(self, bottom: Floats, direction: int) -> None:
        """Rounding r up to a target makes a sawtooth: go on while its smooth underside is lower."""
        valleys = self.valleys
        rows = np.flatnonzero(valleys.whole & self._could_beat(self.least_relaxed, slice(None)))
        done, width = 0, 2
        while len(rows) and width <= _WIDEST_SCAN:
            steps = direction * np.arange(done + 1, done + width + 1)[:, np.newaxis]
            Q = np.clip(
                bottom[rows] + steps * valleys.order_step[rows],
                valleys.q_low[rows],
                valleys.q_high[rows],
            )
            relaxed = self._try(Q.ravel(), np.tile(rows, width)).reshape(Q.shape)
            inside = (Q[-1] > valleys.q_low[rows]) & (Q[-1] < valleys.q_high[rows])
            rows = rows[inside & self._could_beat(relaxed[-1], rows)]
            done, width = done + width, 2 * width

    def _could_beat(self, relaxed: Floats, rows: Indices | slice) -> Mask:
        return relaxed + 1e-9 * np.abs(relaxed) < self.value[rows]

    def _try(self, Q: Floats, rows: Indices) -> Floats:
        """Note the best policy with this Q. Returns its value if r could meet a target exactly."""
        part = self.valleys.take(rows)
        r = self._reorder_point(part, Q, self.leaves_floor[rows], self.last_r[rows])
        self.last_r[rows] = r
        below = np.where(part.whole, np.floor(r + 1e-6), r)
        relaxed, spare = part.value(Q, below)
        value, r_best = np.where(spare >= 0, relaxed, np.inf), below.copy()
        up = np.flatnonzero(part.whole & ((r > below) | (spare < 0)) & (below < part.r_high))
        if len(up):
            above, spare_above = part.take(up).value(Q[up], below[up] + 1)
            share = np.clip(-spare[up] / np.maximum(spare_above - spare[up], 1e-300), 0, 1)
            relaxed[up] = np.minimum(relaxed[up] + share * (above - relaxed[up]), above)
            wins = (above < value[up]) & (spare_above >= 0)
            value[up[wins]] = above[wins]
            r_best[up[wins]] += 1
        better = np.flatnonzero(value < self.value[rows])
        better = better[least_of_each(rows[better], value[better])]
        self.Q[rows[better]], self.r[rows[better]] = Q[better], r_best[better]
        self.value[rows[better]] = value[better]
        np.minimum.at(self.least_relaxed, rows, relaxed)
        return relaxed

    @staticmethod
    def _reorder_point(part: Valleys, Q: Floats, leaves_floor: Mask, start: Floats) -> Floats:
        covered, r = part.exposure.covered, part.r_low
        if part.fill_target.any():
            high = np.where(part.fill_target > 0, part.r_high, r)
            r = targets.fill_reorder_point(covered, part.fill_target, Q, r, high, start)
        if leaves_floor.any():
            # Without spread the minimum is at a corner, which only halving can find.
            exact = np.where(covered.sd > 0, 1e-6 * covered.sd, 1e-12 * Q) + 1e-15 * covered.mean
            tolerance = np.where(
                part.whole, np.maximum(exact, 1e-3 if covered.unit else 0.2), exact
            )
            r = rising_root(
                lambda x, rows: part.take(rows).balance(Q[rows], x),
                r,
                np.where(leaves_floor, part.r_high, r),
                start,
                tolerance,
            )
        return r

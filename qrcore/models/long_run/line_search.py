"""Brent's minimiser over Q for many components at once, on a lattice or without one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows, round_nearest

_MOST_STEPS = 150
_TOLERANCE = 1e-6
_GOLDEN = 0.381966


@dataclass(frozen=True, eq=False)
class Line(Rows):
    """The Q allowed: multiples of `step`, unless that is 0. Closer than `finest` is the same."""

    low: Floats
    high: Floats
    step: Floats
    finest: Floats

    def snapped(self, Q: Floats) -> Floats:
        return round_nearest(Q, self.step)

    def nearest(self, Q: Floats) -> Floats:
        return np.minimum(np.maximum(self.snapped(Q), self.low), self.high)


@dataclass(frozen=True, eq=False)
class _State(Rows):
    """x is the best point so far, w the second and v the third; a and b bracket the valley."""

    rows: Indices
    line: Line
    stride: Floats
    a: Floats
    b: Floats
    x: Floats
    w: Floats
    v: Floats
    fx: Floats
    fw: Floats
    fv: Floats
    last_move: Floats
    older_move: Floats

    def room(self) -> tuple[Floats, Mask, Mask]:
        """The least move worth making, and whether there is room for it below x and above."""
        line, x = self.line, self.x
        least = np.maximum(line.step, line.snapped(np.maximum(_TOLERANCE * x, line.finest)))
        below = (x - self.a > 1.9 * least) & (x > line.low)
        return least, below, (self.b - x > 1.9 * least) & (x < line.high)

    def next_point(self) -> tuple[Floats, Mask]:
        """Where to look, and whether that is a stride taken to find the bracket."""
        line, a, b, x = self.line, self.a, self.b, self.x
        least, below, above = self.room()
        with np.errstate(all="ignore"):
            to_w, to_v = np.log(self.w / x), np.log(self.v / x)
            slope_w, slope_v = (self.fw - self.fx) / to_w, (self.fv - self.fx) / to_v
            curvature = (slope_w - slope_v) / (to_w - to_v)
            move = 0.5 * (to_w - slope_w / curvature)
            parabolic = x * np.exp(move)
            trusted = (curvature > 0) & (np.abs(move) < 0.5 * self.older_move)
            trusted &= (parabolic > np.maximum(a, line.low)) & (parabolic < b)
            golden = x * (np.where(b - x > x - a, b, a) / x) ** _GOLDEN
        # A best point at an end of the line needs just one neighbour to confirm it.
        u = np.where(trusted, parabolic, np.where((x == line.low) | (x == line.high), x, golden))
        no_a, no_b = below & np.isinf(a), above & np.isinf(b)
        u = np.where(no_b, x * (1 + self.stride), np.where(no_a, x / (1 + self.stride), u))
        upward = no_b | ~no_a & np.where(above & below, u >= x, above)
        margin = np.maximum(0.9 * least, line.step)
        up = np.maximum(np.minimum(u, b - margin), x + least)
        down = np.minimum(np.maximum(u, a + margin), x - least)
        return line.nearest(np.where(upward, up, down)), no_a | no_b

    def after(self, u: Floats, fu: Floats, striding: Mask) -> "_State":
        better = fu < self.fx
        loser, f_loser = np.where(better, self.x, u), np.where(better, self.fx, fu)
        loser_is_below = better == (u > self.x)
        second, third = f_loser <= self.fw, f_loser <= self.fv
        under_way = striding & np.isfinite(self.fw)
        return replace(
            self,
            stride=np.where(under_way, np.minimum(3 * self.stride, 1e3), self.stride),
            a=np.where(loser_is_below, loser, self.a),
            b=np.where(loser_is_below, self.b, loser),
            x=np.where(better, u, self.x),
            fx=np.where(better, fu, self.fx),
            w=np.where(second, loser, self.w),
            fw=np.where(second, f_loser, self.fw),
            v=np.where(second, self.w, np.where(third, loser, self.v)),
            fv=np.where(second, self.fw, np.where(third, f_loser, self.fv)),
            last_move=np.where(striding, np.inf, np.abs(np.log(u / self.x))),
            older_move=self.last_move,
        )


def lowest(
    function: Callable[[Floats, Indices], Floats], line: Line, start: Floats, stride: Floats
) -> Floats:
    """Where each function with one valley is least.

    It walks downhill from `start`, first by the share `stride`, until the valley is bracketed.
    """
    x, rows, far = line.nearest(start), np.arange(len(start)), np.full(len(start), np.inf)
    state = _State(rows, line, stride, -far, far, x, x, x, function(x, rows), far, far, far, far)
    result = x.copy()
    for _ in range(_MOST_STEPS):
        result[state.rows] = state.x
        _, below, above = state.room()
        if not (going := below | above).any():
            break
        if not going.all():
            state = state.take(going)
        u, striding = state.next_point()
        state = state.after(u, function(u, state.rows), striding)
    return result

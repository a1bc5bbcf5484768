"""Brent's minimiser over Q for many components at once, on a lattice or without one."""

from collections.abc import Callable

import numpy as np

from qrcore.arrays import Floats, Indices

_MOST_STEPS = 150
_TOLERANCE = 1e-6
_GOLDEN = 0.381966


def lowest(
    function: Callable[[Floats, Indices], Floats],
    low: Floats,
    high: Floats,
    start: Floats,
    stride: Floats,
    step: Floats,
    finest: Floats,
) -> Floats:
    """Where each function with one valley is least. Q is a multiple of `step`, unless that is 0.

    It walks downhill from `start`, first by the share `stride`, until the valley is bracketed.
    Points closer than `finest` are not told apart.
    """

    def snapped(Q: Floats, step: Floats) -> Floats:
        return np.where(step > 0, step * np.rint(Q / np.where(step > 0, step, 1)), Q)

    result = np.minimum(np.maximum(snapped(start, step), low), high)
    rows = np.arange(len(result))
    # x is the best point so far, w the second and v the third; a and b bracket the valley.
    x, fx = result.copy(), function(result, rows)
    w = v = x
    fw = fv = last_move = older_move = np.full(len(x), np.inf)
    a, b = np.full(len(x), -np.inf), np.full(len(x), np.inf)
    for _ in range(_MOST_STEPS):
        a, b = np.where(x <= low, x, a), np.where(x >= high, x, b)
        least = np.maximum(step, snapped(np.maximum(_TOLERANCE * x, finest[rows]), step))
        room_below, room_above = x - a > 1.9 * least, b - x > 1.9 * least
        result[rows] = x
        going = np.flatnonzero(room_below | room_above)
        if not len(going):
            break
        if len(going) < len(rows):
            state = (
                rows,
                low,
                high,
                stride,
                step,
                least,
                room_below,
                room_above,
                a,
                b,
                x,
                w,
                v,
                fx,
                fw,
                fv,
                last_move,
                older_move,
            )
            (
                rows,
                low,
                high,
                stride,
                step,
                least,
                room_below,
                room_above,
                a,
                b,
                x,
                w,
                v,
                fx,
                fw,
                fv,
                last_move,
                older_move,
            ) = (each[going] for each in state)

        with np.errstate(all="ignore"):
            to_w, to_v = np.log(w / x), np.log(v / x)
            slope_w, slope_v = (fw - fx) / to_w, (fv - fx) / to_v
            curvature = (slope_w - slope_v) / (to_w - to_v)
            move = 0.5 * (to_w - slope_w / curvature)
            parabolic = x * np.exp(move)
            trusted = (curvature > 0) & (parabolic > a) & (parabolic < b)
            trusted &= np.abs(move) < 0.5 * older_move
            far = np.where(b - x > x - a, b, a)
            u = np.where(trusted, parabolic, x * (far / x) ** _GOLDEN)
        # A best point at an end of the range needs just one neighbour to confirm it.
        u = np.where((a == x) | (b == x), np.where(trusted, u, x), u)
        no_a, no_b = np.isinf(a), np.isinf(b)
        u = np.where(no_b, x * (1 + stride), np.where(no_a, x / (1 + stride), u))
        stride = np.where(
            no_a | no_b, np.minimum(stride * np.where(no_a & no_b, 1, 3), 1e3), stride
        )
        upward = no_b | ~no_a & np.where(room_above & room_below, u >= x, room_above)
        u = snapped(u, step)
        u = np.where(
            upward,
            np.maximum(np.minimum(u, b - 0.9 * least), x + least),
            np.minimum(np.maximum(u, a + 0.9 * least), x - least),
        )
        u = np.where(upward, np.minimum(u, b - step), np.maximum(u, a + step))
        u = np.minimum(np.maximum(snapped(u, step), low), high)
        older_move, last_move = np.where(no_a | no_b, np.inf, last_move), np.abs(np.log(u / x))
        last_move = np.where(no_a | no_b, np.inf, last_move)

        fu = function(u, rows)
        better = fu < fx
        loser, f_loser = np.where(better, x, u), np.where(better, fx, fu)
        a, b = np.where(better == upward, loser, a), np.where(better != upward, loser, b)
        x, fx = np.where(better, u, x), np.where(better, fu, fx)
        second, third = f_loser <= fw, f_loser <= fv
        v = np.where(second, w, np.where(third, loser, v))
        fv = np.where(second, fw, np.where(third, f_loser, fv))
        w, fw = np.where(second, loser, w), np.where(second, f_loser, fw)
    return result

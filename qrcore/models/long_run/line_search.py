"""Newton's method on three-point stencils, for many constrained minima on a line at once.

It needs no derivatives, and works on a lattice as it does without one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Rows

_MOST_STEPS = 80
# After this many steps, every second one halves the bracket.
_TRUSTED_STEPS = 6
# A value that changes by less than this share over a stride is as low as it gets.
_FLAT = 1e-7
_OFFSETS = np.array([[-1.0], [0.0], [1.0]])

# From points (3 × elements) and those elements: the value, and a slack that must be 0 or more.
Function = Callable[[Floats, Indices], tuple[Floats, Floats | None]]


@dataclass(frozen=True, eq=False)
class Line(Rows):
    low: Floats
    high: Floats
    step: Floats  # of the lattice; 0 where there is none
    spacing: Floats  # of the stencil, at 0
    reach: Floats  # of the first stride, at 0


class Minimum(NamedTuple):
    """Between lattice points, both are those of a parabola through the three nearest."""

    x: Floats
    value: Floats


def minimum(
    function: Function, line: Line, start: Floats, relative_spacing: Floats | float = 0.0
) -> Minimum:
    """The bottom of the valley that holds `start`, or the least x with no negative slack if higher.

    The slack must rise with x. With a `relative_spacing`, the line is one of ratios: the stencil
    and the strides grow with x.
    """
    found = Minimum(np.empty(len(start)), np.empty(len(start)))
    rows, relative = np.arange(len(start)), relative_spacing + np.zeros(len(start))
    x, below, above = start, np.full(len(start), -np.inf), np.full(len(start), np.inf)
    for steps in range(_MOST_STEPS):
        x = np.minimum(np.maximum(_on_lattice(x, line.step), line.low), line.high)
        spacing = np.where(relative > 0, np.minimum(line.spacing, 0.2 * x), line.spacing)
        h = np.maximum(_on_lattice(spacing + relative * x, line.step), line.step)
        centre = np.maximum(np.minimum(x, line.high - h), line.low + h)
        values, slack = function(centre + h * _OFFSETS, rows)
        with np.errstate(all="ignore"):
            slope, bend = _differences(values)
            move = np.where(bend > 0, -slope / bend, np.where(slope < 0, np.inf, -np.inf))
            # Where the value is a ratio's, a parabola in log x reaches further.
            in_logs = bend + slope * h / centre
            far = (relative > 0) & (np.abs(move) > 2) & (in_logs > 0)
            move = np.where(far, np.expm1(-slope / in_logs * h / centre) * centre / h, move)
            if slack is not None:
                move = np.maximum(move, _root(slack))
        aim = np.minimum(np.maximum(centre + h * move, line.low), line.high)
        rises, falls = aim > centre + 1.001 * h, aim < centre - 1.001 * h
        below, above = np.where(rises, centre, below), np.where(falls, centre, above)
        flat = (np.abs(slope) + np.abs(bend)) * (line.reach + (relative > 0) * x) <= _FLAT * np.abs(
            values[1]
        ) * h
        if slack is not None:
            flat &= slack[1] >= 0
        aim = np.where(flat & (rises | falls), centre, aim)
        done = flat | ~(rises | falls) | (above - below <= 1.5 * h) | (steps == _MOST_STEPS - 1)
        share = np.minimum(np.maximum((aim - centre) / h, -1), 1)
        found.x[rows] = np.where(rises | falls, centre + h * share, aim)
        found.value[rows] = values[1] + share * (slope + 0.5 * share * bend)
        if done.all():
            break

        growth = 2.0 ** min(steps, 30)
        least = np.where(relative > 0, centre / (1 + 2 * growth), centre - line.reach * growth - h)
        most = centre + h + np.where(relative > 0, 2 * centre, line.reach) * growth
        x = np.minimum(np.maximum(aim, least), most)
        halve = (x <= below) | (x >= above) | (steps >= _TRUSTED_STEPS and steps % 2 == 0)
        bracketed = np.isfinite(above - below)
        x = np.where(halve & bracketed, 0.5 * (np.where(bracketed, below, 0) + above), x)
        if done.any():
            going = np.flatnonzero(~done)
            rows, relative, line = rows[going], relative[going], line.take(going)
            x, below, above = x[going], below[going], above[going]
    return found


def _on_lattice(x: Floats, step: Floats) -> Floats:
    """Quicker than `round_nearest`, whose care for last digits a search does not need."""
    stepped = step > 0
    return np.where(stepped, step * np.floor(x / (step + ~stepped) + 0.5), x)


def _differences(values: Floats) -> tuple[Floats, Floats]:
    return 0.5 * (values[2] - values[0]), values[0] + values[2] - 2 * values[1]


def _root(slack: Floats) -> Floats:
    """Where the slack turns positive, in spacings from the centre, by Halley's method."""
    slope, bend = _differences(slack)
    newton = -slack[1] / slope
    root = np.where(
        np.abs(newton) < 2, newton / np.maximum(1 + 0.5 * newton * bend / slope, 0.5), newton
    )
    root = np.where(slope > 0, root, np.where(slack[1] >= 0, -np.inf, np.inf))
    # The signs at the three points overrule the estimate.
    low = np.where(
        slack[2] < 0,
        1.002,
        np.where(slack[1] < 0, 1e-9, np.where(slack[0] < 0, -1 + 1e-9, -np.inf)),
    )
    high = np.where(
        slack[0] >= 0, -1, np.where(slack[1] >= 0, 0, np.where(slack[2] >= 0, 1, np.inf))
    )
    return np.minimum(np.maximum(root, low), high)

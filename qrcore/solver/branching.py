"""Branching: splits a box into parts that together lose no plan, or fixes rows for a dive."""

import itertools
from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, round_down
from qrcore.models.base import Box, Policy
from qrcore.solver import params
from qrcore.solver.primal_recovery import spread
from qrcore.solver.search import Dual, Search


def narrowed(search: Search, box: Box) -> Box | None:
    """The box without what the ties and the lattices rule out, or None if that leaves nothing."""
    step = search.portfolio.order_step
    if step.any():
        # Rounding may pin a parent, and a pinned parent moves its children's lattice.
        box = search.ties.imposed_on(box.on_lattice(step)).on_lattice(step)
    else:
        box = search.ties.imposed_on(box)
    return box if (box.q_low <= box.q_high).all() and (box.y_low <= box.y_high).all() else None


def pinned(
    box: Box, policy: Policy, in_y: Mask | Indices, in_q: Mask | Indices | None = None
) -> Box:
    box = box.copy()
    box.y_low[in_y] = box.y_high[in_y] = policy.y[in_y]
    if in_q is not None:
        box.q_low[in_q] = box.q_high[in_q] = policy.Q[in_q]
    return box


def split_fractional(search: Search, box: Box, dual: Dual, fractional: Indices) -> list[Box]:
    """Split the range of the fractional row that matters most, between its policies in the mix.

    Of n rows that are alike, either at least k are below the cut or at least n − k + 1 are above
    it, and it does not matter which. So they are all settled by one split.
    """
    row = int(fractional[spread(search, dual, fractional).argmax()])
    portfolio = search.portfolio
    alike = (
        portfolio.same_as(row) & box.same_as(row) & search.ties.interchangeable(row, len(portfolio))
    )
    rows = np.flatnonzero(alike)
    Q, y = (
        np.array([getattr(each.policy, name)[rows] for each in dual.mix]) for name in ("Q", "y")
    )
    own = np.searchsorted(rows, row)
    step = portfolio.order_step[row]
    whole = bool(box.whole[row])
    if np.ptp(1 * portfolio.take(np.full(len(y), row)).unstocked(y[:, own])):
        return [_with(box, "y_high", row, box.y_low[row]), _with(box, "y_low", row, 0.0)]
    if (np.ptp(y[:, own]) > params.ALONG_Y * np.ptp(Q[:, own])) and (
        whole or not step or not np.ptp(Q[:, own])
    ):
        name, values, step, offset = "y", y, float(whole), box.shift[row]
    else:
        name, values, offset = "q", Q, 0.0
    low, high = values[:, own].min(), values[:, own].max()
    below = float(np.array(dual.shares) @ (values <= 0.5 * (low + high)).sum(axis=1))
    k = int(np.clip(np.ceil(below), 1, len(rows)))
    cut = low + np.clip(k - below, *params.CUT_RANGE) * (high - low)
    cut = round_down(cut + offset, step) - offset
    return [
        _with(box, f"{name}_high", rows[:k], cut),
        _with(box, f"{name}_low", rows[k - 1 :], cut + step),
    ]


def split_parent(box: Box, parent: int, y: float) -> list[Box]:
    """Split a necessary component's range, so that its optional ones' rules become exact."""
    low, high = box.y_low[parent], box.y_high[parent]
    if not box.whole[parent]:
        cut = (
            y
            if min(y - low, high - y) > params.PARENT_MARGIN * (high - low)
            else 0.5 * (low + high)
        )
        return [_with(box, "y_high", parent, cut), _with(box, "y_low", parent, cut)]
    # Halving each side too lets the search reach a distant r in few steps.
    edges = np.unique(
        [low, np.ceil(0.5 * (low + y)), y, y + 1, np.ceil(0.5 * (y + high + 1)), high + 1]
    )
    return [
        _with(_with(box, "y_low", parent, start), "y_high", parent, stop - 1)
        for start, stop in itertools.pairwise(edges)
    ]


def _with(box: Box, side: str, rows: Indices | int, value: Floats | float) -> Box:
    values = getattr(box, side).copy()
    values[rows] = value
    return replace(box, **{side: values})

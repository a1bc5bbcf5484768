"""Chooses each necessary component's whole r with an eye to how its optional ones' r will round."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import Box
from qrcore.solver import params
from qrcore.solver.family_coupling import Ties
from qrcore.solver.search import Search, Solution


def round_families(search: Search, box: Box, top: Solution) -> tuple[float, Floats]:
    """What rounding the families adds to the Lagrangian bound, and a y to pin each parent at.

    Each family is priced exactly for every r of its parent near the best. For the two ranges
    beyond those, its optional components stay relaxed.
    """
    ties = search.ties.take(search.ties.whole & search.ties.loose(box))
    parents, y = np.unique(ties.parent), top.policy.y.copy()
    widest = max(params.FAMILY_TRIALS // (2 * (len(parents) + len(ties.child))), 1)
    for reach in sorted({min(reach, widest) for reach in params.FAMILY_REACHES}):
        loss = _losses(search, box, top, ties, reach)
        if (loss[:, 1:-1].min(axis=1) == loss.min(axis=1)).all():
            break
    y[parents] += loss[:, 1:-1].argmin(axis=1) - reach
    y[parents] = np.clip(y[parents], box.y_low[parents], box.y_high[parents])
    return float(np.maximum(loss.min(axis=1), 0).sum()), y


def _losses(search: Search, box: Box, top: Solution, ties: Ties, reach: int) -> Floats:
    """Families × choices of the parent's r: the priced cost above that of the relaxed family."""
    relaxed, prices = top.policy, top.prices
    parents = np.unique(ties.parent)
    rows = np.union1d(parents, ties.child)
    tried = relaxed.y[parents, np.newaxis] + np.arange(-reach - 1, reach + 2)
    width = tried.shape[1]

    owner = np.repeat(rows, width)
    trial = box.take(owner)
    low, high, shift = (
        each.reshape(-1, width) for each in (trial.y_low, trial.y_high, trial.shift)
    )
    whole = trial.whole.reshape(-1, width)
    heads, members = np.searchsorted(rows, parents), np.searchsorted(rows, ties.child)
    family = np.searchsorted(parents, ties.parent)
    low[heads, 1:] = np.maximum(low[heads, 1:], tried[:, 1:])
    high[heads, :-1] = np.minimum(high[heads, :-1], tried[:, :-1])
    shift[members, 1:-1] = (ties.slope * (tried[family, 1:-1].T - ties.parent_mean)).T
    whole[members, 1:-1] = True
    low[members, 1:-1] = np.maximum(low[members, 1:-1], -shift[members, 1:-1])

    part = search.portfolio.take(owner)
    trial = trial.on_lattice(part.order_step)
    empty = trial.y_low > trial.y_high
    trial = replace(trial, y_low=np.where(empty, trial.y_high, trial.y_low))
    search.spend(part.seconds(trial))
    value = np.where(empty, np.inf, prices @ part.best(prices, trial, None).measures)
    loss = value.reshape(-1, width) - (prices @ relaxed.measures[:, rows])[:, np.newaxis]
    by_family = loss[heads]
    np.add.at(by_family, family, loss[members])
    return by_family

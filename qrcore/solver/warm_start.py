"""Starts for a search, from the solutions of like problems."""

from collections.abc import Mapping, Sequence

import numpy as np

from qrcore.arrays import Floats
from qrcore.models.base import COST, Policy
from qrcore.solver import params
from qrcore.solver.formulation import Formulation
from qrcore.solver.search import Start


def at_other_budget(solved: Sequence[tuple[float, Start]], slack: float) -> Start:
    """Each solved problem comes with its slack: what its budget leaves above the least.

    Cost is about quadratic in the root of the slack. Prices times that root are then linear in it.
    """
    last = solved[-1][1]
    start = Start(last.prices, last.near)
    if len(solved) < 2:
        return start
    roots = np.sqrt([max(each, 0) for each, _ in solved[-2:]])
    if roots[0] == roots[1]:
        return start
    root = max(np.sqrt(max(slack, 0)), params.LEAST_ROOT * roots[1], params.TINY)
    before, latest = roots[:, np.newaxis] * [each.prices for _, each in solved[-2:]]
    prices = (latest + (latest - before) * (root - roots[1]) / (roots[1] - roots[0])) / root
    prices[COST] = last.prices[COST]
    if (prices < 0).any():
        return start
    return start._replace(prices=prices, reach=params.CLOSE_REACH)


def from_earlier(stated: Formulation, Q: Floats, r: Floats, named: Mapping[str, float]) -> Start:
    """From a policy for the same rows under other demand, and its prices by name."""
    prices = np.array([1.0, *(named.get(each.name, 0.0) for each in stated.limits)])
    prices[COST + 1 :] *= np.isfinite(stated.room[COST + 1 :])
    Q, r = Q[stated.rows], r[stated.rows]
    Q = np.where(Q > 0, Q, stated.economic_order)  # for a row that had no demand
    return Start(prices, Policy(Q, r, np.zeros((len(prices), len(Q)))), reach=params.CLOSE_REACH)

"""Partial pricing: which rows a pass can leave out, because their best policy is in the pool.

A row's least priced value is concave in the prices. So between prices that were tried, it is at
least the same blend of its values there, and a column that reaches that floor is the best.
"""

import itertools

import numpy as np

from qrcore.arrays import Floats, Indices
from qrcore.solver import params


class Floors:
    """Each row's least priced value, or a floor on it, at every set of prices tried in one box."""

    def __init__(self, prices: Floats, values: Floats) -> None:
        self.prices, self.values = [prices], [values]

    def add(self, prices: Floats, values: Floats) -> None:
        self.prices.append(prices)
        self.values.append(values)

    def at(self, prices: Floats) -> Floats:
        """The highest blend of the latest few; −inf where these prices are not between them."""
        best, used = np.full(len(self.values[0]), -np.inf), prices > 0
        latest = list(zip(self.prices, self.values, strict=True))[-params.PASSES_RECALLED :]
        usable = [(each, values) for each, values in latest if not each[~used].any()]
        for corners in itertools.combinations(usable, int(used.sum())):
            matrix = np.array([each[used] / prices[used] for each, _ in corners]).T
            weights = np.linalg.lstsq(matrix, np.ones(len(matrix)))[0]
            if weights.min() >= 0 and np.abs(matrix @ weights - 1).max() <= params.ROUNDING:
                np.maximum(best, weights @ [values for _, values in corners], out=best)
        return best


def worth_pricing(gaps: Floats, allowance: float) -> Indices:
    """The rows that are left once those with the smallest gaps have used up the allowance."""
    order = np.argsort(gaps, kind="stable")
    return np.sort(order[np.cumsum(np.maximum(gaps[order], 0)) > allowance])

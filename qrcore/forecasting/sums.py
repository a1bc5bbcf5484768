"""Running sums down the periods of a table, and their ratios."""

from collections.abc import Callable
from functools import wraps
from itertools import pairwise
from typing import Any, ParamSpec

import numpy as np

from qrcore.arrays import Floats, Mask, blocks

TINY = 1e-100
_CELLS_AT_ONCE = 400_000
_Arguments = ParamSpec("_Arguments")


def by_columns(function: Callable[_Arguments, np.ndarray]) -> Callable[_Arguments, np.ndarray]:
    """For a function that treats each column of its tables apart: a block of columns at a time.

    On a wide table, fresh memory for each intermediate result costs more than the arithmetic.
    """

    @wraps(function)
    def in_blocks(*arguments: Any) -> np.ndarray:
        periods, count = shape = arguments[0].shape
        if count <= (width := max(_CELLS_AT_ONCE // max(periods, 1), 1)):
            return function(*arguments)  # type: ignore[call-arg]
        parts = [
            in_blocks(*(each[:, part] if np.shape(each) == shape else each for each in arguments))
            for part in blocks(count, width)
        ]
        return np.concatenate(parts, axis=-1)

    return in_blocks  # type: ignore[return-value]


def ratio(above: Floats | float, below: Floats | float, otherwise: float = 0.0) -> Floats:
    """The quotient, or `otherwise` where there is nothing to divide by."""
    with np.errstate(all="ignore"):
        quotient = np.asarray(np.divide(above, below))
    np.copyto(quotient, otherwise, where=~np.greater(below, TINY))
    return quotient


def so_far(happened: Mask) -> Mask:
    return np.logical_or.accumulate(happened, axis=0)


def totals(values: Floats | Mask) -> Floats:
    """Sums over the first 0, 1, 2, … periods."""
    sums = np.zeros((len(values) + 1, *values.shape[1:]))
    np.cumsum(values, axis=0, out=sums[1:])
    return sums


def discounted(values: Floats | Mask, half_life: Floats | float) -> Floats:
    """Running sums in which a value's weight halves in each half-life."""
    decay = 0.5 ** (1 / np.asarray(half_life))
    sums = np.empty((len(values), *np.broadcast_shapes(values.shape[1:], decay.shape)))
    sums[:] = values
    decay = np.broadcast_to(decay, sums.shape[1:]).copy()
    for before, now in pairwise(sums):
        now += before * decay
    return sums


@by_columns
def window_sums(values: Floats, window: int) -> Floats:
    """Over a window centred on each period, or as near to that as the ends allow."""
    sums = totals(values)
    start = np.clip(np.arange(len(values)) - window // 2, 0, len(values) - window)
    return np.maximum(sums[window:] - sums[:-window], 0)[start]


@by_columns
def triangular_sums(values: Floats, width: int) -> Floats:
    """With weights that fall from 1 to nothing just beyond `width` periods to either side."""
    sums = values.copy()
    for lag in range(1, width + 1):
        faded = values * (1 - lag / (width + 1))
        sums[lag:] += faded[:-lag]
        sums[:-lag] += faded[lag:]
    return sums


def other_cycles(values: Floats, cycle: float, ahead: int) -> Floats:
    """For each past and coming period, the sum of the values at the same point of other cycles.

    A point that falls between two periods, as a year of weeks does, is shared between them.
    """
    periods = len(values)
    sums = np.zeros((periods + ahead, *values.shape[1:]))
    for turn in range(1, int((periods + ahead) / cycle) + 1):
        early, part = divmod(round(turn * cycle, 6), 1)
        for lag, share in ((int(early), 1 - part), (int(early) + 1, part)):
            if share > 0:
                shared = values if share == 1 else share * values
                reach = min(periods, periods + ahead - lag)
                sums[lag : lag + max(reach, 0)] += shared[: max(reach, 0)]
                sums[: max(periods - lag, 0)] += shared[lag:]
    return sums

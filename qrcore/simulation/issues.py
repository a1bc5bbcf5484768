"""Demand as single issues in time, made from totals by period."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask

_EVEN = 1e12  # a concentration at which the halves are equal


class Issues(NamedTuple):
    """One entry for each time that stock is asked for, in no particular order."""

    row: Indices
    time: Floats
    size: Floats


def grain(sd: Floats, lump: Floats, order_quantity: Floats) -> Floats:
    """The size below which splitting an issue further changes no result that matters."""
    return np.fmax(np.fmax(sd, lump) / 4, order_quantity / 100)


def draw_totals(
    mean: Floats, lump: Floats, counted: Mask, periods: int, generator: np.random.Generator
) -> Floats:
    """Periods × components, with variance lump·mean: gamma, or negative binomial if counted."""
    counts = counted & (lump >= 1)
    scale = np.maximum(lump - counts, mean / _EVEN) + 1e-100
    totals = generator.gamma(mean / scale, scale, (periods, len(mean)))
    totals[:, counts] = generator.poisson(totals[:, counts])
    steady = counted & ~counts
    totals[:, steady] = np.floor(totals[:, steady] + generator.random((periods, steady.sum())))
    return totals


def split(
    totals: Floats,
    mean: Floats,
    lump: Floats,
    smallest: Floats,
    generator: np.random.Generator,
    *,
    halvings: int,
    most: int,
) -> Issues:
    """Each period's total as lumps at random times within it. Time is counted in periods.

    `totals` is periods × components, and `mean` is the mean of a period. Periods are halved again
    and again by the bridge of a gamma process with this variance for each unit of mean, or of a
    negative binomial process where the totals are whole. A piece is left as it is once it is no
    larger than `smallest`, after so many `halvings`, or when there would be over `most` pieces.
    """
    period, row = np.nonzero(totals > 0)
    start, size = period.astype(float), totals[period, row]
    whole: Mask = np.count_nonzero(totals % 1, axis=0) == 0
    counts = whole & (lump >= 1)
    concentration = np.clip(mean / np.maximum(lump - counts, 1e-100), 1 / _EVEN, _EVEN)
    smallest = np.maximum(smallest, whole)
    settled: list[Issues] = []
    width, count = 1.0, 0
    for level in range(halvings + 1):
        stays = size <= smallest[row]
        if level == halvings or count + 2 * len(row) - stays.sum() > most:
            stays[:] = True
        time = start[stays] + width * generator.uniform(1e-6, 1 - 1e-6, stays.sum())
        settled.append(Issues(row[stays], time, size[stays]))
        count += len(time)
        row, start, size, width = row[~stays], start[~stays], size[~stays], width / 2
        if not len(row):
            break
        share = generator.beta(concentration[row] * width, concentration[row] * width)
        first = _part(size, share, whole[row], counts[row], generator)
        # Crumbs would double the work and change nothing.
        crumb = np.where(whole, 0, smallest / 64)[row]
        first = np.where(first < crumb, 0, np.where(size - first < crumb, size, first))
        size = np.concatenate([first, size - first])
        kept = size > 0
        row, start, size = np.tile(row, 2)[kept], np.append(start, start + width)[kept], size[kept]
    return Issues(*map(np.concatenate, zip(*settled, strict=True)))


def _part(
    size: Floats, share: Floats, whole: Mask, counts: Mask, generator: np.random.Generator
) -> Floats:
    """This share of each piece: binomial for counts, and rounded at random for steadier units."""
    part = size * share
    part[counts] = generator.binomial(size[counts].astype(np.int64), share[counts])
    steady = whole & ~counts
    part[steady] = np.floor(part[steady] + generator.random(steady.sum()))
    return np.minimum(part, size)

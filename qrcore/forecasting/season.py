"""Seasonal indices, by ratio to moving average: the table's, that of like items, and an item's own.

A period's index is made from the other years only (leave one year out), so the history itself shows
how far it can be believed.
"""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.forecasting import common
from qrcore.forecasting.common import LEAST_INDEX, baseline, loaded, lump_about
from qrcore.forecasting.shrinkage import Prior, believed_slope
from qrcore.forecasting.sums import other_cycles, ratio, triangular_sums

SHARED = Prior(1, (0.4, 0.02, 0.03, 0.1, 0.2, 0.25), caution=2)
OWN = Prior(1, (0.75, 0.05, 0.05, 0.05, 0.05, 0.05), caution=2)
# The shares of a week's index that may come from each neighbour, since holidays move.
BLURS = (0, 0.1, 0.2)
UNTESTED_BELIEF = 0.75
PATTERNS = 4
FEWEST_FOR_PATTERNS = 30
MOST_PERIODS_FOR_PATTERNS = 400


@dataclass(frozen=True, eq=False)
class Season:
    """The forecast is an item's level, times `index`, times `swing` to the power `loading`."""

    index: Floats  # past and coming periods × components
    exposure: Floats  # in past periods, the index with what the table then did; 0 where not known
    swing: Floats  # how far the whole table was running above its season, after each period
    loading: Floats

    def take(self, rows: slice | Indices) -> "Season":
        return Season(self.index[:, rows], self.exposure[:, rows], self.swing, self.loading[rows])


def shows_season(periods: int, year: float) -> bool:
    """Whether enough periods have come round again to put a season to the test."""
    return year >= 2 and periods >= year + max(2, year / 13)


def find_season(demand: Floats, known: Mask, on_sale: Mask, year: float, ahead: int) -> Season:
    """`demand` is 0 where it is not `known`. Only periods `on_sale` shape the season."""
    periods, count = demand.shape
    index, exposure = np.ones((periods + ahead, count)), on_sale.astype(float)
    if year > 300 and periods >= 14:
        index = _weekdays(demand, exposure, ahead)
        exposure *= index[:periods]
    window = min(max(round(year), 4), periods)
    factor, loading = common.common_factor(demand, exposure, window)
    exposure *= loaded(factor, loading)
    shared = np.ones(periods + ahead)
    if shows_season(periods, year):
        shared = _shared_index(factor, year, ahead)
        own = _own_index(demand, baseline(demand, exposure, window) * exposure, year, ahead)
        index *= own * loaded(shared, loading)
        exposure *= own[:periods]
    elif 2 <= int(year) <= periods and loading.any():
        shared = _untested_index(factor, year, ahead)
        index *= loaded(shared, loading)
    swing = common.expected_swing(factor, shared[:periods], year)
    return Season(index, np.where(on_sale, exposure, known), swing, loading)


def _shared_index(factor: Floats, year: float, ahead: int) -> Floats:
    periods = len(factor)
    years = other_cycles(np.ones(periods), year, ahead)
    tested = years[:periods] > 0.5
    index = ratio(other_cycles(factor, year, ahead), years, 1.0)
    index[:periods] = np.where(tested, index[:periods], factor)
    bend = np.pad(np.diff(index, 2), 1) * (year > 12)
    blur = min(BLURS, key=lambda b: np.sum(((index + b * bend)[:periods] - factor)[tested] ** 2))
    index += blur * bend

    seen, logs = (np.log(np.maximum(each, 0.2)) for each in (factor, index))
    pair = [each[tested, None] - each[tested].mean() for each in (seen, logs[:periods])]
    belief = believed_slope(pair[0], pair[1], np.ones_like(pair[0]), SHARED)
    # A peak far beyond what differs from year to year is believed anyway (non-negative garrote).
    years = np.maximum(years, 1)
    noise = np.mean(((seen - logs[:periods]) ** 2 / (1 + 1 / years[:periods]))[tested])
    sums, squares = (other_cycles(each, year, ahead) for each in (seen, seen**2))
    noise = np.maximum(noise, ratio(squares - sums**2 / years, np.floor(years + 0.5) - 1))
    belief = np.maximum(belief, 1 - ratio(3 * noise / years, logs**2, 1.0))
    return np.maximum(1 + belief * (index - 1), LEAST_INDEX)


def _untested_index(factor: Floats, year: float, ahead: int) -> Floats:
    """From a single year: what the table did about its trend (Theil-Sen), believed in part."""
    time, logs = np.arange(len(factor)), np.log(np.maximum(factor, 0.2))
    early, late = np.triu_indices(len(factor), 1)
    slope = np.median((logs[late] - logs[early]) / (late - early))
    swing = factor / np.exp(slope * (time - time.mean()))
    index = np.append(swing, swing[(len(factor) + np.arange(ahead)) % int(year)])
    return 1 + UNTESTED_BELIEF * (index / swing.mean() - 1)


def _own_index(demand: Floats, usual: Floats, year: float, ahead: int) -> Floats:
    """In turn: the season of like items, the broad shape of the item's year, and its peaks."""
    periods, count = demand.shape
    sold, expected = (other_cycles(each, year, ahead) for each in (demand, usual))
    weight, index = ratio(1.0, usual), np.ones((periods + ahead, count))

    def refine(above: Floats, below: Floats, rows: Mask | bool = True) -> None:
        change = ratio(above, below, 1.0)
        np.minimum(change, year, out=change)
        change -= 1
        change *= rows
        fitted = usual * index[:periods]
        belief = believed_slope(demand - fitted, fitted * change[:periods], weight, OWN)
        change *= belief
        change += 1
        index[:] *= np.maximum(change, LEAST_INDEX, out=change)

    lump = lump_about(demand, usual)
    if np.count_nonzero(lump) >= FEWEST_FOR_PATTERNS and periods <= MOST_PERIODS_FOR_PATTERNS:
        refine(other_cycles(_denoised(demand, usual, lump), year, ahead), expected)
    # A lump of noise on each side keeps the ratio of two small sums near 1.
    lump = np.minimum(lump, lump_about(demand, usual * ratio(sold, expected, 1.0)[:periods]))
    width = max(round(year / 12), 1)
    # An item that has not sold in the same period of two years has nothing to bear its own out.
    tested = np.einsum("ij,ij->j", demand, sold[:periods]) > 0
    above, below = (triangular_sums(each, width) + lump for each in (sold, expected * index))
    refine(above, below, tested)
    refine(sold + lump, expected * index + lump, tested)
    return index


def _denoised(demand: Floats, usual: Floats, lump: Floats) -> Floats:
    """Demand as the table's main patterns give it: principal components above Marchenko-Pastur."""
    sd, count = np.sqrt(lump * usual), np.count_nonzero(lump)
    scores = ratio(demand - usual, sd)
    values, vectors = np.linalg.eigh(scores @ scores.T / count)
    noise = np.median(values[-count:]) * (1 + np.sqrt(min(len(demand) / count, 1))) ** 2
    kept, vectors = np.maximum(1 - ratio(noise, values[-PATTERNS:], 1.0), 0), vectors[:, -PATTERNS:]
    return np.maximum(usual + sd * ((vectors * kept) @ (vectors.T @ scores)), 0)


def _weekdays(demand: Floats, exposure: Floats, ahead: int) -> Floats:
    """The table's week and then each item's own, shrunk by James-Stein."""
    periods = len(demand)
    usual = baseline(demand, exposure, 7) * exposure
    weekday = np.arange(periods + ahead) % 7
    sold, expected = (
        np.array([each[day::7].sum(axis=0) for day in range(7)]) for each in (demand, usual)
    )
    lump = lump_about(demand, usual * ratio(sold, expected)[weekday[:periods]])
    lump *= 7 / 6 * periods / (periods - 7)
    weight = ratio(1.0, lump + common.OWN_VARIATION * expected.mean(axis=0))
    all_sold, all_expected = ((each * weight).sum(axis=1)[:, None] for each in (sold, expected))
    all_lump = ratio((lump * weight**2 * expected).sum(), all_expected.sum())
    index = np.ones_like(sold)
    for above, below, noise in ((all_sold, all_expected, all_lump), (sold, expected, lump)):
        below = below * index[:, : below.shape[1]]
        chi_square = ratio((above - below) ** 2, below).sum(axis=0)
        belief = np.maximum(1 - ratio(6 * noise, chi_square, 1.0), 0)
        index *= np.maximum(1 + belief * (ratio(above, below, 1.0) - 1), LEAST_INDEX)
    return (index / index.mean(axis=0))[weekday]

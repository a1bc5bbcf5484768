"""Returns, stock-outs and one-off orders: what a history holds that is not regular demand.

Histories are periods × components, with NaN where not known.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from qrcore.arrays import Floats, Indices, Mask
from qrcore.forecasting.sums import by_columns, so_far

# A run of zeros is put down to chance unless it is less likely than this.
LAUNCH_CHANCE = 0.01
GAP_CHANCE = 0.01
# A steady item sells in at least this share of periods, with an SD under this share of its mean.
STEADY_SHARE = 0.9
STEADY_VARIATION = 0.75
FEWEST_TO_JUDGE = 5
# A one-off order is this many SDs above the mean of the other periods, and this many times
# the largest of them.
SPIKE_DEVIATIONS = 6
SPIKE_RATIO = 2.5
MOST_SPIKES = 2
# In an item that is slow rather than lumpy, it must be this many times the largest of so many.
SLOW_VARIATION, SLOW_SPIKE_RATIO, FEWEST_IF_SLOW = 1.25, 8, 12
# A peak is a yearly one if another year has this share of it.
LEAST_ECHO = 0.15
# A peak is the table's own if this share of its regular items, and this many, have it too.
SHARING = 0.3
FEWEST_SHARING = 3
# An unfinished period has under this share of the least of so many before it: a week, in days.
UNFINISHED, PERIODS_COMPARED = 0.75, 7


@dataclass(frozen=True, eq=False)
class Cleaned:
    demand: Floats
    gaps: Mask  # taken for stock-outs, and so unknown
    spikes: Mask  # damped


def net_returns(history: Floats) -> Floats:
    """Take each return off the latest earlier period that is large enough, else off the latest.

    A negative period hides that period's own sales, so where an item sells in most periods a usual
    amount stays there. The total is kept, but for returns of more than was ever sold.
    """
    netted = history.copy()
    for period in np.flatnonzero((history < 0).any(axis=1)).tolist():
        rows = np.flatnonzero(history[period] < 0)
        owed, netted[period, rows] = -history[period, rows], 0
        if period == 0:
            continue
        earlier = np.nan_to_num(netted[period - 1 :: -1, rows])
        covers = earlier >= owed
        matched, order = covers.any(axis=0), (covers.argmax(axis=0), np.arange(len(rows)))
        taken = np.clip(owed - (np.cumsum(earlier, axis=0) - earlier), 0, earlier) * ~matched
        usual = np.median(earlier, axis=0)
        hidden = np.clip(earlier[order] - owed - usual, 0, usual) * (matched & (owed > usual))
        taken[order] += matched * owed + hidden
        netted[period - 1 :: -1, rows] -= taken
        netted[period, rows] = hidden
    return netted


def clean(demand: Floats, year: float, adjust: Mask, find_gaps: bool) -> Cleaned:
    """Damp the one-off orders of the rows to `adjust`, and blank the likely stock-outs."""
    sold = demand > 0
    in_life = so_far(sold) & so_far(sold[::-1])[::-1] & ~np.isnan(demand)
    sales = sold.sum(axis=0)
    rows = np.flatnonzero(adjust & (sales >= FEWEST_TO_JUDGE) & (2 * sales >= in_life.sum(axis=0)))
    gaps, spikes = np.zeros_like(sold), np.zeros_like(sold)
    demand = demand.copy()
    if len(rows):
        life = np.where(in_life[:, rows], demand[:, rows], np.nan)
        if find_gaps and (life == 0).any():
            gaps[:, rows] = _gaps(life, year)
            life[gaps[:, rows]] = np.nan
        period, column, usual = _spikes(life, year)
        demand[period, rows[column]] = usual
        spikes[period, rows[column]] = True
        demand[gaps] = np.nan
    return Cleaned(demand, gaps, spikes)


def _chance_of_zeros(zeros: np.ndarray, others: np.ndarray, sales: np.ndarray) -> Floats:
    """That all the periods with `sales` fall among the `others`, if any order were as likely."""
    factorial = gammaln(np.arange(int(np.max(zeros + others, initial=0)) + 1) + 1.0)
    rest, total, k = (np.asarray(each, dtype=np.intp) for each in (others, zeros + others, sales))
    return np.exp(factorial[rest] - factorial[rest - k] - factorial[total] + factorial[total - k])


@by_columns
def launched(demand: Floats) -> Mask:
    """Whether, as seen after each period, the zeros before the first sale defy chance."""
    sold, known = demand > 0, ~np.isnan(demand)
    started = so_far(sold)
    waited = (known & ~started).sum(axis=0)
    late = np.flatnonzero(waited)
    sales = np.cumsum(sold[:, late], axis=0)
    since = np.cumsum((known & started)[:, late], axis=0)
    evident = np.zeros_like(sold)
    evident[:, late] = (_chance_of_zeros(waited[late], since, sales) < LAUNCH_CHANCE) & (sales > 1)
    return evident


def cut_short(demand: Floats, year: float) -> bool:
    """Whether the last period looks unfinished: far down in most items, unlike a year ago."""

    def fell(period: int) -> bool:
        if period < PERIODS_COMPARED:
            return False
        least = demand[period - PERIODS_COMPARED : period].min(axis=0)
        regular = (least > 0) & ~np.isnan(demand[period])
        fallen = np.count_nonzero(regular & (demand[period] < UNFINISHED * least))
        return bool(fallen >= max(FEWEST_SHARING, 2 / 3 * regular.sum()))

    return fell(len(demand) - 1) and not fell(len(demand) - 1 - round(year))


@by_columns
def _gaps(life: Floats, year: float) -> Mask:
    """Runs of zeros in a steady item that do not come back each year, with their ragged ends."""
    zero, sold = life == 0, life > 0
    position = np.arange(len(life))[:, None]
    before = np.maximum.accumulate(np.where(sold, position, 0), axis=0)
    after = np.minimum.accumulate(np.where(sold, position, len(life) - 1)[::-1], axis=0)[::-1]
    zeros_so_far = np.cumsum(zero, axis=0)
    run = np.take_along_axis(zeros_so_far, after, 0) - np.take_along_axis(zeros_so_far, before, 0)
    long = zero & (run >= max(2, year / 52))
    sales, strays = sold.sum(axis=0), (zero & ~long).sum(axis=0)
    mean = np.sum(life, axis=0, where=sold) / sales
    sd = np.sqrt(np.sum((life - mean) ** 2, axis=0, where=sold) / sales)
    steady = (sales >= STEADY_SHARE * (sales + strays)) & (sd < STEADY_VARIATION * mean)
    # The chance of a zero: as seen outside this run, and no more than Cantelli's bound allows.
    seen = (zero.sum(axis=0) - run + 1) / (sales + zero.sum(axis=0) - run + 2)
    chance = np.minimum(seen, (sd**2 + mean**2 / sales) / (sd**2 + mean**2) + strays / sales)
    gaps = long & steady
    tries = np.broadcast_to(sales, run.shape)[gaps]
    gaps[gaps] = tries * chance[gaps] ** run[gaps] < GAP_CHANCE
    # Sales that start again a year after the first one are a season, though it was seen only once.
    anniversary = np.abs(after - sold.argmax(axis=0) - year) <= year / 12
    gaps &= ~_a_year_apart(zero, year) & ~(anniversary & (run >= year / 4))
    beside = np.zeros_like(gaps)
    beside[1:] |= gaps[:-1]
    beside[:-1] |= gaps[1:]
    return gaps | beside & sold & (life < np.minimum(mean / 2, mean - 2 * sd))


def _a_year_apart(marked: Mask, year: float) -> Mask:
    """Periods that lie a year before or after a marked one, give or take a week or two."""
    near = np.zeros_like(marked)
    slack = int(year // 26)
    for lag in range(max(round(year) - slack, 2), min(round(year) + slack + 1, len(marked))):
        near[lag:] |= marked[:-lag]
        near[:-lag] |= marked[lag:]
    return near


@by_columns
def _ceiling(life: Floats) -> Floats:
    """Above it, a period is far from all of its item's others. Infinite where none is."""
    values = np.nan_to_num(life)
    ranked = np.sort(values, axis=0)[::-1]
    periods, sales = (~np.isnan(life)).sum(axis=0), (values > 0).sum(axis=0)
    ceiling = np.full(len(sales), np.inf)
    for count in range(1, MOST_SPIKES + 1):
        rest, others = ranked[count:], periods - count
        mean = rest.sum(axis=0) / others
        sd = np.sqrt(np.maximum((rest**2).sum(axis=0) / others - mean**2, 0))
        steady = (sales - count >= STEADY_SHARE * others) & (sd < STEADY_VARIATION * mean)
        far = ranked[count - 1] > np.maximum(mean + SPIKE_DEVIATIONS * sd, SPIKE_RATIO * rest[0])
        slow = (sd < SLOW_VARIATION * mean) & (others >= FEWEST_IF_SLOW)
        far &= steady | slow & (ranked[count - 1] > SLOW_SPIKE_RATIO * rest[0])
        ceiling = np.where(far & (others >= FEWEST_TO_JUDGE * count**2), rest[0], ceiling)
    return ceiling


def _spikes(life: Floats, year: float) -> tuple[Indices, Indices, Floats]:
    """The period and column of each one-off order, and the largest of that item's other periods."""
    values, ceiling = np.nan_to_num(life), _ceiling(life)
    periods = (~np.isnan(life)).sum(axis=0)
    spikes = values > ceiling
    high = values > 2 * np.sum(values, axis=0, where=~spikes) / periods
    # Two high periods running may be a step up, or a season's peak.
    lasting = (spikes[1:] & spikes[:-1]).any(axis=0)
    shared = high.sum(axis=1, keepdims=True) >= max(FEWEST_SHARING, SHARING * len(ceiling))
    yearly = _a_year_apart(high & (values > LEAST_ECHO * values.max(axis=0)), year)
    period, column = np.nonzero(spikes & ~yearly & ~lasting & ~shared)
    return period, column, ceiling[column]

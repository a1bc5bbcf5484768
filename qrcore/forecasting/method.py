"""The forecast of a cleaned history, from its season to its calibrated variance."""

import math
from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, blocks
from qrcore.forecasting import pooling
from qrcore.forecasting.cleaning import launched
from qrcore.forecasting.forecast import Forecast, quarter
from qrcore.forecasting.origins import Block, Origins
from qrcore.forecasting.season import find_season
from qrcore.forecasting.smoothing import growth
from qrcore.forecasting.sums import ratio, so_far, totals

MOST_SAMPLES = 20_000
BLOCK_CELLS = 30_000
SCORED_ORIGINS = 8
# Minus the log of the chance below which a run of zeros is not put down to chance.
SILENCE = 3.5
# A silent item has ended once its forecast has fallen under this share of what it sold.
ENDED_SHARE = 0.12
# Any more doubt about the level than this squared share is counted in the lump.
MOST_DRIFT = 0.25


@dataclass(frozen=True, eq=False)
class Weights:
    """What was learnt from the whole table."""

    leads: Floats  # the distances ahead at which the mean was fitted
    mean: Floats  # leads × terms
    variance: Floats
    typical_lump: float
    fading: bool  # after a year without a sale, items have sold less often than before


class Forecaster:
    """`history` is periods × components, NaN where not known, with `year` periods in a year.

    Variances are calibrated over each row's `horizon`; means do not depend on it. Only the rows to
    `adjust` can be taken for launched or ended. Given `weights` are used in place of a fit.
    """

    def __init__(
        self,
        history: Floats,
        year: float,
        ahead: int,
        horizon: Floats,
        price: Floats,
        adjust: Mask,
        weights: Weights | None = None,
        scored: bool = False,
    ) -> None:
        self.periods, count = history.shape
        self.year, self.ahead, self.price, self.adjust = year, ahead, price, adjust
        self.known = ~np.isnan(history)
        demand = np.where(self.known, history, 0)
        self.scale = np.where(demand.any(axis=0), demand.max(axis=0), 1)
        self.demand = demand / self.scale
        self.started, is_new = so_far(demand > 0), launched(history) & adjust
        self.launched = is_new[-1]
        on_sale = self.known & (self.started | ~self.launched)
        self.season = find_season(self.demand, self.known, on_sale, year, ahead)
        longest = max(self.periods // 3, 1)
        self.horizon = np.clip(np.round(np.nan_to_num(horizon)), 1, longest).astype(np.intp)

        nowhere = np.zeros_like(self.known)
        fitted_on = self._sampled() if weights is None else nowhere
        self.scored_on = self._latest() if scored else nowhere
        wanted = fitted_on | self.scored_on
        wanted[-1] = True
        self.origins = Origins.joined(
            [
                Block(
                    self.demand[:, rows],
                    self.known[:, rows],
                    is_new[:, rows],
                    self.season.take(rows),
                    year,
                    wanted[:, rows],
                ).origins(self.horizon[rows], rows.start)
                for rows in blocks(count, max(BLOCK_CELLS // self.periods, 64))
            ]
        )
        self.now = self.origins.take(self.origins.period == self.periods - 1)
        self.weights = weights or self._fit(self._among(fitted_on))

    def forecast(self) -> tuple[Forecast, Mask, Mask]:
        """Also which rows have ended, and which others end in too many zeros for chance."""
        now, weights, season = self.now, self.weights, self.season
        lead = np.arange(1.0, self.ahead + 1)
        corrections = pooling.correction(weights.mean, pooling.mean_terms(now, self.year))
        level = now.level * np.exp(_interpolation(lead, weights.leads).T @ corrections)
        level *= growth(now.slope, lead[:, None], self.year)
        soon = quarter(self.year)
        silent = (now.silence > SILENCE) | (now.quiet >= self.year) & weights.fading
        ended = self.adjust & silent & (now.quiet >= max(soon, 3))
        ended &= level[:soon].mean(axis=0) < ENDED_SHARE * now.selling_rate
        mean = level * season.index[self.periods :] * season.swing[-1] ** season.loading

        covered = np.sum(mean, axis=0, where=lead[:, None] <= self.horizon)
        spread = pooling.own_spread(now, weights.typical_lump)
        terms = pooling.variance_terms(now, covered, spread, self.horizon)
        spread *= pooling.variance_factor(weights.variance, terms)
        # What the noise does not account for is drift in a steady item, and lumps in a lumpy one.
        noise = pooling.own_lump(now, weights.typical_lump) * ratio(now.noise, now.lump, 1.0)
        lump = np.minimum(noise * ratio(spread, noise) ** pooling.unsteadiness(now), spread)
        lump = np.maximum(lump, spread - MOST_DRIFT * covered)
        mean *= self.scale * ~ended
        lapsed = (now.silence > SILENCE) & (now.quiet >= max(2, self.year / 52)) & ~ended
        drift = ratio(spread - lump, covered)
        return Forecast(mean, lump * self.scale, drift, self.year), ended, lapsed

    def errors(self) -> tuple[Floats, Floats]:
        """Our mean absolute error over the horizon as a share of demand, and a moving average's."""
        past = self._among(self.scored_on)
        horizon, window = self.horizon[past.row], round(self.year) if self.year > 12 else 24
        sold, seen = totals(self.demand), totals(self.known)
        actual = self._between(sold, past, 1, horizon)
        then, periods = (self._between(each, past, 1 - window, 0) for each in (sold, seen))
        average = ratio(then, periods) * self._between(seen, past, 1, horizon)
        ours = self._over_horizon(past, self.weights.leads, self.weights.mean)
        total, error, other = (
            np.bincount(past.row, each, len(self.scale)).astype(float)
            for each in (actual, np.abs(ours - actual), np.abs(average - actual))
        )
        return ratio(error, total, np.nan), ratio(other, total, np.nan)

    def _sampled(self) -> Mask:
        """Origins to fit on, spread evenly over the last years and over items of every kind."""
        chosen = self.started.copy()
        chosen[: max(self.periods - round(2 * max(self.year, 24)), 2)] = False
        chosen[-1] = False
        if (stride := math.ceil(chosen.sum() / MOST_SAMPLES)) > 1:
            time = np.arange(self.periods)[:, None]
            # Ranked by their demand, so that the order of the rows plays no part.
            rank = np.unique((self.demand * np.sqrt(time + 1)).sum(axis=0), return_inverse=True)[1]
            chosen &= time % stride == rank % stride
        return chosen

    def _latest(self) -> Mask:
        """Origins in the last year whose horizon has passed."""
        step = max(round(min(self.year, self.periods / 2) / SCORED_ORIGINS - 0.01), 1)
        step += step % 7 == 0
        back = self.periods - 1 - self.horizon - np.arange(self.periods)[:, None]
        return self.started & (back >= 0) & (back < step * SCORED_ORIGINS) & (back % step == 0)

    def _among(self, chosen: Mask) -> Origins:
        return self.origins.take(chosen[self.origins.period, self.origins.row])

    def _between(self, sums: Floats, past: Origins, first: int, last: int | Indices) -> Floats:
        """The total from `first` to `last` periods after each origin."""
        start, stop = (np.clip(past.period + each, 0, self.periods) for each in (first, last + 1))
        return sums[stop, past.row] - sums[start, past.row]

    def _over_horizon(self, past: Origins, leads: Floats, weights: Floats) -> Floats:
        """The forecast that was made at each origin, for the known periods of its horizon."""
        season, horizon = self.season, self.horizon[past.row]
        lead = (horizon + 1) / 2
        corrections = pooling.correction(weights, pooling.mean_terms(past, self.year))
        level = past.level * np.exp((corrections * _interpolation(lead, leads)).sum(axis=0))
        level *= season.swing[past.period] ** season.loading[past.row]
        index = self._between(totals(season.index[: self.periods] * self.known), past, 1, horizon)
        return level * growth(past.slope, lead, self.year) * index

    def _fit(self, past: Origins) -> Weights:
        now, sure = self.now, self.now.errors >= 1
        typical = float(np.median(ratio(now.lump, now.size)[sure])) if sure.any() else 1.0
        sold, exposure = totals(self.demand), totals(self.season.exposure)
        recency = 0.5 ** ((self.periods - past.period) / max(self.year, 24))
        # Origins of one item that lie closer together than the horizon tell the same story.
        items = len(np.unique(past.row))
        density = len(past.row) / max(items * len(np.unique(past.period)), 1)
        size = past.size * self.scale[past.row]

        terms, lump = pooling.mean_terms(past, self.year), pooling.own_lump(past, typical)
        weight, leads, fits = recency * _importance(size), [], []
        for first, last in _bands(min(self.year / 3, self.periods / 4)):
            leads.append((first + last) / 2)
            mean = past.level * growth(past.slope, leads[-1], self.year)
            mean *= self._between(exposure, past, first, last)
            actual, overlap = self._between(sold, past, first, last), (last - first + 1) * density
            share = weight / max(overlap, 1)
            fits.append(pooling.fit_mean(terms, mean, lump, actual, share, items))

        horizon, spread = self.horizon[past.row], pooling.own_spread(past, typical)
        mean = self._over_horizon(past, np.array(leads), np.array(fits))
        usable = (past.period + horizon < self.periods) & (spread > 1e-9 * mean) & (mean > 1e-9)
        weight = recency * _importance(size * self.price[past.row])
        variance = pooling.fit_variance(
            pooling.variance_terms(past, mean, spread, horizon)[:, usable],
            mean[usable],
            spread[usable],
            self._between(sold, past, 1, horizon)[usable],
            (weight / np.maximum(horizon * density, 1))[usable],
        )
        return Weights(np.array(leads), np.array(fits), variance, typical, self._fading(past))

    def _fading(self, past: Origins) -> bool:
        next_known = self.known[past.period + 1, past.row]
        asleep = past.take((past.quiet >= self.year) & next_known)
        sales = np.count_nonzero(self.demand[asleep.period + 1, asleep.row])
        return bool(sales < np.sum(asleep.sales / (asleep.period + 1)))


def _importance(size: Floats) -> Floats:
    """In proportion to size, as a fill rate counts it, but equal among the largest tenth."""
    return np.minimum(ratio(size, np.quantile(size, 0.9), 1.0), 1) if len(size) else size


def _bands(furthest: float) -> list[tuple[int, int]]:
    """Periods ahead: 1, 2 to 4, 5 to 13, and so on."""
    bands = [(1, 1)]
    while (first := bands[-1][1] + 1) <= furthest:
        bands.append((first, 3 * first - 2))
    return bands


def _interpolation(lead: Floats, leads: Floats) -> Floats:
    """Leads × entries: the share of each fitted lead, on a log scale."""
    return np.array([np.interp(np.log(lead), np.log(leads), unit) for unit in np.eye(len(leads))])

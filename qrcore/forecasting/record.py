"""A table's demand history, and the forecast made from it, today or at any past origin."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Mask, Rows
from qrcore.forecasting.cleaning import Cleaned, clean, net_returns
from qrcore.forecasting.forecast import Forecast
from qrcore.forecasting.method import Forecaster, Weights
from qrcore.forecasting.sums import ratio

FEWEST_PERIODS = 2


@dataclass(frozen=True, eq=False)
class Prediction:
    forecast: Forecast
    cleaned: Cleaned
    launched: Mask
    ended: Mask
    lapsed: Mask  # not ended, but its latest zeros are too many for chance
    error: Floats
    moving_average_error: Floats
    weights: Weights | None


@dataclass(frozen=True, eq=False)
class Record(Rows):
    demand: Floats  # periods × components; NaN where not known, and negative for returns
    horizon: Floats  # the periods over which each row's variance is calibrated
    price: Floats  # weighs the rows in that calibration
    adjust: Mask  # False where the history is taken as it is
    stock_outs_known: bool  # so none are guessed
    year: float  # in periods
    plain: bool  # the plain mean and SD stand for a forecast

    def predict(
        self, ahead: int, weights: Weights | None = None, scored: bool = False
    ) -> Prediction:
        """For `ahead` periods. Past errors are NaN unless `scored`."""
        demand = np.where(self.adjust, net_returns(self.demand), np.maximum(self.demand, 0))
        adjust = self.adjust & (not self.plain)
        cleaned = clean(demand, self.year, adjust, not self.stock_outs_known)
        forecast = _plain(cleaned.demand, ahead, self.year)
        launched, ended, lapsed = np.zeros((3, len(adjust)), dtype=bool)
        errors = np.full((2, len(adjust)), np.nan)
        rows = np.flatnonzero(forecast.mean[0] > 0)
        if not self.plain and len(rows) and len(demand) >= FEWEST_PERIODS:
            method = Forecaster(
                np.take(cleaned.demand, rows, axis=1),
                self.year,
                ahead,
                self.horizon[rows],
                self.price[rows],
                adjust[rows],
                weights,
                scored,
            )
            made, ended[rows], lapsed[rows] = method.forecast()
            forecast.mean[:, rows], forecast.lump[rows] = made.mean, made.lump
            forecast.level_variance[rows] = made.level_variance
            launched[rows], weights = method.launched, method.weights
            if scored:
                errors[:, rows] = method.errors()
        lapsed &= not self.stock_outs_known
        return Prediction(forecast, cleaned, launched, ended, lapsed, errors[0], errors[1], weights)

    def at_origins(
        self, origins: Iterable[int], ahead: int, kept: dict[int, Prediction] | None = None
    ) -> Iterator[Prediction]:
        """From the first so many periods alone. The pooled weights are refitted every quarter.

        `kept` holds those already made, by origin, and takes the new ones.
        """
        weights, fitted = None, 0
        for origin in origins:
            if kept and origin in kept:
                made, fitted = kept[origin], origin
            else:
                if not fitted <= origin < fitted + math.ceil(min(self.year, fitted) / 4):
                    weights, fitted = None, origin
                made = replace(self, demand=self.demand[:origin]).predict(ahead, weights)
            if kept is not None:
                kept[origin] = made
            weights = made.weights
            yield made


def _plain(demand: Floats, ahead: int, year: float) -> Forecast:
    """From the mean and the sample SD. One period is thought to vary by as much as its size."""
    known = ~np.isnan(demand)
    periods, demand = known.sum(axis=0), np.where(known, demand, 0)
    mean = ratio(demand.sum(axis=0), periods)
    variance = ratio((((demand - mean) * known) ** 2).sum(axis=0), periods - 1, np.nan)
    variance = np.where(periods < FEWEST_PERIODS, mean**2, variance)
    lump = ratio(variance, mean) * (variance > 1e-24 * mean**2)
    return Forecast(np.tile(mean, (ahead, 1)), lump, np.zeros_like(mean), year)

"""The demand that is coming: its mean in each period, and the variance of any stretch of it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Rows


def quarter(year: float) -> int:
    """The periods in three months, and at least one."""
    return math.ceil(year / 4 - 0.1)


@dataclass(frozen=True, eq=False)
class Forecast(Rows):
    """With m the mean demand over a stretch of time, its variance is lump·m + level_variance·m².

    Time is counted in the history's periods, from today.
    """

    mean: Floats  # coming periods × components, for at least a year
    lump: Floats  # the variance of the noise for each unit of mean: 1 for Poisson demand
    level_variance: Floats  # the squared relative error of the mean itself
    year: float  # in periods

    @property
    def pace(self) -> Floats:
        """The demand a period that order quantities are set for: that of the coming quarter."""
        return self.mean[: quarter(self.year)].mean(axis=0)

    def cumulative(self, periods: Floats | float) -> Floats:
        """Mean demand from today over this long. Past the end, the last period's goes on.

        The last axis of `periods` runs over components.
        """
        ahead, count = self.mean.shape
        periods = periods + np.zeros(count)
        whole = np.clip(np.nan_to_num(periods), 0, ahead - 1).astype(np.intp)
        totals = np.cumsum(self.mean[: whole.max(initial=0) + 1], axis=0)
        rows = np.arange(count)
        return totals[whole, rows] + (periods - whole - 1) * self.mean[whole, rows]

    def variance(self, mean: Floats) -> Floats:
        """Of the demand over a stretch of time that has this mean."""
        return mean * (self.lump + self.level_variance * mean)

    def after(self, periods: float, ahead: int) -> "Forecast":
        """The next `ahead` periods, seen from a day that is this much later."""
        whole, part = int(periods), periods % 1
        mean = self.mean[np.minimum(whole + np.arange(ahead + 1), len(self.mean) - 1)]
        return replace(self, mean=mean[:-1] + part * (mean[1:] - mean[:-1]))

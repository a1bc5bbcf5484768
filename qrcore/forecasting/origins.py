"""What was known of each item at each forecast origin: its level, its errors and its life cycle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Mask, Rows
from qrcore.forecasting.season import Season
from qrcore.forecasting.smoothing import half_lives, smooth
from qrcore.forecasting.sums import TINY, discounted, ratio, so_far, totals

# The share of its long-run level that an item is thought to keep when it has just gone quiet.
DORMANT = 0.3


@dataclass(frozen=True, eq=False)
class Origins(Rows):
    """One entry for each pair of a component and the last period seen."""

    row: Indices
    period: Indices
    level: Floats  # demand a period, free of season
    slope: Floats
    means: Floats  # memories × entries
    # Errors
    lump: Floats  # the variance of one period's error, for each unit of demand
    noise: Floats  # the part of the lump that is not drift
    size: Floats  # the demand of the period that a typical unit is sold in
    skew: Floats  # 0 where all sales are of one size; near 1 where one of them outweighs the rest
    errors: Floats  # the number that the lump rests on
    excess: Floats  # squared errors over the horizon, over what the lump accounts for
    recent: Floats  # the lump of late, over the lump
    # Life cycle
    sales: Floats  # the number of periods that had any
    sale_chance: Floats  # the share of periods that have any
    frequency: Floats  # 2 × entries: how often it sold of late, over how often it usually does
    quiet: Floats  # the periods known since the last sale
    silence: Floats  # minus the log of their chance
    selling_rate: Floats  # the long-run level at the last sale
    novelty: Floats  # 1 at a launch, and falling; 0 with no launch
    unseen: Floats  # the share of recent periods that are not known


class Block:
    """Some components' history. `demand` is 0 where it is not `known`."""

    def __init__(
        self, demand: Floats, known: Mask, is_new: Mask, season: Season, year: float, wanted: Mask
    ) -> None:
        self.demand, self.known, self.is_new = demand, known, is_new
        self.season, self.year, self.lives = season, year, half_lives(year)
        self.period, self.column = np.nonzero(wanted)
        self.count = demand.shape[1]
        self.sold = demand > 0
        self.started = so_far(self.sold)
        self.smoothed = smooth(demand, season.exposure, is_new, year)

    def origins(self, horizon: Indices, first_row: int) -> Origins:
        smoothed, life = self.smoothed, self._life_cycle()
        means = smoothed.means[self.period, :, self.column].T
        surprise = life["silence"] * life["quiet"] / self.year
        dormant = DORMANT * means[-1] * -np.expm1(-life["silence"]) / (1 + surprise)
        return Origins(
            row=first_row + self.column,
            period=self.period,
            level=np.maximum(self._at(smoothed.level), dormant),
            slope=self._at(smoothed.slope),
            means=means,
            **self._errors(horizon),
            **life,
        )

    def _at(self, values: np.ndarray) -> np.ndarray:
        return values[self.period, self.column]

    def _running(self, half_life: float, *values: np.ndarray) -> Floats:
        """Each one's discounted sum at the origins."""
        if self.period.min() < len(self.demand) - 1:
            return discounted(np.stack(values, axis=1), half_life)[self.period, :, self.column].T
        weight = 0.5 ** (np.arange(len(self.demand))[::-1] / half_life)
        return np.array([np.einsum("i,ij->j", weight, each)[self.column] for each in values])

    @cached_property
    def _waited(self) -> Floats:
        """The zeros before the first sale, unless they are put down to a launch."""
        return (self.known & ~self.started).sum(axis=0)[self.column] * ~self._at(self.is_new)

    def _errors(self, horizon: Indices) -> dict[str, Floats]:
        demand, season, (_, _, medium, long, _) = self.demand, self.season, self.lives
        index = season.index[: len(demand)] * self.known
        expected = self.smoothed.level * np.exp(np.log(season.swing[:, None]) * season.loading)
        # Forecasts made before a launch was evident say nothing of those made since.
        unbroken = ~so_far(self.started & self.known & ~self.sold)
        counts = self.started & ~(unbroken & ~self.is_new & self.is_new[-1])
        scored = self.known[1:] & counts[:-1]
        sold, squares, steps, pairs = np.zeros((4, *demand.shape))
        sold[1:] = demand[1:] * scored
        squares[1:] = (demand[1:] - expected[:-1] * index[1:]) ** 2 * scored
        # Von Neumann's successive differences, which a slow drift hardly touches.
        weight = ratio(scored, (index[1:] + index[:-1]) ** 2)
        steps[1:] = weight * (demand[1:] * index[:-1] - demand[:-1] * index[1:]) ** 2
        pairs[1:] = weight * (demand[1:] + demand[:-1]) * index[1:] * index[:-1]

        origin = np.arange(len(demand))[:, None] - horizon
        cell = np.maximum(origin, 0) * self.count + np.arange(self.count)
        usable = (origin >= 0) & counts.ravel()[cell]
        actual, exposed = (
            (each - each.ravel()[cell]) * usable for each in np.cumsum([demand, index], axis=1)
        )
        misses = (actual - expected.ravel()[cell] * exposed) ** 2

        errors = self._at(totals(sold > 0)[1:])
        late_squares, late_sold = self._running(medium, squares, sold)
        sold, squares, steps, pairs, actual, misses, total, moment = self._running(
            long, sold, squares, steps, pairs, actual, misses, demand, demand**2
        )
        # A first sale after zeros was missed in full.
        first = self.sold.argmax(axis=0)[self.column]
        opening = demand[first, self.column] * (self._waited > 0)
        faded = opening * 0.5 ** (np.maximum(self.period - first, 0) / long)
        lump, size = ratio(squares + faded * opening, sold + faded), ratio(moment, total)
        anchor = 2 * size * horizon[self.column]
        return {
            "lump": lump,
            "noise": np.minimum(ratio(steps, pairs, np.inf), lump),
            "size": size,
            "errors": np.minimum(errors + (opening > 0), 3 * long),
            "excess": ratio(misses + anchor * lump, (actual + anchor) * lump, 1.0),
            "recent": ratio(late_squares + size * lump, (late_sold + size) * lump, 1.0),
        }

    def _life_cycle(self) -> dict[str, Floats]:
        seen = self.known & self.started
        sums = [self._running(life, self.sold, seen, self.started) for life in self.lives[1:4]]
        shares = np.array([ratio(sold, tried) for sold, tried, _ in sums]) + TINY
        periods = np.arange(len(seen))[:, None]
        last_sale = self._at(np.maximum.accumulate(self.sold * periods, axis=0)), self.column
        # A period out of season is less of a chance to sell.
        chances = totals(np.minimum(self.season.exposure, 1) * self.started)[1:]
        sales, age = self._at(totals(self.sold)[1:]), totals(seen)[1:]
        zeros = np.maximum(chances[last_sale] + self._waited - sales, 0)
        since = self._at(chances) - chances[last_sale]
        waited = self._waited * 0.5 ** (self._at(age) / self.lives[3])
        regular = ratio(self.demand, self.season.exposure)
        total, roots = self._running(self.lives[3], regular, np.sqrt(regular))
        return {
            "sales": sales,
            "sale_chance": ratio(sums[2][0], sums[2][1] + waited),
            "skew": np.log(np.clip(ratio(total * sums[2][0], roots**2, 1.0), 1, 5)),
            "frequency": shares[:2] / shares[2],
            "quiet": self._at(age) - age[last_sale],
            # Close to the beta-geometric, in which the chance of a sale is itself uncertain.
            "silence": (sales + 0.5) * np.log1p(since / (zeros + 0.5 + sales / 2)),
            "selling_rate": self.smoothed.means[last_sale[0], -2, self.column],
            "novelty": self._at(self.is_new) / np.sqrt(np.maximum(self._at(age), 1)),
            "unseen": 1 - ratio(sums[0][1], sums[0][2], 1.0),
        }

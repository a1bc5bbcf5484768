"""The demand that a reorder point must cover, where it is estimated from a history.

A unit of demand is met if the stock position exceeds the lead-time demand plus the part of its own
period's demand that came before it. That part is what lets a lump jump past r.
"""

from dataclasses import dataclass, replace

import numpy as np

from qrcore.arrays import Floats, Indices, round_up
from qrcore.distributions import selection
from qrcore.inputs.history import moments
from qrcore.inputs.problem import Inventory, Record

# How many of a component's own lumps the spread of lumps in the whole table is worth.
_POOLED_WEIGHT = 2


@dataclass(frozen=True, eq=False)
class Cover:
    inventory: Inventory
    rows: Indices
    mean: Floats
    sd: Floats
    drawn_mean: Floats
    drawn_sd: Floats
    cautious: Floats  # 1 where a margin applies

    def with_margin(self, margin: float) -> Inventory:
        """The inventory, covering demand as if it were this much higher."""
        inventory, factor = self.inventory, 1 + margin * self.cautious

        def placed(values: Floats, others: np.ndarray) -> np.ndarray:
            column = np.array(others)
            column[self.rows] = values
            return column

        asked = inventory.kind_asked[self.rows]
        kind = np.where(
            asked == selection.AUTO, selection.fitting(self.mean, self.sd, False), asked
        )
        sd = np.where(kind == selection.POISSON, np.sqrt(factor * self.mean), factor * self.sd)
        return replace(
            inventory,
            kind=placed(kind, inventory.kind),
            covered_mean=placed(factor * self.mean, inventory.mean),
            covered_sd=placed(sd, inventory.sd),
            drawn_mean=placed(self.drawn_mean, inventory.mean),
            drawn_sd=placed(self.drawn_sd, inventory.sd),
        )


def cover(inventory: Inventory, cautious: np.ndarray) -> Cover:
    """`cautious` rows also allow for the trend, for errors of estimation and for whole periods."""
    assert inventory.record is not None
    rows = np.flatnonzero(inventory.record.estimated & inventory.active)
    record, care = inventory.record.take(rows), cautious[rows].astype(float)
    periods, mean, sd = moments(record.demand)
    history = np.nan_to_num(record.demand)
    lump = (history**2).sum(axis=0) / (2 * periods * mean)
    lump_variance = (history**3).sum(axis=0) / (3 * periods * mean) - lump**2
    # Whole units ahead of a unit number half a unit fewer than on a continuous scale.
    in_units = inventory.kind_asked[rows] >= selection.POISSON
    lump, lump_variance = (
        np.maximum(lump - in_units / 2, 0),
        np.maximum(lump_variance - in_units / 12, 0),
    )

    waited = record.lead_time + care * (round_up(record.lead_time) - record.lead_time)
    lead_demand = inventory.mean[rows] + record.rate * (waited - record.lead_time)
    lead_variance = inventory.sd[rows] ** 2 + sd**2 * (waited - record.lead_time)
    trend = np.where(record.rate_typed | (care == 0), 1, _recent_mean(record) / mean)
    covered = trend * lead_demand + lump
    variance = (
        trend * (lead_variance + care * sd**2 / periods * (waited + 0.5) ** 2) + lump_variance
    )
    variance += care * _doubt_about_lump_size(history) * (variance + covered**2)
    # On average, half of the current period's demand has left the shelf as well.
    return Cover(
        inventory,
        rows,
        covered,
        np.sqrt(variance),
        lead_demand + 0.5 * record.rate,
        np.sqrt(lead_variance + 0.5 * sd**2),
        care,
    )


def _recent_mean(record: Record) -> Floats:
    """The mean with weights 1, 2, 3, ... from the oldest period to the newest."""
    weights = np.arange(1.0, len(record.demand) + 1)
    return weights @ np.nan_to_num(record.demand) / (weights @ ~np.isnan(record.demand))


def _doubt_about_lump_size(history: Floats) -> Floats:
    """The squared relative standard error of the mean size of a lump."""
    lumps = np.count_nonzero(history, axis=0)
    squares = np.maximum((history**2).sum(axis=0) * (lumps / history.sum(axis=0)) ** 2 - lumps, 0)
    several = lumps > 1
    # With nothing to go by, sizes are taken to vary as much as an exponential's do.
    pooled = np.mean(squares[several] / (lumps[several] - 1)) if several.any() else 1.0
    return (squares + _POOLED_WEIGHT * pooled) / (lumps - 1 + _POOLED_WEIGHT) / lumps

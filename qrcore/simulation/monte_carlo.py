"""Draws order cycles from the model itself, to check its arithmetic where there is no history."""

from typing import NamedTuple

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, blocks
from qrcore.distributions.mixed import Mixed
from qrcore.inputs.problem import Inventory

_DRAWS = 10_000_000
_FEWEST_CYCLES, _MOST_CYCLES = 1_000, 100_000


class Simulated(NamedTuple):
    short: Floats  # share of demand
    short_error: Floats  # its standard error
    on_hand: Floats


def simulate(inventory: Inventory, Q: Floats, r: Floats, seed: int) -> Simulated:
    """Every row must be active. One seed gives every policy the same demand."""
    generator = np.random.default_rng(seed)
    cycles = int(np.clip(_DRAWS // len(inventory), _FEWEST_CYCLES, _MOST_CYCLES))
    result = Simulated(*np.empty((3, len(inventory))))
    lead_time = Mixed.fitted(inventory.demand.kind, inventory.demand.mean, inventory.demand.sd)
    for chosen, demand in lead_time._families():
        rows = np.arange(len(inventory))[chosen]
        for block in blocks(len(rows), max(1_000_000 // cycles, 1)):
            progress.report("Simulating order cycles")
            at = rows[block]
            drawn = demand.take(block).draw(generator, cycles)
            short = np.clip(drawn - r[at], 0, Q[at]) / Q[at]
            climb = Q[at] * (1 - generator.random(drawn.shape))
            position = r[at] + (np.ceil(climb) if demand.unit else climb)
            result.short[at] = short.mean(axis=0)
            # Seeing no shortage does not prove that there is none: allow for one unseen.
            unseen = np.minimum(inventory.demand.sd[at] / Q[at], 1) ** 2 / cycles
            result.short_error[at] = np.sqrt((short.var(axis=0) + unseen) / cycles)
            result.on_hand[at] = np.maximum(position - drawn, 0).mean(axis=0)
    return result

"""Picks one option for each component, at least cost within the limits."""

import itertools
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, blocks
from qrcore.solver.incumbent import Goal

# Multiples of the shadow prices at which a part-made plan is bounded, by the number of limits.
_MULTIPLES = {
    1: (0, 0.3, 0.6, 0.8, 0.9, 0.96, 0.99, 0.997, 1, 1.003, 1.01, 1.04, 1.1, 1.25, 1.6, 3, 10),
    2: (0, 0.7, 0.95, 1, 1.05, 1.4, 5),
    3: (0, 0.9, 1, 1.1, 3),
}
_MOST_PAIRS = 2_000_000
NARROW, WIDE = 400, 30_000


class Choice(NamedTuple):
    options: Indices | None  # None if nothing beats the value given
    complete: bool  # nothing was passed over, so nothing better exists among the options
    seconds: float


def choose(
    goal: Goal, prices: Floats, owner: Indices, measures: Floats, to_beat: float, width: int
) -> Choice:
    """Dynamic programming over components, keeping the `width` most promising part-made plans.

    `owner` is in order. `measures` has a column for each option.
    """
    limited = goal.limited
    options = np.vstack([goal.weights @ measures, measures[limited]])
    room = -goal.excess(np.zeros(len(prices)))
    charges = (prices - goal.weights)[limited]
    grid = np.array(
        [
            [1, *(charges * each)]
            for each in itertools.product(
                _MULTIPLES.get(len(limited), (0, 1, 2)), repeat=len(limited)
            )
        ]
    )
    grid, central = np.unique(grid, axis=0), np.append(1, charges)
    stages = [
        _undominated(options[:, each], each)
        for each in np.split(np.arange(len(owner)), np.flatnonzero(np.diff(owner)) + 1)
    ]
    stages.sort(key=lambda each: -np.ptp(charges @ options[1:, each]))

    # The least that the components after each stage can add, under each of these weights.
    weights = np.vstack([central, np.eye(len(central))[1:], grid])
    least = np.array([(weights @ options[:, each]).min(axis=1) for each in stages])
    to_come = np.cumsum(least[::-1], axis=0)[::-1] - least - weights[:, 1:] @ room

    states, trail, complete, seconds = np.zeros((len(options), 1)), [], True, 0.0
    for stage, ahead in zip(stages, to_come, strict=True):
        most = max(_MOST_PAIRS // len(stage), 1)
        complete &= states.shape[1] <= most
        states = states[:, :most]
        first_bound = (central @ states)[:, np.newaxis] + central @ options[:, stage] + ahead[0]
        viable = first_bound < to_beat
        for limit in range(1, len(options)):
            viable &= states[limit, :, np.newaxis] + options[limit, stage] + ahead[limit] <= 0
        before, option = np.nonzero(viable)
        states = states[:, before] + options[:, stage[option]]
        bound, rest = np.empty(len(before)), ahead[len(options) :, np.newaxis]
        for block in blocks(len(before), 2_048):
            bound[block] = (grid @ states[:, block] + rest).max(axis=0)
        kept = np.flatnonzero(bound < to_beat)
        seconds += 1e-4 + 1e-8 * viable.size + 2e-9 * len(grid) * len(before) + 3e-7 * len(kept)
        if stage is stages[-1]:
            kept = kept[np.argsort(states[0, kept], kind="stable")[:1]]
        kept = _undominated(states[:, kept], kept)
        complete &= len(kept) <= width
        # Once anything has been passed over, no proof is to be had, and a wide search is wasted.
        kept = kept[np.argsort(bound[kept], kind="stable")[: width if complete else NARROW]]
        if not len(kept):
            return Choice(None, complete, seconds)
        states = states[:, kept]
        trail.append((before[kept], stage[option[kept]]))

    state, chosen = 0, []
    for before, option in reversed(trail):
        chosen.append(option[state])
        state = before[state]
    return Choice(np.sort(chosen), complete, seconds)


def _undominated(points: Floats, labels: Indices) -> Indices:
    """With one limit, drop what costs more and uses more than another; with several, repeats."""
    order = np.lexsort(points)
    if len(points) > 2:
        return labels[order[np.diff(points[:, order], prepend=np.nan).any(axis=0)]]
    cost = points[0, order]
    return labels[order[cost < np.minimum.accumulate(np.append(np.inf, cost[:-1]))[: len(cost)]]]

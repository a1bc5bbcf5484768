"""The multiple-choice knapsack problem: a policy for each row, at least cost within the limits."""

import itertools
from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, blocks
from qrcore.models.base import Policy
from qrcore.solver import params
from qrcore.solver.pool import Pool
from qrcore.solver.search import Goal, Search


class Choice(NamedTuple):
    options: Indices | None  # None if nothing beats the value given
    complete: bool  # nothing was passed over, so nothing better exists among the options
    seconds: float


def offer_best(
    search: Search, prices: Floats, base: Policy, pool: Pool, to_beat: float, width: int
) -> bool:
    """Offer the best choice from the pool, other rows as in `base`. True if surely the best."""
    goal, owner = search.goal, pool.owner
    if not len(pool):
        return False
    others = np.delete(base.measures, owner, axis=1).sum(axis=1)
    # The allowance for rounding is a share of the whole limit, not of what is left.
    left = goal.limits - others + 0.5 * params.ROUNDING * np.abs(others)
    to_beat -= goal.weights @ others
    spare = max(params.OVERDRAFT * search.ration - search.work, 0) * params.KNAPSACK_SHARE
    choice = choose(
        Goal(goal.weights, left),
        prices,
        pool,
        base.measures[:, np.unique(owner)],
        to_beat,
        width,
        spare,
    )
    search.spend(choice.seconds)
    if choice.options is not None:
        policy = base.copy()
        policy.put(owner[choice.options], pool.columns.take(choice.options))
        search.offer(prices, policy)
    return choice.complete


def choose(
    goal: Goal, prices: Floats, pool: Pool, base: Floats, to_beat: float, width: int, ration: float
) -> Choice:
    """Dynamic programming over the rows, with Lagrangian bounds on what is left.

    Past `width` partial plans, or its ration of work, it goes on as a beam search.

    `base` has the measures of one choice, with which any partial plan can be finished.
    """
    limited, owner, measures = goal.limited, pool.owner, pool.columns.measures
    options = np.vstack([goal.weights @ measures, measures[limited]])
    room = -goal.excess(np.zeros(len(prices)))
    charges = (prices - goal.weights)[limited]
    grid = np.array(
        [
            [1, *(charges * each)]
            for each in itertools.product(params.multiples(len(limited)), repeat=len(limited))
        ]
    )
    grid, central = np.unique(grid, axis=0), np.append(1, charges)
    stages = [
        _undominated(options[:, each], each)
        for each in np.split(np.arange(len(owner)), np.flatnonzero(np.diff(owner)) + 1)
    ]
    order = np.argsort([-np.ptp(charges @ options[1:, each]) for each in stages], kind="stable")
    stages = [stages[each] for each in order]
    # What the rows after each stage add if they stay as in `base`, less the room.
    staying = np.vstack([goal.weights @ base, base[limited]]).T[order]
    finish = np.cumsum(staying[::-1], axis=0)[::-1] - staying - np.append(0, room)

    # The least that the rows after each stage can add, under each of these weights.
    weights = np.vstack([central, np.eye(len(central))[1:], grid])
    least = np.array([(weights @ options[:, each]).min(axis=1) for each in stages])
    to_come = np.cumsum(least[::-1], axis=0)[::-1] - least - weights[:, 1:] @ room

    worth = float(charges @ np.abs(room))
    states, trail, complete, seconds = np.zeros((len(options), 1)), [], True, 0.0
    for stage, ahead, stay in zip(stages, to_come, finish, strict=True):
        most = max(params.MOST_PAIRS // len(stage), 1)
        complete &= states.shape[1] <= most
        states = states[:, :most]
        first_bound = (central @ states)[:, np.newaxis] + central @ options[:, stage] + ahead[0]
        viable = first_bound < to_beat
        for limit in range(1, len(options)):
            viable &= states[limit, :, np.newaxis] + options[limit, stage] + ahead[limit] <= 0
        before, option = np.nonzero(viable)
        states = states[:, before] + options[:, stage[option]]
        bound, rest = np.empty(len(before)), ahead[len(options) :, np.newaxis]
        for block in blocks(len(before), params.KNAPSACK_BLOCK):
            bound[block] = (grid @ states[:, block] + rest).max(axis=0)
        # Any partial plan that fits with the other rows as they are is a plan to beat.
        fitting = (states[1:] + stay[1:, np.newaxis] <= 0).all(axis=0)
        value = states[0, fitting].min(initial=np.inf) + stay[0]
        to_beat = min(to_beat, value + params.SUM_ROUNDING * (abs(value) + worth))
        kept = np.flatnonzero(bound < to_beat)
        seconds += params.STAGE + params.PAIR * viable.size + params.STATE * len(kept)
        seconds += params.BOUNDING * len(grid) * len(before)
        if stage is stages[-1]:
            kept = kept[np.argsort(states[0, kept], kind="stable")[:1]]
        kept = _undominated(states[:, kept], kept)
        complete &= len(kept) <= (width if seconds < ration else params.BEAM)
        # Once anything has been passed over, no proof is to be had, and a wide search is wasted.
        kept = kept[np.argsort(bound[kept], kind="stable")]
        if not complete:
            kept = _beam(kept, states[:, kept] + stay[:, np.newaxis])
        if not len(kept):
            return Choice(None, complete, seconds)
        states = states[:, kept]
        trail.append((before[kept], stage[option[kept]]))

    state, chosen = 0, []
    for before, option in reversed(trail):
        chosen.append(option[state])
        state = before[state]
    return Choice(np.sort(chosen), complete, seconds)


def _beam(ranked: Indices, finished: Floats) -> Indices:
    """The partial plans with the best bounds, and the cheapest that fit once they are finished."""
    fitting = np.flatnonzero((finished[1:] <= 0).all(axis=0))
    safe = fitting[np.argsort(finished[0, fitting], kind="stable")[: params.SAFE_BEAM]]
    return ranked[np.union1d(np.arange(min(len(ranked), params.BEAM)), safe)]


def _undominated(points: Floats, labels: Indices) -> Indices:
    """With one limit, drop what costs more and uses more than another; with several, repeats."""
    order = np.lexsort(points)
    if len(points) > 2:
        return labels[order[np.diff(points[:, order], prepend=np.nan).any(axis=0)]]
    cost = points[0, order]
    return labels[order[cost < np.minimum.accumulate(np.append(np.inf, cost[:-1]))[: len(cost)]]]

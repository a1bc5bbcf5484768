"""Primal recovery: turns the dual's convex mix of solutions into a plan that spends the limits."""

from typing import NamedTuple

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.models.base import Box, Policy
from qrcore.solver import params
from qrcore.solver.search import Dual, Search


class Recovered(NamedTuple):
    policy: Policy
    # The rows that could not take a policy between the solutions', and were given one of them.
    fractional: Indices


def recover(search: Search, box: Box, dual: Dual, enough: float) -> Recovered:
    """Average the solutions row by row, and offer that. A loss far below `enough` is ignored."""
    policies, shares = [solution.policy for solution in dual.mix], np.array(dual.shares)
    if len(policies) == 1:
        return Recovered(policies[0], np.zeros(0, dtype=np.intp))
    goal, portfolio, prices = search.goal, search.portfolio, dual.prices
    jumps = _differ_on_lattice(policies, portfolio.order_step > 0, box.whole)
    totals = np.array([solution.totals for solution in dual.mix])
    binding = goal.limited[(prices > goal.weights)[goal.limited]]
    # Averaging bends the measures by about as much as the mix is short of the bound.
    bend = (
        max(float(goal.weights @ (shares @ totals)) - dual.bound, 0.0)
        / (prices - goal.weights)[binding]
    )
    aim = goal.limits[binding] - bend - params.ROUNDING * np.abs(totals[0, binding])
    looked_for_bends, slight = False, params.SLIGHT * enough
    for correction in params.CORRECTIONS:
        fractional = np.flatnonzero(jumps)
        rounded = _rounded(search, dual, fractional)
        smooth = totals + [
            (rounded.measures - each.measures[:, fractional]).sum(axis=1) for each in policies
        ]
        weights = _weights_for(shares, smooth[:, binding], aim)
        Q, y = policies[0].Q, policies[0].y
        for weight, other in zip(weights[1:], policies[1:], strict=True):
            Q, y = Q + weight * (other.Q - policies[0].Q), y + weight * (other.y - policies[0].y)
        Q[fractional], y[fractional] = rounded.Q, rounded.y
        if (weights < 0).any():
            Q = np.maximum(Q, params.LEAST_Q * np.min([each.Q for each in policies], axis=0))
        Q, y = np.clip(Q, box.q_low, box.q_high), np.clip(y, box.y_low, box.y_high)
        result = search.offer(prices, search.lifted(portfolio, Q, y, box))
        if not looked_for_bends and prices @ (result.totals - weights @ smooth) > slight:
            looked_for_bends = True
            loss = prices @ result.policy.measures
            loss -= sum(
                weight * (prices @ each.measures)
                for weight, each in zip(weights, policies, strict=True)
            )
            jumps |= loss > slight / max(
                int(np.count_nonzero(loss > params.SHARED_LOSS * loss.max())), 1
            )
            continue
        over = np.maximum(result.totals[binding] - goal.limits[binding], 0)
        if goal.fits(result) or jumps.all():
            break
        aim = aim - correction * over - (over > 0) * bend
    if not jumps.any() and not goal.fits(result):
        # With no row to branch on, the box would be left without a plan.
        jumps[spread(search, dual, np.arange(len(jumps))).argmax()] = True
    return Recovered(result.policy, np.flatnonzero(jumps))


def _differ_on_lattice(policies: list[Policy], stepped: Mask, whole: Mask) -> Mask:
    differ = np.zeros(len(stepped), dtype=bool)
    if stepped.any():
        for other in policies[1:]:
            differ |= stepped & (other.Q != policies[0].Q) | whole & (other.y != policies[0].y)
    return differ


def spread(search: Search, dual: Dual, rows: Indices) -> Floats:
    """The worth of what each row's use of the limits varies by between the solutions."""
    charges = dual.top.prices - search.goal.weights
    uses = np.array([solution.policy.measures[:, rows] for solution in dual.mix])
    return np.ptp(uses[:, search.goal.limited], axis=0).T @ (
        charges[search.goal.limited] + params.TINY
    )


def _rounded(search: Search, dual: Dual, rows: Indices) -> Policy:
    """Give each row one solution's policy, so that together they use about what the mix does."""
    if len(dual.mix) == 2:
        # In order, so that rounding is towards the second solution, which fits.
        sizes = np.cumsum(spread(search, dual, rows))
        dealt_to = (sizes > dual.shares[0] * sizes[-1:].sum()).astype(np.intp)
    else:
        dealt_to = _balanced(search, dual, rows)
    rounded = dual.mix[-1].policy.take(rows)
    for number, solution in enumerate(dual.mix[:-1]):
        rounded.put(dealt_to == number, solution.policy.take(rows[dealt_to == number]))
    return rounded


def _balanced(search: Search, dual: Dual, rows: Indices) -> Indices:
    """From the largest jump down, take the solution that best undoes the error so far."""
    dealt_to = np.zeros(len(rows), dtype=np.intp)
    if not len(rows):
        return dealt_to
    uses = np.array([each.policy.measures[search.goal.limited][:, rows] for each in dual.mix])
    errors = np.moveaxis(uses - np.tensordot(dual.shares, uses, 1), 2, 0)
    # Limits tend to move together, so errors are measured along their own principal axes.
    flat = errors.reshape(-1, errors.shape[2])
    unit = np.abs(flat).max(axis=0) + params.TINY
    _, lengths, axes = np.linalg.svd(flat / unit, full_matrices=False)
    errors = errors / unit @ axes.T / (lengths + params.AXIS_FLOOR * lengths[0] + params.TINY)
    so_far = np.zeros(errors.shape[2])
    for row in np.argsort(-np.abs(errors).max(axis=(1, 2)), kind="stable"):
        dealt_to[row] = ((so_far + errors[row]) ** 2).sum(axis=1).argmin()
        so_far += errors[row, dealt_to[row]]
    return dealt_to


def _weights_for(shares: Floats, uses: Floats, aim: Floats) -> Floats:
    """The weights nearest the shares whose use is `aim`, or as near it as is safe to go."""
    differences = (uses[1:] - uses[0]).T
    scale = np.abs(differences).max(axis=1, initial=0)
    scale = np.where(scale > params.ROUNDING * np.abs(uses[0]), scale, np.inf)
    change = np.linalg.lstsq(differences / scale[:, np.newaxis], (aim - shares @ uses) / scale)[0]
    change = np.append(-change.sum(), change)
    return shares + change / max(np.abs(change).max(), 1)

"""No policy that a dense search finds may beat a row's bound, in any mix of features."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qrcore import Components
from qrcore.api import prepare
from qrcore.inputs.settings import Settings
from qrcore.models import constraints
from qrcore.models.base import Policy
from qrcore.models.long_run.enclosure import Stencil
from qrcore.models.long_run.model import LongRun


def made_up(seed, count, **settings):
    """Rows with histories, review periods, caps, packs, targets and service costs."""
    rng = np.random.default_rng(seed)

    def sometimes(share, values):
        return np.where(rng.random(count) < share, values, np.nan)

    level, lump = 10 ** rng.uniform(-0.7, 2.3, count), 10 ** rng.uniform(0, 1.3, count)
    growth = rng.uniform(0.5, 2, (count, 1)) ** np.linspace(-1, 0, 24)
    history = rng.poisson((level / lump)[:, np.newaxis] * growth) * np.rint(lump)[:, np.newaxis]
    history[:, -2] += 1
    price, typed = 10 ** rng.uniform(0, 2.5, count), sometimes(0.3, level)
    components = Components(
        history=history,
        demand=typed,
        demand_sd=typed * rng.choice([0, 0.02, 0.2, 1], count),
        unit_price=price,
        order_cost=rng.choice([0, 2, 20, 100], count),
        holding_rate=0.2,
        lead_time=rng.choice([0, 3, 14, 60, 300], count),
        review_period=rng.choice([0, 0, 1, 7, 30, 90], count),
        shortage_cost=price * 10 ** rng.uniform(-2, 0.7, count),
        fill_rate_target=sometimes(0.4, rng.uniform(0.5, 0.995, count)),
        cycle_service_target=sometimes(0.2, rng.uniform(0.5, 0.99, count)),
        service_cost=sometimes(0.2, price * level * rng.uniform(0, 3, count)),
        pack_size=sometimes(0.2, rng.choice([2, 2.5, 12], count)),
        maximum_stock=sometimes(0.25, 12 + level * rng.uniform(0.5, 8, count)),
        distribution=rng.choice(["auto", "auto", "auto", "gamma", "normal"], count),
    )
    settings |= {"period": "months", "lead_time_unit": "days"}
    problem = prepare(components, Settings.checked(settings))
    inventory = problem.inventory
    rows = np.flatnonzero(inventory.active)
    model = LongRun.of(
        inventory, rows, constraints.limits(inventory, problem.settings), problem.settings
    )
    return model, model.box(inventory, rows)


def searched(model, box, prices, points=28):
    """The least priced value on a wide grid, and on finer ones round its best point."""
    demand, step, every = model.room.demand, model.order_step, np.arange(len(model.mean))
    economic = np.sqrt(2 * model.order_cost * model.demand / model.holding_cost)
    q_range = np.array([box.q_low, box.q_low + 3 * (economic + demand.mean + 2 * demand.sd)])
    r_range = np.array([box.y_low, np.maximum(box.y_low, demand.mean + 6 * demand.sd + 2)])
    share, least = np.linspace(0, 1, points)[:, np.newaxis], np.full(len(every), np.inf)
    grid = model.take(np.tile(every, points * points))
    for _ in range(4):
        Q, r = (low + share * (high - low) for low, high in (q_range, r_range))
        Q = np.where(step > 0, np.rint(Q / np.where(step > 0, step, 1)) * step, Q)
        Q = np.clip(Q, box.q_low, box.q_high)
        r = np.clip(np.where(box.whole, np.rint(r), r), box.y_low, box.y_high)
        Q, r = (each.reshape(points * points, -1) for each in np.broadcast_arrays(Q[:, None], r))
        values = (prices @ grid.measures(Q.ravel(), r.ravel())).reshape(Q.shape)
        best, least = values.argmin(axis=0), np.minimum(least, values.min(axis=0))
        q_range, r_range = (
            each[best, every] + np.array([[-0.1], [0.1]]) * np.ptp(span, axis=0)
            for each, span in ((Q, q_range), (r, r_range))
        )
    return least


@pytest.mark.parametrize("lost_sales", [False, True])
@pytest.mark.parametrize("whole_units", [False, True])
@pytest.mark.parametrize(("basis", "shadow_price"), [("peak", 0), ("peak", 0.3), ("average", 2)])
def test_no_policy_beats_the_bound(lost_sales, whole_units, basis, shadow_price):
    seed = [lost_sales, whole_units, int(10 * shadow_price)]
    settings = {"lost_sales": lost_sales, "whole_units": whole_units, "budget_basis": basis}
    model, box = made_up(seed, 185, **settings, min_safety_factor=None if whole_units else -6)
    assert len(model.mean) > 2000 / 12
    prices = np.array([1.0, shadow_price])
    found = model.best(prices, box, None)
    tolerance = 3e-5 * (prices @ found.measures)
    bound, policy = model.certified(prices, box, found, tolerance)
    assert (bound <= searched(model, box, prices, 16) * (1 + 1e-9) + 1e-12).all()
    value = prices @ policy.measures
    assert value.sum() - bound.sum() <= 5e-5 * value.sum()


def test_the_proof_finds_the_best_policy_from_a_bad_one():
    model, box = made_up(7, 60, whole_units=True)
    prices = np.array([1.0, 0.1])
    bad = Policy(box.q_low, box.y_high, model.measures(box.q_low, box.y_high))
    policy = model.certified(prices, box, bad, np.zeros(len(box.q_low))).policy
    assert (prices @ policy.measures <= searched(model, box, prices) * (1 + 1e-8) + 1e-12).all()


@given(st.integers(0, 2**32))
def test_enclosures_hold_through_arithmetic(seed):
    rng = np.random.default_rng(seed)
    Q, r = np.sort(rng.uniform(1, 3, (2, 3, 1)), axis=1)
    stencil = Stencil(Q, r)

    def formula(wavy, Q, r):
        return (wavy * r - Q) / (2 + wavy * Q) * (1 - 0.3 * wavy)

    def wavy(Q, r):
        return 5 * np.exp(-Q - r) + 1 - 0.01 * Q * Q

    values = wavy(stencil.Q, stencil.r)
    enclosed = stencil.enclosed(values, -0.01 * stencil.Q**2)
    result = formula(enclosed, stencil.exact(stencil.Q), stencil.exact(stencil.r))
    for in_q, in_r in np.ndindex(2, 2):
        inside = rng.uniform(*Q[in_q : in_q + 2], 50), rng.uniform(*r[in_r : in_r + 2], 50)
        true = formula(wavy(*inside), *inside)
        assert not true.min() < result.bound()[in_q, in_r, 0] - 1e-12
        assert not true.max() > result.high[:, :, in_q, in_r].max() + 1e-12

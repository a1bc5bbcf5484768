import numpy as np
from hypothesis import given, settings
from pytest import approx
from scipy.optimize import linprog

from qrcore.models.base import Policy
from qrcore.solver.master import solve_master
from qrcore.solver.partial_pricing import Floors
from qrcore.solver.pool import Pool
from qrcore.solver.search import Goal, Search
from tests.qrcore.samples import seeds

ROWS, COLUMNS = 12, 6


def random_pool(rng, limits):
    use = rng.uniform(1, 10, (limits, ROWS * COLUMNS))
    measures = np.vstack([rng.uniform(20, 60, use.shape[1]) / use.mean(axis=0), use])
    return Pool(np.repeat(np.arange(ROWS), COLUMNS), Policy(use[0], use[-1], measures))


@settings(max_examples=20)
@given(seeds)
def test_the_master_problem_has_the_value_and_the_prices_that_highs_finds(seed):
    rng = np.random.default_rng(seed)
    limits = int(rng.integers(1, 5))
    pool = random_pool(rng, limits)
    measures = pool.columns.measures
    room = measures[1:].sum(axis=1) / COLUMNS * rng.uniform(1, 1.2, limits)
    one_each = np.kron(np.eye(ROWS), np.ones(COLUMNS))
    theirs = linprog(measures[0], measures[1:], room, one_each, np.ones(ROWS))

    goal, ones = Goal(np.eye(limits + 1)[0], np.append(np.inf, room)), np.ones(limits)
    search, centre = Search(None, None, goal, "", 1.0), ones
    for _ in range(8):  # each round stops within a share of the rise that it foresees
        master = solve_master(search, goal, pool, centre, 0 * ones, 50 * ones, 1e-10)
        centre = master.prices[1:]
    assert master.value == approx(theirs.fun, rel=1e-8)
    assert centre == approx(-theirs.ineqlin.marginals, abs=1e-5)
    used = master.shares @ [measures[1:, each].sum(axis=1) for each in master.mix]
    assert (used <= room * (1 + 1e-9)).all()


@settings(max_examples=20)
@given(seeds)
def test_a_floor_between_prices_is_never_above_the_least_priced_value(seed):
    rng = np.random.default_rng(seed)
    pool = random_pool(rng, 2)

    def least(prices):
        return (prices @ pool.columns.measures).reshape(ROWS, COLUMNS).min(axis=1)

    tried = np.column_stack([np.ones(5), rng.uniform(0, 3, (5, 2))])
    floors = Floors(tried[0], least(tried[0]))
    for prices in tried[1:]:
        floors.add(prices, least(prices))
    between = rng.dirichlet(np.ones(5)) @ tried
    assert np.isfinite(floors.at(between)).all()
    assert (floors.at(between) <= least(between) * (1 + 1e-12)).all()
    assert np.isinf(floors.at(np.array([1.0, 4, 4]))).all()

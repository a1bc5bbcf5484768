"""The Lagrangian dual by column generation, with a column for each policy of each row.

Each round solves the master problem on the pool, within a trust region, and then makes one pass at
its prices. The master's value falls and the passes' bound rises until they meet.
"""

import numpy as np

from qrcore.arrays import Floats, Indices, counting_within
from qrcore.models.base import COST, Box
from qrcore.solver import params
from qrcore.solver.master import Master, solve_master
from qrcore.solver.partial_pricing import Floors, worth_pricing
from qrcore.solver.pool import Pool, distinct
from qrcore.solver.search import Dual, Search, Solution, Start


def generate_columns(search: Search, box: Box, start: Start, tolerance: float) -> Dual:
    goal, top = search.goal, search.resume(start, box)
    if np.isinf(top.totals[COST]):
        return Dual(np.inf, top)
    pool = Pool.of(top.policy).joined(start.pool and start.pool.within(box))
    natural = goal.natural_multipliers(top)
    centre = goal.multipliers(top.prices)
    reach = np.where(centre > 0, start.reach * centre, natural)
    floors = Floors(top.prices, top.prices @ top.policy.measures)
    generator = np.random.default_rng(0)
    settling = params.SETTLING_PASSES * start.shown
    for passes in range(params.MOST_PASSES):
        top = Solution.of(top.prices, pool.best(top.prices))
        bound, centre = goal.lagrangian(top), goal.multipliers(top.prices)
        enough = tolerance * goal.size(top)
        if bound > search.value + enough:
            return Dual(bound, top, pool=pool)
        if (centre > params.HOPELESS * natural).any():
            return Dual(np.inf, top, pool=pool)
        region = centre, np.maximum(centre - reach, 0), centre + reach
        master = solve_master(search, goal, pool, *region, params.MASTER_PART * enough)
        closed = master.value - bound <= enough and not master.held_back.any()
        if (
            closed
            and settling
            and not np.allclose(master.prices, top.prices, params.CLOSE_PRICES, 0)
        ):
            closed, settling = False, settling - 1
        late = search.has_spent(params.PRICING_SHARE) and passes >= params.FEWEST_PASSES
        near = not search.at_root or master.value - bound <= params.LATE_GAP * goal.size(top)
        if closed or (late and ((near and not master.held_back.any()) or search.is_overdrawn())):
            break
        if passes == params.MOST_PASSES - 1:
            break
        if len(top.policy.Q) <= params.SMALL_TABLE and not master.held_back.any():
            wider = pool.joined(_interpolated(search, box, pool, master, generator))
            master = solve_master(search, goal, wider, *region, params.MASTER_PART * enough)
            pool = pool.joined(wider.take(master.met))
        pool = pool.joined(_priced(search, box, pool, master.prices, floors, enough))
        solution = Solution.of(master.prices, pool.best(master.prices))
        rise = goal.lagrangian(solution) - bound
        if rise >= -params.MASTER_PART * enough:
            top = solution
            centre = goal.multipliers(top.prices)
        if rise >= params.GOOD_STEP * (master.value - bound) - enough:
            reach = np.where(master.held_back, params.WIDER * reach, reach)
        reach = np.maximum(reach, params.LEAST_REACH * centre)
    mix = tuple(search.offer(top.prices, pool.columns.take(each)) for each in master.mix)
    return Dual(bound, top, mix, tuple(master.shares), pool)


def _priced(
    search: Search, box: Box, pool: Pool, prices: Floats, floors: Floors, enough: float
) -> Pool:
    """One pass. On a large table it leaves out the rows that have next to nothing to gain."""
    known = pool.best(prices)
    if len(known.Q) <= params.SMALL_TABLE:
        return Pool.of(search.solve_subproblem(prices, box, known).policy)
    floor, values = floors.at(prices), prices @ known.measures
    # An exact model's passes are its proof, so they may lose no more than rounding does.
    allowance = (
        params.ROUNDING * abs(values.sum()) if search.portfolio.exact else params.UNPRICED * enough
    )
    rows = worth_pricing(values - floor, allowance)
    policy = search.offer(prices, search.reprice(prices, box, known, rows)).policy
    floor[rows] = np.minimum(values, prices @ policy.measures)[rows]
    floors.add(prices, floor)
    return Pool(rows, policy.take(rows))


def _interpolated(
    search: Search, box: Box, pool: Pool, master: Master, generator: np.random.Generator
) -> Pool | None:
    """Policies between and around each row's three best, which cost far less than a pass.

    The rows whose columns lie furthest apart get the most.
    """
    columns, values = pool.columns, master.prices @ pool.columns.measures
    nearest: list[Indices] = []
    for _ in range(3):
        chosen = pool.cheapest(values)
        nearest.append(
            np.where(np.isinf(values[chosen]), nearest[-1], chosen) if nearest else chosen
        )
        values[chosen] = np.inf
    first, second, third = nearest
    # To second order, what lies between two policies can gain this much.
    apart = np.abs(columns.measures[:, second] - columns.measures[:, first])
    gain = master.prices @ (apart**2 / (np.abs(columns.measures[:, first]) + apart + params.TINY))
    if not gain.any():
        return None
    weight = np.sqrt(gain)
    total = params.CANDIDATES + params.CANDIDATES_A_ROW * len(first)
    counts = np.minimum(total * weight / weight.sum(), params.MOST_CANDIDATES)
    owner, _ = counting_within((counts + generator.random(len(counts))).astype(np.intp))
    along, across = generator.uniform(*params.SPAN, (2, len(owner)))
    across *= generator.random(len(owner))

    def between(values: Floats, step: Floats) -> Floats:
        here = values[first][owner]
        moved = along * (values[second][owner] - here) + across * (values[third][owner] - here)
        return here + moved + step[owner] * generator.uniform(-1, 1, len(owner))

    step = search.portfolio.order_step
    Q, y = between(columns.Q, step), between(columns.y, box.whole.astype(float))
    Q = np.maximum(Q, params.LEAST_Q * columns.Q[first][owner])
    Q, y = box.take(owner).nearest(Q, y, step[owner])
    fresh = distinct(np.append(pool.owner, owner), np.append(columns.Q, Q), np.append(columns.y, y))
    fresh = fresh[fresh >= len(pool)] - len(pool)
    if not len(fresh):
        return None
    return search.measure(owner[fresh], Q[fresh], y[fresh], box)

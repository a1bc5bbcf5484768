"""The solver against IPOPT and stockpyl, on the same problems, with the answers compared."""

from functools import partial

import casadi
import numpy as np
from scipy.special import ndtri
from stockpyl.rq import r_q_eil_approximation

from qrcore import Components, solve
from tests.benchmarks import problems
from tests.benchmarks.measure import Result, fastest
from tests.qrcore.oracle import Family


def run():
    yield from _against_ipopt(10_000)
    yield from _against_stockpyl(1_000)


def _against_ipopt(count):
    columns = problems.families(count)
    components, budget, m = Components(**columns), problems.binding_budget(columns), Family(columns)
    # Scaling Q by the EOQ, in place of IPOPT's own scaling, makes it many times faster.
    x, z = casadi.SX.sym("x", count), casadi.SX.sym("z", count)
    Q = np.sqrt(2 * m.A * m.D / m.h) * x
    Phi = 0.5 * (1 + casadi.erf(z / np.sqrt(2)))
    L = casadi.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * (1 - Phi)
    cost = casadi.sum1((m.A + m.p * m.s * L) * m.D / Q + m.h * (Q / 2 + m.s * z))
    used = casadi.sum1(m.C * (Q + m.s * z) + m.kappa * Phi)
    options = {
        "print_time": False,
        "ipopt": {
            "print_level": 0,
            "sb": "yes",
            "bound_relax_factor": 0,
            "nlp_scaling_method": "none",
        },
    }
    ipopt = casadi.nlpsol(
        "ipopt", "ipopt", {"x": casadi.vertcat(x, z), "f": cost, "g": used}, options
    )
    run_ipopt = partial(
        ipopt,
        x0=np.ones(2 * count),
        lbx=np.append(np.full(count, 1e-6), np.zeros(count)),
        ubg=budget - ndtri(0.95) * np.linalg.norm(m.C * m.s),
    )
    theirs, plan = float(run_ipopt()["f"]), solve(components, budget)
    assert ipopt.stats()["success"]
    yield _times_faster(f"IPOPT, {count:,}", partial(solve, components, budget), run_ipopt)
    yield Result(
        "our cost over IPOPT's",
        plan.cost_without_purchases / theirs,
        1,
        0.99,
        f"({plan.cost_without_purchases:,.6f} against {theirs:,.6f})",
    )


def _against_stockpyl(count):
    columns = problems.independent(count)
    # Its iteration has no floor on z, so shortages are made dear enough that none is reached.
    columns["shortage_cost"] = 30 * columns["unit_price"]
    components, m = Components(**columns), Family(columns)
    T = m.mu / m.D
    rows = list(zip(m.h, m.p, m.A, m.D, m.sigma / np.sqrt(T), T, strict=True))

    def stockpyl():
        return np.array([r_q_eil_approximation(*row) for row in rows])

    plan, theirs = solve(components), stockpyl()
    np.testing.assert_allclose(plan.reorder_point, theirs[:, 0], rtol=1e-5)
    np.testing.assert_allclose(plan.order_quantity, theirs[:, 1], rtol=1e-5)
    yield _times_faster(f"stockpyl, {count:,}", partial(solve, components), stockpyl)


def _times_faster(peer, ours, theirs):
    (mine,), (other,) = fastest(ours, rounds=10), fastest(theirs, rounds=2)
    detail = f"({mine:.3g} s against {other:.3g} s)"
    return Result(f"times faster than {peer} components", other / mine, at_least=100, detail=detail)

"""Method paper: Lee and Lee's heuristic, step for step."""

from dataclasses import replace

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, selector
from qrcore.distributions import standard_normal
from qrcore.distributions.approximations import JOINT, LINE, QUADRATIC
from qrcore.errors import Message
from qrcore.inputs.problem import Problem
from qrcore.models import constraints
from qrcore.models.evaluation import evaluate_policy
from qrcore.models.lee_lee.model import yearly_costs
from qrcore.plan import Iteration, Plan
from qrcore.solver.solve import solve_optimal, status_for

_FIRST_PRICE = 1 / 16
_DEFAULT_TOLERANCE = 0.003
_MOST_ROUNDS = 200
_T_AT_JOINT = float(standard_normal.density(np.array(JOINT)))


def solve_by_paper(problem: Problem) -> Plan:
    """The heuristic's plan, with the optimum's cost and bound to measure it by."""
    best = solve_optimal(problem)
    chosen, log, messages = bisect(problem)
    if chosen.budget_gap > 0:
        chosen = replace(
            chosen, order_quantity=best.order_quantity, reorder_point=best.reorder_point
        )
        messages.append(
            Message(
                "warning",
                "Method paper cannot come within so tight a budget, so "
                "the optimal plan is shown instead.",
                "method",
            )
        )
    plan = evaluate_policy(problem, chosen.order_quantity, chosen.reorder_point)
    bound = min(best.lower_bound or 0.0, plan.total_cost)
    return replace(
        plan,
        status=status_for(plan.total_cost - bound, plan.cost_without_purchases),
        lower_bound=bound,
        optimal_cost=best.total_cost,
        shadow_price=chosen.shadow_price,
        least_budget=best.least_budget,
        iterations=log,
        messages=[*plan.messages, *messages],
    )


def bisect(problem: Problem) -> tuple[Iteration, list[Iteration], list[Message]]:
    """Steps 1, 3 and 4: the row chosen, every row, and what there is to say."""
    budget, tolerance = problem.settings.budget, problem.settings.tolerance
    log = [_at_price(problem, 0.0)]
    low = high = log[0]
    if budget is None or high.budget_gap <= 0:
        return high, log, []
    while high.budget_gap > 0:
        if len(log) > _MOST_ROUNDS:
            return high, log, []
        low, high = high, _at_price(problem, 2 * high.shadow_price or _FIRST_PRICE)
        log.append(high)
    tolerance = tolerance or _DEFAULT_TOLERANCE * budget
    while max(low.budget_gap, -high.budget_gap) >= tolerance:
        if (
            high.shadow_price - low.shadow_price <= 1e-9 * high.shadow_price
            or len(log) > 2 * _MOST_ROUNDS
        ):
            text = (
                f"Budget use jumps across the budget at a shadow price of {high.shadow_price:.6g}"
                f", so method paper stopped with {-high.budget_gap:,.2f} unspent. "
                "Method optimal can spend it."
            )
            return high, log, [Message("warning", text, "method")]
        log.append(_at_price(problem, 0.5 * (low.shadow_price + high.shadow_price)))
        low, high = (log[-1], high) if log[-1].budget_gap > 0 else (low, log[-1])
    return high, log, []


def _at_price(problem: Problem, price: float) -> Iteration:
    progress.report("Running the paper's bisection")
    inventory = problem.inventory
    rows = selector(inventory.active)
    A, C, D, h, p, kappa, s, least = (
        each[rows]
        for each in (
            inventory.terms.order_cost,
            inventory.terms.unit_price,
            inventory.demand.annual,
            inventory.terms.holding_cost,
            inventory.terms.shortage_cost,
            inventory.terms.service_cost,
            inventory.own_sd,
            inventory.terms.least_order,
        )
    )
    z = _settled_z(A, D, h, p, s, least, price * C, price * kappa)
    Q, r = np.zeros(len(inventory)), np.zeros(len(inventory))
    r[rows] = inventory.demand.mean[rows] + s * z
    shift = inventory.shift(r)
    # A negative correlation can take r below 0, which (3) forbids.
    r = np.maximum(r + shift, 0)
    safety = (r - shift - inventory.demand.mean)[rows]
    z = np.divide(safety, s, out=z, where=s > 0)
    short = s * standard_normal.loss(z)
    Q[rows] = np.maximum(np.sqrt(2 * D * (A + p * short) / (h + 2 * price * C)), least)
    budget = constraints.budget(inventory, problem.settings)
    used = np.sum(C * (Q[rows] + safety) + kappa * (1 - standard_normal.tail(z))) + budget.reserve
    cost = np.sum(sum(yearly_costs(A, D, h, p, Q[rows], safety, short)) + C * D)
    Q[inventory.unplannable] = r[inventory.unplannable] = np.nan
    return Iteration(
        price, 0.0 if budget.amount is None else float(used - budget.amount), float(cost), Q, r
    )


def _settled_z(
    A: Floats,
    D: Floats,
    h: Floats,
    p: Floats,
    s: Floats,
    least: Floats,
    on_stock: Floats,
    on_service: Floats,
) -> Floats:
    """Step 2: alternate (14), (16) for z with (10), (11) for Q until both settle."""
    Q, z = np.maximum(np.sqrt(2 * A * D / h), least), np.zeros(len(A))
    rows = np.flatnonzero(p * s > 0)
    for _ in range(_MOST_ROUNDS):
        if not len(rows):
            break
        new_z = _z_for(
            p[rows] * D[rows] / Q[rows], h[rows] + on_stock[rows], on_service[rows] / s[rows]
        )
        orders = A[rows] + p[rows] * s[rows] * standard_normal.loss(new_z)
        new_Q = np.maximum(
            np.sqrt(2 * D[rows] * orders / (h[rows] + 2 * on_stock[rows])), least[rows]
        )
        moving = (np.abs(new_Q - Q[rows]) > 1e-9 * new_Q) | (np.abs(new_z - z[rows]) > 1e-9)
        Q[rows], z[rows] = new_Q, new_z
        rows = rows[moving]
    return z


def _z_for(pressure: Floats, holding: Floats, service: Floats) -> Floats:
    """Solve holding + service·t = pressure·G(t) for t = φ(z), with G from (12)."""
    first, second = pressure * QUADRATIC[0], service - pressure * QUADRATIC[1]
    root = np.sqrt(second**2 + 4 * first * holding)
    t = np.where(second > 0, (second + root) / (2 * first), 2 * holding / (root + np.abs(second)))
    # The paper is silent past the joint: use the line there, and z = 0 where it has no answer.
    steepness = pressure * LINE[0] - service
    on_line = np.divide(
        holding - pressure * LINE[1], steepness, out=np.ones_like(t), where=steepness > 0
    )
    t = np.where(t > _T_AT_JOINT, np.maximum(on_line, _T_AT_JOINT), t)
    return np.sqrt(2 * np.log(standard_normal.PEAK / np.minimum(t, standard_normal.PEAK)))

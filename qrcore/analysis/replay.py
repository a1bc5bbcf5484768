"""Promised against delivered service, for the plan, the textbook policy and today's."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from qrcore import arrays, progress
from qrcore.analysis.textbook import textbook_policy
from qrcore.api import prepare, solve_problem
from qrcore.arrays import Floats, Indices, Mask
from qrcore.errors import InputError, Message, counted
from qrcore.inputs.components import Components, contents, with_history
from qrcore.inputs.history import FEWEST_PERIODS
from qrcore.inputs.problem import Inventory, Problem
from qrcore.inputs.records import DemandHistory
from qrcore.inputs.settings import Settings
from qrcore.models.evaluation import evaluate_policy
from qrcore.plan import Plan
from qrcore.simulation.monte_carlo import simulate
from qrcore.simulation.playback import periods_to_plan_on, play

_Z_95 = 1.959964
_WORST_LISTED = 20


@dataclass(frozen=True)
class Tally:
    """The totals of some components. A rate is NaN where they had no demand."""

    components: int
    promised: float
    delivered: float
    promised_by_value: float
    delivered_by_value: float
    stock_value: float


@dataclass(frozen=True, eq=False)
class Score:
    """One policy's results. Arrays have an entry for each row, NaN where it is not scored."""

    order_quantity: Floats
    reorder_point: Floats
    promised_fill_rate: Floats
    delivered_fill_rate: Floats
    units_short: Floats
    stock_value: Floats
    orders: Floats
    delivered_margin: Floats | None  # half the 95% interval of a simulation
    overall_promised: float
    overall_delivered: float
    overall_delivered_margin: float | None
    total_stock_value: float
    total_orders: float
    promised_by_value: float = np.nan
    delivered_by_value: float = np.nan
    by_speed: dict[str, Tally] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Replay:
    plan: Plan
    simulated: bool  # there is no history; demand, shortages and orders are then for one year
    periods_planned: int
    periods_scored: int
    demand: Floats
    unplannable: Mask  # no demand in the part planned on
    worst_misses: Indices
    scores: dict[str, Score]
    messages: list[Message]
    plans_made: int = 1
    replan_every: int = 0  # periods; 0 where one plan stands throughout


def replay(components: Components, settings: Settings, seed: int = 0) -> Replay:
    """Plan on the first two thirds of the history and score the rest; without one, simulate."""
    given = contents(components).history
    history = given.demand if given else None
    planned = 0 if history is None else periods_to_plan_on(history.shape[1])
    if history is not None:
        if planned < FEWEST_PERIODS:
            text = "The history is too short to replay. Give at least 3 periods."
            raise InputError([Message("error", text, "history")])
        components = with_history(components, DemandHistory(history[:, :planned]))
        history = np.maximum(np.nan_to_num(history.T), 0)
    problem = prepare(components, settings)
    plan, inventory = solve_problem(problem), problem.inventory
    demand = (
        np.nan_to_num(inventory.demand.annual) if history is None else history[planned:].sum(axis=0)
    )
    if not demand[inventory.active].any():
        text = "The planned components have no demand to score. Check the demand and its history."
        raise InputError([Message("error", text, None if history is None else "history")])

    progress.report("Replaying")
    scores = {
        name: _score(inventory, rows, policy, history, planned, problem.period_days, seed)
        for name, (rows, policy) in _policies(problem, plan).items()
        if demand[rows].any()
    }
    ours = scores["plan"]
    missed = np.nan_to_num((ours.promised_fill_rate - ours.delivered_fill_rate) * demand)
    worst = np.argsort(-missed, kind="stable")[:_WORST_LISTED]
    return Replay(
        plan,
        history is None,
        planned,
        0 if history is None else len(history) - planned,
        demand,
        ~inventory.active & ~inventory.unplannable,
        worst[missed[worst] > 0],
        scores,
        [*plan.messages, *_remarks(inventory, history is None)],
    )


def _policies(
    problem: Problem, plan: Plan
) -> dict[str, tuple[Mask, tuple[Floats, Floats, Floats]]]:
    """For each policy, the rows that have it, and their Q, r and promised fill rate."""
    inventory, overall = problem.inventory, problem.settings.overall_fill_rate
    active, today = inventory.active, inventory.has_current_policy
    target = np.maximum(inventory.terms.fill_target, overall or 0)
    target = np.where(target > 0, target, plan.fill_rate)
    policies = {
        "plan": (
            active,
            (plan.order_quantity[active], plan.reorder_point[active], plan.fill_rate[active]),
        ),
        "textbook": (active, textbook_policy(inventory.take(active), target[active])),
    }
    if today.any():
        Q = np.where(today, inventory.terms.current_order_quantity, 1)
        r = np.where(today, inventory.terms.current_reorder_point, 0)
        policies["current"] = (
            today,
            (Q[today], r[today], evaluate_policy(problem, Q, r).fill_rate[today]),
        )
    return policies


def _score(
    inventory: Inventory,
    rows: Mask,
    policy: tuple[Floats, Floats, Floats],
    history: Floats | None,
    first_scored: int,
    period_days: float,
    seed: int,
) -> Score:
    part, (Q, r, promised) = inventory.take(rows), policy
    error = None
    if history is None:
        share, error, on_hand = simulate(part, Q, r, seed)
        demand, short, orders = (
            part.demand.annual,
            part.demand.annual * share,
            part.demand.annual / Q,
        )
    else:
        demand, short, on_hand, orders = play(
            history[:, rows], part.terms.lead_time / period_days, Q, r, first_scored
        )

    placed = partial(arrays.placed, rows=rows, count=len(inventory))
    return Score(
        order_quantity=placed(Q),
        reorder_point=placed(r),
        promised_fill_rate=placed(promised),
        delivered_fill_rate=placed(1 - short / np.where(demand > 0, demand, np.nan)),
        units_short=placed(short),
        stock_value=placed(on_hand * part.terms.unit_price),
        orders=placed(orders),
        delivered_margin=None if error is None else placed(_Z_95 * error),
        overall_promised=float(np.average(promised, weights=part.demand.annual)),
        overall_delivered=float(1 - short.sum() / demand.sum()),
        overall_delivered_margin=None
        if error is None
        else float(_Z_95 * np.linalg.norm(error * demand) / demand.sum()),
        total_stock_value=float(on_hand @ part.terms.unit_price),
        total_orders=float(orders.sum()),
    )


def _remarks(inventory: Inventory, simulated: bool) -> list[Message]:
    remarks = []
    if simulated:
        remarks.append(
            Message(
                "note",
                "There is no history, so demand was drawn from the model "
                "itself. That checks the arithmetic, and not the assumptions.",
            )
        )
    today = inventory.has_current_policy
    if today.any() and (today != inventory.active).any():
        remarks.append(
            Message(
                "warning",
                f"Today's policy is scored on just the {counted(today)} "
                "where it is filled in, so its totals do not compare with the others.",
            )
        )
    return remarks

"""Promised against delivered service: the plan, a textbook's, a moving average's and today's."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qrcore import progress
from qrcore.analysis.scores import Policies, Score, score
from qrcore.analysis.textbook import MovingAverage, textbook_policy
from qrcore.api import plan_for, prepare
from qrcore.arrays import Floats, Indices, Mask, dot
from qrcore.errors import InputError, Message, counted
from qrcore.inputs.components import Components, contents, with_history
from qrcore.inputs.history import FEWEST_PERIODS, Estimate
from qrcore.inputs.prepare import assemble
from qrcore.inputs.problem import Inventory, Problem
from qrcore.inputs.settings import Settings
from qrcore.models.evaluation import evaluate_policy
from qrcore.ordering.tuning.policies import adjusted
from qrcore.plan import Plan
from qrcore.simulation.backtest import Backtest, Resolution, problems_at
from qrcore.simulation.monte_carlo import simulate
from qrcore.simulation.playback import Played
from qrcore.solver.solve import rough_policy

_WORST_LISTED = 20
# Plans are made as often as the history allows, within these numbers of plans and of rows planned.
_FEWEST_PLANS, _MOST_PLANS, _ROWS_PLANNED = 6, 52, 35_000
# The safety factors that the moving average may take, and how often that range is halved.
_LOWEST_Z, _HIGHEST_Z, _HALVINGS = -2.0, 14.0, 9


@dataclass(frozen=True, eq=False)
class Replay:
    plan: Plan  # the first one
    simulated: bool  # there is no history; demand, shortages and orders are then for one year
    periods_planned: int
    periods_scored: int
    demand: Floats
    unplannable: Mask  # no demand in the part first planned on
    scores: dict[str, Score]
    messages: list[Message]
    plans_made: int = 1
    replan_every: int = 0  # periods; 0 where one plan stands throughout

    @property
    def worst_misses(self) -> Indices:
        """The rows with the most units short beyond the promise."""
        ours = self.scores["plan"]
        promised = np.nan_to_num(ours.promised_fill_rate, nan=1)
        missed = np.nan_to_num((promised - ours.delivered_fill_rate) * self.demand)
        worst = np.argsort(-missed, kind="stable")[:_WORST_LISTED]
        return worst[missed[worst] > 0]


def replay(components: Components, settings: Settings, seed: int = 0) -> Replay:
    """Score the last third of the history, replanning as it goes; without a history, simulate."""
    if contents(components).history is None:
        return _simulated(prepare(components, settings), seed)
    return _replayed(components, assemble(components, settings, False), seed)


def _simulated(problem: Problem, seed: int) -> Replay:
    plan, inventory = plan_for(problem), problem.inventory
    rows, today = inventory.active, inventory.has_current_policy
    _require_demand(rows, None)
    part = inventory.take(rows)
    policies = {
        "plan": _joined([_as_promised(plan)], rows),
        "textbook": textbook_policy(part, _textbook_target(problem, plan)[rows]),
    }
    if today.any():
        policies["current"] = _joined([_current(problem, inventory)], rows)
    pairs = [(each.Q[0], each.r[0]) for each in policies.values()]
    results = simulate(part, pairs, problem.settings.lost_sales, seed)
    demand, scores = part.demand.annual, {}
    for (name, policy), result in zip(policies.items(), results, strict=True):
        played = Played(result.short * demand, result.on_hand, result.orders)
        shown = today if name == "current" else rows
        scores[name] = score(
            rows, shown, policy, played, demand, part.terms.unit_price, result.short_error
        )
    text = (
        "There is no history, so demand was drawn from the model itself. That checks the "
        "arithmetic, and not the assumptions."
    )
    messages = [*plan.messages, *_partly_current(today, rows), Message("note", text)]
    apart = ~rows & ~inventory.unplannable
    return Replay(plan, True, 0, 0, np.nan_to_num(inventory.demand.annual), apart, scores, messages)


def _replayed(components: Components, whole: Problem, seed: int) -> Replay:
    # The input has passed as a whole, so a row that is refused earlier on has too short a past.
    history, settings = whole.history, replace(whole.settings, today=None, skip_bad_rows=True)
    assert history is not None
    periods = len(history.recorded)
    planned = 2 * periods // 3
    if planned < FEWEST_PERIODS:
        text = "The history is too short to replay. Give at least 3 periods."
        raise InputError([Message("error", text, "history")])
    # Forecast afresh, so that the first plan comes with all that Solve would have said.
    seen = with_history(components, replace(next(history.histories_at([planned])), made=None))
    first = prepare(seen, settings)
    plan = plan_for(first)
    # The plain mean also keeps an item that we took to have ended among those that are scored.
    plain = assemble(seen, replace(settings, forecast="mean"), False).inventory
    rows, today = plain.active, plain.has_current_policy
    demand = np.maximum(np.nan_to_num(history.recorded[planned:]), 0).sum(axis=0)
    _require_demand(rows & (demand > 0), "history")

    most_plans = np.clip(_ROWS_PLANNED // rows.sum(), _FEWEST_PLANS, _MOST_PLANS)
    every = math.ceil((periods - planned) / most_plans)
    origins = range(planned, periods, every)
    ours, current, unmet = _replanned(components, history, origins, first, plan, plain)

    part, recorded = plain.take(rows), history.recorded[:, rows]
    policies = {
        "plan": _joined(ours, rows),
        "textbook": textbook_policy(part, _textbook_target(first, plan)[rows]),
    }
    if demand[today].any():
        policies["current"] = _joined(current, rows)
    progress.report("Replaying")
    lot = policies["textbook"].Q[0]
    past = Backtest(recorded, history.period_days, origins, part.terms, lot, seed, Resolution())

    def play(Q: Floats, r: Floats) -> Played:
        shape = len(origins), len(part)
        return past.play(np.broadcast_to(Q, shape), np.broadcast_to(r, shape), settings.lost_sales)

    played = {name: play(each.Q, each.r) for name, each in policies.items()}
    price, by_value = part.terms.unit_price, settings.fill_rate_weight == "value"
    weight = price if by_value else np.ones(len(part))
    average = MovingAverage(recorded, history.period_days, origins, part.terms)
    low, z = _LOWEST_Z, _HIGHEST_Z
    for _ in range(_HALVINGS):
        middle = (low + z) / 2
        short = play(average.Q, average.reorder_points(middle)).short
        low, z = (middle, z) if dot(short - played["plan"].short, weight) > 0 else (low, middle)
    policies["moving_average"] = average.policies(z)
    played["moving_average"] = play(average.Q, average.reorder_points(z))

    scores = {
        name: score(
            rows, today if name == "current" else rows, each, played[name], past.demand, price
        )
        for name, each in policies.items()
    }
    apart = ~rows & ~whole.inventory.unplannable & ~whole.stock.discontinued
    too_new = apart & plain.unplannable
    messages = [
        *(each for each in plan.messages if each.row is None or not too_new[each.row]),
        *_partly_current(today, rows),
        *_assumptions(part, history.period_days, recorded[planned:], unmet),
        _matched(z, dot(played["moving_average"].short - played["plan"].short, weight), by_value),
    ]
    again = every if len(origins) > 1 else 0
    return Replay(
        plan,
        False,
        planned,
        periods - planned,
        demand,
        apart,
        scores,
        messages,
        len(origins),
        again,
    )


def _replanned(
    components: Components,
    history: Estimate,
    origins: range,
    first: Problem,
    plan: Plan,
    plain: Inventory,
) -> tuple[list[Policies], list[Policies], int]:
    """Our policy and today's as promised at each origin, and how many plans missed a limit.

    Later plans are found without proof. Where none can be made, the one before stands.
    """
    ours, current, unmet, rough = [_as_promised(plan)], [_current(first, plain)], 0, None
    for problem in problems_at(components, first.settings, history, origins[1:]):
        progress.report("Replanning", len(ours) / len(origins))
        if problem is None:
            ours.append(ours[-1])
            current.append(current[-1])
            unmet += 1
            continue
        with progress.listening(None):
            rough = rough_policy(adjusted(problem, first.tuning), rough)
        ours.append(_as_promised(evaluate_policy(problem, *rough[:2])))
        current.append(_current(problem, plain))
        unmet += not rough.fits
    return ours, current, unmet


def _as_promised(plan: Plan) -> Policies:
    figures = plan.order_quantity, plan.reorder_point, plan.fill_rate, plan.annual_demand
    return Policies(*(np.nan_to_num(each) for each in figures))


def _current(problem: Problem, given: Inventory) -> Policies:
    """Today's policy; for the rows that have none, any policy that can be played."""
    today, terms = given.has_current_policy, given.terms
    Q = np.where(today, terms.current_order_quantity, 1)
    r = np.where(today, terms.current_reorder_point, 0)
    promised = evaluate_policy(problem, Q, r).fill_rate if today.any() else r
    return Policies(Q, r, np.nan_to_num(promised), np.nan_to_num(problem.inventory.demand.annual))


def _joined(plans: list[Policies], rows: Mask) -> Policies:
    return Policies(*np.array(plans).swapaxes(0, 1)[..., rows])


def _textbook_target(problem: Problem, plan: Plan) -> Floats:
    target = np.maximum(
        problem.inventory.terms.fill_target, problem.settings.overall_fill_rate or 0
    )
    # A row that we do not expect to sell has no fill rate of ours to go by.
    ours = np.where(problem.inventory.active, plan.fill_rate, plan.overall_fill_rate or 0.0)
    return np.where(target > 0, target, ours)


def _require_demand(rows: Mask, key: str | None) -> None:
    if not rows.any():
        text = "The planned components have no demand to score. Check the demand and its history."
        raise InputError([Message("error", text, key)])


def _partly_current(today: Mask, rows: Mask) -> list[Message]:
    if not today.any() or (today == rows).all():
        return []
    text = (
        f"Today's policy is scored on just the {counted(today)} where it is filled in, so its "
        "totals do not compare with the others."
    )
    return [Message("warning", text)]


def _assumptions(part: Inventory, period_days: float, scored: Floats, unmet: int) -> list[Message]:
    clocks = np.array([part.terms.lead_time, part.terms.review_period]) / period_days
    finer = (np.abs(clocks - np.rint(clocks)) > 1e-6).any(axis=0) | (clocks[1] == 0)
    messages = []
    if finer.any():
        text = (
            f"For {counted(finer)}, stock is looked at or arrives within a period, so the replay "
            "needs demand finer than the history has. It assumed that each period's total came in "
            "lumps at random times, the larger the more that component's demand varies."
        )
        messages.append(Message("note", text, "history"))
    if unknown := int(np.isnan(scored).sum()):
        text = (
            f"Demand is not known in {counted(unknown, 'cell')} of the part that is scored, out of "
            "stock or blank. The replay has no demand there."
        )
        messages.append(Message("note", text, "history"))
    if unmet:
        text = (
            f"At {counted(unmet, 'replanning')}, no plan met every limit and target. The leanest "
            "plan was played there, or else the one before."
        )
        messages.append(Message("warning", text))
    return messages


def _matched(z: float, more_short: float, by_value: bool) -> Message:
    aim = f"the plan's fill rate by {'value' if by_value else 'units'}"
    if more_short > 0:
        return Message("note", f"The moving average misses {aim} even at a safety factor of {z:g}.")
    return Message(
        "note",
        f"The moving average's safety factor, {z:.2f}, was chosen in hindsight to deliver {aim}. "
        "Compare their stock.",
    )

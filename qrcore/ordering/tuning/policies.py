"""Tunes the plan: Q and r are set at past origins, and played on the demand that followed."""

from dataclasses import replace

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Mask
from qrcore.errors import Message, QRError, counted
from qrcore.inputs.components import Components, standing_alone
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.problem import Demand, Inventory, Problem, Terms
from qrcore.ordering.tuning import search
from qrcore.plan import Tuning
from qrcore.simulation.backtest import Backtest, problems_at
from qrcore.solver.solve import rough_policy

_PLANS = 13  # one every four weeks of a year
_GOLDEN = (5**0.5 - 1) / 2


def tuned(components: Components, problem: Problem) -> Problem:
    """The problem with its shortage costs times the one factor that the past bears out, if any."""
    chosen, history = search.tunable(problem), problem.history
    if history is None or chosen.sum() < search.FEWEST_ROWS:
        return problem
    if not (periods := search.periods_replayed(history)):
        return problem
    try:
        found = _best_factor(components, problem, chosen, periods)
    except QRError:
        return problem
    replayed = f"the last {counted(periods, 'period')} of your history"
    if found is None:
        text = (
            f"The plan takes the Shortage cost as typed: on {replayed}, no other would surely have "
            "given cheaper order quantities and reorder points."
        )
    else:
        problem = adjusted(problem, Tuning(found[0], chosen, found[1], periods))
        text = (
            f"The Shortage cost of {counted(chosen)} is taken {found[0]:.2f} times. Replayed on "
            f"{replayed} and costed as typed, plans made so cost {found[1]:.1%} less. The costs, "
            "the status and the lower bound speak of this adjusted problem."
        )
    return replace(problem, messages=[*problem.messages, Message("note", text, "shortage_cost")])


def adjusted(problem: Problem, tuning: Tuning | None) -> Problem:
    if tuning is None:
        return problem
    inventory = problem.inventory
    cost = inventory.terms.shortage_cost * np.where(tuning.rows, tuning.factor, 1)
    inventory = replace(inventory, terms=replace(inventory.terms, shortage_cost=cost))
    return replace(problem, inventory=inventory, tuning=tuning)


def _best_factor(
    components: Components, problem: Problem, chosen: Mask, periods: int
) -> tuple[float, float] | None:
    """Budget and space are left out, as the limits of today say nothing of the past."""
    assert problem.history is not None
    rows = search.sample(problem, chosen)
    history, part = problem.history.take(rows), problem.inventory.take(rows)
    settings = replace(problem.settings, budget=None, space_limit=None)
    origins = search.origins_of(history, periods, _PLANS)
    inventories: list[Inventory] = []
    kept = problem.past_forecasts.setdefault(rows.tobytes(), {})
    for then in problems_at(standing_alone(components, rows), settings, history, origins, kept):
        progress.report("Tuning on the past", len(inventories) / len(origins))
        if then is None:
            return None
        inventories.append(then.inventory)
    # Without limits the rows are independent, so all origins are solved as one table.
    every = _joined(inventories)
    stacked = replace(problem, inventory=every, settings=settings)

    terms, recorded = part.terms, history.recorded
    lot = np.sqrt(2 * terms.order_cost * part.demand.annual / terms.holding_cost)
    past = Backtest(recorded, history.period_days, origins, terms, lot, 0, search.RESOLUTION)
    # Stock held where demand is not known can earn nothing, so it is not charged either.
    years = (~np.isnan(recorded[-periods:])).sum(axis=0) * history.period_days / DAYS_IN["years"]
    # Rows open at every point of their order cycle, or long cycles would never reach r.
    phase = (np.arange(1, len(rows) + 1, dtype=float) * _GOLDEN) % 1

    def costs(factor: float) -> Floats:
        rough = rough_policy(adjusted(stacked, Tuning(factor, every.active, 0, periods)))
        Q, r = (np.where(every.active, each, 0).reshape(len(origins), -1) for each in rough[:2])
        if settings.lost_sales:
            Q, r = np.where(r < 0, 0, Q), np.maximum(r, 0)
        short, on_hand, orders = past.play(Q, r, settings.lost_sales, phase)
        return (
            terms.shortage_cost * short
            + terms.holding_cost * years * on_hand
            + terms.order_cost * orders
        )

    return search.best_factor(costs)


def _joined(parts: list[Inventory]) -> Inventory:
    return Inventory(
        np.concatenate([each.active for each in parts]),
        np.concatenate([each.unplannable for each in parts]),
        np.concatenate([each.model for each in parts]),
        Terms.joined([each.terms for each in parts]),
        Demand.joined([each.demand for each in parts]),
    )

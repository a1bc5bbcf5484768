"""Where a cap on stock and a service target conflict, the cap holds and the target gives way."""

from dataclasses import replace

import numpy as np

from qrcore.arrays import round_down
from qrcore.errors import InfeasibleError, Message, add_note, counted
from qrcore.inputs.problem import Problem
from qrcore.models import constraints
from qrcore.models.long_run.protection_demand import ProtectionDemand
from qrcore.models.long_run.service import StockRoom

_ADVICE = "Raise Maximum stock or Shelf life, or lower the target."


def within_caps(problem: Problem) -> Problem:
    """The problem with each target that its row's cap rules out lowered to the best it allows."""
    inventory, settings = problem.inventory, problem.settings
    rows = np.flatnonzero(inventory.active & np.isfinite(inventory.terms.most_stock))
    if not len(rows):
        return problem
    terms = inventory.terms.take(rows)
    room = StockRoom(ProtectionDemand.of(inventory.demand.take(rows)), settings.lost_sales)
    # Service is best where the stock position stays nearest the cap.
    r = round_down(terms.most_stock - terms.least_order, terms.whole.astype(float))
    best = room.performance(terms.least_order, r)
    _refuse_overall(problem, rows, best.share_short)

    notes, messages, lowered = problem.notes.copy(), list(problem.messages), {}
    for key, name, most in (
        ("fill_target", "fill rate", 1 - best.share_short),
        ("cycle_target", "cycle service", room.cycle_service(terms.least_order, r, best)),
    ):
        target, lowered[key] = getattr(terms, key), np.array(getattr(inventory.terms, key))
        conflicts = np.flatnonzero(most < target)
        lowered[key][rows[conflicts]] = np.maximum(most[conflicts] - 1e-7, 0)
        for each in conflicts.tolist():
            text = (
                f"The cap on its stock allows a {name} of at most {most[each]:.1%}, not "
                f"{target[each]:.1%}, and that only in the smallest orders. It is planned so."
            )
            add_note(notes[rows[each] : rows[each] + 1], np.array([True]), text)
            field = f"{name.replace(' ', '_')}_target"
            messages.append(Message("warning", f"{text} {_ADVICE}", field, int(rows[each])))
    inventory = replace(inventory, terms=replace(inventory.terms, **lowered))
    return replace(problem, inventory=inventory, notes=notes, messages=messages)


def _refuse_overall(problem: Problem, rows: np.ndarray, share_short: np.ndarray) -> None:
    inventory, overall = problem.inventory, problem.settings.overall_fill_rate
    if overall is None:
        return
    weight = constraints.fill_rate(inventory, problem.settings).weights["share_short"]
    whole = weight[inventory.active].sum()
    if whole and (most := 1 - weight[rows] @ share_short / whole) <= overall:
        text = (
            f"The caps on the stock of {counted(len(rows))} allow an Overall fill rate of at most "
            f"{most:.1%}, not {overall:.1%}. {_ADVICE}"
        )
        raise InfeasibleError([*problem.messages, Message("error", text, "overall_fill_rate")])

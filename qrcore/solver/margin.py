"""The safety margin: how much higher demand must be taken for promises to hold on this history.

We plan on the first half of the history and replay the second. The margin is the least at which
the model would have promised that plan no more than it delivered.
"""

from dataclasses import replace

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Mask, round_down, round_up
from qrcore.errors import Level, Message, counted
from qrcore.inputs.history import moments
from qrcore.inputs.problem import NO_PARENT, Inventory, Problem
from qrcore.inputs.settings import Settings
from qrcore.models.cover import Cover, cover
from qrcore.models.evaluation import long_run_fill_rate
from qrcore.simulation.playback import play
from qrcore.solver.solve import rough_policy

FEWEST_PERIODS = 8
LARGEST_MARGIN = 4.0
_ROUNDS = 2
_TARGET_IF_NONE = 0.95


def with_margin(problem: Problem) -> Problem:
    """The problem with lumps, and the margin, added to the rows estimated from a history."""
    inventory, settings = problem.inventory, problem.settings
    if (
        inventory.record is None
        or not (estimated := inventory.record.estimated & inventory.active).any()
    ):
        return problem
    messages = list(problem.messages)

    def say(level: Level, rows: Mask, text: str) -> None:
        if rows.any():
            messages.append(
                Message(level, text.format(rows=counted(rows)), "history", int(rows.argmax()))
            )

    by_paper = estimated & inventory.paper_model & (settings.overall_fill_rate is None)
    say(
        "note",
        by_paper,
        "The paper's model plans {rows} on the history's mean and SD alone, with no "
        "margin. The service shown does allow for demand that comes in lumps.",
    )
    cautious = estimated & ~by_paper & settings.safety_margin
    lead_time = inventory.record.lead_time
    waited = round_up(lead_time)
    say(
        "warning" if (cautious & (waited > 2 * lead_time)).any() else "note",
        cautious & (round_down(lead_time) < waited),
        "Lead time is rounded up to whole periods of the history for {rows}, which adds stock. "
        "Give a history in shorter periods, or set Safety margin to no, to avoid that.",
    )
    margin = None
    if cautious.any():
        progress.report("Checking the promise against the history")
        with progress.listening(None):
            margin = _margin(inventory.take(cautious), settings)
        if margin is None:
            say(
                "warning",
                cautious,
                "There is too little history to measure a safety margin, so "
                "service may fall short of what is shown. Give a longer one if you can.",
            )
        elif margin >= LARGEST_MARGIN:
            say(
                "warning",
                cautious,
                "Demand changed so much within the history that even the largest "
                f"safety margin, {LARGEST_MARGIN:.0%}, would not have kept the promise. Check the "
                "history, and use replay to see what is delivered.",
            )
    covered = cover(inventory, cautious).with_margin(margin or 0.0)
    return replace(problem, inventory=covered, messages=messages, safety_margin=margin)


def _margin(inventory: Inventory, settings: Settings) -> float | None:
    assert inventory.record is not None
    history, lead_time = inventory.record.demand, inventory.record.lead_time
    half = len(history) // 2
    if len(history) < FEWEST_PERIODS:
        return None
    earlier = _as_seen_after(half, inventory, settings)
    if not np.nansum(history[half:, earlier.active]):
        return None
    seen = cover(earlier, earlier.active)
    margin = 0.0
    # The plan changes with the margin, so the margin is measured again on the plan that it gives.
    for _ in range(_ROUNDS):
        Q, r = rough_policy(seen.with_margin(margin), settings)
        played = play(history, lead_time, Q, r, half)
        delivered = 1 - played.short[earlier.active].sum() / played.demand[earlier.active].sum()
        margin = _margin_that_promises(delivered, seen, Q, r)
        if margin == 0:
            break
    return margin


def _margin_that_promises(delivered: float, seen: Cover, Q: Floats, r: Floats) -> float:
    """The least such margin, in whole percent."""
    low, high = -1, round(100 * LARGEST_MARGIN)
    while high - low > 1:
        middle = (low + high) // 2
        if long_run_fill_rate(seen.with_margin(middle / 100), Q, r) > delivered:
            low = middle
        else:
            high = middle
    return high / 100


def _as_seen_after(periods: int, inventory: Inventory, settings: Settings) -> Inventory:
    """These rows as they would have been estimated then, each on its own."""
    assert inventory.record is not None
    record, count = inventory.record, len(inventory)
    _, mean, sd = moments(record.demand[:periods])
    active = (mean > 0) & (sd >= 0)
    mean, sd = np.where(active, mean, 0), np.where(active, sd, 0)
    aimless = inventory.shortage_cost + inventory.fill_target + inventory.cycle_target == 0
    return replace(
        inventory,
        active=active,
        annual_demand=inventory.annual_demand * mean / record.rate,
        mean=mean * record.lead_time,
        sd=sd * np.sqrt(record.lead_time),
        correlation=np.zeros(count),
        parent=np.full(count, NO_PARENT),
        paper_model=np.zeros(count, dtype=bool),
        fill_target=np.where(
            aimless & (settings.overall_fill_rate is None), _TARGET_IF_NONE, inventory.fill_target
        ),
        record=replace(
            record,
            demand=record.demand[:periods],
            estimated=active,
            rate=mean,
            rate_typed=np.zeros(count, dtype=bool),
        ),
    )

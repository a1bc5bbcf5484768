"""Promised against delivered fill rate on the real histories, and the stock that it takes."""

from dataclasses import replace

import numpy as np

from qrcore.analysis.replay import replay
from qrcore.analysis.textbook import textbook_policy
from qrcore.api import prepare
from qrcore.inputs.components import contents, with_history, with_problems
from qrcore.simulation.playback import play
from tests.benchmarks.measure import DATA, NO_DATA, Result
from workbook.files import read_file
from workbook.reading import understand

ASSUMED = {"manufacturing.xlsx": {}, "raf.xls": {"order_cost": 20, "holding_rate": 0.2}}


def real_inventory(file):
    """In whole units, and without minimum orders, which would blur the comparison."""
    reading = understand(read_file(DATA / file), overrides=ASSUMED[file])
    columns, history, _ = contents(reading.components)
    columns = {key: values for key, values in columns.items() if key != "minimum_order"}
    return with_problems(columns, history, ()), replace(reading.settings, whole_units=True)


def textbook_stock(components, settings, result):
    """What the textbook policy holds, its target raised until it delivers as much as ours.

    Where no target is enough, this is what it holds at the highest, which understates its need.
    """
    history, planned = contents(components)[1], result.periods_planned
    seen = with_history(components, history[:, :planned])
    inventory = prepare(seen, replace(settings, safety_margin=False)).inventory
    part, low, high = inventory.take(inventory.active), 0.0, 12.0
    wanted = result.scores["plan"].overall_delivered
    for _ in range(14):
        nines = (low + high) / 2
        Q, r, _ = textbook_policy(part, np.full(len(part), 1 - 10**-nines))
        played = play(history[inventory.active].T, part.record.lead_time, Q, r, planned)
        delivered = 1 - played.short.sum() / played.demand.sum()
        low, high = (nines, high) if delivered < wanted else (low, nines)
    return played.on_hand @ part.unit_price, delivered


def run():
    if not DATA.is_dir():
        yield Result("real files", detail=NO_DATA)
        return
    for file in ASSUMED:
        components, base = real_inventory(file)
        for aim in ("overall_fill_rate", "fill_rate_target"):
            for target in (0.90, 0.95, 0.98):
                settings = replace(base, **{aim: target})
                result = replay(components, settings)
                ours, textbook = result.scores["plan"], result.scores["textbook"]
                needed, reached = textbook_stock(components, settings, result)
                scored = ours.delivered_fill_rate[~np.isnan(ours.delivered_fill_rate)]
                held = aim == "overall_fill_rate" and target == 0.95
                yield Result(
                    f"{file}, {aim} {target:.0%}, delivered",
                    ours.overall_delivered,
                    **({"at_least": 0.92, "at_most": 0.98} if held else {}),
                    detail=f"(textbook {textbook.overall_delivered:.3f}; margin "
                    f"{result.plan.safety_margin:.0%}; {np.mean(scored < target):.0%} of "
                    "components below the target)",
                )
                yield Result(
                    "    stock over the textbook's",
                    ours.total_stock_value / needed,
                    **({"at_most": 0.75} if held else {}),
                    detail=f"({ours.total_stock_value:,.0f} against {needed:,.0f}, which delivers "
                    f"{reached:.3f})",
                )

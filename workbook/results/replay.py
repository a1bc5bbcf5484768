"""The Replay sheet: the service that each policy promised, and what it delivered."""

from typing import TYPE_CHECKING

import numpy as np

from qrcore.errors import counted
from workbook.results.layout import Area, Chart, Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    FINE_PERCENT,
    PERCENT,
    ROUND_PERCENT,
    Column,
    lead,
    money,
    money_format,
    numbers,
    percent,
    section,
    table,
    table_area,
    texts,
    top,
    widths,
)

if TYPE_CHECKING:
    from qrcore.analysis.replay import Replay

POLICIES = {"plan": "Plan", "textbook": "Textbook", "current": "Current"}
WORST_LISTED = 10

_TOTALS_ROW = BELOW_TOP + 4
_CHART_ROW, _CHART_ROWS = _TOTALS_ROW + 5, 16
_WORST_ROW = _CHART_ROW + _CHART_ROWS + 1
_TABLE_ROW = _WORST_ROW + WORST_LISTED + 2
_PRINTED = 10


def replay_in_words(replay: "Replay") -> list[str]:
    if replay.simulated:
        method = (
            "There is no history, so demand was simulated from the model itself. This checks the "
            "arithmetic, not the assumptions. Figures are for one year; ± gives a 95% interval."
        )
    else:
        method = (
            f"The plan was made from the first {counted(replay.periods_planned, 'period')} of the "
            f"history and scored on the last {replay.periods_scored:,}, which it had not seen."
        )
    if not replay.simulated and replay.unplannable.any():
        later = replay.demand[replay.unplannable].sum()
        method += (
            f" Counted apart: {counted(replay.unplannable)} with no demand in the first part, "
            f"which no method could plan. Their later demand was {later:,.0f} units."
        )
    others = [_verdict(replay, key) for key in POLICIES if key != "plan" and key in replay.scores]
    return [method, _verdict(replay, "plan"), " ".join(others)]


def replay_totals(replay: "Replay") -> list[Column]:
    keys = [key for key in POLICIES if key in replay.scores]
    scores = [replay.scores[key] for key in keys]
    stock = [score.total_stock_value for score in scores]
    columns = [
        texts("Policy", [POLICIES[key] for key in keys]),
        numbers("Promised fill rate", [score.overall_promised for score in scores], PERCENT),
        numbers("Delivered fill rate", [score.overall_delivered for score in scores], PERCENT),
        numbers("Average stock value", stock, money_format(max(stock))),
        numbers("Orders placed", [score.total_orders for score in scores]),
    ]
    if replay.simulated:
        margins = [score.overall_delivered_margin for score in scores]
        columns.append(numbers("Delivered, give or take", margins, FINE_PERCENT))
    return columns


def replay_columns(replay: "Replay") -> list[Column]:
    """A row for each component, in the order of the input."""
    apart = replay.unplannable & (not replay.simulated)
    notes = np.where(apart, "No demand in the first part.", replay.plan.note)
    columns = [texts("Component", replay.plan.component), numbers("Demand scored", replay.demand)]
    for key, name in POLICIES.items():
        if (score := replay.scores.get(key)) is None:
            continue
        columns += [
            numbers(f"{name} promised", score.promised_fill_rate, PERCENT),
            numbers(f"{name} delivered", score.delivered_fill_rate, PERCENT),
            numbers(f"{name} units short", score.units_short),
            numbers(f"{name} stock value", score.stock_value, DECIMAL),
            numbers(f"{name} orders", score.orders),
            numbers(f"{name} order quantity", score.order_quantity),
            numbers(f"{name} reorder point", score.reorder_point),
        ]
        if key == "plan":
            columns.append(texts("Note", notes))
    for key, score in replay.scores.items():
        if score.delivered_margin is not None:
            columns.append(
                numbers(f"{POLICIES[key]} give or take", score.delivered_margin, FINE_PERCENT)
            )
    return columns


def worst_misses(replay: "Replay", columns: list[Column]) -> list[Column]:
    """The plan's part of `replay_columns`, for the components that fell furthest short."""
    rows = replay.worst_misses[:WORST_LISTED]
    return [
        Column(column.heading, [column.values[row] for row in rows], column.format, column.width)
        for column in columns[: _PRINTED - 1]
    ]


def replay_sheet(replay: "Replay") -> Sheet:
    totals, columns = replay_totals(replay), replay_columns(replay)
    worst = worst_misses(replay, columns)
    remark = "Textbook is the economic order quantity with a normal reorder point, item by item."
    blocks = [
        *top("Replay", remark),
        lead(replay_in_words(replay), span=_PRINTED),
        *table(_TOTALS_ROW, totals, "listed"),
        section(_WORST_ROW - 1, "The plan's worst misses" + ("" if worst[0].values else ": none")),
        *table(_WORST_ROW, worst, "listed"),
        section(_TABLE_ROW - 1, "Each component"),
        *table(_TABLE_ROW, columns),
    ]
    chart = Chart(
        "column",
        "Promised against delivered",
        table_area(_TOTALS_ROW, totals[:3]),
        Area(_CHART_ROW, 0, _CHART_ROWS, 7),
        "",
        "Fill rate (share of units)",
        y_format=ROUND_PERCENT,
        y_limits=(0, 1),
    )
    return Sheet(
        "Replay",
        blocks,
        widths(totals, columns),
        filter=table_area(_TABLE_ROW, columns),
        charts=[chart],
        landscape=False,
        repeat_row=_TABLE_ROW,
        print_columns=_PRINTED,
    )


def _verdict(replay: "Replay", key: str) -> str:
    score = replay.scores[key]
    name = "The plan" if key == "plan" else f"The {key} policy"
    promised, delivered = score.overall_promised, score.overall_delivered
    margin = score.overall_delivered_margin
    return (
        f"{name} promised a fill rate of {percent(promised)} and delivered {percent(delivered)}"
        f"{'' if margin is None else f' ± {margin:.3%}'}, with {money(score.total_stock_value)} "
        "of stock."
    )

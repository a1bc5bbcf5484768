"""The Replay sheet: the service that each policy promised, and what it delivered."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from qrcore.errors import counted
from workbook.results.layout import Area, Block, Chart, Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    FINE_PERCENT,
    PERCENT,
    ROUND_PERCENT,
    WHOLE,
    Column,
    filled,
    lead,
    money,
    money_format,
    numbers,
    percent,
    row_labels,
    section,
    table,
    table_area,
    table_with_notes,
    texts,
    top,
    widths,
)

if TYPE_CHECKING:
    from qrcore.analysis.replay import Replay
    from qrcore.analysis.scores import Score, Tally

POLICIES = {
    "plan": "Plan",
    "textbook": "Textbook",
    "current": "Current",
    "moving_average": "Moving average",
}
WORST_LISTED = 10

_TOTALS_ROW = BELOW_TOP + 4
_SPEED_ROW = _TOTALS_ROW + len(POLICIES) + 2
_CHART_ROW, _CHART_ROWS = _SPEED_ROW + 5, 10
_WORST_ROW = _CHART_ROW + _CHART_ROWS + 1
_TABLE_ROW = _WORST_ROW + WORST_LISTED + 2
_PRINTED = 10


def replay_in_words(replay: "Replay") -> list[str]:
    """Three paragraphs: how it was scored, how the plan did, and how the others did."""
    others = [_verdict(replay, key) for key in POLICIES if key != "plan" and key in replay.scores]
    return [_method(replay), _verdict(replay, "plan"), " ".join(others)]


def _method(replay: "Replay") -> str:
    if replay.simulated:
        return (
            "There is no history, so demand was simulated from the model itself. This checks the "
            "arithmetic, not the assumptions. Figures are for one year; ± gives a 95% interval."
        )
    method = (
        f"The plan was made from the first {counted(replay.periods_planned, 'period')} of the "
        f"history and scored on the last {replay.periods_scored:,}, which it had not seen."
    )
    if every := replay.replan_every:
        method += (
            f" It was made again every {'period' if every == 1 else counted(every, 'period')}, "
            "from what was known by then."
        )
    if replay.unplannable.any():
        later = replay.demand[replay.unplannable].sum()
        method += (
            f" Counted apart: {counted(replay.unplannable)} with no earlier demand, "
            f"which no method could plan, and {later:,.0f} units of demand since."
        )
    return method


def replay_totals(replay: "Replay") -> list[Column]:
    keys = [key for key in POLICIES if key in replay.scores]
    scores = [replay.scores[key] for key in keys]
    stock = [score.total_stock_value for score in scores]
    columns = [
        texts("Policy", [POLICIES[key] for key in keys]),
        numbers("Promised fill rate", [score.overall_promised for score in scores], PERCENT),
        numbers("Delivered fill rate", [score.overall_delivered for score in scores], PERCENT),
        numbers("Average stock value", stock, money_format(max(stock))),
        numbers("Orders placed", [score.total_orders for score in scores], WHOLE),
    ]
    if replay.simulated:
        margins = [score.overall_delivered_margin for score in scores]
        columns.append(numbers("Delivered, give or take", margins, FINE_PERCENT))
    return [*columns, *_by_value(scores)]


def speed_columns(replay: "Replay") -> list[Column]:
    """The plan's slow, medium and fast movers apart, since a total can hide a class that misses."""
    speeds = {key: each for key, each in replay.scores["plan"].by_speed.items() if each.components}
    tallies = [*speeds.values()]
    stock = [each.stock_value for each in tallies]
    return [
        texts("Speed", [speed.capitalize() for speed in speeds]),
        numbers("Promised fill rate", [each.promised for each in tallies], PERCENT),
        numbers("Delivered fill rate", [each.delivered for each in tallies], PERCENT),
        numbers("Average stock value", stock, money_format(max(stock, default=0))),
        numbers("Components", [each.components for each in tallies], WHOLE),
        *_by_value(tallies),
    ]


def _by_value(scores: "Sequence[Score | Tally]") -> list[Column]:
    return [
        numbers("Promised by value", [each.promised_by_value for each in scores], PERCENT),
        numbers("Delivered by value", [each.delivered_by_value for each in scores], PERCENT),
    ]


def replay_columns(replay: "Replay") -> list[Column]:
    """A row for each component, in the order of the input. A new column goes at the very end."""
    apart, plan = replay.unplannable & (not replay.simulated), replay.plan
    each = {key: _score_columns(POLICIES[key], score) for key, score in replay.scores.items()}
    margins = [
        numbers(f"{POLICIES[key]} give or take", score.delivered_margin, FINE_PERCENT)
        for key, score in replay.scores.items()
        if score.delivered_margin is not None
    ]
    return [
        texts("Component", plan.component),
        numbers("Demand scored", replay.demand),
        *each["plan"],
        texts("Note", np.where(apart, "No earlier demand.", plan.note)),
        *each.get("textbook", ()),
        *each.get("current", ()),
        *margins,
        *each.get("moving_average", ()),
        *filled([texts("Location", plan.location)]),
    ]


def _score_columns(name: str, score: "Score") -> list[Column]:
    return [
        numbers(f"{name} promised", score.promised_fill_rate, PERCENT),
        numbers(f"{name} delivered", score.delivered_fill_rate, PERCENT),
        numbers(f"{name} units short", score.units_short),
        numbers(f"{name} stock value", score.stock_value, DECIMAL),
        numbers(f"{name} orders", score.orders),
        numbers(f"{name} order quantity", score.order_quantity),
        numbers(f"{name} reorder point", score.reorder_point),
    ]


def worst_misses(replay: "Replay", columns: list[Column]) -> list[Column]:
    """The plan's part of `replay_columns`, for the components that fell furthest short."""
    rows = replay.worst_misses[:WORST_LISTED]
    figures = [
        replace(c, values=[c.values[row] for row in rows]) for c in columns[1 : _PRINTED - 1]
    ]
    return [texts("Component", row_labels(replay.plan, rows)), *figures]


def replay_sheet(replay: "Replay") -> Sheet:
    totals, columns = replay_totals(replay), replay_columns(replay)
    worst = worst_misses(replay, columns)
    columns[0] = texts("Component", row_labels(replay.plan))  # as Location is far to the right
    sizes = widths(totals, worst, columns)
    remark = (
        "Textbook and Moving average take the economic order quantity and a normal reorder point, "
        "item by item. Order quantities and reorder points are those of the first plan."
    )
    sources, charts = _charts(totals)
    blocks = [
        *top("Replay", remark),
        *lead(replay_in_words(replay), sizes[:_PRINTED]),
        *table(_TOTALS_ROW, totals, "listed"),
        section(_SPEED_ROW - 1, "The plan, by how fast components sell"),
        *table(_SPEED_ROW, speed_columns(replay), "listed"),
        section(_WORST_ROW - 1, "The plan's worst misses" + ("" if worst[0].values else ": none")),
        *table(_WORST_ROW, worst, "listed"),
        section(_TABLE_ROW - 1, "Each component"),
        *table_with_notes(_TABLE_ROW, columns, "Note", ("body", "note"), 48),
        *sources,
        Block(_CHART_ROW, 0, [[None]] * _CHART_ROWS, row_height=22),
    ]
    return Sheet(
        "Replay",
        blocks,
        sizes,
        filter=table_area(_TABLE_ROW, columns),
        charts=charts,
        landscape=False,
        repeat_row=_TABLE_ROW,
        print_columns=_PRINTED,
    )


def _charts(totals: list[Column]) -> tuple[list[Block], list[Chart]]:
    """Service beside the stock that bought it. Their figures lie beyond the printed columns."""
    policy, _, _, stock, *_, promised, delivered = totals
    service, money_held = [policy, promised, delivered], [policy, stock]
    left = _PRINTED + 1
    blocks = [
        section(_TOTALS_ROW - 1, "What the charts show", left),
        *table(_TOTALS_ROW, service, "listed", left),
        *table(_TOTALS_ROW, money_held, "listed", left + len(service) + 1),
    ]
    return blocks, [
        Chart(
            "column", "Promised against delivered", table_area(_TOTALS_ROW, service, left),
            Area(_CHART_ROW, 0, _CHART_ROWS, 7), "", "Fill rate by value",
            y_format=ROUND_PERCENT, y_limits=(0, 1),
        ),
        Chart(
            "column", "The stock that it took",
            table_area(_TOTALS_ROW, money_held, left + len(service) + 1),
            Area(_CHART_ROW, 7, _CHART_ROWS, _PRINTED - 7), "", "Average stock value",
            y_format=stock.format, y_limits=(0, None),
        ),
    ]  # fmt: skip


def _verdict(replay: "Replay", key: str) -> str:
    score = replay.scores[key]
    name = f"The {POLICIES[key].lower()}{' policy' if key in ('textbook', 'current') else ''}"
    promised, delivered = score.overall_promised, score.overall_delivered
    margin, stock = score.overall_delivered_margin, score.total_stock_value
    if key == "moving_average":  # what it promised says nothing, as it was tuned afterwards
        ours = replay.scores["plan"].total_stock_value
        return (
            f"A moving average, with its safety stock set in hindsight to match the plan's "
            f"service, delivered {percent(delivered)} (by value, "
            f"{percent(score.delivered_by_value)}) with {money(stock)} of stock"
            + (f": the plan held {ours / stock:.2f} times that." if stock > 0 else ".")
        )
    by_value = ""
    if np.isfinite(score.promised_by_value + score.delivered_by_value):
        by_value = (
            f" (by value, {percent(score.promised_by_value)} and "
            f"{percent(score.delivered_by_value)})"
        )
    return (
        f"{name} promised a fill rate of {percent(promised)} and delivered {percent(delivered)}"
        f"{'' if margin is None else f' ± {margin:.3%}'}{by_value}, "
        f"with {money(stock)} of stock."
    )

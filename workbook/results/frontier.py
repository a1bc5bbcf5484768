"""The Frontier sheet: cost and fill rate at each budget."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from workbook.outcome import Outcome
from workbook.results.layout import Area, Chart, Sheet
from workbook.results.parts import (
    BELOW_TOP,
    FINE,
    PERCENT,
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
    from qrcore.frontier import FrontierPoint

_CHART_ROW, _CHART_ROWS = BELOW_TOP + 3, 17
_TABLE_ROW = _CHART_ROW + _CHART_ROWS + 1
_PRINTED = 8


def frontier_columns(points: Sequence["FrontierPoint"]) -> list[Column]:
    cash = money_format(max((point.cost_without_purchases or 0 for point in points), default=0))
    return [
        numbers("Budget", [point.budget for point in points], cash),
        numbers("Total cost", [point.total_cost for point in points], cash),
        numbers("Cost without purchases", [p.cost_without_purchases for p in points], cash),
        numbers("Overall fill rate", [point.overall_fill_rate for point in points], PERCENT),
        numbers("Budget used", [point.budget_used for point in points], cash),
        numbers("Shadow price", [point.shadow_price for point in points], FINE),
        texts("Status", [point.status for point in points]),
        texts("Note", ["Today's budget" if point.is_today else None for point in points]),
    ]


def frontier_in_words(points: Sequence["FrontierPoint"]) -> list[str]:
    possible = [point for point in points if point.status != "infeasible"]
    today = next((point for point in points if point.is_today), None)
    if not possible:
        return ["No plan fits any of these budgets.", "Try larger ones."]
    span = f"At {_described(possible[0])}."
    if len(possible) > 1:
        span += f" At {_described(possible[-1])}, and more budget saves nothing."
    if today is None:
        return [span, "No budget is set, so today's plan is the last one."]
    if today.status == "infeasible":
        return [span, f"No plan fits today's budget of {money(today.budget)}."]
    return [span, f"Today, at {_described(today)}."]


def frontier_sheet(outcome: Outcome) -> Sheet:
    points = outcome.frontier
    assert points is not None
    columns = frontier_columns(points)
    remark = (
        "The cheapest plan at each budget, from the least that works to one that does not bind."
    )
    blocks = [
        *top("Frontier", remark),
        lead(frontier_in_words(points), span=_PRINTED),
        *table(_TABLE_ROW, columns, "listed"),
        section(_TABLE_ROW - 1, "What the charts show", _PRINTED + 1),
    ]
    charts, sizes = [], [max(width, 18) for width in widths(columns)]
    drawn = (
        ("Cost against budget", columns[2], "Cost without purchases (money per year)"),
        ("Fill rate against budget", columns[3], "Overall fill rate (share of units)"),
    )
    for at, (title, column, y_title) in enumerate(drawn):
        today = [
            y if point.is_today else None for point, y in zip(points, column.values, strict=True)
        ]
        source = [columns[0], column]
        if any(y is not None for y in today):
            source.append(Column("Today's budget", today, column.format, column.width))
        left = _PRINTED + 1 + 4 * at
        blocks += table(_TABLE_ROW, source, "listed", left)
        sizes += [2, 16, 16, 16]
        charts.append(
            Chart("scatter", title, table_area(_TABLE_ROW, source, left),
                  Area(_CHART_ROW, 4 * at, _CHART_ROWS, 4), "Budget (money)", y_title,
                  columns[0].format, column.format,
                  y_limits=(None, 1.0 if column.format == PERCENT else None))
        )  # fmt: skip
    return Sheet("Frontier", blocks, sizes, charts=charts, landscape=False, print_columns=_PRINTED)


def _described(point: "FrontierPoint") -> str:
    assert point.cost_without_purchases is not None
    cost = money(point.cost_without_purchases)
    text = f"a budget of {money(point.budget)} the cost is {cost} a year"
    if point.overall_fill_rate is None:
        return text
    return f"{text} with a fill rate of {percent(point.overall_fill_rate)}"

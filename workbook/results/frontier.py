"""The Frontier sheet: cost and fill rate at each budget."""

import math
from collections.abc import Sequence
from dataclasses import replace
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
    from qrcore.analysis.frontier import FrontierPoint

_CHART_ROW, _CHART_ROWS = BELOW_TOP + 3, 17
_TABLE_ROW = _CHART_ROW + _CHART_ROWS + 1
_COSTS_SHOWN = 4  # times the lowest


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
        numbers("Fill rate by value", [point.fill_rate_by_value for point in points], PERCENT),
    ]


def frontier_in_words(points: Sequence["FrontierPoint"]) -> list[str]:
    possible = [point for point in points if point.status != "infeasible"]
    today = next((point for point in points if point.is_today), None)
    if not possible:
        return ["No plan fits any of these budgets.", "Try larger ones."]
    span = f"At {_described(possible[0])}."
    if len(possible) > 1:
        span += f" At {_described(possible[-1])}. More budget saves nothing."
    if today is None:
        return [span, "No budget is set, so today's plan is the last one."]
    if today.status == "infeasible":
        return [span, f"No plan fits today's budget of {money(today.budget)}."]
    return [span, f"Today, at {_described(today)}."]


def frontier_sheet(outcome: Outcome) -> Sheet:
    points = outcome.frontier
    assert points is not None
    columns = frontier_columns(points)
    budget, _, cost, fill_rate = columns[:4]
    sizes = [max(width, 18) for width in widths(columns)]
    blocks = [
        *top(
            "Frontier",
            "The cheapest plan at each budget. The highest costs may run off their chart.",
        ),
        *lead(frontier_in_words(points), sizes),
        *table(_TABLE_ROW, columns, "listed"),
        section(_TABLE_ROW - 1, "What the charts show", len(columns) + 1),
    ]
    drawn = (
        ("Cost against budget, purchases aside", cost, "Money per year", _cost_limits(points)),
        ("Fill rate against budget", fill_rate, "Share of units demanded", _rate_limits(points)),
    )
    charts = []
    for half, (title, y, y_title, limits) in enumerate(drawn):
        source, left = [budget, y, *_today(points, y)], len(sizes) + 1
        blocks += table(_TABLE_ROW, source, "listed", left)
        sizes += [2, 16, 16, 16]
        area, place = (
            table_area(_TABLE_ROW, source, left),
            Area(_CHART_ROW, 4 * half, _CHART_ROWS, 4),
        )
        charts.append(
            Chart("scatter", title, area, place, "Budget (money)", y_title,
                  budget.format, y.format, y_limits=limits)
        )  # fmt: skip
    return Sheet(
        "Frontier", blocks, sizes, charts=charts, landscape=False, print_columns=len(columns)
    )


def _cost_limits(points: Sequence["FrontierPoint"]) -> tuple[float, float | None]:
    """Cost soars near the least budget, which would flatten the part that matters."""
    costs = [(cost, p.is_today) for p in points if (cost := p.cost_without_purchases) is not None]
    today = max((cost for cost, is_today in costs if is_today), default=0)
    most = max(_COSTS_SHOWN * min(costs, default=(0, False))[0], 1.5 * today)
    return 0, float(f"{most:.1e}") if most > 0 and max(costs)[0] > 2 * most else None


def _rate_limits(points: Sequence["FrontierPoint"]) -> tuple[float, float]:
    rates = [point.overall_fill_rate for point in points if point.overall_fill_rate is not None]
    return min(math.floor(10 * min(rates, default=0)), 9) / 10, 1


def _today(points: Sequence["FrontierPoint"], y: Column) -> list[Column]:
    """A series of one point that marks today's budget, if there is a plan at it."""
    values = [v if point.is_today else None for point, v in zip(points, y.values, strict=True)]
    is_marked = any(value is not None for value in values)
    return [replace(y, heading="Today's budget", values=values)] if is_marked else []


def _described(point: "FrontierPoint") -> str:
    assert point.cost_without_purchases is not None
    cost = money(point.cost_without_purchases)
    text = f"a budget of {money(point.budget)} the cost without purchases is {cost} a year"
    if point.overall_fill_rate is None:
        return text
    text += f" and the fill rate {percent(point.overall_fill_rate)}"
    by_value = point.fill_rate_by_value
    return text if by_value is None else f"{text} (by value, {percent(by_value)})"

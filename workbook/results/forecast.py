"""The Forecast sheet: each coming period's demand and reorder point, and a chart of one item."""

from datetime import date
from math import ceil

import numpy as np

from qrcore.analysis.outlook import BAND, Outlook
from qrcore.errors import counted
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.history import SOON_DAYS, Estimate
from qrcore.inputs.timeline import period_start
from qrcore.plan import Plan
from workbook.results.forecast_chart import CHART_ROWS, Curves, picked_chart
from workbook.results.layout import Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    Column,
    filled,
    lead,
    numbers,
    row_labels,
    row_names,
    section,
    table,
    table_area,
    top,
)

_PICK_ROW = BELOW_TOP + 3
_TABLE_ROW = _PICK_ROW + CHART_ROWS + 2
_MOST_PAST = 104  # periods on the chart: two years of weeks
_MOST_PAST_DAYS = 4 * DAYS_IN["years"]
# A large table lists fewer periods, but at least a quarter of weeks. The chart has them all.
_MOST_FIGURES, _FEWEST_LISTED = 100_000, 13
_FIGURE_WIDTH, _NAME_WIDTHS = 11.5, (26, 40)
_PRINTED = 17
_ERROR = "0%_)"


def outlook_in_words(history: Estimate, outlook: Outlook) -> str:
    """How long the plan holds, and whether reorder points should move soon."""
    periods = outlook.holds_for or len(outlook.demand)
    unit = next((name for name, days in DAYS_IN.items() if days == history.period_days), "periods")
    span, known = (counted(n, unit.removesuffix("s")) for n in (periods, len(history.recorded)))
    if outlook.holds_for is None and len(history.recorded) < periods:
        text = f"The plan holds while demand stays as in these {known}: solve again as they grow."
    elif outlook.holds_for is None:
        text = f"On this forecast, the plan holds for the next {span}."
    else:
        until = f", until {outlook.holds_until}" if outlook.holds_until else ""
        text = f"The plan holds for {span}{until}: solve again by then."
    if outlook.moving.any():
        text += (
            f" Within three months the reorder point of {counted(outlook.moving)} should move by "
            "more than a fifth."
        )
    return text


def forecast_sheet(plan: Plan, history: Estimate, outlook: Outlook) -> Sheet:
    ahead = len(outlook.reorder_point)
    behind = min(len(history.recorded), _MOST_PAST, round(_MOST_PAST_DAYS / history.period_days))
    past, coming = _period_names(history, behind, ahead)
    listed = coming[: max(_FEWEST_LISTED, _MOST_FIGURES // len(plan.component))]
    names = filled(row_names(plan))
    columns = [
        *names,
        numbers("Past error", history.error, _ERROR),
        numbers("Moving average's error", history.moving_average_error, _ERROR),
        numbers("Reorder point today", plan.reorder_point),
        numbers("Should move to", _moves(history, outlook)),
        *_by_period("Demand", listed, outlook.demand, DECIMAL),
        *_by_period("Reorder point", listed, outlook.reorder_point),
    ]
    sizes = [float(np.clip(names[0].width, *_NAME_WIDTHS)), *(each.width for each in names[1:])]
    sizes += [max(_FIGURE_WIDTH, column.least_width) for column in columns[len(names) :]]
    printed = min(_PRINTED, len(columns))
    curves = Curves(
        row_labels(plan),
        past,
        coming,
        history.recorded[-behind:],
        outlook.demand,
        outlook.low,
        outlook.high,
        BAND,
    )
    largest = int((np.nan_to_num(plan.annual_purchase_cost) * (history.periods > 0)).argmax())
    blocks, chart, drop_down, hidden = picked_chart(
        curves, largest, _PICK_ROW, max(printed, 8), len(columns)
    )
    remark = (
        "Each row's note in Policy says what was adjusted in its history. Should move to is given "
        "where a reorder point moves by more than a fifth within three months."
    )
    title = "Each component: demand, and further right, reorder points"
    if len(listed) < len(coming):
        title += f", for the first {len(listed)} of {len(coming)} periods"
    words = [outlook_in_words(history, outlook), _accuracy(plan, history)]
    blocks += [
        *top("Forecast", remark),
        *lead(words, sizes[:printed]),
        section(_PICK_ROW - 1, "Pick a component to chart"),
        section(_TABLE_ROW - 1, title),
        *table(_TABLE_ROW, columns, heading_height=48),
    ]
    return Sheet(
        "Forecast",
        blocks,
        sizes,
        freeze=(0, len(names)),
        filter=table_area(_TABLE_ROW, columns),
        charts=[chart],
        repeat_row=_TABLE_ROW,
        print_columns=printed,
        drop_downs=[drop_down],
        hidden_columns=[hidden],
    )


def _moves(history: Estimate, outlook: Outlook) -> np.ndarray:
    """Of three months' reorder points, the one most unlike today's. NaN unless it should move."""
    soon = outlook.reorder_point[: ceil(SOON_DAYS / history.period_days) + 1]
    furthest = np.nan_to_num(np.abs(soon - soon[0])).argmax(axis=0)
    return np.where(outlook.moving, soon[furthest, np.arange(len(furthest))], np.nan)


def _by_period(
    name: str, periods: list[str], figures: np.ndarray, number_format: str | None = None
) -> list[Column]:
    return [
        numbers(f"{name} {period}", each, number_format)
        for period, each in zip(periods, figures, strict=False)
    ]


def _period_names(history: Estimate, behind: int, ahead: int) -> tuple[list[str], list[str]]:
    """Of the last periods of the history, and the coming ones. Without dates they are counted."""
    count, days = len(history.recorded), history.period_days
    if history.first_day is None or history.today is None:
        return [str(k - behind) for k in range(behind)], [f"+{k + 1}" for k in range(ahead)]

    def name(day: date) -> str:
        return day.isoformat()[: 7 if days >= DAYS_IN["months"] and day.day == 1 else None]

    return (
        [name(period_start(history.first_day, days, k)) for k in range(count - behind, count)],
        [name(period_start(history.today, days, k)) for k in range(ahead)],
    )


def _accuracy(plan: Plan, history: Estimate) -> str:
    errors = np.array([history.error, history.moving_average_error])
    scored = np.isfinite(errors).all(axis=0) & (plan.annual_purchase_cost > 0)
    if not scored.any():
        return "The forecast's past error was not measured, as that needs a longer history."
    ours, theirs = np.average(errors[:, scored], axis=1, weights=plan.annual_purchase_cost[scored])
    return (
        f"Tried on your own past, over each lead time and review period, the forecast was off by "
        f"{ours:.0%} of demand, and a moving average by {theirs:.0%} ({counted(scored)}, weighted "
        "by value). Safety stock covers that error."
    )

"""The Summary sheet: the plan in words, its figures, and where its money and shortages go."""

from itertools import groupby, pairwise

import numpy as np

from qrcore.plan import Plan, orders_of
from workbook.outcome import Outcome
from workbook.results.figures import Figure, lower_figures, upper_figures
from workbook.results.layout import GENERAL, TEXT, Area, Block, Chart, Sheet
from workbook.results.parts import (
    BELOW_TOP,
    GAP,
    PERCENT,
    WHOLE,
    Column,
    lead,
    money_format,
    numbers,
    row_labels,
    runs,
    section,
    table,
    table_area,
    texts,
    top,
    units,
)
from workbook.results.words import RATE_DIGITS, plan_in_words

_WIDTHS = (32, 19, 66, 2, 48, 24)
_CHART_COLUMN = 4
_RANKS = (0, 1, 2, 3, 4, 5, 20, 100, 500)
_SERVICE_BANDS = (0, 0.5, 0.8, 0.9, 0.95, 0.99, np.inf)
_LISTED = 10
_LONGEST_LABEL = 28
_ROW_HEIGHT = 18.0
_CHART_ENDS = (0.26, 0.68)  # of the first two charts, as shares of the height of all three


def summary_sheet(outcome: Outcome) -> Sheet:
    plan = outcome.plan
    assert plan is not None
    words = lead(plan_in_words(outcome), _WIDTHS[:3], headline=orders_of(plan) is not None)
    blocks = [*top("Summary", "Money is in the currency of your prices."), *words]
    hidden: list[int] = []
    row = _add_figures(blocks, hidden, BELOW_TOP + len(words), upper_figures(outcome))
    places = _chart_places(blocks, hidden, row)

    bands, costs, budget = _service_bands(plan), _costs(plan), _budget_use(plan)
    lowest = _lowest(plan)
    below = row + _LISTED + 2  # after the most rows there can be, so that nothing ever moves
    hidden += range(row + 2 + max(len(lowest[0].values), len(budget[0].values)), below)
    tables = (
        ("Who runs short: the lowest fill rates", lowest, row, 0),
        ("Components by fill rate", bands, below, 0),
        ("Where the budget goes, largest first", budget, row, _CHART_COLUMN),
        ("Where the cost goes", costs, below, _CHART_COLUMN),
    )
    areas = []
    for title, columns, at, left in tables:
        blocks += [section(at, title, left), *table(at + 1, columns, "listed", left, 18)]
        areas.append(table_area(at + 1, columns[:2], left))
    _, bands_area, budget_area, costs_area = areas
    _add_figures(blocks, hidden, bands_area.top + bands_area.height, lower_figures(outcome))
    charts = [
        _bars("Where the cost goes, purchases aside", costs, costs_area, places[0], "Money a year"),
        _bars("Where the budget goes", budget, budget_area, places[1], "Money"),
        _bars("Components by fill rate", bands, bands_area, places[2], "Components"),
    ]
    return Sheet(
        "Summary", blocks, _WIDTHS, charts=charts, landscape=False, hidden_rows=runs(hidden)
    )


def _add_figures(
    blocks: list[Block], hidden: list[int], row: int, sections: dict[str, list[Figure]]
) -> int:
    """Add the sections from `row` on, and the rows that do not apply. Returns the next free row."""
    for title, figures in sections.items():
        blocks += [section(row, title), *_figure_blocks(row + 1, figures)]
        applies = [figure.applies for figure in figures]
        hidden += [at for at, shows in enumerate([any(applies), *applies], row) if not shows]
        row += len(figures) + 1
    return row


def _chart_places(blocks: list[Block], hidden: list[int], end: int) -> list[Area]:
    """The rows in view beside the figures, shared out among the charts."""
    heights = np.full(end, _ROW_HEIGHT)
    for block in blocks:
        heights[block.top] = block.row_height or _ROW_HEIGHT
    heights[hidden] = heights[0] = 0
    tops = np.append(0, heights.cumsum())
    edges = [1, *(int(np.abs(tops - share * tops[-1]).argmin()) for share in _CHART_ENDS), end]
    return [Area(first, _CHART_COLUMN, last - first, 2) for first, last in pairwise(edges)]


def _bars(title: str, columns: list[Column], source: Area, place: Area, unit: str) -> Chart:
    amounts = columns[1]
    values = np.array(amounts.values, dtype=float)
    lowest = 0 if values.min() >= 0 else None
    # An axis of small numbers is marked in fractions, which a format of whole numbers would hide.
    axis = amounts.format if values.max() >= 10 else GENERAL
    return Chart("bar", title, source, place, "", unit, TEXT, axis, (lowest, None))


def _figure_blocks(row: int, figures: list[Figure]) -> list[Block]:
    blocks = [
        Block(row, 0, [[figure.name] for figure in figures], "listed", (), _ROW_HEIGHT),
        Block(row, 2, [[GAP + figure.explanation] for figure in figures], "explanation"),
    ]
    for number_format, alike in groupby(figures, lambda figure: figure.format):
        values = [[figure.value] for figure in alike]
        blocks.append(Block(row, 1, values, "figure", [number_format]))
        row += len(values)
    return blocks


def _costs(plan: Plan) -> list[Column]:
    costs = [plan.ordering_cost, plan.holding_cost, plan.shortage_cost]
    return [
        texts("Cost", ["Ordering", "Holding", "Shortage"]),
        numbers("Per year", costs, money_format(plan.cost_without_purchases)),
    ]


def _budget_use(plan: Plan) -> list[Column]:
    """The reserve, the largest users by name, and the rest in bands of rank."""
    use = np.nan_to_num(plan.budget_use)
    order = np.argsort(-use, kind="stable")[: max(1, np.count_nonzero(use))]
    count = len(order)
    edges = range(count) if count <= len(_RANKS) else [rank for rank in _RANKS if rank < count]
    labels, amounts = [], []
    for first, last in pairwise([*edges, count]):
        name = _shortened(row_labels(plan, order[first : first + 1])[0])
        labels.append(name if last == first + 1 else f"Next {last - first:,}")
        amounts.append(use[order[first:last]].sum())
    return [
        texts("Budget used by", [*labels, "Reserve"]),
        numbers("Money", [*amounts, plan.budget_used - use.sum()], money_format(plan.budget_used)),
    ]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"


def _service_bands(plan: Plan) -> list[Column]:
    served = _served(plan)
    fill_rate, demand = (
        plan.fill_rate[served].round(RATE_DIGITS).clip(0),
        plan.annual_demand[served],
    )
    labels = [
        f"{low:.0%} to {high:.0%}" if high < 1 else f"{low:.0%} or more"
        for low, high in pairwise(_SERVICE_BANDS)
    ]
    shares = np.histogram(fill_rate, _SERVICE_BANDS, weights=demand)[0] / (demand.sum() or 1)
    return [
        texts("Fill rate", labels),
        numbers("Components", np.histogram(fill_rate, _SERVICE_BANDS)[0], WHOLE),
        texts("Their share", [f"{GAP}{share:.1%} of all units demanded" for share in shares]),
    ]


def _lowest(plan: Plan) -> list[Column]:
    """Who pays for the savings. Among equals, those who spend the most come first."""
    served = _served(plan)
    order = np.lexsort(
        (-plan.annual_purchase_cost[served], plan.fill_rate[served].round(RATE_DIGITS))
    )
    rows = served[order[:_LISTED]]
    remarks = [
        f"{GAP}{units(plan.annual_demand[row] * (1 - plan.fill_rate[row]))} of "
        f"{units(plan.annual_demand[row])} units a year are not in stock."
        for row in rows.tolist()
    ]
    return [
        Column("Component", row_labels(plan, rows), TEXT, _WIDTHS[0]),
        numbers("Fill rate", plan.fill_rate[rows], PERCENT),
        texts("What that means", remarks),
    ]


def _served(plan: Plan) -> np.ndarray:
    return np.flatnonzero((plan.annual_demand > 0) & ~np.isnan(plan.fill_rate))

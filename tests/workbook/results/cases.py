"""Outcomes that the tests of results share, and ways to look at a described sheet."""

from functools import cache
from itertools import count

from tests.workbook import made_up
from tests.workbook.made_up import SHOP_SETTINGS, grids, paper, shop, stockroom
from workbook.results import tables
from workbook.results.layout import Area
from workbook.results.sheets import results_sheets
from workbook.run import run

NO_DEMAND = [(row, heading, 0) for row in range(3) for heading in made_up.PAPER_HEADINGS[4:9:3]]
NO_DEMAND += [(row, "Lead-time demand SD", 0) for row in range(3)]
# Steady sales of 70 a week, so that every date can be worked out by hand.
STORES = [
    ["Component", "Location", "Unit price", "Demand", "Demand SD", "Pack size", "On hand"],
    ["007", "North", 0.125, 70, 7, 50, 35],
    ["007", "South", 0.125, 70, 7, 50, 7000],
    ["=Cap", "North", 2, 70, 7, 0.1, 145],
    ["Lid", "North", 2, 70, 7, 1, None],
]
STORE_SETTINGS = {
    "period": "weeks", "lead_time": "2 weeks", "review_period": "1 week", "today": "2025-03-03",
    "order_cost": "5", "holding_rate": "20%", "fill_rate_target": "99%",
}  # fmt: skip
CASES = {
    "paper": ("solve", paper(), {}),
    "method paper": ("solve", paper(), {"method": "paper"}),
    "no budget": ("solve", paper()[3:], {}),
    "no demand": ("solve", paper(*NO_DEMAND), {}),
    "skipped": ("solve", paper((2, "Unit price", "?")), {"skip_bad_rows": "yes"}),
    "refused": ("solve", paper((2, "Unit price", "?")), {}),
    "unreadable": ("solve", [["nothing"]], {}),
    "infeasible": ("solve", paper(), {"budget": "1"}),
    "check": ("check", paper(), {}),
    "frontier": ("frontier", paper(), {}),
    "frontier, no budget": ("frontier", paper()[3:], {}),
    "frontier, budget too small": ("frontier", paper(), {"budget": "1"}),
    "simulated replay": ("replay", paper(), {}),
    "shop": ("solve", shop(30), SHOP_SETTINGS),
    "stockroom": ("solve", None, {}),
    "stockroom, orders": ("orders", None, {}),
    "stockroom, replay": ("replay", None, {}),
    "stores, replay": ("replay", STORES, STORE_SETTINGS),
    "stores": ("solve", STORES, STORE_SETTINGS),
    "large shop": ("solve", shop(150, months=12), SHOP_SETTINGS),
}


@cache
def outcome_of(case):
    command, rows, flags = CASES[case]
    return run(command, grids(rows) if rows else stockroom(), overrides=flags)


def sheet_of(case, name):
    return sheet_in(outcome_of(case), name)


def sheet_in(outcome, name):
    return next(sheet for sheet in results_sheets(outcome) if sheet.name == name)


def cells_of(sheet):
    return {
        (block.top + row, block.left + column): value
        for block in sheet.blocks
        for row, values in enumerate(block.rows)
        for column, value in enumerate(values)
    }


def values_in(sheet, area):
    cells = cells_of(sheet)
    columns = range(area.left, area.left + area.width)
    return [
        [cells[row, column] for column in columns]
        for row in range(area.top, area.top + area.height)
    ]


def words_of(sheet):
    leading = [block for block in sheet.blocks if block.style in ("headline", "lead")]
    return " ".join(block.rows[0][0] for block in leading)


def records_in(sheet, area=None):
    """A dictionary for each row of the area, which is by default that of the filter."""
    headings, *rows = values_in(sheet, area or sheet.filter)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def table_under(sheet, title):
    """The records of the table under a section's title."""
    cells = cells_of(sheet)
    top = next(row for (row, _), value in cells.items() if value == title) + 1
    width = next(n for n in count() if (top, n) not in cells)
    height = next(n for n in count() if (top + n, 1) not in cells)
    return records_in(sheet, Area(top, 0, height, width))


def figures_of(case):
    return dict(tables.summary_table(outcome_of(case)))

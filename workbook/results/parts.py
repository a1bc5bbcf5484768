"""What the results sheets are built from: their top lines, tables of columns, number formats."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, groupby
from math import ceil
from typing import Any

import numpy as np

from qrcore.arrays import Indices
from qrcore.plan import Plan
from workbook.cells import RESULTS_MARK, Cell
from workbook.results.layout import DATE, STYLES, TEXT, Area, Block, Sheet

NOTICE_ROW = 2
BELOW_TOP = 3

# "_)" keeps a little room between a number and the text in the next cell.
WHOLE, DECIMAL, FINE = "#,##0_)", "#,##0.00_)", "#,##0.000000_)"
PERCENT, ROUND_PERCENT, FINE_PERCENT = "0.00%_)", "0%", "0.0000%_)"

GAP = "  "  # between a figure and the words beside it

_EVERY = slice(None)
_NARROWEST, _WIDEST_TEXT = 13, 70


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Cell]
    format: str
    width: float
    least_width: float = 0  # that its figures need


def top(title: str, remark: str, mark: str = RESULTS_MARK) -> list[Block]:
    return [
        Block(0, 0, [[mark]], "mark"),
        Block(1, 0, [[title]], "title", row_height=24),
        Block(NOTICE_ROW, 0, [[remark]], "remark", row_height=18),
    ]


def lead(paragraphs: Sequence[str], sizes: Sequence[float], headline: bool = False) -> list[Block]:
    """The plain words under the title, across columns of these widths.

    Excel does not fit a merged cell to its text, so each is given the height that it needs.
    """
    blocks = []
    for at, text in enumerate(paragraphs):
        style = "headline" if headline and at == 0 else "lead"
        room = sum(sizes) * (0.9 if STYLES[style].bold else 1.05)
        height = 8 + 1.36 * STYLES[style].size * ceil(max(len(text), 1) / room)
        blocks.append(Block(BELOW_TOP + at, 0, [[text]], style, (), ceil(height), len(sizes)))
    return blocks


def section(row: int, title: str, left: int = 0) -> Block:
    return Block(row, left, [[title]], "section", row_height=26)


def texts(heading: str, values: Sequence[str | None] | np.ndarray) -> Column:
    cells = values.tolist() if isinstance(values, np.ndarray) else [*values]
    longest = max(map(len, filter(None, cells)), default=0)
    return Column(heading, cells, TEXT, min(max(_NARROWEST, longest + 3), _WIDEST_TEXT))


def numbers(
    heading: str, values: Sequence[float | None] | np.ndarray, number_format: str | None = None
) -> Column:
    """NaN and None become blanks. With no format, whole numbers are shown without decimals."""
    array = np.asarray(values, dtype=float)
    finite = array[np.isfinite(array)]
    largest = np.abs(finite).max(initial=0)
    if number_format is None:
        is_whole = (finite == finite.round()).all()
        number_format = WHOLE if is_whole else DECIMAL if largest >= 0.1 else FINE
    longest = len(shown(-largest, number_format))
    word = max(map(len, heading.split()))
    width = max(_NARROWEST, longest + 2, word + 3, len(heading) / 2 + 6)
    return Column(heading, finite_or_none(array), number_format, width, longest + 1)


def dates(heading: str, values: Sequence[date] | np.ndarray) -> Column:
    """NaT becomes a blank, as does a day that no spreadsheet can show."""
    days = np.asarray(values, dtype="datetime64[D]").tolist()
    cells = [day if isinstance(day, date) and day.year > 1900 else None for day in days]
    return Column(heading, cells, DATE, _NARROWEST, len(DATE) + 2)


def row_names(plan: Plan, rows: Indices | slice = _EVERY) -> list[Column]:
    return [texts("Component", plan.component[rows]), texts("Location", plan.location[rows])]


def row_labels(plan: Plan, rows: Indices | slice = _EVERY) -> list[str]:
    """Each row's name in one cell: Gasket, or Gasket at North."""
    names = zip(plan.component[rows].tolist(), plan.location[rows].tolist(), strict=True)
    return [f"{name} at {location}" if location else name for name, location in names]


def filled(columns: Sequence[Column]) -> list[Column]:
    """Without those that are blank throughout."""
    return [c for c in columns if any(value is not None and value != "" for value in c.values)]


def finite_or_none(array: np.ndarray) -> Any:
    """Python's own numbers, in lists if the array has a shape. Adding 0 turns -0 into 0."""
    known = np.isfinite(array)
    return (array + 0.0 if known.all() else np.where(known, array + 0.0, np.array(None))).tolist()


def money_format(largest: float) -> str:
    return WHOLE if abs(largest) >= 1000 else DECIMAL


def shown(value: float, number_format: str) -> str:
    """The number as a cell of this format shows it."""
    decimals = number_format.partition(".")[2].count("0")
    text = f"{value:,.{decimals}{'%' if '%' in number_format else 'f'}}"
    return text if text.strip("-0.%") else text.lstrip("-")


def money(amount: float) -> str:
    return shown(amount, money_format(amount))


def units(amount: float) -> str:
    return shown(amount, WHOLE if abs(amount) >= 10 else "0.0" if abs(amount) >= 1 else DECIMAL)


def percent(share: float) -> str:
    """Never rounded up to 100%, which would promise more than any plan can."""
    return "over 99.99%" if 0.9999 < share < 1 else shown(share, PERCENT)


def switch_in_words(value: Any) -> Cell:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def as_table(columns: Sequence[Column]) -> list[list[Cell]]:
    return [[column.heading for column in columns], *map(list, _rows(columns))]


def table(
    row: int,
    columns: Sequence[Column],
    style: str = "body",
    left: int = 0,
    heading_height: float = 32,
) -> list[Block]:
    """A row of headings at `row`, and the values under it."""
    headings = [column.heading for column in columns]
    blocks = [Block(row, left, [headings], "heading", [TEXT] * len(columns), heading_height)]
    if rows := _rows(columns):
        blocks.append(Block(row + 1, left, rows, style, [column.format for column in columns]))
    return blocks


def table_with_notes(
    row: int, columns: Sequence[Column], heading: str, styles: tuple[str, str], height: float = 32
) -> list[Block]:
    """A table whose column of that `heading` holds sentences, in the second of the `styles`."""
    headings, *_ = table(row, [replace(each, values=()) for each in columns], "body", 0, height)
    at = [column.heading for column in columns].index(heading)
    parts = ((0, at, styles[0]), (at, at + 1, styles[1]), (at + 1, len(columns), styles[0]))
    bodies = (table(row, columns[left:right], style, left)[1:] for left, right, style in parts)
    return [headings, *chain(*bodies)]


def table_area(row: int, columns: Sequence[Column], left: int = 0) -> Area:
    return Area(row, left, len(columns[0].values) + 1, len(columns))


def widths(*tables: Sequence[Column]) -> list[float]:
    """Widths that fit each of the tables that lie one under another."""
    count = max(map(len, tables))
    return [max(each[at].width for each in tables if at < len(each)) for at in range(count)]


def runs(places: Sequence[int]) -> list[range]:
    """3, 4, 5 and 9 as two ranges."""
    groups = [[*run] for _, run in groupby(enumerate(places), lambda pair: pair[1] - pair[0])]
    return [range(run[0][1], run[-1][1] + 1) for run in groups]


def notice_sheet(title: str, remark: str) -> Sheet:
    return Sheet(title, top(title, remark), [100])


def _rows(columns: Sequence[Column]) -> list[tuple[Cell, ...]]:
    return [*zip(*(column.values for column in columns), strict=True)]

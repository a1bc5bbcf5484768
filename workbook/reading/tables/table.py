"""The one table on a sheet: which way it runs, its header, and what kind of table it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from qrcore.arrays import Floats
from qrcore.inputs.schema import COLUMNS, ROLES
from workbook.cells import Cell, Grid
from workbook.reading.columns.confirm_headings import with_confirmed
from workbook.reading.columns.mappings import Mappings
from workbook.reading.columns.match_headings import Meaning
from workbook.reading.history.period_columns import Series, find_series
from workbook.reading.history.period_labels import label, lacks_year
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.numbers import numeral
from workbook.reading.parsing.text import filled, is_blank, text_of, word_set, words
from workbook.reading.settings.find import is_setting_row
from workbook.reading.tables.by_values import as_transactions, is_vague
from workbook.reading.tables.find_header import (
    SEARCHED_ROWS,
    Header,
    Heading,
    find_header,
    meanings_in,
    plain_header,
)
from workbook.reading.tables.grouped import flattened
from workbook.reading.tables.orientation import View, across, upright

QUANTITIES = ("quantity", "demand", "current_order_quantity")
# The key of a column such as "In transit W+2": what arrives in the second week from today.
ARRIVAL = "arrival"
PERIODS_AHEAD = re.compile(r"(?<![a-z])(d|day|w|wk|week|m|month) ?\+ ?(\d{1,3})\b", re.IGNORECASE)

_INBOUND = word_set("transit incoming inbound arriving arrivals receipts due ordered order po")
_SEARCHED_COLUMNS = 8
_MOST_ACROSS = 20_000  # 50 years of days
_SAMPLE = 50


@dataclass(frozen=True)
class Table:
    """`headings` leaves out the columns that are in a series of periods."""

    header: Header
    headings: list[Heading]
    series: list[Series]

    @property
    def view(self) -> View:
        return self.header.view

    @property
    def name(self) -> str:
        return self.view.grid.name

    @property
    def where(self) -> str:
        return self.header.address(self.header.headings[0].column)

    @property
    def below(self) -> range:
        return range(self.header.rows.stop, len(self.view.rows))

    @cached_property
    def keys(self) -> set[str]:
        return {heading.key for heading in self.headings if heading.key}

    @cached_property
    def has_rows(self) -> bool:
        return any(any(self.view.rows[at]) and filled(self.view.rows[at]) for at in self.below)

    @cached_property
    def sample(self) -> list[int]:
        """The first rows that are not empty."""
        rows = self.view.rows
        return [*islice((at for at in self.below[: 10 * _SAMPLE] if any(rows[at])), _SAMPLE)]

    def numbers(self, column: int, rows: Sequence[int]) -> Floats:
        """A first look at a column, good enough to compare it with another."""
        found = (numeral(text_of(cell)) for cell in self.view.column(column, rows))
        return np.array([next(iter(each.values.values())) if each else np.nan for each in found])

    @property
    def has_quantity(self) -> bool:
        return not self.keys.isdisjoint(QUANTITIES)

    @property
    def has_price(self) -> bool:
        return "unit_price" in self.keys

    @property
    def is_wide_history(self) -> bool:
        return any(series.is_demand for series in self.series)

    @property
    def is_long_history(self) -> bool:
        has_periods = not self.keys.isdisjoint(("date", "year"))
        return has_periods and self.has_quantity and not self.is_wide_history

    @cached_property
    def repeated_name(self) -> Heading | None:
        """The column of names that come again on other dates, as they do among transactions."""
        names = [heading for heading in self.headings if heading.key == "component"]
        names = [heading for heading in names if heading.mapping] or names
        times = [h.column for h in self.headings if h.key in ("date", "year")]
        if not (names and times):
            return None
        rows = [row for row in self.below if any(self.view.rows[row])]
        places = [self.view.column(h.column, rows) for h in self.headings if h.key == "location"]
        # Beside Demand, a date may be that of the last count, and a repeat a slip.
        share = 0.9 if "quantity" in self.keys else 0.5
        some = rows[:: len(rows) // _SAMPLE + 1]
        counts = {h: len(filled(self.view.column(h.column, some))) for h in names}
        # A code is better than a description, unless many rows have none.
        is_sparse = {h: count < 0.8 * max(counts.values()) for h, count in counts.items()}
        names.sort(key=lambda h: (is_vague(h), is_sparse[h], h.meaning.rank if h.meaning else 0))
        for heading in names:
            cells = self.view.column(heading.column, rows)
            keys = [*zip(cells, *places[:1], strict=True)] if places else cells
            distinct = len(set(keys))
            if distinct <= share * len(rows) and any(cells):
                some = rows[: 100 * _SAMPLE]
                dated = zip(keys, *(self.view.column(c, some) for c in times), strict=False)
                if len(rows) > len(some) or len(set(dated)) > distinct:
                    return heading
        is_asked = any(heading.mapping and heading.key == "quantity" for heading in self.headings)
        return names[0] if is_asked and not self.series else None

    @property
    def is_transactions(self) -> bool:
        return self.is_long_history and self.repeated_name is not None

    @property
    def lacks_names(self) -> bool:
        """Whether it lists dates and quantities of nothing in particular."""
        has_dates = self.is_long_history and "quantity" in self.keys and self.has_rows
        return has_dates and self.keys.isdisjoint(("component", "annual_demand", "demand"))

    @property
    def is_history(self) -> bool:
        return self.is_wide_history or self.is_long_history

    @property
    def strength(self) -> int:
        return len(self.keys & COLUMNS.keys()) + self.is_history


def find_table(grid: Grid, mappings: Mappings) -> Table | None:
    table = _table(upright(grid), mappings)
    if table and table.has_price and len(table.keys & COLUMNS.keys()) > 1 and table.has_rows:
        return table
    if len(grid.rows) > _MOST_ACROSS or (table and table.is_transactions):
        return table
    turned = _turned(grid, mappings)
    if not turned or not turned.has_rows:
        return table
    if not table or turned.has_price:
        return table if table and table.strength >= turned.strength else turned
    return table if table.is_history or table.strength >= turned.strength else turned


def _table(view: View, mappings: Mappings, searched: int = SEARCHED_ROWS) -> Table | None:
    header = find_header(view, mappings, searched)
    if header is None:
        header = plain_header(view, mappings)
        table = header and as_transactions(Table(header, header.headings, []))
        return table if table and table.is_transactions else None
    header = replace(header, headings=[*map(_as_arrival, header.headings)])
    series = find_series(header, mappings)
    periods = {column for each in series for column in each.columns}
    headings = [h for h in header.headings if h.column not in periods]
    table = Table(header, with_confirmed(header, headings, series), series)
    return _with_names(flattened(as_transactions(flattened(_with_spreads(table)))))


def _as_arrival(heading: Heading) -> Heading:
    if not PERIODS_AHEAD.search(heading.text):
        return heading
    is_inbound = heading.key is None and not _INBOUND.isdisjoint(words(heading.text))
    is_arrival = is_inbound or heading.key == "on_order"
    return replace(heading, meaning=Meaning(ARRIVAL)) if is_arrival else heading


def _turned(grid: Grid, mappings: Mappings) -> Table | None:
    """The table with its headings down a column, if one of the first columns may hold them."""
    rows = grid.rows[:SEARCHED_ROWS]
    start = min((found[0] for row in rows if (found := filled(row[:SEARCHED_ROWS]))), default=0)
    for column in range(start, start + _SEARCHED_COLUMNS):
        cells = [row[column] if column < len(row) else None for row in rows]
        keys = {at: each.key for at, each in meanings_in(cells, mappings).items()}
        if "unit_price" in keys.values() and len(set(keys.values())) > 2:
            skipped = _first_row(rows, keys)
        elif len(periods := _periods(cells, "date" in keys.values())) > 2 and periods[0] > 0:
            skipped = periods[0] - 1
        else:
            continue
        table = _table(across(grid, skipped), mappings, _SEARCHED_COLUMNS)
        return table if table and (table.has_price or table.is_wide_history) else None
    return None


def _periods(cells: Sequence[Cell], is_headed: bool) -> list[int]:
    """Where a column names periods, unless it repeats them as a long history does."""
    found = {
        at: each
        for at, cell in enumerate(cells)
        if (each := label(cell)) and not each.other_words
        if is_headed or each.first.kind != "numbered"
    }
    is_most = 2 * len(found) > len(filled(cells))
    repeats = 12 if any(map(lacks_year, found.values())) else 2  # January comes round again
    return [*found] if is_most and len({cells[at] for at in found}) > len(found) / repeats else []


def _first_row(rows: Sequence[Sequence[Cell]], keys: dict[int, str]) -> int:
    """Where a table that runs across begins, under any titles and settings, which are narrower."""
    price = next(at for at, key in keys.items() if key == "unit_price")
    first = min(at for at, key in keys.items() if key in ("unit_price", "component"))
    width = len(filled(rows[price]))
    for at in range(first - 1, -1, -1):
        cells = [rows[at][column] for column in filled(rows[at])]
        is_joined = first == at + 1
        is_full = len(cells) >= width and (is_joined or (width > 2 and at in keys))
        is_names = len(cells) >= width - 1 > 1 and not any(map(is_number, cells))
        is_field = at in keys and not is_setting_row(rows[at])
        if is_full or is_field or (is_names and (is_joined or "component" not in keys.values())):
            first = at
    return first


def _with_spreads(table: Table) -> Table:
    """A bare "SD" is that of the column before it. After a history, it only sums that up."""
    headings = [*table.headings]
    periods = {column for series in table.series for column in series.columns}
    for at, heading in enumerate(headings):
        if heading.meaning and heading.key == "sd":
            is_next = at and periods.isdisjoint(range(headings[at - 1].column, heading.column))
            key = f"{headings[at - 1].key}_sd" if is_next else ""
            found = replace(heading.meaning, key=key) if key in COLUMNS else None
            headings[at] = replace(heading, meaning=found)
    return replace(table, headings=headings)


def _with_names(table: Table) -> Table:
    """With no heading that we know for them, the names are the first column if that is text."""
    if "component" in table.keys:
        return table
    view = table.view
    used = [*(h.column for h in table.headings if h.key), *(s.columns[0] for s in table.series)]
    known = {heading.column: heading for heading in table.headings}
    for column in range(min(used, default=0) + 1):
        heading = known.get(column, Heading(column, "", (), None))
        cells = [cell for cell in view.column(column, table.sample) if not is_blank(cell)]
        is_corner = heading.key == "date" and bool(table.series)
        if not cells or (column in used and not is_corner):
            continue
        texts = [text_of(cell).lower() for cell in cells]
        if set(ROLES).issuperset(texts) and "role" not in table.keys:
            key = "role"
        elif (table.is_history and not table.has_price) or (
            len(set(texts)) == len(texts) and not any(map(is_number, cells))
        ):
            key = "component"
        else:
            break
        known[column] = replace(heading, meaning=Meaning(key))
        return replace(table, headings=sorted(known.values(), key=lambda each: each.column))
    return table

"""How the file was read, in a few lines and column by column, whether or not it was refused."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import InputError, Message, counted
from qrcore.inputs.components import contents
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, Grid, is_results, is_template
from workbook.reading.columns.mappings import CHOICE, TOTAL_VALUE, Mappings
from workbook.reading.columns.match_headings import NAMES
from workbook.reading.columns.offers import offers
from workbook.reading.columns.sheet import CHOSEN, IGNORED, laid_out
from workbook.reading.history.period_columns import ends_of, span_of
from workbook.reading.messages.log import Log
from workbook.reading.parsing.shown import names_in
from workbook.reading.parsing.text import is_blank, listed, quoted, text_of
from workbook.reading.result import Account, ColumnRow, ColumnUse, Reading
from workbook.reading.settings.find import is_settings_sheet
from workbook.reading.settings.parse import Written
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.find_sheet import first_texts
from workbook.reading.tables.orientation import View
from workbook.reading.tables.table import Table

_SAMPLES, _SAMPLED_ROWS, _LONGEST_SAMPLE = 3, 200, 24
_MOST_SHEETS, _MOST_COLUMNS = 5, 300


class NotReadError(InputError):
    """Reading stopped early. `account` tells how far it came."""

    def __init__(self, messages: Iterable[Message], account: Account) -> None:
        super().__init__(messages)
        self.account = account


def columns_grid(account: Account, renamed: Mapping[str, str] = {}) -> Grid:
    """The Columns sheet. `renamed` gives the names that the input's sheets have beside it."""
    return laid_out(account.columns, renamed)


def account_of(
    reading: Reading,
    tables: Sequence[Table],
    unread: Sequence[str],
    mappings: Mappings,
    written: Written,
    log: Log,
) -> Account:
    """`tables` are all that were read, the components first, and `unread` the other sheets."""
    uses = {use.where: use for use in reading.columns}
    rows = [row for table in tables for row in _rows(table, uses, mappings, log)]

    def is_unused(table: Table, heading: Heading) -> bool:
        use = uses.get(table.header.address(heading.column))
        return use is not None and not use.taken_as

    lines = [*_Lines(reading)]
    if unread:
        lines.append(("Not read", f"{counted(len(unread), 'sheet')}: {listed(unread, 12)}"))
    cells = {key: entry.where for key, entry in written.entries.items() if entry.grid}
    return Account(lines, rows, cells, offers(tables, is_unused))


def not_read(
    refusal: InputError,
    grids: Sequence[Grid],
    tables: Sequence[Table],
    mappings: Mappings,
    log: Log,
) -> NotReadError:
    """`tables` are those found on the grids. Elsewhere, the first row of texts is the header."""
    known = {table.name for table in tables}
    others = [g for g in grids if g.name not in known and not is_results(g) and not is_template(g)]
    guessed = [table for g in others if not is_settings_sheet(g) and (table := first_texts(g))]
    lines, rows = [], []
    for table in (*tables, *guessed):
        rows += _rows(table, {}, mappings, log)
        taken = [h for h in table.headings if h.key in NAMES]
        said = [f"{quoted(h.text)} as {NAMES[h.key or ''][0]}" for h in taken]
        said += ["periods of demand"] * table.is_wide_history
        unknown = listed((h.text for h in table.headings if h.key is None), 20)
        parts = [f"found {', '.join(said)}" * bool(said), f"not known: {unknown}" * bool(unknown)]
        if table.has_rows or not is_template(table.view.grid):
            lines.append(("Sheet", f"{table.name}: {'; '.join(filter(None, parts))}"))
    # A choice must outlive a run that stopped before it was needed.
    shown = {(row.sheet, name) for row in rows for name in (row.heading, f"column {row.column}")}
    rows += [
        ColumnRow(rule.sheet, "", rule.theirs, "", rule.ours, CHOSEN, "")
        for rule in mappings.rules.values()
        if rule.sheet is not None and (rule.sheet, rule.theirs) not in shown
    ]
    return NotReadError([*refusal.messages, *log.messages], Account(lines[:_MOST_SHEETS], rows))


def _rows(
    table: Table, uses: Mapping[str, ColumnUse], mappings: Mappings, log: Log
) -> list[ColumnRow]:
    view, rules, rows = table.view, mappings.on(table.view.grid), {}

    def add(columns: Sequence[int], heading: str, found: str, remark: str) -> None:
        letters = dict.fromkeys(view.column_name(at).removeprefix("column ") for at in columns)
        samples = [*map(text_of, _samples(view, columns[0], table.below))]
        shown = " · ".join(" ".join(text.split())[:_LONGEST_SAMPLE] for text in samples)
        mapped = rules.find([heading, view.column_name(columns[0])])
        is_chosen = mapped is not None and mapped[1].rank == CHOICE
        choice = (mappings.rules[mapped[0]].ours, CHOSEN) if mapped and is_chosen else (found,) * 2
        rows[columns[0]] = ColumnRow(table.name, ":".join(letters), heading, shown, *choice, remark)

    for heading in table.headings[:_MOST_COLUMNS]:
        where = table.header.address(heading.column)
        use = uses.get(where)
        if where in log.undecided:
            add([heading.column], heading.text, "", "Choose what this is.")
        elif use and not use.taken_as:
            # The template's empty columns are there to be filled, and need no row.
            if not (is_template(view.grid) and use.remark == "Empty."):
                add([heading.column], heading.text, IGNORED, use.remark)
        else:
            other = (use and use.taken_as) or IGNORED
            found = NAMES[heading.key][0] if heading.key in NAMES else other
            found = TOTAL_VALUE if heading.meaning and heading.meaning.is_total else found
            unit = f"In {use.unit}. " if use and use.unit else ""
            add([heading.column], heading.text, found, f"{unit}{use.remark if use else ''}".strip())
    for series in table.series:
        ends = ends_of(series.cells)
        remark = f"{counted(len(series.columns), 'period')}, {ends}."
        use = uses.get(span_of(table, series))
        found = (use.taken_as if use else "History" if series.is_demand else None) or IGNORED
        add([series.columns[0], series.columns[-1]], series.caption or ends, found, remark)
    return [rows[column] for column in sorted(rows)]


def _samples(view: View, column: int, rows: range) -> list[Cell]:
    cells = names_in(view, column, rows[:_SAMPLED_ROWS])
    return [*islice(dict.fromkeys(cell for cell in cells if not is_blank(cell)), _SAMPLES)]


class _Lines:
    """The facts that an analyst knows by heart, and so can check at a glance."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._settings = reading, reading.settings
        given = contents(reading.components)
        self._columns, self._history = given.columns, given.history
        self._orders = given.open_orders
        self._price = self._filled("unit_price")

    def __iter__(self) -> Iterator[tuple[str, str]]:
        count = counted(len({*self._columns.get("component", ())}))
        yield "Item", f"{self._source('component') or 'no column, so named by row'}: {count}"
        if "location" in self._columns:
            places = counted(len({*self._columns["location"]} - {None}), "location")
            rows = counted(len(self._reading.components), "row")
            yield "Location", f"{self._source('location')}: {places}, {rows} to plan"
        yield "Price", self._figure("unit_price", "")
        if "lead_time_demand" in self._columns and np.isnan(self._filled("lead_time")).all():
            yield "Lead time", f"not needed beside {self._source('lead_time_demand')}"
        else:
            unit = self._settings.lead_time_unit or "(unit not stated)"
            yield "Lead time", self._figure("lead_time", f" {unit}")
        yield from self._demand()
        if "on_hand" in self._columns:
            yield "On hand", f"{self._source('on_hand')}: {self._total(self._columns['on_hand'])}"
        if self._orders is not None and len(self._orders.row):
            units = np.bincount(self._orders.row, self._orders.quantity, len(self._price))
            source = " and ".join(map(_named, self._uses("Open order quantity")))
            count = counted(len(self._orders.row), "order line")
            yield "On order", f"{source}: {count}, {self._total(units.astype(float))}"
        elif self._orders is None and "on_order" in self._columns:
            total = self._total(self._columns["on_order"])
            yield "On order", f"{self._source('on_order')}: {total}"

    def _demand(self) -> Iterator[tuple[str, str]]:
        period, has_any = self._settings.period, False
        if "annual_demand" in self._columns:
            has_any, total = True, self._total(self._columns["annual_demand"], " a year")
            yield "Demand", f"{self._source('annual_demand')}: {total}"
        if "demand" in self._columns:
            has_any, demand = True, self._columns["demand"]
            use = next(iter(self._uses(COLUMNS["demand"].heading)), None)
            unit = f", in {use.unit}" if use and period else ""
            total = (
                self._total(demand * DAYS_IN["years"] / DAYS_IN[period], " a year")
                if period
                else self._total(demand, " a period, which is not stated")
            )
            yield "Demand", f"{self._source('demand')}{unit}: {total}"
        if self._history is not None:
            dates = sorted(self._uses("History date"), key=lambda use: not use.remark[:1].isdigit())
            uses = [*self._uses("History"), *dates]
            source = " by ".join(map(_named, uses[:2]))
            span = next((use.remark for use in uses if use.remark), "").rstrip(".")
            yield "History", ": ".join(filter(None, (source, span)))
            yield "Total demand", self._total(np.nansum(self._history.demand, axis=1))
            if (in_stock := self._history.in_stock) is not None:
                source = " and ".join(map(_named, self._uses("In stock")))
                out = (
                    f"out of stock in {np.count_nonzero(~in_stock):,} of {in_stock.size:,} periods"
                )
                yield "In stock", ": ".join(filter(None, (source, out)))
            if (future := self._history.future) is not None:
                source = " and ".join(map(_named, self._uses("Forecast")))
                span = counted(future.shape[1], "period")
                yield "Forecast", f"{source}: {span}, {self._total(np.nansum(future, axis=1))}"
        elif not has_any:
            yield "Demand", "none was read"

    def _uses(self, name: str) -> list[ColumnUse]:
        return [use for use in self._reading.columns if use.taken_as == name]

    def _source(self, key: str) -> str:
        uses = self._uses(COLUMNS[key].heading)
        uses = uses[:1] if COLUMNS[key].kind == "text" else uses
        return " and ".join(map(_named, uses))

    def _filled(self, key: str) -> Floats:
        typed = self._columns.get(key, np.full(len(self._reading.components), np.nan))
        setting = getattr(self._settings, key)
        return typed if setting is None else np.where(np.isnan(typed), setting, typed)

    def _figure(self, key: str, unit: str) -> str:
        values = self._filled(key)
        if np.isnan(values).all():
            return f"{source}: no numbers" if (source := self._source(key)) else "not found"
        ends = dict.fromkeys(map(_amount, (np.nanmin(values), np.nanmax(values))))
        return f"{self._source(key) or 'the setting'}: {' to '.join(ends)}{unit}"

    def _total(self, units: Floats, per: str = "") -> str:
        text = f"{_amount(np.nansum(units))} units{per}"
        if np.isnan(self._price).all():
            return text
        unpriced = np.isnan(self._price) & (np.nan_to_num(units) != 0)
        but = f" (without {counted(unpriced)} with no price)" if unpriced.any() else ""
        return f"{text}, worth {_amount(np.nansum(units * self._price))}{but}"


def _named(use: ColumnUse) -> str:
    is_span = ":" in use.where.rpartition("!")[2]
    return use.where if is_span or not use.heading else f"{quoted(use.heading)} ({use.where})"


def _amount(value: float) -> str:
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.4g}"

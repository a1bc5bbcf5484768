"""The tables beside the components and their history: in stock, open orders, and joined ones."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import chain

from qrcore.inputs.schema import COLUMNS
from workbook.cells import Grid, is_template
from workbook.reading.columns.assign import assign, is_empty
from workbook.reading.columns.match_headings import Meaning, is_forecast
from workbook.reading.history.future import forecast_column, forecast_in
from workbook.reading.history.in_stock import of_in_stock
from workbook.reading.history.period_labels import label
from workbook.reading.history.periods import start_of
from workbook.reading.joins.open_orders import of_open_orders
from workbook.reading.messages.cures import remap
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted, squeezed, text_of, word_set, words
from workbook.reading.tables.find_sheet import (
    Sheets,
    is_complete,
    is_in_stock,
    is_named_open,
    is_orders,
)
from workbook.reading.tables.keyed_table import (
    AMOUNTS,
    KEYS,
    VALUES,
    KeyedTable,
    keyed_table,
    of_history,
    of_values,
    with_key,
    with_keys_of,
)
from workbook.reading.tables.table import ARRIVAL, QUANTITIES, Table

_STOCK_NAMES = word_set("stock stocks inventory hand onhand quant quants balance balances bestand")
# A supplier's own address and status are not its components'.
_NOT_A_SUPPLIERS = (*KEYS, "status", *AMOUNTS)
_DEMANDS = ("demand", "annual_demand", "demand_sd", "lead_time_demand", "lead_time_demand_sd")
_RECENT_DAYS = 90
_IN_STOCK = "in-stock table"
_RESULTS = word_set(
    "orderquantity safetyfactor annualcost annualholdingcost annualorderingcost averagestockvalue "
    "budgetuse covereddemand ordernow daysofcover runsout proposedreorderpoint annualsaving"
)


@dataclass
class Tables:
    """All that is read. `history` is None if it is in `main`, or if there is none."""

    main: KeyedTable
    history: KeyedTable | None = None
    in_stock: KeyedTable | None = None
    orders: KeyedTable | None = None
    forecast: KeyedTable | None = None
    joins: list[KeyedTable] = field(default_factory=list)

    def every(self) -> list[KeyedTable]:
        others = (self.history, *self.joins, self.in_stock, self.orders, self.forecast)
        return [self.main, *filter(None, others)]


@dataclass
class Finder:
    """Fills in `found`. A file that was given beats a sheet that was found."""

    found: Tables
    sheets: Sheets
    log: Log

    def find(
        self, in_stock: Sequence[Grid], orders: Sequence[Grid], joins: Sequence[Sequence[Grid]]
    ) -> None:
        found, log = self.found, self.log
        used = [each.table.view.grid for each in found.every()]
        spare = [t for t in self.sheets.tables() if all(t.view.grid is not g for g in used)]
        spare = [table for table in spare if table.has_rows and not _is_our_output(table)]
        marks = [table for table in spare if is_in_stock(table)]
        lines = [table for table in spare if is_orders(table) and table not in marks]
        if table := self._given(in_stock, _IN_STOCK) if in_stock else self._one(marks):
            found.in_stock = of_in_stock(table, found.main, log) if table.has_rows else None
        rest = [table for table in spare if not any(table is t for t in (*marks, *lines))]
        given = [[t for t in self.sheets.of(grids).tables() if t.has_rows] for grids in joins]
        ahead = self._forecast([*chain(*given), *rest])
        if ahead and not self._adds(ahead):
            joins = [g for g, ts in zip(joins, given, strict=True) if [*map(id, ts)] != [id(ahead)]]
        self._join(joins, rest)
        if orders:
            table = self._given(orders, "table of open orders")
        else:
            table = self._one([table for table in lines if self._is_open(table)])
        if table and table.has_rows:
            found.orders = of_open_orders(table, found.main, log)
        elif table:
            found.orders = KeyedTable(table, {}, [])

    def _given(self, grids: Sequence[Grid], what: str) -> Table | None:
        tables = self.sheets.of(grids).tables()
        filled = [table for table in tables if table.has_rows]
        if not tables:
            text = f"No {what} was found. Give it a row of headings, starting with Component."
            self.log.error(grids[0].address(0, 0), text, key="component")
        elif not filled and what == _IN_STOCK:
            self.log.warning(tables[0].where, f"The {what} has no rows that name a component.")
        likely = [table for table in filled if is_in_stock(table) or is_orders(table)]
        return self._one(likely or filled or tables[:1])

    def _one(self, tables: Sequence[Table]) -> Table | None:
        if len(tables) > 1:
            other = f"sheet {tables[1].name}"
            self.log.error(
                tables[0].where,
                f"The sheets {listed(table.name for table in tables)} hold the same kind of table. "
                f"Join them into one, or leave one out with "
                f"{self.log.cures.mapping(other, 'ignore')}.",
                remap(other, "ignore", is_example=True),
                key="component",
            )
        return tables[0] if tables else None

    def _is_open(self, table: Table) -> bool:
        """A sheet of purchase orders may be years of them, all received."""
        has_stock = any("on_hand" in each.taken for each in (self.found.main, *self.found.joins))
        if is_named_open(table.name) or not has_stock:
            return has_stock or is_template(table.view.grid)
        dates = [h.column for h in table.headings if h.key == "date"]
        cells = {cell for column in dates for cell in table.view.column(column, table.below)}
        days = [day for each in map(label, cells) if each and (day := start_of(each.first))]
        is_recent = (max(days, default=date.min) - min(days, default=date.min)).days < _RECENT_DAYS
        if is_recent or any("status" in words(heading.text) for heading in table.headings):
            return True
        text = f"The sheet {quoted(table.name)} was not taken as open orders, as its dates span"
        self.log.warning(table.where, f"{text} months. If it is, name it Open orders.")
        return False

    def _join(self, files: Sequence[Sequence[Grid]], sheets: Sequence[Table]) -> None:
        """Suppliers come last, since another table may be the one that names them."""
        found, log = self.found, self.log
        given = [[t for t in self.sheets.of(grids).tables() if t.has_rows] for grids in files]
        is_alone = {id(table): len(tables) == 1 for tables in given for table in tables}
        waiting = [*(table for tables in given for table in tables), *sheets]
        for join in (self._by_component, self._by_supplier):
            for table in [*waiting]:
                is_needed = is_alone.get(id(table), is_template(table.view.grid))
                if source := join(table, is_needed):
                    found.joins.append(replace(source, is_needed=is_needed))
                    waiting = [each for each in waiting if each is not table]
                    (self._check_gain if is_needed else self._tell)(source)
        for grids, tables in zip(files, given, strict=True):
            is_ignored = any(map(self.sheets.is_ignored, grids))
            if all(any(table is each for each in waiting) for table in tables) and not is_ignored:
                log.error(
                    tables[0].where if tables else grids[0].address(0, 0),
                    "This table cannot be joined: no column has the names of the components "
                    f"({listed(dict.fromkeys(found.main.names), 2)}) or of their suppliers. Use "
                    "the same names or codes in both tables.",
                    key="component",
                )

    def _by_component(self, table: Table, is_needed: bool) -> KeyedTable | None:
        if not is_needed and (table.is_history or not self._adds(_with_stock(table))):
            return None
        if not is_needed and table.has_price and is_complete(table):
            main = self.found.main.table
            if main.has_price and not table.keys.isdisjoint(_DEMANDS):
                return None  # another site's or another year's list of components
        joined = with_keys_of(_with_stock(table), self.found.main)
        return of_values(joined, self.log, self._skipped(is_needed)) if joined else None

    def _by_supplier(self, table: Table, is_needed: bool) -> KeyedTable | None:
        names = {
            text_of(cell)
            for each in (self.found.main, *self.found.joins)
            if "component" in each.taken and (heading := each.taken.get("supplier"))
            for cell in set(each.table.view.column(heading.column, each.rows))
        }
        joined = with_key(table, names - {""}, "supplier")
        if joined is None and is_needed and "supplier" in table.keys and not table.has_price:
            text = "This table was not used, as no component has one of its suppliers."
            self.log.warning(table.where, f"{text} Fill in the components' Supplier.")
        # An item that we do not know beside each supplier makes it some other list.
        if joined is None or table.is_history or not (is_needed or self._adds(joined)):
            return None
        taken = assign(joined, [key for key in VALUES if key not in _NOT_A_SUPPLIERS], self.log)
        source = keyed_table(joined, taken, self.log)
        is_list = not is_needed and len(source.keys.distinct) < len(source.rows)
        return None if is_list else source

    def _skipped(self, is_needed: bool) -> Collection[str]:
        """The demand on a sheet of workings does not beat the history that it came from."""
        main = self.found.main
        has_history = self.found.history or main.series or main.ledger
        return _DEMANDS if has_history and not is_needed else ()

    def _adds(self, table: Table) -> bool:
        """Whether a sheet has a column that the tables so far lack."""
        known = {key for each in (self.found.main, *self.found.joins) for key in each.taken}
        known |= {*KEYS, *self._skipped(is_needed=False)}
        main = self.found.main
        if "supplier" in table.keys and "component" not in table.keys:
            known = {*_NOT_A_SUPPLIERS, "supplier"}  # a supplier's figures also fill blanks
        elif not main.ledger:
            cells = {
                key: main.table.view.column(h.column, main.rows) for key, h in main.taken.items()
            }
            known -= {
                key for key in table.keys & cells.keys() - {*KEYS} if {None, ""} & {*cells[key]}
            }
        return any(
            h.key in (*COLUMNS, ARRIVAL) and h.key not in known and not is_empty(table, h.column)
            for h in table.headings
        )

    def _tell(self, source: KeyedTable) -> None:
        by = "component" if "component" in source.taken else "supplier"
        keys = [key for key in source.taken if key in COLUMNS and key not in (*KEYS, by)]
        name = source.table.name
        self.log.note(
            source.table.where,
            f"The sheet {quoted(name)} was joined by {by}"
            f"{', for ' * bool(keys)}{listed((COLUMNS[key].heading for key in keys), 8)}. To leave "
            f"it out, use {self.log.cures.mapping(f'sheet {name}', 'ignore')}.",
        )

    def _forecast(self, tables: Sequence[Table]) -> Table | None:
        """Takes the first table that holds nothing but a forecast, by its name or its headings."""
        found = self.found
        has_history = found.history or found.main.series or found.main.ledger
        if not has_history or any(map(forecast_in, found.every())):
            return None
        for table in tables:
            as_history = table if is_forecast(table.name) and table.is_history else None
            if series := [each for each in table.series if each.is_forecast]:
                as_history = replace(table, series=[replace(series[0], is_demand=True)])
            elif column := forecast_column(table):
                quantity = replace(column, meaning=Meaning("quantity"))
                others = [h for h in table.headings if h is not column and h.key not in QUANTITIES]
                as_history = replace(table, headings=[*others, quantity])
            if as_history and with_key(table, found.main.names):
                source = of_history(as_history, found.main, self.log)
                found.forecast = replace(source, is_needed=False)
                return table
        return None

    def _check_gain(self, source: KeyedTable) -> None:
        if source.taken.keys() <= {*KEYS} and not (source.others or forecast_in(source)):
            unknown = [h.text for h in source.table.headings if h not in source.taken.values()]
            self.log.warning(
                source.table.where,
                f"This table was joined, but gave nothing: {listed(unknown) or 'its periods'} "
                f"could not be used. Say what a column is, as with "
                f"{self.log.cures.mapping('Their heading', 'On hand')}.",
            )


def _is_our_output(table: Table) -> bool:
    """A formula's results, or a pasted copy of ours, whose Fill rate is no target."""
    return sum(squeezed(heading.text) in _RESULTS for heading in table.headings) > 1


def _with_stock(table: Table) -> Table:
    """On a sheet named Stock, the Quantity is what is on hand."""
    counts = [heading for heading in table.headings if heading.key == "quantity"]
    if len(counts) != 1 or "on_hand" in table.keys or _STOCK_NAMES.isdisjoint(words(table.name)):
        return table
    if table.is_history:
        return table
    stock = replace(counts[0], meaning=Meaning("on_hand"))
    return replace(table, headings=[stock if h is counts[0] else h for h in table.headings])

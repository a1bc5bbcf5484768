"""Read the values of every table, and put them together as one row for each component."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices
from qrcore.inputs.components import with_problems
from qrcore.inputs.records import DemandHistory, OpenOrders
from qrcore.inputs.schema import COLUMNS
from qrcore.inputs.settings import Settings
from workbook.cells import Grid
from workbook.reading.columns.convert_units import settle_units
from workbook.reading.columns.plausibility import check_bare_spread, check_holding_cost
from workbook.reading.columns.set_aside import check_against_history, set_aside
from workbook.reading.columns.values import Body, Column, apply_helpers, warn_of_currencies
from workbook.reading.history.demand import (
    Demand,
    is_readable,
    joined_demand,
    own_demand,
    read_history,
)
from workbook.reading.history.future import ask_about_predictions, forecast_in, read_future
from workbook.reading.history.in_stock import read_in_stock
from workbook.reading.history.long import record_times
from workbook.reading.history.timeline import Hints
from workbook.reading.joins.find_tables import Tables
from workbook.reading.joins.keys import Key, Keys, Partners
from workbook.reading.joins.matching import by_key, by_supplier, planned_rows
from workbook.reading.joins.merge import Merged, Source, merge_numbers, merge_texts
from workbook.reading.joins.open_orders import compare_with_on_order, read_open_orders
from workbook.reading.messages.addresses import Places
from workbook.reading.messages.column_report import list_columns
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader
from workbook.reading.result import Reading
from workbook.reading.settings.find import Entry
from workbook.reading.settings.parse import Written, given_values, parse
from workbook.reading.tables.data_rows import split_rows
from workbook.reading.tables.keyed_table import KEYS, KeyedTable

_SPREADS = ("demand_sd", "lead_time_demand_sd")


@dataclass
class Assembly:
    tables: Tables
    written: Written
    log: Log
    _readers: dict[int, NumberReader] = field(default_factory=dict)
    _merged: dict[str, Merged] = field(default_factory=dict)
    _date_order: str | None = None

    def reading(self, flags: Sequence[Entry]) -> Reading:
        tables, main, log = self.tables, self.tables.main, self.log
        values = parse(self.written, self._reader, log)
        given_settings = given_values([flag for flag in flags if flag.key != "sheet"], values)
        sources = self._sources()
        texts, numbers = self._columns(sources)
        demand = self._demand()
        reasons = set_aside(numbers, demand, self.written, log)
        units = settle_units(numbers, values, self.written, demand, log)
        check_against_history(numbers, demand, log)
        accepted, problems = Settings.sift(values.by_key)
        log.messages += [
            replace(problem, where=self.written.entries[problem.field or ""].where)
            for problem in problems
        ]
        history = self._history(demand)
        if demand.next_day and not accepted.today:
            accepted = replace(accepted, today=demand.next_day)
        today = accepted.today or (demand.periods and demand.periods.next_day) or date.today()
        orders = self._open_orders(sources, numbers, today)
        list_columns(tables.every(), tables.history, units, reasons, log)
        arrays = {key: column.values for key, column in numbers.items()}
        components = with_problems({**texts, **arrays}, history, log.row_errors, orders)
        first = self._main_keys.first[self._origins] if main.ledger else self._origins
        rows = np.array(main.rows)[first].tolist()
        places = Places(main, rows, self._merged, self.written.entries, demand.where, demand.place)
        return Reading(
            components, accepted, log.messages, log.columns, places.locate, main.table.name, [],
            given_settings,
        )  # fmt: skip

    @cached_property
    def _main_keys(self) -> Keys:
        """A name that is listed twice keeps both its rows, each to get its error."""
        main = self.tables.main
        if main.ledger:
            return main.keys
        keys = zip(main.names, main.locations or [""] * len(main.names), strict=True)
        return Keys([*keys], np.arange(len(main.names)))

    @cached_property
    def _planned(self) -> tuple[list[Key], Indices]:
        tables = self.tables
        others = [*filter(None, [tables.history]), *tables.joins]
        return planned_rows(tables.main, self._main_keys.distinct, others, self.log)

    @property
    def _keys(self) -> list[Key]:
        return self._planned[0]

    @property
    def _origins(self) -> Indices:
        """Each component's place among the keys of the main table."""
        return self._planned[1]

    def _reader(self, grid: Grid) -> NumberReader:
        """A settings sheet has few numbers to go by, so it follows the components."""
        if id(grid) not in self._readers:
            own = (each for each in self.tables.every() if each.table.view.grid is grid)
            source = next(own, self.tables.main)
            entries = [entry.cell for entry in self.written.entries.values() if entry.grid is grid]
            stated = self.written.choice("decimal_mark")
            self._readers[id(grid)] = NumberReader(
                grid, lambda: (source.number_cells(), entries), stated, self.log
            )
        return self._readers[id(grid)]

    @property
    def _hints(self) -> Hints:
        """Other tables write their dates as the history does, unless they show otherwise."""
        stated = self.written.choice("date_order")
        period, skips = self.written.time_unit("period"), self.written.choice("skip_bad_rows")
        return Hints(period, stated, self.log.cures, self._date_order, skips == "yes")

    def _sources(self) -> list[Source]:
        """Strongest first: a location's own figures, then a component's, then its supplier's."""
        main, log, count = self.tables.main, self.log, len(self._keys)
        own = Partners(np.arange(count), self._origins, np.zeros(count, dtype=bool))
        sources = [self._source(main, self._main_keys, own)]
        for table in self.tables.joins:
            if "component" in table.taken:
                sources.append(self._source(table, table.keys, by_key(table, self._keys, log)))
        if (past := self.tables.history) and "unit_price" in past.taken:
            # Its names are reported on when its demand is joined.
            sources.append(self._source(past, past.keys, by_key(past, self._keys, Log())))
        if any(place for _, place in self._keys):
            sources.sort(key=lambda source: source.keyed.locations is None)
        by_name = [table for table in self.tables.joins if "component" not in table.taken]
        suppliers = merge_texts("supplier", sources, self._keys, Log())[0] if by_name else []
        for table in by_name:
            sources.append(self._source(table, table.keys, by_supplier(table, suppliers, log)))
        return sources

    def _source(self, table: KeyedTable, keys: Keys, partners: Partners) -> Source:
        view, header = table.table.view, table.table.header
        log = replace(self.log, row_errors=[])
        body = Body(view, table.rows, self._reader(view.grid), log)
        fields = {key: COLUMNS[key] for key in table.taken if key in COLUMNS}
        texts = {
            key: body.texts(each, table.taken[key])
            for key, each in fields.items()
            if each.kind != "number" and not (table.ledger and key in KEYS)
        }
        numbers = {
            key: body.numbers(each, table.taken[key], header.address(table.taken[key].column))
            for key, each in fields.items()
            if each.kind == "number"
        }
        apply_helpers(body, numbers, table.table, table.taken)
        check_bare_spread(numbers, log)
        if not table.ledger:
            for index, text in split_rows(table.table, table.rows).items():
                log.row_error(view.address(table.rows[index], 0), text, "component", index)
        times = record_times(table, self._hints) if table.ledger else None
        source = Source(table, numbers, texts, log.row_errors, keys, partners, times)
        source.pass_on_errors_of_keys(self.log)
        return source

    def _columns(self, sources: Sequence[Source]) -> tuple[dict[str, object], dict[str, Column]]:
        keys, log = self._keys, self.log
        texts: dict[str, object] = {"component": [name for name, _ in keys]}
        if any(place for _, place in keys):
            texts["location"] = [place or None for _, place in keys]
        numbers: dict[str, Column] = {}
        for key in dict.fromkeys(key for s in sources for key in s.texts if key not in KEYS):
            texts[key], self._merged[key] = merge_texts(key, sources, keys, log)
        for key in dict.fromkeys(key for source in sources for key in source.numbers):
            numbers[key], self._merged[key] = merge_numbers(key, sources, keys, log)
        check_holding_cost(numbers, log)
        currencies = {column.meaning.currency for s in sources for column in s.numbers.values()}
        warn_of_currencies(currencies, self.tables.main.table.where, log)
        return texts, numbers

    def _demand(self) -> Demand:
        log, main, other = self.log, self.tables.main, self.tables.history
        source = other or main
        if other and (main.series or main.ledger):
            text = f'The history was read from "{source.table.name}", and not from this table.'
            log.warning(main.table.where, text)
        if other and not is_readable(other, log):
            return Demand()
        is_needed = bool(other) or self._merged.keys().isdisjoint(_SPREADS)
        reader = self._reader(source.table.view.grid)
        history = read_history(source, reader, self._hints, is_needed, log)
        if history is None:
            return Demand()
        self._date_order = history.date_order
        if other:
            return joined_demand(history, other, self._keys, "the history", log)
        return own_demand(history, log)

    def _history(self, demand: Demand) -> DemandHistory | None:
        marks, in_stock = self.tables.in_stock, demand.in_stock
        if demand.values is None or demand.periods is None:
            if marks and all(message.level != "error" for message in self.log.messages):
                self.log.warning(marks.table.where, "This table needs a history, and was not used.")
            return None
        if marks:
            given = read_in_stock(marks, self._keys, demand.periods, self._hints, self.log)
            in_stock = (
                in_stock if given is None else given if in_stock is None else given & in_stock
            )
        return DemandHistory(
            demand.values, demand.periods.first_day, in_stock, self._future(demand)
        )

    def _future(self, demand: Demand) -> Floats | None:
        tables = self.tables
        holders = [*filter(None, [tables.history]), tables.main, *tables.joins]
        for holder in holders:
            ask_about_predictions(holder, self.log)
        source = next(filter(None, map(forecast_in, holders)), tables.forecast)
        if source is None:
            return None
        is_own = source.table is tables.main.table and len(self._keys) == len(source.rows)
        reader = self._reader(source.table.view.grid)
        keys = None if is_own else self._keys
        return read_future(source, keys, demand, reader, self._hints, self.log)

    def _open_orders(
        self, sources: Sequence[Source], numbers: dict[str, Column], today: date
    ) -> OpenOrders | None:
        """A table of them beats columns of what arrives, and either beats On order."""
        table, pairs = self.tables.orders, None
        if table is None:
            source = next((each for each in sources if each.keyed.others), None)
            if source is None:
                return None
            table, pairs = source.keyed, (source.keys, source.partners)
        reader = self._reader(table.table.view.grid)
        orders = read_open_orders(table, self._keys, pairs, today, reader, self._hints, self.log)
        if column := numbers.get("on_order"):
            compare_with_on_order(orders, column.values, self._keys, column.where, self.log)
        return orders

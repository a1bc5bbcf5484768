"""Read the values, once the tables and the settings have been found."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from qrcore.inputs.components import with_problems
from qrcore.inputs.records import DemandHistory
from qrcore.inputs.schema import COLUMNS
from qrcore.inputs.settings import Settings
from workbook.cells import Grid
from workbook.reading.columns.checks import check_bare_spread, check_holding_cost
from workbook.reading.columns.convert_units import settle_units
from workbook.reading.columns.set_aside import check_against_history, set_aside
from workbook.reading.columns.values import Body, Column, apply_helpers, warn_of_currencies
from workbook.reading.history.read import (
    Demand,
    history_names,
    joined_demand,
    own_demand,
    read_history,
)
from workbook.reading.history.timeline import Hints
from workbook.reading.messages.addresses import Places
from workbook.reading.messages.column_report import list_columns
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader
from workbook.reading.result import Reading
from workbook.reading.settings.find import Entry
from workbook.reading.settings.parse import Written, given_values, parse
from workbook.reading.tables.components_table import Catalogue, one_row_each
from workbook.reading.tables.data_rows import split_rows


@dataclass
class Assembly:
    """`main` holds the components, and `other` the history if that is a table of its own."""

    main: Catalogue
    other: Catalogue | None
    written: Written
    log: Log
    _readers: dict[int, NumberReader] = field(default_factory=dict)

    def reading(self, flags: Sequence[Entry]) -> Reading:
        main, log = self.main, self.log
        table = main.table
        record_names, rows = one_row_each(main, log) if main.ledger else (None, main.rows)
        body = Body(table.view, rows, self._reader(table.view.grid), log)
        values = parse(self.written, self._reader, log)
        given_settings = given_values([flag for flag in flags if flag.key != "sheet"], values)
        texts = {
            key: body.texts(COLUMNS[key], heading)
            for key, heading in main.taken.items()
            if key in COLUMNS and COLUMNS[key].kind != "number"
        }
        given = [*dict.fromkeys(record_names)] if record_names else texts.get("component")
        names = [
            name or table.view.row_name(row)
            for name, row in zip(given or [None] * len(rows), rows, strict=True)
        ]
        numbers = self._numbers(body)
        demand = self._demand(record_names or names, names)
        reasons = set_aside(numbers, demand, self.written, log)
        units = settle_units(numbers, values, self.written, demand, log)
        check_against_history(numbers, demand, log)
        accepted, problems = Settings.sift(values.by_key)
        log.messages += [
            replace(problem, where=self.written.entries[problem.field or ""].where)
            for problem in problems
        ]
        list_columns([main, *filter(None, [self.other])], self.other, units, reasons, log)
        arrays = {key: column.values for key, column in numbers.items()}
        history = None if demand.values is None else DemandHistory(demand.values)
        components = with_problems({**texts, **arrays, "component": names}, history, log.row_errors)
        taken = {key: heading.column for key, heading in main.taken.items()}
        empty = {h.key: h.column for h in table.headings if h.key and h.key not in taken}
        places = Places(table, rows, taken, empty, self.written.entries, demand.where, demand.place)
        return Reading(
            components, accepted, log.messages, log.columns, places.locate, table.name, [],
            given_settings,
        )  # fmt: skip

    def _reader(self, grid: Grid) -> NumberReader:
        """A settings sheet has few numbers to go by, so it follows the components."""
        if id(grid) not in self._readers:
            source = self.other if self.other and grid is self.other.table.view.grid else self.main
            entries = [entry.cell for entry in self.written.entries.values() if entry.grid is grid]
            stated = self.written.choice("decimal_mark")
            self._readers[id(grid)] = NumberReader(
                grid, lambda: (source.number_cells(), entries), stated, self.log
            )
        return self._readers[id(grid)]

    def _numbers(self, body: Body) -> dict[str, Column]:
        main, header = self.main, self.main.table.header
        numbers = {
            key: body.numbers(COLUMNS[key], heading, header.address(heading.column))
            for key, heading in main.taken.items()
            if key in COLUMNS and COLUMNS[key].kind == "number"
        }
        apply_helpers(body, numbers, main.taken)
        check_holding_cost(numbers, self.log)
        check_bare_spread(numbers, self.log)
        currencies = {column.meaning.currency for column in numbers.values()}
        warn_of_currencies(currencies, main.table.where, self.log)
        if not main.ledger:
            for index, text in split_rows(main.table, body.rows).items():
                self.log.row_error(body.view.address(body.rows[index], 0), text, "component", index)
        return numbers

    def _demand(self, record_names: list[str], names: list[str]) -> Demand:
        log, source = self.log, self.other or self.main
        hints = Hints(
            self.written.time_unit("period"), self.written.choice("date_order"), log.cures
        )
        reader = self._reader(source.table.view.grid)
        if self.other is None:
            is_needed = self.main.taken.keys().isdisjoint(("demand_sd", "lead_time_demand_sd"))
            history = read_history(source, record_names, reader, hints, is_needed, log)
            return own_demand(history, log) if history else Demand()
        if self.main.series or self.main.ledger:
            text = f'The history was read from "{source.table.name}", and not from this table.'
            log.warning(self.main.table.where, text)
        owners = history_names(source, names, log)
        history = read_history(source, owners, reader, hints, True, log) if owners else None
        return joined_demand(history, names, log) if history else Demand()

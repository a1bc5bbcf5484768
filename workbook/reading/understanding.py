"""The steps from grids to a reading, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from qrcore.components import with_problems
from qrcore.declaration import COLUMNS
from qrcore.errors import InputError
from qrcore.settings import Settings
from workbook.cells import Cell, Grid, is_results
from workbook.reading import sheets as choosing
from workbook.reading import sources
from workbook.reading.body import split_rows
from workbook.reading.catalogue import Catalogue, of_components, of_history, one_row_each
from workbook.reading.demand import Demand, joined_demand, own_demand, read_history
from workbook.reading.entries import Entry
from workbook.reading.locating import Places
from workbook.reading.log import Log
from workbook.reading.numbers import NumberReader
from workbook.reading.report import list_columns, report_encoding
from workbook.reading.result import Reading
from workbook.reading.settings import Values, Written, from_overrides, given_values, parse
from workbook.reading.sheets import Sheets
from workbook.reading.table import Table
from workbook.reading.timeline import Hints
from workbook.reading.timing import align
from workbook.reading.units import TIME_UNITS, TimeUnit, declared
from workbook.reading.values import Body, Column, apply_helpers, warn_of_currencies


def understand(
    grids: Sequence[Grid],
    *,
    overrides: Mapping[str, Cell] = {},
    sheet: str | None = None,
    history: Sequence[Grid] = (),
    columns: Mapping[str, str] = {},
    settings: Grid | None = None,
    active_sheet: str | None = None,
) -> Reading:
    """The components and settings that the grids hold. Raises InputError if there is no table.

    `overrides` are raw values by setting key, and beat everything else; `settings` is a range of
    names and values, and beats the grids. `columns` maps their headings to ours. `sheet` must
    hold the components, while `active_sheet` only breaks a tie.
    """
    log = Log()
    grids = [grid for grid in grids if not is_results(grid)]
    flags = from_overrides({**overrides, "sheet": sheet or overrides.get("sheet")}, log)
    lists = [*sources.settings_sheets(grids), *filter(None, [settings])]
    layers = [*sources.on_sheets(lists, log), flags]
    early = sources.layered(layers, Log())
    mappings = sources.mappings_from(grids, early, columns, log)
    sheets = Sheets(grids, mappings)
    try:
        table = _components_table(sheets, early, active_sheet, log)
        main = of_components(table, log)
        written = sources.layered([sources.round_table(table, main.rows, log), *layers], log)
        other = _history_table(sheets, history, table, written, log)
    except InputError as refusal:
        raise InputError([*refusal.messages, *log.messages]) from None
    # Overflow gives infinity, which the checks of range then refuse in words.
    with np.errstate(over="ignore", invalid="ignore"):
        reading = _Run(main, of_history(other, log) if other else None, written, log).reading(flags)
    tables = [table, *filter(None, [other])]
    _report_mappings(tables, sheets, log)
    used = [*(each.view.grid for each in tables), *(grid for grid in lists if grid is not settings)]
    report_encoding(used, log)
    sources.warn_of_strays((g for g in grids if not any(g is each for each in used)), written, log)
    return replace(reading, input_sheets=[*dict.fromkeys(grid.name for grid in used)])


def _components_table(sheets: Sheets, written: Written, active: str | None, log: Log) -> Table:
    if name := written.text("sheet"):
        grid = sheets.named(name, written.entries["sheet"].where)
        if table := sheets.table_of(grid):
            return table
        raise choosing.no_table([grid])
    if name := written.text("history_sheet"):
        others = [grid for grid in sheets.grids if grid.name != name]
        sheets = replace(sheets, grids=others or sheets.grids)
    return choosing.components_table(sheets, active, log)


def _history_table(
    sheets: Sheets, given: Sequence[Grid], components: Table, written: Written, log: Log
) -> Table | None:
    name = written.text("history_sheet")
    if given:
        sheets = Sheets([grid for grid in given if not is_results(grid)] or given, sheets.mappings)
        if not any(grid.name == name for grid in sheets.grids):
            return choosing.history_in_file(sheets, log)
    if name is None:
        return choosing.history_beside(sheets, components, log)
    grid = sheets.named(name, written.entries["history_sheet"].where)
    return None if grid is components.view.grid else choosing.named_history(sheets, grid, log)


def _report_mappings(tables: Sequence[Table], sheets: Sheets, log: Log) -> None:
    headings = [heading for table in tables for heading in table.header.headings]
    series = [each for table in tables for each in table.series]
    used = {*(heading.mapping for heading in headings), *(each.mapping for each in series)}
    sheets.mappings.report_unused(used, [heading.text for heading in headings], log)


@dataclass
class _Run:
    """Reads the values, once the tables and the settings have been found."""

    main: Catalogue
    other: Catalogue | None
    written: Written
    log: Log

    def reading(self, flags: Sequence[Entry]) -> Reading:
        main, log = self.main, self.log
        table = main.table
        record_names, rows = one_row_each(main, log) if main.ledger else (None, main.rows)
        body = Body(table.view, rows, self._reader(table.view.grid), log)
        values = parse(self.written, self._reader, log)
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
        units = self._align(numbers, values, demand, body)
        accepted, problems = Settings.sift(values.by_key)
        log.messages += [
            replace(problem, where=self.written.entries[problem.field or ""].where)
            for problem in problems
        ]
        list_columns(main, self.other, units, log)
        arrays = {key: column.values for key, column in numbers.items()}
        components = with_problems(
            {**texts, **arrays, "component": names}, demand.values, log.row_errors
        )
        taken = {key: heading.column for key, heading in main.taken.items()}
        empty = {h.key: h.column for h in table.headings if h.key and h.key not in taken}
        places = Places(table, rows, taken, empty, self.written.entries, demand.where, demand.place)
        given_settings = given_values(
            flags, parse(sources.layered([flags], Log()), self._reader, Log())
        )
        given_settings.pop("sheet", None)
        return Reading(
            components, accepted, log.messages, log.columns, places.locate, table.name, [],
            given_settings,
        )  # fmt: skip

    def _reader(self, grid: Grid) -> NumberReader:
        """A settings sheet has few numbers to go by, so it follows the components."""
        source = self.other if self.other and grid is self.other.table.view.grid else self.main
        entries = [entry.cell for entry in self.written.entries.values() if entry.grid is grid]
        stated = self.written.choice("decimal_mark")
        return NumberReader(grid, lambda: chain(entries, source.number_cells()), stated, self.log)

    def _numbers(self, body: Body) -> dict[str, Column]:
        main, header = self.main, self.main.table.header
        numbers = {
            key: body.numbers(COLUMNS[key], heading, header.address(heading.column))
            for key, heading in main.taken.items()
            if key in COLUMNS and COLUMNS[key].kind == "number"
        }
        apply_helpers(body, numbers, main.taken)
        currencies = {column.meaning.currency for column in numbers.values()}
        warn_of_currencies(currencies, main.table.where, self.log)
        if not main.ledger:
            for index, text in split_rows(main.table, body.rows).items():
                self.log.row_error(body.view.address(body.rows[index], 0), text, "component", index)
        return numbers

    def _demand(self, record_names: list[str], names: list[str]) -> Demand:
        log, source = self.log, self.other or self.main
        hints = Hints(self._unit("period"), self.written.choice("date_order"))
        reader = self._reader(source.table.view.grid)
        if self.other is None:
            is_needed = self.main.taken.keys().isdisjoint(("demand_sd", "lead_time_demand_sd"))
            history = read_history(source, record_names, reader, hints, is_needed, log)
            return own_demand(history, log) if history else Demand()
        if self.main.series or self.main.ledger:
            text = f'The history was read from "{source.table.name}", and not from this table.'
            log.warning(self.main.table.where, text)
        history = read_history(source, None, reader, hints, True, log)
        return joined_demand(history, names, log) if history else Demand()

    def _unit(self, key: str) -> TimeUnit | None:
        return TIME_UNITS.get(self.written.choice(key) or "")

    def _align(
        self, numbers: Mapping[str, Column], values: Values, demand: Demand, body: Body
    ) -> dict[str, TimeUnit | None]:
        """Sets the two settings for units, and gives the unit that each column was in."""
        header, stated = self.main.table.header, self._unit("period")
        period, rates = align("Period", stated, demand.unit, numbers, body, header)
        if demand.values is not None and demand.unit is None and period:
            cure = "Set Period to days, weeks, months or years, or head the columns with dates."
            self.log.error(demand.where, f"The period of the history is not stated. {cure}")
        if stated and demand.unit and stated is not demand.unit:
            text = f"The history is in {demand.unit.name}, as its headings say. The setting Period "
            level = self.log.note if stated in rates.values() else self.log.warning
            level(demand.where, f"{text}({stated.name}) holds only where no unit is written.")
        stated, own = self._unit("lead_time_unit"), values.lead_time_unit
        lead, spans = align("Lead time unit", stated, None, numbers, body, header)
        default = values.by_key.get("lead_time")
        if isinstance(default, float) and own:
            if lead is None and spans:
                lead, spans = align("Lead time unit", None, declared(own), numbers, body, header)
            lead = lead or declared(own)
            values.by_key["lead_time"] = default * (own.days / lead.days)
        elif isinstance(default, float) and lead and not stated:
            column = spans.get("lead_time") or lead
            values.by_key["lead_time"] = default * (column.days / lead.days)
            text = f"The setting Lead time was taken in {column.name}, like the column."
            self.log.note(self.written.entries["lead_time"].where, text)
        for key, unit in (("period", period), ("lead_time_unit", lead)):
            if unit and values.by_key.get(key) in (None, *TIME_UNITS):
                values.by_key[key] = unit.name
        return rates | spans

"""The components table: its rows, its columns and any history that it holds itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from qrcore.errors import counted
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell
from workbook.files.refusals import refusal
from workbook.reading.columns.assign import assign
from workbook.reading.history.long import LongColumns, long_columns, record_names
from workbook.reading.history.period_columns import Series
from workbook.reading.history.wide import demand_series
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import listed, quoted, text_of
from workbook.reading.tables.data_rows import records
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import QUANTITIES, Table

_QUALIFIERS = ("price_unit", "lead_time_unit", "currency")


@dataclass(frozen=True)
class Catalogue:
    """The rows that are records and the columns that were taken, of components or of a history.

    A table has at most one of `series` (periods across) and `ledger` (periods down).
    """

    table: Table
    taken: dict[str, Heading]
    rows: list[int]
    series: Series | None = None
    ledger: LongColumns | None = None

    @property
    def headings(self) -> list[Heading]:
        return [*self.taken.values(), *(self.ledger.headings if self.ledger else ())]

    def number_cells(self) -> Iterator[Cell]:
        keys = [key for key in self.taken if key in COLUMNS and COLUMNS[key].kind == "number"]
        columns = [self.taken[key].column for key in keys]
        columns += self.series.columns if self.series else []
        columns += [self.ledger.quantity.column] if self.ledger else []
        for column in columns:
            yield from self.table.view.column(column, self.rows)


def of_components(table: Table, log: Log) -> Catalogue:
    ledger = long_columns(table, log) if _repeats_names(table) else None
    keys = [key for key in (*COLUMNS, *_QUALIFIERS) if not (ledger and key in QUANTITIES)]
    found = _catalogue(table, keys, ledger, log)
    if not found.rows:
        text = "There are no components under the headings. Enter a row for each item."
        raise refusal(table.where, text)
    return found


def of_history(table: Table, components: Catalogue, log: Log) -> Catalogue:
    """Of several columns that could hold the names, the one that has the components' is taken."""
    rivals = [heading for heading in table.headings if heading.key == "component"]
    if len(rivals) > 1 and "component" in components.taken and not any(h.mapping for h in rivals):
        names = _names(components.table, components.taken["component"])
        best = max(rivals, key=lambda heading: len(names & _names(table, heading)))
        table = replace(
            table,
            headings=[
                h if h is best or h not in rivals else replace(h, meaning=None)
                for h in table.headings
            ],
        )
    ledger = long_columns(table, log) if table.is_long_history else None
    return _catalogue(table, ["component"], ledger, log)


def _names(table: Table, heading: Heading) -> set[str]:
    return {*map(text_of, set(table.view.column(heading.column, table.below)))} - {""}


def _catalogue(
    table: Table, keys: Sequence[str], ledger: LongColumns | None, log: Log
) -> Catalogue:
    taken, series = assign(table, keys, log), demand_series(table, log)
    found = Catalogue(table, taken, [], series, ledger)
    name = taken["component"].column if "component" in taken else None
    values = [h.column for h in found.headings if h.column != name]
    values += series.columns if series else []
    main = ledger.when if ledger else taken.get("unit_price")
    main_column = main.column if main else next(iter(values), None)
    _note_header_values(table, log)
    return replace(found, rows=records(table, name, values, main_column, log))


def _note_header_values(table: Table, log: Log) -> None:
    """A row with no name and one number may be a remark on a heading, or a broken record."""
    for row in range(table.header.main + 1, table.header.rows.stop):
        for heading in table.headings:
            cell = table.view.cell(row, heading.column)
            if heading.key in COLUMNS and is_number(cell):
                text = (
                    f"{quoted(cell)} was taken as part of the header, as its row has no component."
                )
                log.note(table.view.address(row, heading.column), text)


def _repeats_names(table: Table) -> bool:
    """Whether the table is a list of issues that gives the price again on every row."""
    name = assign(table, ["component"], Log()).get("component")
    if not table.is_long_history or name is None:
        return False
    rows = [row for row in table.below if any(table.view.rows[row])]
    return 2 * len(set(table.view.column(name.column, rows))) <= len(rows)


def one_row_each(found: Catalogue, log: Log) -> tuple[list[str], list[int]]:
    """For a list of issues: the name on each record, and the row that describes each component."""
    assert found.ledger is not None
    view = found.table.view
    names = record_names(found.table, found.taken["component"], found.rows, log)
    columns = [h.column for key, h in found.taken.items() if key != "component"]
    chosen: dict[str, int] = {}
    described: dict[str, tuple[str, ...]] = {}
    varying: dict[str, int] = {}
    for name, row in zip(names, found.rows, strict=True):
        chosen.setdefault(name, row)
        description = tuple(text_of(view.cell(row, column)) for column in columns)
        if any(description):
            if described.get(name, description) != description:
                varying.setdefault(name, row)
            described[name], chosen[name] = description, row
    if varying:
        log.warning(
            view.address(next(iter(varying.values())), columns[0]),
            f"The rows of {counted(len(varying), 'component')} differ in more than date and "
            f"quantity ({listed(varying)}). The last row of each was used. To use other values, "
            "list the components on a sheet of their own.",
        )
    return names, [*chosen.values()]

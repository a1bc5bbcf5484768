"""A table made ready to read: its records, their names, and the columns that are taken."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from qrcore.errors import Level, counted
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, CellError
from workbook.reading.columns.assign import ask, assign
from workbook.reading.columns.match_headings import Meaning
from workbook.reading.history.long_columns import LongColumns, long_columns
from workbook.reading.history.period_columns import Series, demand_series
from workbook.reading.joins.keys import Keys, loose
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.choices import choice
from workbook.reading.parsing.number_columns import is_number, why_unreadable
from workbook.reading.parsing.shown import names_in
from workbook.reading.parsing.text import quoted, text_of
from workbook.reading.tables.by_values import GUESSED
from workbook.reading.tables.data_rows import records
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.table import ARRIVAL, QUANTITIES, Table

KEYS = ("component", "location")
# Figures that belong to one location, and add up over several.
AMOUNTS = ("on_hand", "on_order", "backorders", "demand", "annual_demand", "lead_time_demand")
VALUES = (*COLUMNS, "price_unit", "lead_time_unit", "currency")


@dataclass(frozen=True)
class KeyedTable:
    """`names` and `locations` are those on each of `rows`, and `taken` the columns by key.

    A table has at most one of `series` (periods across) and `ledger` (periods down). `others` are
    further columns in use, and `filtered` those by which Keep rows chose the rows. A table that
    was found by its shape alone is not `is_needed`.
    """

    table: Table
    taken: dict[str, Heading]
    rows: list[int]
    series: Series | None = None
    ledger: LongColumns | None = None
    names: list[str] = field(default_factory=list)
    locations: list[str] | None = None
    others: Sequence[Heading] = ()
    filtered: Collection[int] = ()
    is_needed: bool = True

    @property
    def headings(self) -> list[Heading]:
        return [*self.taken.values(), *(self.ledger.headings if self.ledger else ()), *self.others]

    @cached_property
    def keys(self) -> Keys:
        return Keys.of(self.names, self.locations)

    def key_cell(self, entry: int | None = None) -> str:
        """The first cell with one of the distinct keys, or else their heading."""
        heading = self.taken.get("component") or self.taken.get("supplier")
        if heading is None:
            return self.table.where
        if entry is None:
            return self.table.header.address(heading.column)
        return self.table.view.address(self.rows[self.keys.first[entry]], heading.column)

    def only(self, kept: Sequence[int]) -> "KeyedTable":
        """With the records at these positions."""
        rows, names = [self.rows[at] for at in kept], [self.names[at] for at in kept]
        locations = self.locations and [self.locations[at] for at in kept]
        return replace(self, rows=rows, names=names, locations=locations)

    def number_cells(self) -> Iterator[Cell]:
        keys = [key for key in self.taken if key in COLUMNS and COLUMNS[key].kind == "number"]
        columns = [self.taken[key].column for key in keys]
        columns += self.series.columns if self.series else []
        columns += [self.ledger.quantity.column] if self.ledger else []
        columns += [heading.column for heading in self.others if heading.key != "date"]
        for column in columns:
            yield from self.table.view.column(column, self.rows)


def of_components(table: Table, log: Log) -> KeyedTable:
    if table.lacks_names:
        raise log.refusal(
            table.where,
            "The rows have dates and quantities, but no column says which component each is for. "
            "Add a column of names or codes, headed Component.",
            *_name_remedies(table),
        )
    found = of_values(table, log)
    if not found.rows:
        text = "There are no components under the headings. Enter a row for each item."
        raise log.refusal(table.where, text)
    if found.ledger:
        return found
    names = [
        name or table.view.row_name(r) for name, r in zip(found.names, found.rows, strict=True)
    ]
    return replace(found, names=names)


def _name_remedies(table: Table) -> list[Remedy]:
    unknown = [heading for heading in table.headings if heading.key is None]
    return [Remedy("column", f"{h.text}=Component", is_example=True) for h in unknown[:1]]


def of_values(table: Table, log: Log, skipped: Collection[str] = ()) -> KeyedTable:
    """A table of the components' own figures, which may be given again on every transaction."""
    ledger = long_columns(table, log) if table.is_transactions else None
    keys = [key for key in VALUES if key not in skipped and not (ledger and key in QUANTITIES)]
    if ledger:
        headings = [
            replace(h, meaning=None) if h == ledger.in_stock or _is_order_status(table, h) else h
            for h in table.headings
        ]
        taken = assign(replace(table, headings=headings), keys, log)
        taken |= (
            {"component": _name_among(table, table.repeated_name, log)}
            if table.repeated_name
            else {}
        )
    else:
        taken = assign(table, keys, log)
    arrivals = [heading for heading in table.headings if heading.key == ARRIVAL]
    return keyed_table(table, taken, log, demand_series(table, log), ledger, arrivals)


def _name_among(table: Table, name: Heading, log: Log) -> Heading:
    """Values alone cannot tell an item from a region. Columns that go together are one answer."""
    if not name.meaning or name.meaning.rank != GUESSED:
        return name
    guessed = [h for h in table.headings if h.meaning == name.meaning]
    columns = [table.view.column(heading.column, table.below) for heading in guessed]
    counts = {heading: len({*cells}) for heading, cells in zip(guessed, columns, strict=True)}
    finest = sorted(guessed, key=counts.__getitem__, reverse=True)
    is_settled = len({*zip(*columns, strict=True)}) == counts[finest[0]]
    return finest[0] if is_settled else ask(table, "component", finest, log)


def _is_order_status(table: Table, heading: Heading) -> bool:
    """Among transactions, Closed and Cancelled are said of an order and not of a component."""
    if heading.key != "status" or heading.mapping or not table.repeated_name:
        return False
    cells = table.view.column(heading.column, table.below)
    names = table.view.column(table.repeated_name.column, table.below)
    varies = len({*zip(names, cells, strict=True)}) > len(set(names))
    return varies or "active" not in {choice(COLUMNS["status"], cell) for cell in set(cells)}


def of_history(table: Table, components: KeyedTable, log: Log) -> KeyedTable:
    table = with_keys_of(table, components) or table
    ledger = long_columns(table, log) if table.is_long_history else None
    return keyed_table(table, assign(table, KEYS, log), log, demand_series(table, log), ledger)


def named_as_in(history: Table, components: KeyedTable, log: Log) -> KeyedTable:
    """Components may have a code and a description, and their history only the other of them."""
    if components.ledger or with_key(history, components.names):
        return components
    columns = [heading.column for heading in history.headings if heading.key == "component"]
    names = {name for column in columns for name in _texts(history, column, history.below)}
    table = with_key(components.table, names - {""})
    return of_components(table, log) if table else components


def with_price(history: KeyedTable, log: Log) -> KeyedTable:
    """Where no other table has prices, those in the history serve."""
    prices = assign(history.table, ["unit_price", "price_unit", "currency"], log)
    return replace(history, taken=history.taken | prices) if "unit_price" in prices else history


def with_keys_of(table: Table, components: KeyedTable) -> Table | None:
    """The table keyed by the components' names, and by their locations under any heading."""
    found = with_key(table, components.names)
    places = set(components.locations or ()) - {""}
    if found is None or "location" in found.keys or not places:
        return found
    for heading in found.headings:
        if heading.key is None and _share_known(found, heading, places, False)[1] > 0.5:
            place = replace(heading, meaning=Meaning("location"))
            return replace(found, headings=[place if h is heading else h for h in found.headings])
    return found


def with_key(table: Table, names: Collection[str], key: str = "component") -> Table | None:
    """The table with the column that has most of these names as its key. None if none has any.

    Under a heading that we do not know, most of a column must be such names.
    """
    rivals = [h for h in table.headings if h.key == key and h.mapping]
    if rivals:
        return table
    rivals = [heading for heading in table.headings if heading.key in (key, "component")]
    known = set(names)
    for spelling in (str, loose):
        known = {*map(spelling, known)}
        for headings, share in ((rivals, 0.0), ([h for h in table.headings if not h.key], 0.5)):
            found = {h: _share_known(table, h, known, spelling is loose) for h in headings}
            best = max(found, key=lambda h: (found[h][0], h.key == key), default=None)
            if best and found[best][1] > share:
                others = [replace(h, meaning=None) if h in rivals else h for h in table.headings]
                chosen = best if best.key == key else replace(best, meaning=Meaning(key))
                return replace(
                    table, headings=[chosen if h.column == best.column else h for h in others]
                )
    return None


def _share_known(
    table: Table, heading: Heading, known: set[str], is_loose: bool
) -> tuple[int, float]:
    names = set(_texts(table, heading.column, table.below)) - {""}
    if heading.key is None and all(map(str.isdigit, names)) and heading is not table.headings[0]:
        return 0, 0  # any small numbers would match items that are numbered
    count = len(known.intersection(map(loose, names) if is_loose else names))
    return count, count / max(len(names), 1)


def keyed_table(
    table: Table,
    taken: dict[str, Heading],
    log: Log,
    series: Series | None = None,
    ledger: LongColumns | None = None,
    others: Sequence[Heading] = (),
) -> KeyedTable:
    """Finds the records, and reads the name and the location of each."""
    found = KeyedTable(table, taken, [], series, ledger, others=others)
    named = taken.get("component") or (None if table.has_price else taken.get("supplier"))
    name = named.column if named else None
    texts = {taken[key].column for key in taken if key in COLUMNS and COLUMNS[key].kind != "number"}
    values = [h.column for h in found.headings if h.column != name]
    values = sorted([*values, *(series.columns if series else ())], key=texts.__contains__)
    main = ledger.when if ledger else taken.get("unit_price")
    _note_header_values(table, log)
    main_column = main.column if main else next(iter(values), None)
    rows = records(table, name, values, main_column, log, is_dated=ledger is not None)
    names = [""] * len(rows) if name is None else _texts(table, name, rows)
    place = taken.get("location")
    locations = _texts(table, place.column, rows) if place else None
    found = replace(found, rows=rows, names=names, locations=locations)
    return _with_every_name(found, name, log) if ledger and name is not None else found


def _texts(table: Table, column: int, rows: Sequence[int]) -> list[str]:
    cells = names_in(table.view, column, rows)
    texts = {cell: text_of(cell) for cell in set(cells)}
    return [*map(texts.__getitem__, cells)]


def _with_every_name(found: KeyedTable, column: int, log: Log) -> KeyedTable:
    """A pivot table writes each name once, above the rows that it stands for."""
    view, rows, names, locations = found.table.view, found.rows, found.names, found.locations
    cells = view.column(column, rows)
    if CellError in set(map(type, cells)):
        at = next(at for at, cell in enumerate(cells) if type(cell) is CellError)
        log.error(view.address(rows[at], column), why_unreadable("Component", cells[at], ""))
    blanks = [at for at, name in enumerate(names) if not name]
    if not blanks:
        return found
    where, count = view.address(rows[blanks[0]], column), counted(len(blanks), "row")
    places = _filled_down(locations) if locations else [""] * len(names)
    written = [key for key in zip(names, places, strict=True) if key[0]]
    if names[0] and len(set(written)) == len(written):
        log.note(where, f"{count} with no name took that of the row above.")
        return replace(found, names=_filled_down(names), locations=locations and places)
    level: Level = "error" if 2 * len(blanks) > len(names) else "warning"
    log.add(level, where, f"Left out {count} of history with no component. Enter the name.")
    return found.only([at for at, name in enumerate(names) if name])


def _filled_down(texts: list[str]) -> list[str]:
    above = ""
    return [above := text or above for text in texts]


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

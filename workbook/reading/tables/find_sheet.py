"""Which sheet holds the components, and which the history."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from qrcore.errors import InputError
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Grid, is_results, is_template
from workbook.files.refusals import refusal
from workbook.reading.columns.mappings import IGNORE, Mappings
from workbook.reading.columns.match_headings import is_forecast, near_miss
from workbook.reading.messages.cures import Remedy, remap
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import (
    did_you_mean,
    filled,
    listed,
    quoted,
    squeezed,
    text_of,
    word_set,
    words,
)
from workbook.reading.settings.find import is_settings_sheet
from workbook.reading.tables.by_values import are_flags
from workbook.reading.tables.find_header import Header, Heading
from workbook.reading.tables.orientation import upright
from workbook.reading.tables.table import Table, find_table

_HISTORY_NAMES = word_set(
    "history histories hist demand usage consumption sales issues shipments transactions actuals"
)
_OTHER_NAMES = word_set(
    "forecast forecasts receipts purchases purchase price prices cost costs value revenue plan "
    "budget returns balance balances levels hand"
)
DUE = word_set(
    "due eta expected promised promise delivery deliv arrival arrives receipt required planned "
    "scheduled schedule confirmed liefertermin lieferdatum"
)
_OPEN = word_set("open outstanding pending transit incoming inbound pipeline offene")
_PURCHASES = word_set("purchase purchases po pos bestellungen")
_CUSTOMERS = word_set("sales sale customer customers so")
_COMPONENTS = word_set("items item products parts materials articles itemmaster")
_GIVES_DEMAND = word_set("demand annual_demand")
_OUR_HISTORY = word_set("history qrhistory demandhistory qrdemandhistory")
_SHAPES = (
    "Give it a column of components and one for each period, or the three columns Component, "
    "Date and Quantity."
)


@dataclass
class Sheets:
    """The sheets of one file. Each is searched for its table once, and only if need be.

    `ignored` collects the mappings that left a whole sheet out.
    """

    grids: Sequence[Grid]
    mappings: Mappings
    ignored: set[str] = field(default_factory=set)
    _tables: dict[int, Table | None] = field(default_factory=dict)

    def of(self, grids: Sequence[Grid]) -> "Sheets":
        """Those of another file."""
        return replace(self, grids=[grid for grid in grids if not is_results(grid)] or grids)

    def is_ignored(self, grid: Grid) -> bool:
        mapped = self.mappings.on(grid).find([f"sheet {grid.name}"])
        if mapped and mapped[1].key == IGNORE:
            self.ignored.add(mapped[0])
            return True
        return False

    def table_of(self, grid: Grid) -> Table | None:
        if self.is_ignored(grid):
            return None
        if id(grid) not in self._tables:
            self._tables[id(grid)] = find_table(grid, self.mappings.on(grid))
        return self._tables[id(grid)]

    def is_filled(self, grid: Grid) -> bool:
        """Whether it holds more than nothing, or than the template's own headings."""
        if is_template(grid) and (table := self.table_of(grid)):
            return table.has_rows
        return any(map(any, grid.rows))

    def tables(self, but: Grid | None = None) -> list[Table]:
        grids = [g for g in self.grids if g is not but]
        grids = [g for g in grids if len(self.grids) == 1 or not is_settings_sheet(g)]
        return [table for grid in grids if (table := self.table_of(grid))]

    def named(self, name: str, where: str) -> Grid:
        names = [grid.name for grid in self.grids]
        for same in (str.strip, squeezed):
            for grid in self.grids:
                if same(grid.name) == same(name):
                    return grid
        hint = did_you_mean(name, names) or f" The sheets of input are {listed(names, 20)}."
        raise refusal(where, f"There is no sheet {quoted(name)}.{hint}")


def components_table(sheets: Sheets, active: str | None, log: Log) -> Table:
    tables = sheets.tables()
    if not tables:
        raise no_table(sheets.grids, log)
    tables = [t for t in tables if not (is_in_stock(t) or is_orders(t))] or tables
    tables = [
        t for t in tables if "component" in t.keys or "supplier" not in t.keys or t.has_price
    ] or tables
    priced = [table for table in tables if table.has_price and table.strength > 1]
    if any(table.has_rows for table in priced):  # the prices may be on a sheet of their own
        priced += [t for t in tables if _is_named_components(t) and not t.has_price]
    others = [table for table in tables if not table.is_history] or tables
    others = [table for table in others if _is_named_components(table)] or others
    rivals = priced or [max(others, key=lambda table: table.strength)]
    rivals = [table for table in rivals if table.has_rows] or rivals[:1]
    rivals = [table for table in rivals if not _is_ledger(table)] or rivals
    preferences = (
        lambda table: table.name == active and is_complete(table),
        lambda table: squeezed(table.name) == "components",
        is_complete,
        lambda table: _has_demand(table) or squeezed(table.name) in _COMPONENTS,
        lambda table: table.name == active,
    )
    chosen = rivals
    for prefers in preferences:
        chosen = [*filter(prefers, chosen)] or chosen
    if len(chosen) > 1:
        raise log.refusal(
            chosen[0].where,
            f"The sheets {listed((table.name for table in chosen), 20)} could each hold the "
            f"components. Press Solve on the right one, or choose with "
            f"{log.cures.setting('sheet', chosen[0].name)}.",
            Remedy("sheet", chosen[0].name, is_example=True),
        )
    if passed := [table.name for table in rivals if table is not chosen[0] and _has_demand(table)]:
        text = f"The components were read from this sheet, and not from {listed(passed)}."
        cure = f"To change that, use {log.cures.setting('sheet', passed[0])}."
        log.note(chosen[0].where, f"{text} {cure}")
    return chosen[0]


def _is_ledger(table: Table) -> bool:
    return table.is_long_history and table.keys.isdisjoint(("lead_time", "lead_time_demand"))


def _is_named_components(table: Table) -> bool:
    return squeezed(table.name) == "components" and "component" in table.keys and table.has_rows


def _has_demand(table: Table) -> bool:
    return table.is_wide_history or not table.keys.isdisjoint(_GIVES_DEMAND)


def is_complete(table: Table) -> bool:
    return _has_demand(table) or "lead_time" in table.keys


def is_in_stock(table: Table) -> bool:
    """Whether it says for each period if there was stock: by its name, or by its yeses and noes."""
    is_named = any(word in squeezed(table.name) for word in ("instock", "availability"))
    if table.has_price:
        return False
    if not table.series:
        has_marks = "in_stock" in table.keys or (is_named and "on_hand" in table.keys)
        return has_marks and "date" in table.keys and not table.has_quantity
    columns = max((series.columns for series in table.series), key=len)[:20]
    cells = {cell for column in columns for cell in table.view.column(column, table.sample)}
    return is_named or (are_flags(cells) and not any(map(is_number, cells)))


def is_named_open(name: str) -> bool:
    said = {*words(name)}
    is_open = "onorder" in squeezed(name) or "openorders" in squeezed(name) or bool(said & _OPEN)
    return is_open and said.isdisjoint(_CUSTOMERS)


def is_orders(table: Table) -> bool:
    """Whether it lists orders placed with suppliers: by its name, or by its due dates."""
    has_quantity = table.has_quantity or "on_order" in table.keys
    if table.is_wide_history or not table.keys.isdisjoint({*_GIVES_DEMAND, "on_hand"}):
        return False
    if is_named_open(table.name):
        return True
    said = {word for heading in table.headings for word in words(heading.text)}
    if not _CUSTOMERS.isdisjoint({*said, *words(table.name)}) or _is_named_history(table.name):
        return False
    is_bought = "supplier" in table.keys or not _PURCHASES.isdisjoint({*said, *words(table.name)})
    is_due = not said.isdisjoint(("due", "eta", "expected", "promised", "arrival"))
    is_due |= not (_PURCHASES.isdisjoint(words(table.name)) or DUE.isdisjoint(said))
    return has_quantity and is_bought and is_due


def first_texts(grid: Grid) -> Table | None:
    """Where no heading is known, the first row of several texts stands for the header."""
    for at, row in enumerate(grid.rows[:50]):
        texts = {
            c: t for c in filled(row[:200]) if isinstance(t := row[c], str) and not is_number(t)
        }
        if len(texts) > 1:
            headings = [Heading(c, text_of(text), (text,), None) for c, text in texts.items()]
            return Table(Header(upright(grid), at, range(at, at + 1), headings), headings, [])
    return None


def no_table(grids: Sequence[Grid], log: Log) -> InputError:
    """Points at the first row that looks like a header, with a guess at what it means."""
    needs = "Give it a row of headings, such as Component, Unit price, Demand and Lead time"
    if not (table := next(filter(None, map(first_texts, grids)), None)):
        where = grids[0].address(0, 0) if grids else None
        return refusal(
            where, f"No table of components was found. {needs}, and a row for each item."
        )
    texts = [heading.text for heading in table.headings]
    guesses = {text: key for text in texts if (key := near_miss(text))}
    theirs, key = next(iter(guesses.items()), ("Their heading", "unit_price"))
    ours = COLUMNS[key].heading
    hint = f' Did you mean "{ours}" by {quoted(theirs)}?' if guesses else ""
    return log.refusal(
        table.where,
        f"No table of components was found: {listed(texts)} are not headings that we know.{hint} "
        f"{needs}, or use {log.cures.mapping(theirs, ours)}.",
        *[remap(theirs, ours)] * bool(guesses),
    )


def named_history(sheets: Sheets, grid: Grid, log: Log) -> Table | None:
    """The table on a sheet that the user said is the history."""
    table = sheets.table_of(grid)
    if table and table.is_history and "component" in table.keys:
        return table if table.has_rows else None
    if table or sum(map(any, grid.rows)) > (5 if is_template(grid) else 0):
        mapping = log.cures.mapping("Their heading", "Quantity")
        cure = f"{_SHAPES} Name other headings with {mapping}."
        where = table.where if table else grid.address(0, 0)
        log.error(where, f"No history was found. {cure}", key="history")
    return None


def history_in_file(sheets: Sheets, log: Log) -> Table | None:
    """The history in a file that was given as one."""
    tables = [table for table in sheets.tables() if _holds_history(table)]
    if tables:
        return _one_history([t for t in tables if _is_named_history(t.name)] or tables, log)
    grid = next((grid for grid in sheets.grids if any(map(any, grid.rows))), sheets.grids[0])
    errors = len(log.messages)
    if table := named_history(sheets, grid, log):
        return table
    if len(log.messages) == errors:
        log.error(grid.address(0, 0), f"The history has no rows. {_SHAPES}")
    return None


def history_beside(sheets: Sheets, components: Table, log: Log) -> Table | None:
    """The history on another sheet of the same workbook, if it has one that is needed."""
    own = components.view.grid
    lacks_demand = components.keys.isdisjoint(_GIVES_DEMAND) and not components.is_wide_history
    for grid in sheets.grids:
        if grid is not own and squeezed(grid.name) in _OUR_HISTORY:
            table = sheets.table_of(grid)
            if table and _holds_history(table):
                return table
            if is_template(grid) or (table and (table.is_history or lacks_demand)):
                named_history(sheets, grid, log)
    tables = [table for table in sheets.tables(but=own) if _holds_history(table)]
    tables = [table for table in tables if not (table.has_price and table.is_wide_history)]
    likely = [table for table in tables if _is_named_history(table.name)]
    if components.is_wide_history:
        likely = []
    elif not likely and lacks_demand:
        others = _OTHER_NAMES | {"stock", "inventory"}
        likely = [table for table in tables if others.isdisjoint(words(table.name))]
    tables = [table for table in tables if not is_forecast(table.name)]
    if tables and not likely:
        text = f"{listed(table.name for table in tables)} was not used as the demand history."
        log.note(tables[0].where, f"{text} To use it, name it in the setting History sheet.")
    if len(likely) == 1:
        log.note(likely[0].where, f"The sheet {quoted(likely[0].name)} was taken as the history.")
    return _one_history(likely, log) if likely else None


def _holds_history(table: Table) -> bool:
    is_other = is_in_stock(table) or is_orders(table)
    return table.is_history and table.has_rows and "component" in table.keys and not is_other


def _is_named_history(name: str) -> bool:
    said = words(name)
    return not _HISTORY_NAMES.isdisjoint(said) and _OTHER_NAMES.isdisjoint(said)


def _one_history(tables: Sequence[Table], log: Log) -> Table:
    if len(tables) > 1:
        log.error(
            tables[0].where,
            f"The sheets {listed(table.name for table in tables)} could each hold the history. "
            "Name one in the setting History sheet, or join them into one table.",
            Remedy("history_sheet", tables[0].name, is_example=True),
            key="history",
        )
    return tables[0]

"""Where settings are written: rows of a name and a value, on their own sheet or round a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from qrcore.inputs.schema import COLUMNS, SETTINGS
from workbook.cells import Cell, Grid, is_template
from workbook.files import TextGrid
from workbook.reading.columns.match_headings import is_unit, meaning, without_brackets
from workbook.reading.history.period_labels import label
from workbook.reading.messages.log import Log
from workbook.reading.parsing.choices import choice
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import (
    filled,
    is_blank,
    listed,
    nearest,
    quoted,
    slip_for,
    squeezed,
    text_of,
)
from workbook.reading.parsing.units import duration
from workbook.reading.settings.options import FIELDS

# A stray "Cost" or "Price" must not become the price of every row that has none.
_ONLY_BY_HEADING = ("unit_price",)
_NAMES = {
    name: key
    for key, f in FIELDS.items()
    for name in (f.heading, *(() if key in _ONLY_BY_HEADING else f.spellings))
}
_KEYS = {squeezed(name): key for name, key in _NAMES.items()}
_KEYS |= {squeezed(f.symbol): key for key, f in SETTINGS.items() if f.symbol}
_SHEET_NAME = re.compile(r"(qr)?(settings?|parameters?|params|assumptions|options|config)\d*")
_IN_ONE_CELL = re.compile(r"\s*([^:=]+?)\s*[:=]\s*(\S.*)", re.DOTALL)
_CAPTIONS = ("setting", "settings", "name", "parameter", "parameters", "key")
# Exports print these above their tables with other meanings: "Period: Jan to Dec", "Sheet: 1 of 3".
_ALSO_METADATA = ("period", "sheet")
# These are also captions and headings, so near a table they count only beside a value that fits.
ALSO_CAPTIONS = ("forecast", "today", "lost_sales", "unit_price", "review_period", "encoding")


@dataclass(frozen=True)
class Entry:
    """One setting as written. `unit` is what its name or the cell after its value says."""

    key: str
    cell: Cell
    where: str
    unit: str = ""
    grid: Grid | None = None
    may_be_metadata: bool = False


def is_settings_sheet(grid: Grid) -> bool:
    """By its name, unless that sheet of the analyst's is about something else altogether."""
    names = (row[at] for row in grid.rows[:500] for at in filled(row[:20])[:1])
    return bool(_SHEET_NAME.fullmatch(squeezed(grid.name))) and any(
        names_setting(name) or nearest(text_of(name), _NAMES) for name in names
    )


def names_setting(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) > 1 and _key(cell) is not None


def names_only_setting(heading: str) -> bool:
    """Whether a column with this heading can be nothing but a misplaced setting."""
    return names_setting(heading) and _key(heading) not in ALSO_CAPTIONS


def is_setting_row(row: Sequence[Cell]) -> bool:
    """A setting's name, its value and at most a unit and a remark."""
    places = filled(row)
    return (
        1 < len(places) <= 4
        and names_setting(name := row[places[0]])
        and (_takes_any(key := _key(name) or "") or _fits(key, row[places[1]]))
        and places[1] == places[0] + 1
        and not any(is_number(row[at]) for at in places[2:])
    )


def _takes_any(key: str) -> bool:
    return FIELDS[key].kind == "number" and key not in ALSO_CAPTIONS


@lru_cache(maxsize=1024)
def _key(name: str) -> str | None:
    if len(name) > 80:
        return None
    if key := _KEYS.get(squeezed(without_brackets(name))):
        return key
    found = meaning(name)
    return (
        found.key if found and found.key in SETTINGS and found.key not in _ONLY_BY_HEADING else None
    )


def on_sheet(grid: Grid, log: Log) -> list[Entry]:
    """The settings of a sheet or a range that holds nothing else."""
    rows = [at for at, row in enumerate(grid.rows) if any(row)]
    found = Log(log.cures)
    entries = [entry for row in rows for entry in _in_row(grid, row, found, is_own_sheet=True)]
    if is_template(grid) or len(found.messages) <= len(entries):
        log.messages += found.messages
        return entries
    return _on_foreign_sheet(grid, rows, entries, found, log)


def _on_foreign_sheet(
    grid: Grid, rows: Sequence[int], entries: Sequence[Entry], found: Log, log: Log
) -> list[Entry]:
    """Most names are not ours, so only what is clearly meant for us is used or refused."""
    kept = [e for e in entries if FIELDS[e.key].kind in ("number", "text") or _fits(e.key, e.cell)]
    slips = {
        grid.address(row, at)
        for row in rows
        for at in filled(grid.rows[row])[:1]
        if slip_for(without_brackets(text_of(grid.rows[row][at])), _NAMES)
    }
    if not kept and not any(message.where in slips for message in found.messages):
        unknown = [grid.rows[row][at] for row in rows for at in filled(grid.rows[row])[:1]]
        names = listed(name for name in unknown if squeezed(text_of(name)) not in _CAPTIONS)
        text = f"This sheet was passed over, as it holds none of our settings: only {names}."
        log.warning(found.messages[0].where, text)
        return []
    log.messages += [m if m.where in slips else replace(m, level="warning") for m in found.messages]
    for entry in entries:
        if entry not in kept and not is_blank(entry.cell):
            refusal = FIELDS[entry.key].refusal(text_of(entry.cell))
            log.warning(entry.where, f"Not used: {refusal}")
    return kept


def around_table(grid: Grid, rows: Sequence[int], log: Log) -> list[Entry]:
    """The settings among the titles and notes in these rows."""
    return [entry for row in rows for entry in _in_row(grid, row, log, is_own_sheet=False)]


def beside_table(grid: Grid, rows: Sequence[int], columns: set[int]) -> list[Entry]:
    """The settings to the side of a table, whose own `columns` are passed over."""
    return [
        Entry(key, cells[at + 1], grid.address(row, at + 1), name, grid)
        for row in rows
        for cells in [grid.rows[row]]
        for at, name in enumerate(cells[:-1])
        if isinstance(name, str) and at not in columns and at + 1 not in columns
        if names_setting(name) and (key := _key(name)) and _fits(key, cells[at + 1])
    ]


def _fits(key: str, cell: Cell) -> bool:
    field = FIELDS[key]
    if field.kind == "number":
        return is_number(cell) or (key == "review_period" and bool(duration(cell)))
    if field.kind == "date":
        return (
            not is_number(cell)
            and (found := label(cell)) is not None
            and found.first.kind == "date"
        )
    if key == "keep_rows":
        return "=" in text_of(cell)
    choices = ("yes", "no") if field.kind == "switch" else field.choices
    return choice(field, cell) in choices and not is_number(cell)


def _in_row(grid: Grid, row: int, log: Log, is_own_sheet: bool) -> Iterator[Entry]:
    cells = [*grid.rows[row], None, None, None]
    places = filled(cells)
    if below := _over_values(grid, row, places):
        yield from below
        return
    for at in places:
        name, is_first = cells[at], at == places[0]
        if not isinstance(name, str):
            continue
        value_at = _value_column(cells, at)
        value, unit = cells[value_at], text_of(cells[value_at + 1])
        if is_blank(value) and (joined := _IN_ONE_CELL.fullmatch(name)) and _key(joined[1]):
            name, value, value_at = joined[1], joined[2], at
        key, where = _key(name), grid.address(row, value_at)
        if key is None:
            if is_first and not is_blank(value):
                _report_unknown(name, value, grid.address(row, at), log, is_own_sheet)
            continue
        if _is_split_number(grid, value, unit):
            cure = "Put quotation marks round it, or write it without the comma."
            log.error(where, f"{FIELDS[key].heading} {value},{unit} is split by its comma. {cure}")
        is_heading = isinstance(value, str) and not _fits(key, value) and meaning(value) is not None
        is_heading = is_heading or key in ALSO_CAPTIONS
        if _fits(key, value) or (is_first and len(name) > 1 and (is_own_sheet or not is_heading)):
            shown = grid.format_at(row, value_at)
            unit = shown.label if shown and is_unit(shown.label) else unit
            said = f"{name} {unit}" if _is_real_unit(key, unit) else name
            yield Entry(key, value, where, said, grid, not is_own_sheet and key in _ALSO_METADATA)


def _over_values(grid: Grid, row: int, places: Sequence[int]) -> list[Entry]:
    """Settings written as a row of names over a row of values."""
    names = {at: grid.rows[row][at] for at in places}
    if row + 1 == len(grid.rows) or not all(map(names_setting, names.values())):
        return []
    values = [*grid.rows[row + 1], *[None] * len(grid.rows[row])]
    entries = [
        Entry(_key(name) or "", values[at], grid.address(row + 1, at), str(name), grid)
        for at, name in names.items()
    ]
    is_alone = set(filled(values)) <= set(places)
    is_table = any(entry.key == "unit_price" for entry in entries)
    fits = any(_fits(entry.key, entry.cell) for entry in entries)
    return entries if is_alone and fits and not is_table else []


def _is_split_number(grid: Grid, value: Cell, after: str) -> bool:
    has_commas = isinstance(grid, TextGrid) and grid.separator == ","
    return has_commas and is_number(value) and after[:1].isdigit() and is_number(after)


def _value_column(cells: Sequence[Cell], name: int) -> int:
    """The next cell; or a number further on, past a symbol or the rest of a merged name."""
    beside = cells[name + 1]
    is_symbol = isinstance(beside, str) and len(beside) == 1 and not beside.isdigit()
    if (is_blank(beside) or is_symbol) and is_number(cells[name + 2]):
        return name + 2
    return name + 1


def _is_real_unit(key: str, text: str) -> bool:
    """The template writes each setting's general unit there, which says nothing of its value."""
    general = (COLUMNS.get(key) or FIELDS[key]).unit
    return is_unit(text) and not (general and text.endswith(general))


def _report_unknown(name: str, value: Cell, where: str, log: Log, is_own_sheet: bool) -> None:
    if squeezed(name) in _CAPTIONS or len(name) > 80:
        return
    cause = f"{quoted(name)} is not a setting, so {quoted(value)} would not be used."
    slip = nearest(without_brackets(name), _NAMES)
    if slip and (is_own_sheet or (_fits(key := _NAMES[slip], value) and key not in ALSO_CAPTIONS)):
        log.error(where, f'{cause} Did you mean "{FIELDS[_NAMES[slip]].heading}"?')
    elif is_own_sheet or is_number(value):
        held = [each for each in _NAMES if len(each) > 5 and squeezed(each) in squeezed(name)]
        hint = f' Did you mean "{held[0]}"?' if held else ""
        level = log.warning if is_own_sheet or held else log.note
        level(where, f"{quoted(name)} is not a setting, so {quoted(value)} was not used.{hint}")

"""The Columns sheet: their columns, each with a drop-down of what it is, and reading it back.

A row counts as the user's choice where "What it is" differs from "Found as". All other columns are
found afresh at each run, so a sheet left from another export cannot impose an old reading.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from qrcore.inputs.schema import COLUMNS
from workbook.cells import FORMAT_VERSION, Grid, column_letters, is_results
from workbook.reading.columns.mappings import CHOICE, TOTAL_VALUE, Mappings
from workbook.reading.columns.match_headings import HELPERS, RATES, SPANS
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import squeezed, text_of
from workbook.reading.result import ColumnRow

NAME = "Columns"
HEADINGS = ("Sheet", "Column", "Your heading", "Sample values", "What it is", "Found as", "Remark")
HEADER_ROW, CHOICE_COLUMN = 4, 4
IGNORED, CHOSEN = "Ignore", "Your choice"

_PURPOSE = "Solving again obeys your choices on this sheet, and then rewrites it."
_HELP = (
    'Where a column was misread, pick what it is under "What it is", and solve again. '
    "Clear that cell to take a choice back."
)
_SEARCHED_ROWS = 200


def _with_units(key: str) -> list[str]:
    name = COLUMNS[key].heading
    if key in SPANS:
        return [name, *(f"{name} ({unit})" for unit in ("days", "weeks", "months"))]
    if key in RATES:
        return [name, *(f"{name} per {unit}" for unit in ("day", "week", "month", "year"))]
    return [name]


CHOICES = (
    IGNORED,
    *sorted(
        [name for key in COLUMNS for name in _with_units(key)]
        + [names[0] for names in HELPERS.values()]
        + ["History", "Forecast", TOTAL_VALUE]
    ),
)


def laid_out(rows: Iterable[ColumnRow], renamed: Mapping[str, str]) -> Grid:
    mark = f"QR Solve results, format {FORMAT_VERSION}. {_PURPOSE}"
    body = [[renamed.get(row.sheet, row.sheet), *row[1:]] for row in rows]
    return Grid(NAME, [[mark], [NAME], [_HELP], [], [*HEADINGS], *body])


def is_columns_sheet(grid: Grid) -> bool:
    """Its first three rows and columns are enough to tell."""
    corner = (cell for row in grid.rows[:3] for cell in row[:3])
    return is_results(grid) and any(_PURPOSE in text_of(cell) for cell in corner)


def add_choices(grids: Sequence[Grid], mappings: Mappings, log: Log) -> None:
    """A choice follows its heading, wherever that column has moved to."""
    inputs = {grid.name: grid for grid in grids if not is_results(grid)}
    for grid in filter(is_columns_sheet, grids):
        rows = _rows(grid)
        listed = {row.sheet for row in rows.values()}
        unlisted = [each for name, each in inputs.items() if name not in listed]
        counts = Counter((row.sheet, squeezed(row.heading)) for row in rows.values())
        for where, row in rows.items():
            if not row.choice or row.choice.casefold() == row.found_as.casefold():
                continue
            sheet, theirs = inputs.get(row.sheet) or _renamed(row, unlisted), row.heading
            if not theirs or counts[row.sheet, squeezed(theirs)] > 1:
                if not (sheet and row.column in _letters_of(theirs, sheet)):
                    text = f"Your choice for column {row.column} was dropped, as it has moved."
                    log.warning(where, f"{text} Choose again.")
                    continue
                theirs = f"column {row.column}"
            mappings.add(theirs, row.choice, where, CHOICE, log, sheet.name if sheet else row.sheet)


def _rows(grid: Grid) -> dict[str, ColumnRow]:
    """By the cell of their choice. Rows and columns may have been inserted or sorted."""
    texts = [[*map(text_of, row)] for row in grid.rows]
    top = next((at for at, row in enumerate(texts) if HEADINGS[CHOICE_COLUMN] in row), None)
    if top is None:
        return {}
    columns = [texts[top].index(name) if name in texts[top] else None for name in HEADINGS]
    rows = {
        grid.address(at, columns[CHOICE_COLUMN] or 0): ColumnRow(
            *(row[column] if column is not None and column < len(row) else "" for column in columns)
        )
        for at, row in enumerate(texts[top + 1 :], top + 1)
    }
    return {where: row for where, row in rows.items() if row.sheet}


def _renamed(row: ColumnRow, unlisted: Sequence[Grid]) -> Grid | None:
    found = [grid for grid in unlisted if row.heading and _letters_of(row.heading, grid)]
    return found[0] if len(found) == 1 else None


def _letters_of(heading: str, grid: Grid) -> set[str]:
    """The columns that have this text near their top."""
    wanted = squeezed(heading)
    return {
        column_letters(grid.left + column)
        for row in grid.rows[:_SEARCHED_ROWS]
        for column, cell in enumerate(row)
        if (cell is None or isinstance(cell, str)) and squeezed(cell or "") == wanted
    }

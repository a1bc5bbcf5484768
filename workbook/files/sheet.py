"""A sheet as a reader finds it, cell by cell, and from there to a grid."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from workbook.cells import Cell, Grid, column_letters
from workbook.files.limits import HARMLESS_CELLS, Allowance
from workbook.files.merged import fill_down
from workbook.formats import NumberFormat

Formats = dict[int, dict[int, NumberFormat]]


@dataclass
class Sheet:
    """Rows hold their cells up to the last value, and empty rows take no room."""

    name: str
    allowance: Allowance
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    formats: Formats = field(default_factory=lambda: defaultdict(dict))
    spans: list[tuple[int, int, int]] = field(default_factory=list)  # as fill_down takes them
    _held: int = 0

    def put(self, row: int, column: int, cell: Cell, shown_as: NumberFormat | None = None) -> None:
        if cell == "":
            return
        cells = self.rows.setdefault(row, [])
        if (gap := column - len(cells)) < 0:
            cells[column] = cell
        else:
            self._held += gap + 1
            if gap:
                self.allowance.check(self.name, row + 1, column + 1, self._held)
                cells += [""] * gap
            cells.append(cell)
        if shown_as:
            self.formats[column][row] = shown_as

    def grid(self) -> Grid:
        height = max(self.rows, default=-1) + 1
        width = max(map(len, self.rows.values()), default=0)
        strays = []
        if height * width > HARMLESS_CELLS and 2 * self._values() < height * width:
            by_row = {at: len(cells) - cells.count("") for at, cells in self.rows.items()}
            by_column = Counter(column for _, column in self._places(self.rows))
            height, width = self.allowance.without_strays(by_row, by_column)
            far = [at for at, cells in self.rows.items() if at >= height or len(cells) > width]
            strays = [at for at in self._places(far) if at[0] >= height or at[1] >= width]
            for at in far:
                del self.rows[at][width:]
        self.allowance.take(self.name, height, width)
        rows = [self.rows.get(at) or [] for at in range(height)]
        return finished(self.name, rows, self.formats, self.spans, strays)

    def _values(self) -> int:
        return sum(len(cells) - cells.count("") for cells in self.rows.values())

    def _places(self, rows: Iterable[int]) -> Iterable[tuple[int, int]]:
        return ((row, at) for row in rows for at, cell in enumerate(self.rows[row]) if cell != "")


def finished(
    name: str,
    rows: list[list[Cell]],
    formats: Mapping[int, Mapping[int, NumberFormat]],
    spans: Iterable[tuple[int, int, int]],
    strays: Iterable[tuple[int, int]] = (),
) -> Grid:
    """The grid, with merged cells filled down and formats only on numbers."""
    spans = [*spans]
    fill_down(rows, spans)
    by_column = {column: dict(by_row) for column, by_row in formats.items()}
    for top, bottom, column in spans:
        if shown_as := by_column.get(column, {}).get(top):
            by_column[column] |= dict.fromkeys(range(top, min(bottom + 1, len(rows))), shown_as)
    on_numbers = {
        column: {
            at: shown_as
            for at, shown_as in by_row.items()
            if at < len(rows) and column < len(rows[at]) and type(rows[at][column]) in (int, float)
        }
        for column, by_row in by_column.items()
    }
    return Grid(
        name,
        rows,
        formats={column: by_row for column, by_row in on_numbers.items() if by_row},
        left_out=[f"{column_letters(column)}{row + 1}" for row, column in strays],
    )

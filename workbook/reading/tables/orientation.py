"""A grid seen with one record to a row, whichever way round it was written."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from workbook.cells import Cell, Grid, column_letters
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import is_blank


@dataclass(frozen=True)
class View:
    """If the records run across, `sources` is the grid's column for each of our rows.

    `skipped` then counts the grid's rows above the table.
    """

    grid: Grid
    rows: Sequence[Sequence[Cell]]
    sources: Sequence[int] | None = None
    skipped: int = 0

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def column(self, column: int, rows: Sequence[int]) -> list[Cell]:
        every = self.rows
        try:
            return [every[row][column] for row in rows]
        except IndexError:
            return [self.cell(row, column) for row in rows]

    def in_grid(self, row: int, column: int) -> tuple[int, int]:
        return (row, column) if self.sources is None else (self.skipped + column, self.sources[row])

    def address(self, row: int, column: int) -> str:
        return self.grid.address(*self.in_grid(row, column))

    def span(self, row: int, first: int, last: int) -> str:
        if first == last:
            return self.address(row, first)
        return f"{self.address(row, first)}:{self.address(row, last).rpartition('!')[2]}"

    def row_name(self, row: int) -> str:
        if self.sources is None:
            return f"Row {self.grid.top + row + 1}"
        name = f"Column {column_letters(self.grid.left + self.sources[row])}"
        earlier = self.sources[:row].count(self.sources[row])
        return f"{name} ({earlier + 1})" if earlier else name

    def column_name(self, column: int) -> str:
        if self.sources is None:
            return f"column {column_letters(self.grid.left + column)}"
        return f"row {self.grid.top + self.skipped + column + 1}"


def upright(grid: Grid) -> View:
    return View(grid, grid.rows)


def across(grid: Grid, skipped: int = 0) -> View:
    rows: list[Sequence[Cell]] = []
    sources = []
    for source, column in enumerate(zip_longest(*grid.rows[skipped:])):
        records = _listed_records(column)
        rows += records
        sources += [source] * len(records)
    return View(grid, rows, sources, skipped)


def _listed_records(cells: Sequence[Cell]) -> Sequence[Sequence[Cell]]:
    """The paper's Table 1 lists several components in one column: "40, 20" over "0.7, 0.4"."""
    if not all(cell is None or isinstance(cell, str) for cell in cells):
        return [cells]
    lists = {at: str(cell).split(",") for at, cell in enumerate(cells) if "," in (cell or "")}  # type: ignore[operator]
    counts = set(map(len, lists.values()))
    others = [cell for at, cell in enumerate(cells) if at not in lists and not is_blank(cell)]
    if (
        len(counts) != 1
        or any(map(is_number, others))
        or all(is_number(cells[at]) for at in lists)
        or sum(all(map(is_number, parts)) for parts in lists.values()) < 3
    ):
        return [cells]
    return [
        [lists[at][index] if at in lists else cell for at, cell in enumerate(cells)]
        for index in range(counts.pop())
    ]

"""What a cell shows beyond its value, through its number format."""

from collections.abc import Sequence

from workbook.cells import Cell
from workbook.formats import NumberFormat
from workbook.reading.tables.orientation import View


def names_in(view: View, column: int, rows: Sequence[int]) -> list[Cell]:
    """A column's cells, with each code as it is shown: 000232 and not 232."""
    cells = view.column(column, rows)
    for index, shown in _formats(view, column, rows).items():
        cells[index] = shown.as_name(cells[index]) or cells[index]  # type: ignore[arg-type]
    return cells


def labels_in(view: View, column: int, rows: Sequence[int]) -> dict[int, str]:
    """The unit or currency shown beside each number that has one, by its index in `rows`."""
    return {at: shown.label for at, shown in _formats(view, column, rows).items() if shown.label}


def _formats(view: View, column: int, rows: Sequence[int]) -> dict[int, NumberFormat]:
    grid = view.grid
    if not grid.formats or (view.sources is None and column not in grid.formats):
        return {}
    return {
        index: shown
        for index, row in enumerate(rows)
        if type(view.cell(row, column)) in (int, float)
        and (shown := grid.format_at(*view.in_grid(row, column)))
    }

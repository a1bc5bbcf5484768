"""Cells merged down a column, whose value a file stores once but the eye reads on every row."""

from collections.abc import Iterable

from workbook.cells import Cell


def fill_down(rows: list[list[Cell]], spans: Iterable[tuple[int, int, int]]) -> None:
    """Each span is its first row, its last row and its column."""
    for top, bottom, column in spans:
        if top < len(rows) and column < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row.extend([""] * (column + 1 - len(row)))
                    row[column] = rows[top][column]

"""The forecast of a range: bare numbers, or a table that is read as the button reads it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from addin.formulas.tables import is_number, only_cell, shown, with_warnings
from qrcore.analysis.outlook import forecast_of
from qrcore.errors import InputError
from qrcore.inputs.components import contents
from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, Grid
from workbook.reading import understand
from workbook.results.tables import Table

_NEEDED = ("component", "location", "history")


def forecast_table(history: Grid, periods: Grid | None) -> Table:
    count = _count(periods)
    if len(history.rows[0]) == 1:  # one item's history, down a column
        first = history.rows[0][0]
        has_heading = isinstance(first, str)
        demand = _demand(
            replace(history, rows=history.rows[has_heading:], top=history.top + has_heading)
        )
        return [[mean] for mean in _of_numbers(demand.T, count)[0]]
    if _has_headings(history):
        return _of_table(history, count)
    return _of_numbers(_demand(history), count)


def _has_headings(history: Grid) -> bool:
    """Periods may be headed by numbers, such as years, which then rise from left to right."""
    filled = [cells for row in history.rows if (cells := [c for c in row if c is not None])]
    first = filled[0] if filled else []
    numbers = [cell for cell in first if is_number(cell)]
    if len(first) - len(numbers) == 1 and isinstance(first[0], str):
        return len(filled) > 1 and all(a < b for a, b in pairwise(numbers))
    return len(first) - len(numbers) > 1


def _count(periods: Grid | None) -> int:
    cell = None if periods is None else only_cell("periods", periods)
    if cell is None:
        return 1
    if not is_number(cell) or cell % 1:
        raise InputError(f"The number of periods is {shown(cell)}. Enter a whole number.")
    return int(cell)


def _demand(history: Grid) -> np.ndarray:
    for row, cells in enumerate(history.rows):
        for column, cell in enumerate(cells):
            if cell is not None and not is_number(cell):
                raise InputError(
                    f"{history.address(row, column)}: The demand is {shown(cell)}. Select only "
                    "numbers, or the whole table with its names and headings."
                )
    return np.array(history.rows, dtype=float, ndmin=2)


def _of_numbers(demand: np.ndarray, count: int) -> Table:
    """A blank row stays blank. Blank columns at the end are periods that have not come yet."""
    rows, columns = (np.flatnonzero(~np.isnan(demand).all(axis)) for axis in (1, 0))
    if not len(rows):
        raise InputError("The history is blank. Select the demand of past periods, oldest first.")
    means = forecast_of(demand[rows, : columns[-1] + 1], count)
    by_row = dict(zip(rows.tolist(), map(_cells, means), strict=True))
    return [by_row.get(row, [None] * count) for row in range(rows[-1] + 1)]


def _of_table(history: Grid, count: int) -> Table:
    """Only the history matters, so a missing price or lead time is no fault here."""
    reading = understand([history], in_excel=True)
    given = contents(reading.components)
    faults = [each for each in given.problems if each.field in _NEEDED]
    faults += [each for each in reading.messages if each.level == "error"]
    if faults:
        raise InputError([reading.locate(faults[0])])
    if given.history is None:
        raise InputError("The table has no history. Head its periods with their dates.")
    settings = reading.settings
    means = forecast_of(given.history, count, settings.period, settings.blank_history)
    keys = [key for key in ("component", "location") if key in given.columns]
    names = zip(*(given.columns[key].tolist() for key in keys), strict=True)
    headings: list[Cell] = [
        *(COLUMNS[key].heading for key in keys),
        *(f"Period +{n + 1}" for n in range(count)),
    ]
    rows = [[*name, *_cells(values)] for name, values in zip(names, means, strict=True)]
    warnings = [each for each in reading.messages if each.level == "warning"]
    return with_warnings([headings, *rows], warnings)


def _cells(means: np.ndarray) -> list[Cell]:
    return [mean if np.isfinite(mean) else "no forecast" for mean in means.tolist()]

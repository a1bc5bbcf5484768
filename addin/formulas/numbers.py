"""Applies a function of numbers to cells or ranges, with an Excel error in each cell that fails.

An error leaves here as its text, which the VBA turns into a real one.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from qrcore.arrays import Floats, Indices
from qrcore.errors import InputError
from workbook.cells import Cell, CellError, Grid

_WORDS = ("method", "distribution")


def for_each_cell(
    function: Callable[..., Floats], required: dict[str, Grid], **optional: Grid | None
) -> Any:
    """Ranges pair up as in Excel's own formulas. A blank optional cell counts as left out."""
    given = {name: grid for name, grid in (required | optional).items() if grid is not None}
    arrays = [np.array(grid.rows, dtype=object) for grid in given.values()]
    spread = np.broadcast_arrays(*arrays)
    ranges = {name for name, array in zip(given, arrays, strict=True) if array.size > 1}
    cases = list(zip(*(array.ravel().tolist() for array in spread), strict=True))
    answers = np.empty(len(cases), dtype=object)
    alike: dict[tuple[Cell, ...], list[int]] = {}
    for index, case in enumerate(cases):
        cells = dict(zip(given, case, strict=True))
        if ranges & required.keys() and all(cells[name] is None for name in ranges):
            answers[index] = ""  # an empty row below the data
        elif error := _error(cells, required):
            answers[index] = error
        else:
            manner = tuple(cell if name in _WORDS else cell is None for name, cell in cells.items())
            alike.setdefault(manner, []).append(index)
    columns = dict(zip(given, (array.ravel() for array in spread), strict=True))
    for indices in alike.values():
        _calculate(function, columns, np.array(indices), answers)
    return answers[0] if len(answers) == 1 else answers.reshape(spread[0].shape).tolist()


def _error(cells: dict[str, Cell], required: dict[str, Grid]) -> str | None:
    for cell in cells.values():
        if isinstance(cell, CellError):
            return cell.text
    for name, cell in cells.items():
        accepted = isinstance(cell, str if name in _WORDS else int | float)
        if isinstance(cell, bool) or not (accepted or (cell is None and name not in required)):
            return "#VALUE!"
    return None


def _calculate(
    function: Callable[..., Floats], columns: dict[str, Any], rows: Indices, answers: Any
) -> None:
    """All the rows at once; if the function refuses them, each half, down to the bad cells."""
    arguments = {
        name: first.strip().lower() if name in _WORDS else column[rows].astype(float)
        for name, column in columns.items()
        if (first := column[rows[0]]) is not None
    }
    try:
        values = np.asarray(function(**arguments), dtype=float).tolist()
        answers[rows] = np.array([v if np.isfinite(v) else "#NUM!" for v in values], dtype=object)
    except InputError:
        if len(rows) == 1:
            answers[rows] = "#NUM!"
        else:
            for half in np.array_split(rows, 2):
                _calculate(function, columns, half, answers)

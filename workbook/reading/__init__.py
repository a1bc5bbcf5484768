"""Grids of cells to components and settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from qrcore.components import with_problems
from qrcore.declaration import COLUMNS, SETTINGS
from qrcore.errors import InputError, Message
from qrcore.settings import Settings
from workbook.cells import Cell, Grid
from workbook.reading.result import ColumnUse, Reading

__all__ = ["ColumnUse", "Reading", "understand"]


def _value(cell: Cell) -> object:
    if not isinstance(cell, str):
        return cell
    try:
        return float(cell.rstrip("%").replace(",", "")) / (100 if "%" in cell else 1)
    except ValueError:
        return cell or None


def understand(
    grids: Sequence[Grid],
    *,
    overrides: Mapping[str, Cell] = {},
    sheet: str | None = None,
    history: Sequence[Grid] = (),
    columns: Mapping[str, str] = {},
    settings: Grid | None = None,
    active_sheet: str | None = None,
) -> Reading:
    keys = {field.heading: key for key, field in COLUMNS.items()}
    names = {field.heading: key for key, field in SETTINGS.items()}
    headers = [(g, i) for g in grids for i, row in enumerate(g.rows) if "Unit price" in row]
    if not headers:
        raise InputError("No table of components was found. Give it a Unit price heading.")
    grid, top = headers[0]
    pairs = [*grid.rows[:top]]
    for other in [*(g for g in grids if "Settings" in g.name), *([settings] if settings else [])]:
        pairs += other.rows
    found = {names[str(r[0])]: _value(r[1]) for r in pairs if len(r) > 1 and str(r[0]) in names}
    given = {key: _value(cell) for key, cell in overrides.items() if cell not in (None, "")}
    accepted, messages = Settings.sift(found | given)
    at = {keys[str(cell)]: j for j, cell in enumerate(grid.rows[top]) if str(cell) in keys}
    rows = [i for i in range(top + 1, len(grid.rows)) if set(grid.rows[i]) - {None, ""}]
    table: dict[str, list[object]] = {
        key: [(grid.rows[i][j] if key == "component" else _value(grid.rows[i][j])) for i in rows]
        for key, j in at.items()
    }
    table.setdefault("component", [f"Row {grid.top + i + 1}" for i in rows])

    def locate(message: Message) -> Message:
        row = top if message.row is None else rows[message.row]
        where = grid.address(row, at.get(message.field or "", 0))
        return replace(message, where=message.where or where)

    uses = [
        ColumnUse(grid.address(top, j), COLUMNS[key].heading, COLUMNS[key].heading)
        for key, j in at.items()
    ]
    components = with_problems(table, None, [])
    return Reading(components, accepted, messages, uses, locate, grid.name, [grid.name], given)

"""Runs a table formula's ranges through the same path as the button and the command line."""

from collections.abc import Callable
from itertools import zip_longest
from typing import Any, TypeGuard

from addin.replies import PROBLEM
from qrcore.errors import InputError, Message
from qrcore.plan import orders_of
from workbook.cells import Cell, CellError, Grid
from workbook.outcome import Outcome
from workbook.results.tables import Table
from workbook.run import Command, run

# One longer text in an array that VBA returns turns the whole formula into #VALUE!.
_LONGEST_TEXT = 255

Arguments = dict[str, Grid | None]  # settings, by key


def outcome_of(command: Command, components: Grid, arguments: Arguments, **options: Any) -> Outcome:
    """The budget may be a range of names and values instead of one value."""
    given = {key: grid for key, grid in arguments.items() if grid is not None}
    settings = given.pop("budget") if len(_cells(given.get("budget"))) > 1 else None
    overrides = {
        key: cell for key, grid in given.items() if (cell := only_cell(key, grid)) is not None
    }
    return run(
        command, [components], overrides=overrides, settings=settings, in_excel=True, **options
    )


def evaluated(components: Grid, quantities: Grid, points: Grid, arguments: Arguments) -> Outcome:
    """A blank pair lies beside a blank row, or else beside a component that needs no policy."""
    pairs = [
        *zip_longest(
            listed_numbers("order quantities", quantities), listed_numbers("reorder points", points)
        )
    ]

    def with_policy(chosen: list[tuple[float | None, float | None]]) -> Outcome:
        policy = [pair[0] for pair in chosen], [pair[1] for pair in chosen]
        return outcome_of("evaluate", components, arguments, policy=policy)

    filled = [pair for pair in pairs if pair != (None, None)]
    outcome = with_policy(filled)
    count = len(outcome.reading.components) if outcome.reading else 0
    if len(filled) < count <= len(pairs) and set(pairs[count:]) <= {(None, None)}:
        return with_policy(pairs[:count])
    return outcome


def spilled(outcome: Outcome, as_table: Callable[[Outcome], Table]) -> Table | str:
    """No column ever moves, and a table without locations or stock is no wider than it need be."""
    if not outcome.succeeded:
        return PROBLEM + outcome.refusal
    table = as_table(outcome)
    warnings = [each for each in outcome.messages if each.level == "warning"]
    if "Location" not in table[0]:
        return with_warnings(table, warnings)
    assert outcome.plan is not None
    cut = table[0].index("Location")
    before, after = [row[:cut] for row in table], [row[cut:] for row in table]
    if any(outcome.plan.location) or orders_of(outcome.plan):
        return with_warnings(before, warnings, after)
    return with_warnings(before, warnings)


def with_warnings(table: Table, warnings: list[Message], after: Table | None = None) -> Table:
    """A formula has no Checks sheet, so warnings get a column, which stays if others follow it."""
    if warnings or after:
        room = len(table) - 1
        heading = "Warnings" if len(warnings) <= room else f"Warnings ({room} of {len(warnings)})"
        beside = [heading, *map(str, warnings[:room])]
        parts = zip_longest(table, beside, after or ())
        table = [[*row, warning, *(rest or ())] for row, warning, rest in parts]
    return [[_clipped(cell) for cell in row] for row in table]


def listed_numbers(name: str, grid: Grid) -> list[float | None]:
    """A row or a column of numbers, without its heading, and with None for each blank."""
    if len(grid.rows) > 1 and len(grid.rows[0]) > 1:
        raise InputError(f"The {name} must be one row or one column. Select just that.")
    numbers: list[float | None] = []
    for position, (where, cell) in enumerate(cells := _cells(grid)):
        if cell is None or is_number(cell):
            numbers.append(cell)
        elif position or len(cells) == 1 or not _is_heading(cell):
            raise InputError(f"{where}: One of the {name} is {shown(cell)}. Enter a number.")
    return numbers


def is_number(cell: Cell) -> TypeGuard[float]:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def shown(cell: Cell) -> str:
    return cell.text if isinstance(cell, CellError) else f'"{cell}"'


def _is_heading(cell: Cell) -> bool:
    return isinstance(cell, str) and not any(character.isdigit() for character in cell)


def _cells(grid: Grid | None) -> list[tuple[str, Cell]]:
    if grid is None:
        return []
    return [
        (grid.address(row, column), cell)
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells)
    ]


def only_cell(key: str, grid: Grid) -> Cell:
    if len(_cells(grid)) > 1:
        raise InputError(f"The {key} argument has several cells. Give one value.")
    return grid.rows[0][0]


def _clipped(cell: Cell) -> Cell:
    if isinstance(cell, str) and len(cell) > _LONGEST_TEXT:
        return cell[: _LONGEST_TEXT - 1] + "…"
    return cell

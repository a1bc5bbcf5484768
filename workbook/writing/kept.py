"""The input as a solved workbook keeps it: sheets that give the same plan with no flags."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qrcore.errors import InputError, Message
from qrcore.inputs.components import contents
from workbook.cells import Cell, Grid, is_results, is_template, our_sheet_name
from workbook.files import TextGrid
from workbook.reading import Reading, understand
from workbook.results.parts import switch_in_words
from workbook.template.settings import is_settings, settings_grid, with_values
from workbook.writing.numbers import decimal_marks, with_numbers
from workbook.writing.source import Source

_LONGEST_NAME = 31
_NOT_THE_SAME = Message(
    "warning",
    "The copy of your input in the written workbook is not read in quite the same way as the "
    "original. To change the plan, edit the original and solve that.",
)


@dataclass(frozen=True)
class Kept:
    grids: list[Grid]
    names: dict[str, str]  # each input sheet's name, to its name in the solved workbook
    messages: Sequence[Message] = ()


def kept_input(source: Source, reading: Reading) -> Kept:
    """The copy is read back and compared, so that no difference can go unnoticed."""
    for kept in _candidates(source, reading):
        if _reads_the_same(kept.grids, reading):
            return kept
    return replace(kept, messages=[_NOT_THE_SAME])


def _candidates(source: Source, reading: Reading) -> Iterator[Kept]:
    """With a text file's numbers as numbers, which is what one can edit; failing that, as text."""
    history = [grid for grid in source.history if grid.name in reading.input_sheets]
    main = [
        grid
        for grid in source.grids
        if not is_results(grid) and (grid.name in reading.input_sheets or is_template(grid))
    ]
    originals = [*main, *history]
    names: list[str] = []
    for at, grid in enumerate(originals):
        name = "Components" if at < len(main) else "History"
        names.append(_free_name(name if isinstance(grid, TextGrid) else grid.name, names))
    renamed = dict(reversed([(g.name, name) for g, name in zip(originals, names, strict=True)]))

    given = {**reading.given_settings, **({"history_sheet": names[len(main)]} if history else {})}
    flags = [(key, switch_in_words(value)) for key, value in given.items()]
    flags += [("column", f"{theirs}={ours}") for theirs, ours in source.columns.items()]
    if source.sheet:
        flags.append(("sheet", renamed[reading.table_sheet]))

    for marks in decimal_marks(originals):
        grids = [
            Grid(name, with_numbers(grid, mark, reading), grid.top, grid.left)
            for grid, name, mark in zip(originals, names, marks, strict=True)
        ]
        yield Kept(_with_flags(grids, flags), renamed)
        # A text such as $7.125 may have been settled by the separator, or by what are now numbers.
        if mark := next(filter(None, marks), None):
            stated = ("decimal_mark", "point" if mark == "." else "comma")
            yield Kept(_with_flags(grids, [*flags, stated]), renamed)


def _free_name(wanted: str, taken: Sequence[str]) -> str:
    """Other programs allow sheet names that Excel does not."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_LONGEST_NAME].strip("'") or "Sheet"
    number, folded = 1, {each.casefold() for each in taken}
    while name.casefold() in folded:
        number += 1
        name = f"{name.removesuffix(f' ({number - 1})')[: _LONGEST_NAME - 5]} ({number})"
    return name


def _with_flags(grids: list[Grid], flags: Sequence[tuple[str, Cell]]) -> list[Grid]:
    """The flags go on the settings sheet that counts most, which is added if we have none."""
    name = our_sheet_name("Settings", theirs=[g.name for g in grids if not is_settings(g)])
    ours = [grid for grid in grids if is_settings(grid)]
    target = max(ours, key=lambda grid: grid.name.startswith("QR "), default=None)
    if target is not None:
        return [with_values(grid, flags) if grid is target else grid for grid in grids]
    if name != "Settings" and not flags:
        return grids
    return [*grids, with_values(settings_grid({}, name), flags)]


def _reads_the_same(grids: list[Grid], reading: Reading) -> bool:
    try:
        again = understand(grids)
    except InputError:
        return False
    if again.settings != reading.settings or any(m.level == "error" for m in again.messages):
        return False
    columns, history, problems, _ = contents(reading.components)
    columns_again, history_again, problems_again, _ = contents(again.components)
    return (
        columns.keys() == columns_again.keys()
        and all(_equal(values, columns_again[key]) for key, values in columns.items())
        and _equal(*(each.demand if each else None for each in (history, history_again)))
        and [each.row for each in problems] == [each.row for each in problems_again]
    )


def _equal(one: np.ndarray | None, other: np.ndarray | None) -> bool:
    if one is None or other is None:
        return one is other
    return np.array_equal(one, other, equal_nan=one.dtype.kind == "f")

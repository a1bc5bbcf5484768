"""The input as a solved workbook keeps it: sheets that give the same plan with no flags."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from itertools import chain
from pathlib import PurePath

import numpy as np

from qrcore import progress
from qrcore.errors import InputError, Message
from qrcore.inputs.components import contents
from workbook.cells import Cell, Grid, is_results, is_template, our_sheet_name
from workbook.files import TextGrid
from workbook.reading import Reading, columns_grid, understand
from workbook.results.parts import switch_in_words
from workbook.run import Source
from workbook.template.inputs import title_of
from workbook.template.settings import is_settings, settings_grid, with_values
from workbook.writing.numbers import decimal_marks, with_numbers
from workbook.writing.xlsx import MOST_COLUMNS, MOST_ROWS

_Flags = Sequence[tuple[str, Cell]]

_LONGEST_NAME = 31
_MOST_TRIES = 4  # of decimal marks for the text files, since each try reads them all again
# The copy is no text file, and Keep rows takes a row for each of its lines.
_NOT_KEPT = ("encoding", "keep_rows")
_NOT_THE_SAME = Message(
    "warning",
    "The copy of your input in the written workbook is not read in quite the same way as the "
    "original. To change the plan, edit the original and solve that.",
)


@dataclass(frozen=True)
class Kept:
    grids: list[Grid]
    names: dict[str, str]  # each input sheet's name, to its name in the solved workbook
    messages: Sequence[Message] = ()  # why solving the copy may not give the same plan


def kept_input(source: Source, reading: Reading) -> Kept:
    """The copy is read back and compared, so that no difference can go unnoticed."""
    wanted = _wanted(source, reading)
    names: list[str] = []
    for _, name in wanted:
        names.append(_free_name(name, names))
    renamed = dict(reversed([(g.name, name) for (g, _), name in zip(wanted, names, strict=True)]))
    flags = _flags(source, reading, renamed)
    originals = [(grid, name) for (grid, _), name in zip(wanted, names, strict=True)]
    if too_large := [grid for grid, _ in originals if not _fits_a_sheet(grid)]:
        return _without(too_large, originals, flags, reading)
    for grids in _candidates(originals, flags, reading):
        if _reads_the_same([*grids, columns_grid(reading.account, renamed)], reading):
            return Kept(grids, renamed)
    return Kept(grids, renamed, [_NOT_THE_SAME])


def _wanted(source: Source, reading: Reading) -> list[tuple[Grid, str]]:
    """The sheets to copy, each with a name by which it is found again without its flag."""
    further = [
        (grid, title or _stem(grid))
        for title, grids in (
            ("Demand history", source.history),
            ("In stock", source.in_stock),
            ("Open orders", source.open_orders),
            (None, [*chain(*source.joins)]),
        )
        for grid in grids
        if grid.name in reading.input_sheets
    ]
    overruled = {title for _, title in further} | ({"History"} if source.history else set())
    main = [
        (grid, "Components" if isinstance(grid, TextGrid) else grid.name)
        for grid in source.grids
        if not is_results(grid)
        if grid.name in reading.input_sheets
        or (is_template(grid) and title_of(grid) not in overruled)
    ]
    return [*main, *further]


def _further(source: Source) -> Iterator[Grid]:
    """The tables that could be taken for the components, once they are in the same workbook."""
    return chain(source.in_stock, source.open_orders, *source.joins)


def _stem(grid: Grid) -> str:
    return PurePath(grid.name).stem if isinstance(grid, TextGrid) else grid.name


def _flags(source: Source, reading: Reading, renamed: Mapping[str, str]) -> _Flags:
    given = {key: value for key, value in reading.given_settings.items() if key not in _NOT_KEPT}
    if history := [grid.name for grid in source.history if grid.name in renamed]:
        given["history_sheet"] = renamed[history[0]]
    elif given.get("history_sheet") in renamed:
        given["history_sheet"] = renamed[str(given["history_sheet"])]
    if source.sheet or any(grid.name in renamed for grid in _further(source)):
        given["sheet"] = renamed[reading.table_sheet]
    return [
        *((key, switch_in_words(value)) for key, value in given.items()),
        *(("column", f"{theirs}={ours}") for theirs, ours in source.columns.items()),
        *(("keep_rows", line) for line in source.overrides.get("keep_rows", "").splitlines()),
    ]


def _candidates(
    originals: Sequence[tuple[Grid, str]], flags: _Flags, reading: Reading
) -> Iterator[list[Grid]]:
    """With a text file's numbers as numbers, which is what one can edit; failing that, as text."""
    *numeric, last = decimal_marks([grid for grid, _ in originals])
    for marks in (*numeric[:_MOST_TRIES], last):
        grids = [
            Grid(name, with_numbers(grid, mark, reading), grid.top, grid.left, formats=grid.formats)
            for (grid, name), mark in zip(originals, marks, strict=True)
        ]
        yield _with_flags(grids, flags)
        # A text such as $7.125 may have been settled by the separator, or by what are now numbers.
        if mark := next(filter(None, marks), None):
            yield _with_flags(
                grids, [*flags, ("decimal_mark", "point" if mark == "." else "comma")]
            )


def _fits_a_sheet(grid: Grid) -> bool:
    width = max(map(len, grid.rows), default=0)
    return grid.top + len(grid.rows) <= MOST_ROWS and grid.left + width <= MOST_COLUMNS


def _without(
    too_large: Sequence[Grid],
    originals: Sequence[tuple[Grid, str]],
    flags: _Flags,
    reading: Reading,
) -> Kept:
    """A setting still names a history that is left out, so that solving the copy asks for it."""
    text = (
        "This table has more rows or columns than a sheet holds, so the written workbook has no "
        "copy of it. To change the plan, solve the original again."
    )
    messages = [Message("warning", text, where=grid.name) for grid in too_large]
    left_out = {grid.name for grid in too_large}
    if reading.table_sheet in left_out:
        return Kept([], {}, messages)
    rest = [(grid, name) for grid, name in originals if grid.name not in left_out]
    grids = next(_candidates(rest, flags, reading))
    return Kept(grids, {grid.name: name for grid, name in rest}, messages)


def _free_name(wanted: str, taken: Sequence[str]) -> str:
    """Other programs allow sheet names that Excel does not."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_LONGEST_NAME].strip("'") or "Sheet"
    number, folded = 1, {each.casefold() for each in taken}
    while name.casefold() in folded:
        number += 1
        name = f"{name.removesuffix(f' ({number - 1})')[: _LONGEST_NAME - 5]} ({number})"
    return name


def _with_flags(grids: list[Grid], flags: _Flags) -> list[Grid]:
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
        with progress.listening(None):
            again = understand(grids)
    except InputError:
        return False
    if again.settings != reading.settings or any(m.level == "error" for m in again.messages):
        return False
    first, second = (contents(each.components) for each in (reading, again))
    return [each.row for each in first.problems] == [
        each.row for each in second.problems
    ] and _equal(first._replace(problems=[])._asdict(), second._replace(problems=[])._asdict())


def _equal(one: object, other: object) -> bool:
    """Compares arrays, and records and mappings of them."""
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return np.array_equal(one, other, equal_nan=one.dtype.kind in "fM")
    if type(one) is not type(other):
        return False
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_equal(one[key], other[key]) for key in one)
    return _equal(vars(one), vars(other)) if is_dataclass(one) else one == other

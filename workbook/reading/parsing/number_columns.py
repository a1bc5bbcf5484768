"""A run of cells as numbers, with the decimal mark that the table itself shows."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats
from workbook.cells import UNCALCULATED, Cell, CellError, Grid
from workbook.files import TextGrid
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.numbers import Numeral, means_none, numeral
from workbook.reading.parsing.text import is_blank, quoted, text_of

_MARK_NAMES = {".": "point", ",": "comma"}
_NOT_PLAIN = {mark: re.compile(rf"[^0-9{mark}\n-]") for mark in _MARK_NAMES}
_CLEAR_MARK = re.compile(r"[.,](?!\d{3}$)", re.MULTILINE)


@dataclass
class Numbers:
    """`values` is NaN where a cell is blank or unreadable. `units` are those shown in cells."""

    values: Floats
    unreadable: list[int] = field(default_factory=list)
    units: dict[int, Numeral] = field(default_factory=dict)


class NumberReader:
    """Reads the numbers of one sheet.

    `clues` gives the groups of cells that may show its decimal mark, the most telling first.
    """

    def __init__(
        self,
        grid: Grid,
        clues: Callable[[], Iterable[Iterable[Cell]]],
        stated: str | None,
        log: Log,
    ) -> None:
        self._separator = grid.separator if isinstance(grid, TextGrid) else None
        self._clues = clues
        self._stated = {name: mark for mark, name in _MARK_NAMES.items()}.get(stated or "")
        self._log = log
        self._has_explained = False

    def read(
        self,
        cells: Sequence[Cell],
        place: Callable[[int], str],
        *,
        dash: float = math.nan,
        are_counts: bool = False,
    ) -> Numbers:
        """`dash` is the value of "-". Counts are whole as a rule, which is a clue of its own."""
        values = self._quickly(cells)
        numbers = (
            Numbers(values) if values is not None else self._each(cells, place, dash, are_counts)
        )
        if np.isinf(numbers.values).any():
            infinite = np.flatnonzero(np.isinf(numbers.values))
            numbers.values[infinite] = math.nan
            numbers.unreadable = sorted([*numbers.unreadable, *infinite.tolist()])
        return numbers

    def _quickly(self, cells: Sequence[Cell]) -> Floats | None:
        """Clean columns, which most are, without looking at each cell."""
        kinds = set(map(type, cells))
        try:
            if kinds <= {float, int, type(None)}:
                return np.array(cells, dtype=float)
            if kinds == {str} and (lines := self._as_plain("\n".join(cells))):  # type: ignore[arg-type]
                values = np.array([float(line or "nan") for line in lines.split("\n")])
                return values if len(values) == len(cells) else None
        except (ValueError, OverflowError):
            pass
        return None

    def _as_plain(self, lines: str) -> str | None:
        """The lines with decimal points, if they are bare numbers that show their decimal mark."""
        mark = "," if "," in lines else "."
        if _NOT_PLAIN[mark].search(lines):
            return None
        if mark in lines and not (self._stated in (None, mark) and _CLEAR_MARK.search(lines)):
            return None
        return lines.replace(",", ".")

    def _each(
        self, cells: Sequence[Cell], place: Callable[[int], str], dash: float, are_counts: bool
    ) -> Numbers:
        texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
        numerals = {text: found for text in texts if (found := numeral(text))}
        mark = self._mark(numerals, cells, place, are_counts)
        known: dict[str, float] = {}
        for text in texts:
            if found := numerals.get(text):
                known[text] = found.values.get(mark, next(iter(found.values.values())))
            elif is_blank(text) or means_none(text):
                known[text] = math.nan if is_blank(text) else dash
        values = [
            cell if type(cell) is float else known.get(cell) if type(cell) is str else _number(cell)
            for cell in cells
        ]
        with_unit = {t for t, n in numerals.items() if n.is_percent or n.currency or n.time}
        return Numbers(
            np.array(values, dtype=float),
            [at for at, value in enumerate(values) if value is None],
            {at: numerals[str(c)] for at, c in enumerate(cells) if c in with_unit}
            if with_unit
            else {},
        )

    def _mark(
        self,
        numerals: dict[str, Numeral],
        cells: Sequence[Cell],
        place: Callable[[int], str],
        are_counts: bool,
    ) -> str:
        """The decimal mark for texts such as 1,234 that can be read with either."""
        unclear = [text for text, found in numerals.items() if found.is_ambiguous]
        if self._stated or not unclear:
            return self._stated or "."
        example, where = unclear[0], place(cells.index(unclear[0]))
        shown = {"," if "," in text else "." for text in unclear}
        readings = numerals[example].values
        proved = _proved(numerals.values()) or self.shown
        if len(proved) == 1:
            (mark,) = proved
            if (shown != {mark} or mark == ",") and not self._has_explained:
                self._has_explained = True
                text = f"{quoted(example)} was read as {text_of(readings[mark])}, since other "
                self._log.note(where, f"{text}numbers here have a decimal {_MARK_NAMES[mark]}.")
            return mark
        if not proved and shown == {"."} and self._separator == ",":
            return "."
        as_thousands = "." if "," in example else ","
        cure = self._log.cures.choose("decimal_mark")
        if not proved and len(shown) == 1 and are_counts and _are_grouped_counts(unclear, cells):
            text = f"{quoted(example)} was read as {text_of(readings[as_thousands])}, since the "
            self._log.warning(where, f"{text}other quantities are whole. If that is wrong: {cure}")
        else:
            low, high = map(text_of, sorted(readings.values(), key=abs))
            text = f"{quoted(example)} may be {high} or {low}, and the other numbers do not "
            remedy = Remedy("decimal_mark", _MARK_NAMES[as_thousands], is_example=True)
            self._log.error(where, f"{text}show which. {cure}", remedy, key="decimal_mark")
        return as_thousands

    @cached_property
    def shown(self) -> set[str]:
        """The decimal marks that the table's numbers prove."""
        for cells in self._clues():
            texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
            if marks := _proved(filter(None, map(numeral, texts))):
                return marks
        return set()


def _proved(numerals: Iterable[Numeral]) -> set[str]:
    return {found.proves for found in numerals if found.proves}


def _are_grouped_counts(unclear: list[str], cells: Sequence[Cell]) -> bool:
    """Beside 950, "1,200" is no decimal: a program would have written 1,2 or else 950,000."""
    bare = [text for text in map(text_of, set(cells)) if text.isdigit() and text != "0"]
    ends_in_zero = any(text.rstrip().endswith("0") for text in unclear)
    return ends_in_zero and bool(bare) and max(map(len, bare)) <= 3


def _number(cell: Cell) -> float | None:
    if cell is None:
        return math.nan
    if isinstance(cell, bool) or not isinstance(cell, int | float | Decimal | np.number):
        return None
    try:
        return float(cell)
    except OverflowError:
        return None


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return numeral(cell) is not None
    return cell is not None and _number(cell) is not None


def why_unreadable(subject: str, cell: Cell, cure: str) -> str:
    """The cause and the cure, for a cell that holds no value we can use."""
    if cell == UNCALCULATED:
        return (
            f"{subject} is {UNCALCULATED.text}. Open the file in Excel and save it, so that the "
            "result is stored, or type the value."
        )
    if isinstance(cell, CellError):
        return f"{subject} is the error {cell.text}. Mend its formula, or type the value."
    if isinstance(cell, date | time | timedelta):
        return f"{subject} is the date or time {text_of(cell)}. Format the cell as General. {cure}"
    return f"{subject} is {quoted(cell)}. {cure}"

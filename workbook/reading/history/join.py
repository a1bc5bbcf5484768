"""A history as read, and how its rows are matched to the components."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from qrcore.arrays import Floats
from qrcore.errors import counted
from qrcore.inputs.fields import LARGEST
from workbook.cells import Cell
from workbook.files.limits import MOST_CELLS
from workbook.reading.history.timeline import Timeline, UnclearPeriodsError
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import NumberReader, why_unreadable
from workbook.reading.parsing.text import listed, quoted, text_of
from workbook.reading.parsing.units import TimeUnit

CURE = "Enter the quantity, or 0 if there was no demand."


@dataclass
class History:
    """A row of `values` for each of `names`, oldest period first.

    `place` gives the first cell of a row. Each of `faults` is a row, a cell and what is wrong.
    """

    names: list[str]
    values: Floats
    unit: TimeUnit | None
    where: str
    place: Callable[[int], str]
    faults: list[tuple[int, str, str]] = field(default_factory=list)


def quantities(
    reader: NumberReader, cells: Sequence[Cell], place: Callable[[int], str]
) -> tuple[Floats, dict[int, str]]:
    """The cells as demand, and what is wrong with those that are not."""
    numbers = reader.read(cells, place, dash=0.0, are_counts=True)
    too_large = np.flatnonzero(np.abs(numbers.values) > LARGEST).tolist()
    wrong = sorted({*numbers.unreadable, *numbers.units, *too_large})
    numbers.values[wrong] = math.nan
    return numbers.values, {at: why_unreadable("Demand", cells[at], CURE) for at in wrong}


def check_span(found: Timeline, rows: int, cells: Sequence[Cell]) -> None:
    """One mistyped year would spread the demand over decades of zeros."""
    distinct = np.unique(found.scale.positions)
    gaps = np.diff(distinct)
    labels = [*found.stamps]
    if len(gaps) > 2 and found.scale.unit:
        widest = int(gaps.argmax())
        gap = int(gaps[widest])
        is_lone_start = widest + 1 < len(distinct) / 2
        few = widest + 1 if is_lone_start else len(gaps) - widest
        is_far = gap * found.scale.unit.days > 365 and gap > found.scale.length / 3
        if is_far and few <= max(len(distinct) / 10, 1):
            at = labels[found.scale.positions.index(distinct[0 if is_lone_start else -1])]
            text = f"{quoted(cells[at])} is more than a year away from the rest of the history. "
            raise UnclearPeriodsError(at, f"{text}Correct it, or remove it.")
    if rows * found.scale.length > MOST_CELLS:
        text = (
            f"The history has {counted(rows, 'component')} over {found.scale.length:,} periods, "
            f"more than the limit of {MOST_CELLS:,} cells. Check its first and last dates, or set "
            "Period to weeks or months."
        )
        raise UnclearPeriodsError(labels[0], text)


def span_remark(found: Timeline, cells: Sequence[Cell], length: int) -> str:
    labels, positions = [*found.stamps], found.scale.positions
    first, last = (text_of(cells[labels[positions.index(end(positions))]]) for end in (min, max))
    noun = found.scale.unit.name[:-1] if found.scale.unit else "period"
    return f"{counted(length, noun)}, from {first} to {last}."


def report_style(found: Timeline, where: str, log: Log) -> None:
    if found.style:
        text = f"Dates were read with the {found.style}, since only then are they evenly spaced."
        log.note(where, text)


def respelled(names: list[str], components: Sequence[str], where: str, log: Log) -> list[str]:
    """The history's names as the components table spells them, where that leaves no doubt."""
    written, known = dict.fromkeys(names), set(components)
    if not (unknown := [name for name in written if name not in known]):
        return names
    by_letters: dict[str, list[str]] = {}
    for name in known:
        by_letters.setdefault(_loose(name), []).append(name)
    ours = {n: alike[0] for n in unknown if len(alike := by_letters.get(_loose(n), [])) == 1}
    if ours:
        joined = [name for name in ours if ours[name] in written]
        example = next(iter(joined or ours))
        log.add(
            "warning" if joined else "note",
            where,
            f"{counted(len(ours), 'name')} in the history matched a component but for capitals, "
            f"spaces or leading zeros: {quoted(example)} was taken for {quoted(ours[example])}.",
        )
    return [ours.get(name, name) for name in names]


def _loose(name: str) -> str:
    """Excel drops the zeros of 00123 in one file and not in another."""
    return re.sub(r"^0*(\d+)(?:\.0)?$", r"\1", "".join(name.casefold().split()))


def matched(history: History, names: Sequence[str], log: Log) -> list[int | None]:
    """The history's row for each component."""
    rows: dict[str, int] = {}
    for row, name in enumerate(history.names):
        rows.setdefault(name, row)
    known = {"", *names}
    spare = [name for name in rows if name not in known]
    found = [rows.get(name) for name in names]
    if all(row is None for row in found):
        log.error(
            history.where,
            f"No name in the history ({listed(rows, 2)}) is that of a component "
            f"({listed(names, 2)}). Use the same names or codes in both tables.",
        )
    elif spare:
        log.warning(
            history.place(rows[spare[0]]),
            f"The history of {counted(len(spare), 'name')} was not used, as the components table "
            f"has no such row: {listed(spare)}. Add the row, or correct the name.",
        )
    return found

"""Headings held against the values under them.

Exports use words such as Status, Stock and Max for many things. A column with such a heading is
taken only if its values fit, and is otherwise passed over, so that it cannot stop a run.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, is_template
from workbook.reading.columns.match_headings import FALLBACK_RANK, SHARES, SPANS
from workbook.reading.history.period_columns import Series
from workbook.reading.parsing.choices import status, switch
from workbook.reading.parsing.numbers import means_none, numeral
from workbook.reading.parsing.text import is_blank, listed, text_of, words
from workbook.reading.parsing.units import duration
from workbook.reading.tables.find_header import Header, Heading

_SAMPLE = 200
_POLICY = (
    "current_minimum", "current_maximum", "maximum_stock", "current_reorder_point",
    "current_order_quantity",
)  # fmt: skip


@dataclass(frozen=True)
class PassedOver(Heading):
    """A heading that names our column `named`, over values that are something else."""

    named: str = ""
    reason: str = ""


def with_confirmed(
    header: Header, headings: Sequence[Heading], series: Sequence[Series]
) -> list[Heading]:
    if is_template(header.view.grid):
        return [*headings]
    headings = [_confirmed(header, heading, series) for heading in headings]
    return _with_policy_pair(headings)


def sampled(header: Header, column: int) -> list[Cell]:
    """Filled cells from all over the column. A sparse column is searched in full."""
    view = header.view
    below = range(header.rows.stop, len(view.rows))
    for step in dict.fromkeys((len(below) // _SAMPLE + 1, 1)):
        cells = view.column(column, below[::step])
        cells = [cell for cell in cells if cell not in (None, "")]
        cells = [cell for cell in cells[: 2 * _SAMPLE] if not is_blank(cell)]
        if cells := [cell for cell in cells if not means_none(text_of(cell))]:
            return cells
    return []


def amount(cell: Cell) -> float:
    """A cell as a number, roughly: 1,234 is read with a decimal point. NaN if it is none."""
    if isinstance(cell, str):
        return next(iter(found.values.values())) if (found := numeral(cell)) else math.nan
    return float(cell) if type(cell) is float or type(cell) is int else math.nan


def fits(key: str, cells: Sequence[Cell]) -> bool:
    """Whether the cells could be this column of ours. Some may be faulty, as in any column."""
    field = COLUMNS[key]
    if field.kind == "text" or not cells:
        return True
    if key == "adjust_history":
        return any(switch(cell) is not None for cell in cells)
    if field.kind == "choice":
        return any(text_of(cell).lower() in field.choices for cell in cells)
    if key in SPANS:
        cells = [duration(cell) or cell for cell in cells]
    numbers = [amount(cell) for cell in cells]
    highest = 100 if key in SHARES else field.valid.high  # a share may be in percent
    return 2 * sum(field.valid.low <= number <= highest for number in numbers) >= len(cells)


def _confirmed(header: Header, heading: Heading, series: Sequence[Series]) -> Heading:
    meaning, key = heading.meaning, heading.key or ""
    if meaning is None or key not in COLUMNS or not (meaning.is_tentative or key == "on_hand"):
        return heading
    if key == "component" and _numbers_rows(header, heading):
        return replace(heading, meaning=None)
    if COLUMNS[key].kind == "text" or not (cells := sampled(header, heading.column)):
        return heading
    if key == "on_hand" and _are_flags(heading, cells):
        return replace(heading, meaning=replace(meaning, key="in_stock"))
    if not meaning.is_tentative:
        return heading
    if key == "status":
        below = range(header.rows.stop, len(header.view.rows))
        every = set(header.view.column(heading.column, below))
        is_fit = any(status(cell, heading.text) for cell in every)
    else:
        is_fit = fits(key, cells)
    if not is_fit:
        shown = listed(dict.fromkeys(map(text_of, cells)), 3)
        return _passed_over(heading, f"its values are {shown}")
    if key in ("current_minimum", "current_maximum") and _sums_up(header, heading, series):
        return replace(heading, meaning=None)
    return heading


def _passed_over(heading: Heading, reason: str) -> PassedOver:
    named = heading.key or ""
    return PassedOver(heading.column, heading.text, heading.parts, None, None, named, reason)


def _numbers_rows(header: Header, heading: Heading) -> bool:
    """Whether a column such as No. only counts 1, 2, 3."""
    cells = header.view.column(heading.column, range(header.rows.stop, len(header.view.rows))[:20])
    numbers = [amount(cell) for cell in cells if not is_blank(cell)]
    return numbers == [*range(1, len(numbers) + 1)]


def _are_flags(heading: Heading, cells: Sequence[Cell]) -> bool:
    """Whether "In stock" says yes or no, and not how many."""
    return (
        (bool(heading.mapping) or words(heading.text) in (("in", "stock"), ("available",)))
        and all(switch(cell) is not None for cell in cells)
        and (heading.text.endswith("?") or any(math.isnan(amount(cell)) for cell in cells))
    )


def _sums_up(header: Header, heading: Heading, series: Sequence[Series]) -> bool:
    """Whether a Min or a Max is only that of the periods in its row."""
    view, extreme = header.view, min if heading.key == "current_minimum" else max
    for each in series:
        agreed = []
        for row in range(header.rows.stop, len(view.rows))[:20]:
            past = [x for at in each.columns if not math.isnan(x := amount(view.cell(row, at)))]
            if past:
                agreed.append(extreme(past) == amount(view.cell(row, heading.column)))
        if agreed and all(agreed):
            return True
    return False


def _with_policy_pair(headings: list[Heading]) -> list[Heading]:
    """Today's policy is a Min with a Max, or a reorder point with an order quantity.

    Exports mix the names: beside a Min stock, a Max stock is no cap, and beside a Max, the reorder
    point is the Min. Half a pair is no policy.
    """
    by_key = {heading.key: heading for heading in reversed(headings)}
    low, high, cap, point, size = map(by_key.get, _POLICY)
    keys: dict[int, str | None] = {}
    if low and not high and _is_loose(low):
        if cap and not cap.mapping and "capacity" not in words(cap.text):
            keys[cap.column] = "current_maximum"
        else:
            keys[low.column] = "current_reorder_point" if size and not point else None
    elif high and not low:
        if point and not size and not point.mapping:
            keys[point.column] = "current_minimum"
        elif _is_loose(high):
            keys[high.column] = None
    return [_as(h, keys[h.column]) if h.column in keys else h for h in headings]


def _is_loose(heading: Heading) -> bool:
    return not heading.mapping and "current" not in words(heading.text)


def _as(heading: Heading, key: str | None) -> Heading:
    if key is None or heading.meaning is None:
        other = "Max" if heading.key == "current_minimum" else "Min"
        return _passed_over(heading, f"there is no {other} beside it")
    return replace(heading, meaning=replace(heading.meaning, key=key, rank=FALLBACK_RANK))

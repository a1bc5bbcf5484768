"""What cells give and take, as Excel does it through COM."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import groupby

from tests.harness.excel.base import ExcelError
from workbook.results.layout import Area

NOT_AVAILABLE, DIVIDED_BY_ZERO, SPILL = -2146826246, -2146826281, -2146826243

_ERRORS = {32767: NOT_AVAILABLE, 532: DIVIDED_BY_ZERO, 519: -2146826273, 525: -2146826259}
_DATE, _CURRENCY = 2, 8
_DAY_ZERO = datetime(1899, 12, 30, tzinfo=UTC)


def plain_values(cells):
    """Value2: numbers, text, None for an empty cell, and an error as its code."""
    return [
        [_plain(value, cells, column, row) for column, value in enumerate(values)]
        for row, values in enumerate(cells.getDataArray())
    ]


def typed_values(cells):
    """Value of a model's range: also dates, and currency cut to four places."""
    rows, whole = plain_values(cells.cells), cells.area
    if not any(float in map(type, row) for row in rows):
        return rows
    for part, found in cells.sheet.formats_in(whole):
        if found.kind & (_DATE | _CURRENCY):
            span = slice(part.left - whole.left, part.left - whole.left + part.width)
            for row in rows[part.top - whole.top :][: part.height]:
                row[span] = [_typed(value, found.kind) for value in row[span]]
    return rows


def enter(target, rows):
    """Text is parsed as if typed, unless it starts with an apostrophe."""
    area = target.area
    size = area.height, area.width
    assert (len(rows), *{len(row) for row in rows}) == size, "Excel would pad or cut this block"
    target.cells.setDataArray([[*map(_unparsed, row)] for row in rows])
    for row, values in enumerate(rows, area.top):
        column = area.left
        for is_parsed, run in groupby(values, _is_parsed):
            entries = [*run]
            if is_parsed:
                cells = target.sheet.cursor_on(Area(row, column, 1, len(entries)))
                cells.setFormulaArray([[*map(_for_calc, entries)]])
            column += len(entries)


def _is_parsed(entry):
    return isinstance(entry, str) and entry[:1] not in ("", "'")


def _unparsed(entry):
    if _is_parsed(entry):
        return ""
    return entry.removeprefix("'") if isinstance(entry, str) else entry


def _for_calc(entry):
    """Calc's interface parts a formula's arguments with semicolons."""
    if not entry.startswith("="):
        return entry
    return re.sub(r'"[^"]*"|(,)', lambda found: ";" if found[1] else found[0], entry)


def _plain(value, cells, column, row):
    if value is None:
        return _ERRORS[cells.getCellByPosition(column, row).getError()]
    return None if value == "" else value


def _typed(value, kind):
    if not isinstance(value, float):
        return value
    if not kind & _DATE:
        return Decimal(f"{value:.4f}")
    try:
        return _DAY_ZERO + timedelta(value)
    except OverflowError:
        raise ExcelError("overflow") from None

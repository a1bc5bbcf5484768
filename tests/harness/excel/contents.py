"""What cells give and take, as Excel does it through COM."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from tests.harness.excel.base import ExcelError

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


def typed_values(cells, document):
    """Value: also dates, and currency cut to four places."""
    rows, corner = plain_values(cells), cells.RangeAddress
    for part in cells.CellFormatRanges:
        kind, at = document.NumberFormats.getByKey(part.NumberFormat).Type, part.RangeAddress
        if kind & (_DATE | _CURRENCY):
            for row in rows[at.StartRow - corner.StartRow : at.EndRow - corner.StartRow + 1]:
                span = slice(
                    at.StartColumn - corner.StartColumn, at.EndColumn - corner.StartColumn + 1
                )
                row[span] = [_typed(value, kind) for value in row[span]]
    return rows


def enter(cells, rows):
    """Text is parsed as if typed, unless it starts with an apostrophe."""
    size = cells.Rows.Count, cells.Columns.Count
    assert (len(rows), *{len(row) for row in rows}) == size, "Excel would pad or cut this block"
    cells.setDataArray(
        [[each.removeprefix("'") if isinstance(each, str) else each for each in r] for r in rows]
    )
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, str) and value and not value.startswith("'"):
                cells.getCellByPosition(column, row).Formula = value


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

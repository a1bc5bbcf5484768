"""The cells of a sheet as the XML of an .xlsx file.

openpyxl makes everything around the cells. It is not used for the cells themselves because it takes
ten times as long, and keeps only 16 of the 17 digits that a number needs to be read back unchanged.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta

from openpyxl.cell.cell import ERROR_CODES
from openpyxl.utils.datetime import to_excel

from workbook.cells import Cell, CellError, column_letters
from workbook.results.layout import DATE, GENERAL, STYLES, Block, Formula, Sheet
from workbook.writing.heights import row_sizes

# Gives the workbook's number for a named style with a number format.
StyleIds = Callable[[str, str], int]

_CELLS_AT_ONCE = 200_000
_ROW = "\0"  # stands for the row's number; no text of a cell holds it, as it is escaped there
_LONGEST_TEXT = 32_767
_DATE_FORMATS = {
    date: DATE,
    datetime: "yyyy-mm-dd hh:mm:ss",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
# What XML cannot hold, and an underscore that Excel would take for the start of such an escape.
_UNSAFE = re.compile("[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def rows_xml(sheet: Sheet, style_ids: StyleIds) -> Iterator[tuple[str, float]]:
    """The content of <sheetData> in pieces, each with the share that is then done."""
    blocks, sizes = sorted(sheet.blocks, key=lambda block: block.left), row_sizes(sheet)
    height = max(block.top + len(block.rows) for block in blocks)
    step = max(1, _CELLS_AT_ONCE // max(block.area.width for block in blocks))
    for start in range(0, height, step):
        stop = min(start + step, height)
        cells = [""] * (stop - start)
        for block in blocks:
            first, last = max(start, block.top), min(stop, block.top + len(block.rows))
            if first < last:
                for at, xml in enumerate(_cells(block, first, last, style_ids), first - start):
                    cells[at] += xml
        rows = [
            f'<row r="{_ROW}"{sizes.get(row, "")}>{xml}</row>'.replace(_ROW, str(row + 1))
            for row, xml in enumerate(cells, start)
        ]
        yield "".join(rows), stop / height


def _cells(block: Block, first: int, last: int, style_ids: StyleIds) -> Iterator[str]:
    """The block's part of each of the sheet's rows from `first` up to `last`."""
    columns = [*zip(*block.rows[first - block.top : last - block.top], strict=True)]
    columns += [(None,) * (last - first)] * (block.span - 1)
    formats = [*block.formats, *[GENERAL] * len(columns)]
    written = [
        _column(values, column_letters(block.left + at), block.style, formats[at], style_ids)
        for at, values in enumerate(columns)
    ]
    return map("".join, zip(*written, strict=True))


def _column(
    values: Sequence[Cell | Formula],
    letter: str,
    style: str,
    number_format: str,
    style_ids: StyleIds,
) -> Iterator[str]:
    """Each distinct value is written once, since a history or a policy repeats most of its own."""
    opening = f'<c r="{letter}{_ROW}" s="'
    styled = f'{opening}{style_ids(style, number_format)}"'
    blanks_show = STYLES[style].fill is not None or STYLES[style].ruled

    def other(value: Cell | Formula) -> str:
        if value is None or value == "":
            return f"{styled}/>" if blanks_show else ""
        if isinstance(value, date | time | timedelta):
            dated = style_ids(style, _DATE_FORMATS[type(value)])
            return f'{opening}{dated}"><v>{to_excel(value)!r}</v></c>'
        return f"{styled}{_formula(value) if isinstance(value, Formula) else _content(value)}</c>"

    if bool in set(map(type, values)):  # as keys, True and 1 are the same
        return map(other, values)
    written = {
        value: f"{styled}><v>{value!r}</v></c>"
        if type(value) is float and value - value == 0  # a finite number: nearly every cell
        else other(value)
        for value in set(values)
    }
    return map(written.__getitem__, values)


def _content(value: bool | int | float | str | CellError) -> str:
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{_text(value)}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if isinstance(value, CellError):
        # Other errors cannot be stored as values, but must not become blanks.
        return f' t="e"><v>{value.text if value.text in ERROR_CODES else "#N/A"}</v>'
    return f"><v>{value}</v>" if value - value == 0 else ' t="e"><v>#NUM!</v>'


def _formula(formula: Formula) -> str:
    text, value = f"<f>{_text(formula.text[1:])}</f>", formula.value
    if isinstance(value, str):
        return f' t="str">{text}<v>{_text(value)}</v>'
    return _content(value).replace("<v>", f"{text}<v>")


def _text(value: str) -> str:
    """Codes and the forecast's packed digits, most of a large workbook's text, need no search."""
    text = value[:_LONGEST_TEXT]
    return text if text.isascii() and text.encode().isalnum() else _UNSAFE.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    return _ENTITIES.get(match[0]) or f"_x{ord(match[0]):04X}_"

"""Read .xls workbooks, with xlrd or calamine: each opens files that the other does not.

xlrd knows every old version and code page, and comes first. calamine is nine times as fast, and
comes first for a large file in Unicode. Record numbers are those of [MS-XLS].
"""

from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from struct import unpack_from

import xlrd
from xlrd.compdoc import CompDoc

from qrcore.errors import QRError
from workbook.cells import Cell, Grid
from workbook.files.limits import Allowance
from workbook.files.refusals import locked
from workbook.files.sheet import Sheet
from workbook.files.survey import Survey, coded_error, read_surveyed
from workbook.formats import NumberFormat, number_format

_LARGE_BYTES = 500_000
# Excel wraps a newer workbook that has a password in the container of the old format.
_WRAPPED = "EncryptedPackage".encode("utf-16-le")
_CODED = {xlrd.XL_CELL_DATE, xlrd.XL_CELL_BOOLEAN, xlrd.XL_CELL_ERROR}

_START, _END, _SHEET, _FORMAT, _STYLE, _CODE_PAGE = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x42
_PASSWORD, _DIMENSIONS, _FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x2F, 0x200, 0x06, 0x205, 0xBD
_VALUES = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, 0x203, 0x27E, 0xFD, 0x204, 0xD6}
_EXCEL_97, _UTF_16 = 0x600, 1200


def read_xls(name: str, content: bytes) -> list[Grid]:
    try:
        if len(content) > _LARGE_BYTES:
            return _by_calamine(content, only_if_plain=True)
    except (QRError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a Rust panic is no Exception
        pass
    try:
        return _by_xlrd(content)
    except (QRError, MemoryError):
        raise
    except Exception as error:
        if "encrypted" in str(error) or _WRAPPED in content:
            raise locked(name) from None
        return _by_calamine(content, only_if_plain=False)


def _by_xlrd(content: bytes) -> list[Grid]:
    # Without a log of its own, xlrd prints its remarks into our output.
    book = xlrd.open_workbook(
        file_contents=content, logfile=StringIO(), ragged_rows=True, formatting_info=True,
        on_demand=True, ignore_workbook_corruption=True,
    )  # fmt: skip
    codes = {key: each.format_str or "" for key, each in book.format_map.items() if key > 4}
    styles = {
        at: shown_as
        for at, style in enumerate(book.xf_list)
        if (shown_as := number_format(codes.get(style.format_key, "")))
    }
    grids, allowance = [], Allowance()
    for index in range(book.nsheets):
        read = book.sheet_by_index(index)
        sheet = Sheet(read.name, allowance)
        for row in range(read.nrows):
            if cells := _row(read, row, book.datemode):
                sheet.rows[row] = cells
            for column in range(len(cells)) if styles else ():
                if shown_as := styles.get(read.cell_xf_index(row, column)):
                    sheet.formats[column][row] = shown_as
        merged = read.merged_cells
        sheet.spans = [(top, end - 1, left) for top, end, left, to in merged if to == left + 1]
        grids.append(sheet.grid())
        book.unload_sheet(index)
    return grids


def _row(sheet: xlrd.sheet.Sheet, row: int, date_system: int) -> list[Cell]:
    values, kinds = sheet.row_values(row), sheet.row_types(row)
    if not _CODED.isdisjoint(kinds):
        values = [_cell(each, kind, date_system) for each, kind in zip(values, kinds, strict=True)]
    while values and values[-1] == "":
        values.pop()
    return values


def _cell(value: float, kind: int, date_system: int) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return coded_error(int(value))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            return xlrd.xldate_as_datetime(value, date_system)
    return value


def _by_calamine(content: bytes, only_if_plain: bool) -> list[Grid]:
    """Plain is Excel 97 or later, in Unicode, with no sheet mostly empty."""
    stream = _workbook_stream(content)
    is_unicode = is_plain = unpack_from("<H", stream, 4)[0] == _EXCEL_97
    codes, styles, starts = {}, list[NumberFormat | None](), {}
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise ValueError("encrypted")
        if kind == _CODE_PAGE:
            is_plain &= unpack_from("<H", body)[0] == _UTF_16
        elif kind == _FORMAT and is_unicode:
            codes[body[:2]] = _text(body[4:], unpack_from("<H", body, 2)[0])
        elif kind == _STYLE:
            styles.append(number_format(codes.get(body[2:4], "")))
        elif kind == _SHEET:
            name = _text(body[7:], body[6]) if is_unicode else body[7:].decode("cp1252", "replace")
            starts[name] = unpack_from("<I", body)[0]
    meaningful = {at: shown_as for at, shown_as in enumerate(styles) if shown_as}
    surveys = {name: _survey(stream, start, meaningful) for name, start in starts.items()}
    is_plain &= sum(each.height * each.width for each in surveys.values()) < len(stream)
    if only_if_plain and not is_plain:
        raise ValueError("better read by xlrd")
    allowance = Allowance()
    for name, survey in surveys.items():
        allowance.take(name, survey.height, survey.width)
    return read_surveyed(content, surveys)


def _workbook_stream(content: bytes) -> bytes:
    """Where the container's directory is faulty, the stream is taken to lie in one piece."""
    with suppress(Exception):
        container = CompDoc(content, logfile=StringIO(), ignore_workbook_corruption=True)
        if stream := container.get_named_stream("Workbook") or container.get_named_stream("Book"):
            return stream
    return content[content.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") :]


def _survey(stream: bytes, start: int, styles: dict[int, NumberFormat]) -> Survey:
    survey = Survey()
    for kind, body in _records(stream, start):
        if kind == _DIMENSIONS and len(body) >= 12:  # calamine asks for this much room
            _, rows, _, columns = unpack_from("<IIHH", body)
            survey.reach(rows - 1, columns - 1)
        elif kind in _VALUES:
            row, first = unpack_from("<HH", body)
            count = len(body) // 6 - 1 if kind == _NUMBERS else 1
            if row >= survey.height or first + count > survey.width:
                survey.reach(row, first + count - 1)
            if kind == _BOOLEAN_OR_ERROR and body[7]:
                survey.errors[row, first] = coded_error(body[6])
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                survey.errors[row, first] = coded_error(body[8])
            elif styles:
                used = unpack_from("<" + "H4x" * (count - 1) + "H", body, 4)
                for column, style in enumerate(
                    () if styles.keys().isdisjoint(used) else used, first
                ):
                    if style in styles:
                        survey.formats[column][row] = styles[style]
    return survey


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the workbook or sheet that starts here, without those of charts within it."""
    if unpack_from("<H", stream, at)[0] != _START:
        raise ValueError("no sheet starts here")
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _START) - (kind == _END)
        if not depth:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text(body: bytes, length: int) -> str:
    """A string after the flag that says whether its letters take two bytes."""
    if body[0] & 1:
        return body[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return body[1 : 1 + length].decode("latin-1")

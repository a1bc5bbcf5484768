"""Read an OpenDocument spreadsheet, where one element may stand for many rows or columns."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from xml.parsers import expat

from workbook.cells import UNCALCULATED, Cell, CellError, Grid
from workbook.files.limits import Allowance
from workbook.files.sheet import Sheet
from workbook.formats import format_showing

_CELLS = ("table:table-cell", "table:covered-table-cell")
_NOT_THE_CELLS_TEXT = ("office:annotation", "draw:", "table:shapes", "table:dde-link")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_LONGEST_TEXT = 32_767
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"Err:\d+|#(N/A|NV|[^\W\d][\w/]*[!?])")


def read_ods(content: Iterable[bytes | str]) -> list[Grid]:
    """The sheets in content.xml, which comes in pieces."""
    walker = _Walker()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = walker.start
    parser.EndElementHandler = walker.end
    parser.CharacterDataHandler = walker.text
    for piece in content:
        parser.Parse(piece)
    parser.Parse(b"", True)
    return walker.grids


class _Walker:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._sheet = Sheet("", Allowance())
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._is_in_paragraph = False
        self._depth_in_aside = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth_in_aside or tag.startswith(_NOT_THE_CELLS_TEXT):
            self._depth_in_aside += 1
        elif tag in _CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell, self._paragraphs = attributes, []
        elif tag == "text:p":
            self._paragraphs.append("")
            self._is_in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), _LONGEST_TEXT))
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif tag == "table:table":
            self._sheet = Sheet(attributes.get("table:name", ""), self._sheet.allowance)
            self._rows = range(0)

    def text(self, text: str) -> None:
        if self._is_in_paragraph and not self._depth_in_aside:
            self._paragraphs[-1] += text

    def end(self, tag: str) -> None:
        if self._depth_in_aside:
            self._depth_in_aside -= 1
        elif tag == "text:p":
            self._is_in_paragraph = False
        elif tag in _CELLS:
            self._store()
        elif tag == "table:table":
            self.grids.append(self._sheet.grid())

    def _store(self) -> None:
        shown = "\n".join(self._paragraphs)
        if (value := self._value(shown)) == "":
            return
        sheet, rows, columns = self._sheet, self._rows, self._columns
        if len(rows) * len(columns) > 1:
            sheet.allowance.check(sheet.name, rows.stop, columns.stop, len(rows) * columns.stop)
        shown_as = format_showing(value, shown) if isinstance(value, float) else None
        for row in rows:
            for column in columns:
                sheet.put(row, column, value, shown_as)
        down = int(self._cell.get("table:number-rows-spanned", 1))
        if down > 1 and self._cell.get("table:number-columns-spanned", "1") == "1":
            sheet.spans.append((rows.start, rows.start + down - 1, columns.start))

    def _value(self, shown: str) -> Cell:
        cell = self._cell
        kind, is_formula = cell.get("office:value-type"), "table:formula" in cell
        # LibreOffice marks its errors. Of other programs' there is only the text.
        marked = cell.get("calcext:value-type")
        if marked == "error" or (is_formula and _ERROR.fullmatch(shown)):
            return CellError(shown or "#ERROR!")
        if kind in ("float", "percentage", "currency") and "office:value" in cell:
            return float(cell["office:value"])
        if kind == "boolean":
            return cell.get("office:boolean-value", "").lower() == "true"
        if kind == "date" and (text := cell.get("office:date-value")):
            return _moment(text)
        if kind == "time" and (parts := _DURATION.fullmatch(cell.get("office:time-value", ""))):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
            length = timedelta(days, seconds, minutes=minutes, hours=hours)
            return -length if parts[1] else length
        # LibreOffice gives the result "" no type, but an empty paragraph.
        if is_formula and kind != "string" and not self._paragraphs:
            return UNCALCULATED
        return cell.get("office:string-value", shown)


def _moment(text: str) -> Cell:
    try:
        return (datetime if "T" in text else date).fromisoformat(text.removesuffix("Z"))
    except ValueError:
        return text


def _next(before: range, repeats: str | None) -> range:
    return range(before.stop, before.stop + int(repeats or 1))

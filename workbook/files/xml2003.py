"""Read Excel's XML Spreadsheet 2003, which many systems export under the name .xls."""

import re
from datetime import datetime
from html import escape, unescape
from xml.parsers import expat

from workbook.cells import UNCALCULATED, Cell, CellError, Grid
from workbook.files.limits import Allowance
from workbook.files.sheet import Sheet
from workbook.formats import NumberFormat, number_format

# Programs that paste text into XML leave &, <, HTML's entities and control characters in it.
_CARELESS = re.compile(
    r"(<!\[CDATA\[.*?\]\]>)|&(?!#\d+;|#x[\da-fA-F]+;|(?:amp|lt|gt|quot|apos);)(?:\w+;)?"
    r"|<(?![A-Za-z_/?!])|[\0-\x08\x0b\x0c\x0e-\x1f]",
    re.DOTALL,
)
_NAMED_FORMATS = {"Euro Currency": "[$€]#,##0.00"}


def read_xml2003(text: str) -> list[Grid]:
    walker = _Walker()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = walker.start
    parser.EndElementHandler = walker.end
    parser.CharacterDataHandler = walker.pieces.append
    parser.Parse(_CARELESS.sub(_mended, text.strip()), True)
    return walker.grids


def _mended(slip: re.Match[str]) -> str:
    return slip[1] or (escape(unescape(slip[0])) if slip[0][0] in "&<" else "")


class _Walker:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.pieces: list[str] = []
        self._sheet = Sheet("", Allowance())
        self._styles: dict[str | None, NumberFormat | None] = {}
        self._style = self._kind = ""
        self._row = self._column = -1
        self._line: dict[str, str] = {}
        self._cell: dict[str, str] = {}
        self._column_styles: dict[int, str | None] = {}
        self._value: Cell = None
        self._is_in_comment = False

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        given = {key.rpartition(":")[2]: value for key, value in prefixed.items()}
        if tag == "Data":
            self.pieces.clear()
            self._kind = given.get("Type", "")
        elif tag == "Cell":
            self._column = int(given.get("Index", self._column + 2)) - 1
            self._cell, self._value = given, None
        elif tag == "Row":
            self._row = int(given.get("Index", self._row + 2)) - 1
            self._line, self._column = given, -1
        elif tag == "Column":
            first = int(given.get("Index", self._column + 2)) - 1
            self._column = first + min(int(given.get("Span", 0)), 1 << 14)
            self._column_styles |= dict.fromkeys(
                range(first, self._column + 1), given.get("StyleID")
            )
        elif tag == "Comment":
            self._is_in_comment = True
        elif tag == "Style":
            self._style = given.get("ID", "")
            self._styles[self._style] = self._styles.get(given.get("Parent"))
        elif tag == "NumberFormat" and (code := given.get("Format")):
            self._styles[self._style] = number_format(_NAMED_FORMATS.get(code, code))
        elif tag == "Worksheet":
            name = given.get("Name") or f"Sheet{len(self.grids) + 1}"
            self._sheet, self._column_styles = Sheet(name, self._sheet.allowance), {}
            self._row = self._column = -1

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "Data" and not self._is_in_comment:
            self._value = _value(self._kind, "".join(self.pieces))
        elif tag == "Cell":
            self._store()
        elif tag == "Row":
            self._row += int(self._line.get("Span", 0))
        elif tag == "Comment":
            self._is_in_comment = False
        elif tag == "Worksheet":
            self.grids.append(self._sheet.grid())

    def _store(self) -> None:
        cell, row, column = self._cell, self._row, self._column
        value = UNCALCULATED if self._value is None and cell.get("Formula") else self._value
        if value is not None:
            style = (
                cell.get("StyleID") or self._line.get("StyleID") or self._column_styles.get(column)
            )
            self._sheet.put(row, column, value, self._styles.get(style))
        across, down = int(cell.get("MergeAcross", 0)), int(cell.get("MergeDown", 0))
        if down and not across:
            self._sheet.spans.append((row, row + down, column))
        self._column += across


def _value(kind: str, text: str) -> Cell:
    """Text that is not what its type says stays text, for the reader to judge."""
    try:
        if kind == "Number":
            return number if (number := float(text)) - number == 0 else text
        if kind == "DateTime":
            return datetime.fromisoformat(text.strip().removesuffix("Z"))
    except ValueError:
        return text or None
    if kind == "Boolean":
        return text.strip().lower() in ("1", "true")
    return CellError(text or "#ERROR!") if kind == "Error" else text

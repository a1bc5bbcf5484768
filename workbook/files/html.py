"""Read the tables of a web page, one under another on a single sheet, as Excel does."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from html.parser import HTMLParser

from workbook.cells import Cell, Grid
from workbook.files.limits import Allowance
from workbook.files.sheet import Sheet
from workbook.formats import format_showing

_UNSEEN = ("style", "script", "title", "xml", "select")
_BREAKS = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_WIDEST_SPAN = 1000  # as in the HTML standard


def read_html(name: str, text: str) -> Grid | None:
    """None for a page without a table."""
    page = _Page(Sheet(name, Allowance()))
    page.feed(text)
    page.close()
    return page.sheet.grid() if page.has_cells else None


@dataclass
class _Table:
    row: int | None = None  # on the sheet; a row takes its place when its first cell ends
    column: int = 0
    cell: dict[str, str | None] | None = None  # the attributes of the open cell
    covered: dict[int, int] = field(default_factory=dict)  # by column, the last row of a span


class _Page(HTMLParser):
    """End tags may be left out, so a cell also ends where the next thing starts."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.has_cells = sheet, False
        self._tables: list[_Table] = []
        self._pieces: list[str] = []
        self._height = 0
        self._unseen: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self._unseen = self._unseen or tag
        elif tag in ("td", "th") and self._tables:
            self._flush()
            self._tables[-1].cell = dict(attrs)
        elif tag == "table":
            self._flush(is_container=True)
            self._tables.append(_Table())
        else:
            self._divide(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = None
        elif tag in ("td", "th"):
            self._flush()
        elif tag == "table" and self._tables:
            self._flush()
            self._tables.pop()
        else:
            self._divide(tag)

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._pieces.append(data)

    def close(self) -> None:
        super().close()
        self._flush()

    def _divide(self, tag: str) -> None:
        table = self._tables[-1] if self._tables else None
        if tag == "tr" and table:
            self._flush()
            table.row, table.column = None, 0
        elif tag in _BREAKS and table and table.cell is not None:
            self._pieces.append(" ")
        elif tag in _BREAKS:
            self._flush()

    def _flush(self, is_container: bool = False) -> None:
        """Store the open cell; or text outside any cell, on a row of its own."""
        text = " ".join("".join(self._pieces).split())
        self._pieces.clear()
        table = self._tables[-1] if self._tables else None
        if table and table.cell is not None and not is_container:
            self._store(table, table.cell, text)
        elif text:
            self.sheet.put(self._height, 0, text)
            self._height += 1
        if table:
            table.cell = None

    def _store(self, table: _Table, given: dict[str, str | None], text: str) -> None:
        if table.row is None:
            table.row, self._height, self.has_cells = self._height, self._height + 1, True
        while table.covered.get(table.column, -1) >= table.row:
            table.column += 1
        row, column = table.row, table.column
        value: Cell = text
        # Excel's pages hold the whole number beside the rounded one that they show.
        with suppress(ValueError):
            if (number := float(given.get("x:num") or "")) - number == 0 and _is_amount(text):
                value = number
        shown_as = format_showing(value, text) if isinstance(value, float) else None
        self.sheet.put(row, column, value, shown_as)
        across, down = min(_span(given.get("colspan")), _WIDEST_SPAN), _span(given.get("rowspan"))
        if down > 1:
            table.covered |= dict.fromkeys(range(column, column + across), row + down - 1)
            if across == 1:
                self.sheet.spans.append((row, row + down - 1, column))
        table.column += across


def _span(text: str | None) -> int:
    digits = re.match(r"\s*(\d{1,7})", text or "")
    return max(int(digits[1]), 1) if digits else 1


def _is_amount(text: str) -> bool:
    """A date is stored as a number too, and is known only by its text."""
    return bool(re.fullmatch(r"[^\w]*\d[\d ,'’]*(\.\d+)?[^\w]*|[^\w]*\d[\d .]*,\d+[^\w]*", text))

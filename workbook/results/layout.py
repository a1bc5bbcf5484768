"""A sheet described without any spreadsheet library, so that files and open workbooks look alike.

Rows and columns count from 0. Nothing here is per row or per cell: the number of blocks, links and
charts is bounded however many components there are.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from workbook.cells import Cell, CellError, column_letters

FONT = "Calibri"
INK, GREY, NAVY, RULE = "1F2933", "66707A", "1F3864", "C9D1D9"
SERIES_COLOURS = ("2F5597", "ED7D31", "70AD47", "7F7F7F")
# Of a line chart: the history, the forecast, and the two edges of its band.
LINE_COLOURS = ("2F5597", "ED7D31", "F4B183", "F4B183")

TEXT = "@"
GENERAL = "General"
DATE = "yyyy-mm-dd"


@dataclass(frozen=True)
class Style:
    """Colours are RRGGBB. `ruled` draws a thin line, in the colour RULE, under each row."""

    size: float = 11
    bold: bool = False
    colour: str = INK
    fill: str | None = None
    wrap: bool = False
    align: Literal["left", "center", "right"] | None = None
    vertical: Literal["top", "center", "bottom"] = "center"
    ruled: bool = False


STYLES = {
    "body": Style(),
    "mark": Style(size=8, colour=GREY),
    "title": Style(size=16, bold=True, colour=NAVY),
    "remark": Style(size=10, colour=GREY),
    "alert": Style(bold=True, colour="C00000"),
    "lead": Style(wrap=True, fill="EAF0F9"),
    "headline": Style(size=12, bold=True, colour=NAVY, wrap=True, fill="D6E2F5"),
    "section": Style(size=12, bold=True, colour=NAVY, vertical="bottom"),
    "heading": Style(bold=True, colour="FFFFFF", fill=NAVY, wrap=True, align="center"),
    "heading left": Style(bold=True, colour="FFFFFF", fill=NAVY, wrap=True, align="left"),
    "heading more": Style(bold=True, colour="FFFFFF", fill="5B7299", wrap=True, align="center"),
    "listed": Style(wrap=True, ruled=True),
    "total": Style(bold=True),
    "note": Style(size=10, wrap=True),
    "figure": Style(bold=True, align="right", ruled=True),
    "explanation": Style(size=10, colour=GREY, wrap=True, ruled=True),
    "link": Style(colour="0563C1", wrap=True, ruled=True),
    "help": Style(size=9, colour=GREY, wrap=True, align="center", vertical="bottom"),
    "unit": Style(size=9, colour=NAVY, fill="EAF0F9", wrap=True, align="center"),
    "input": Style(colour="0000FF", fill="FFF9E5", ruled=True),
    "setting": Style(colour="0000FF", fill="FFF9E5", align="center", ruled=True),
}


@dataclass(frozen=True)
class Area:
    top: int
    left: int
    height: int = 1
    width: int = 1

    @property
    def address(self) -> str:
        """As in A5:I20."""
        first = f"{column_letters(self.left)}{self.top + 1}"
        last = f"{column_letters(self.left + self.width - 1)}{self.top + self.height}"
        return first if first == last else f"{first}:{last}"

    @property
    def absolute(self) -> str:
        """As in $A$5:$I$20."""
        return re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", self.address)

    @property
    def transposed(self) -> "Area":
        return Area(self.left, self.top, self.width, self.height)


@dataclass(frozen=True)
class Formula:
    """`text` starts with "=", in English, and holds none of the analyst's text.

    `value` is its result, for programs that do not calculate.
    """

    text: str
    value: float | str | CellError


@dataclass(frozen=True)
class Block:
    """A rectangle of values in one style. Blocks never overlap, and are never empty.

    In results a value is None, a finite number, a date (in a column of format DATE), a Formula or
    text. Text is never a formula or a number, whatever it looks like, and a column that may hold
    the analyst's text has the format TEXT.
    """

    top: int
    left: int
    rows: Sequence[Sequence[Cell | Formula]]
    style: str = "body"  # a key of STYLES
    formats: Sequence[str] = ()  # a number format for each column; none means General
    row_height: float | None = None  # in points; None fits the rows to their wrapped text
    span: int = 1  # for a block of one column: each row is merged across this many columns

    @property
    def area(self) -> Area:
        return Area(self.top, self.left, len(self.rows), len(self.rows[0]))


@dataclass(frozen=True)
class Link:
    """Makes a cell, whose text a block gives, jump to `cell` (as in D7) of `sheet`."""

    row: int
    column: int
    sheet: str
    cell: str


@dataclass(frozen=True)
class DropDown:
    """Each of `cells` offers the values in `choices`, a column on the same sheet."""

    cells: Area
    choices: Area


@dataclass(frozen=True)
class Chart:
    """A chart of `source`, on the same sheet: a row of names, then a row for each point.

    The first column holds the categories, or x; each other column is a series, coloured in the
    order of SERIES_COLOURS, with a legend if there are several. Bars run across, first category on
    top; bars and columns show their values. A scatter joins its points with straight lines.
    Blank cells are gaps.

    A line chart's source lies across: a column of names, then a column for each point, with the
    categories in its first row. Its lines have no markers, and take LINE_COLOURS.
    """

    kind: Literal["bar", "column", "scatter", "line"]
    title: str
    source: Area
    place: Area  # the cells that the chart covers
    x_title: str  # of the categories, or x; may be empty
    y_title: str
    x_format: str = GENERAL
    y_format: str = GENERAL
    y_limits: tuple[float | None, float | None] = (None, None)


@dataclass(frozen=True)
class Sheet:
    """Shown without gridlines, and printed one page wide."""

    name: str
    blocks: Sequence[Block]
    widths: Sequence[float]  # of the first columns, in characters
    freeze: tuple[int, int] = (0, 0)  # the rows and columns that stay in view
    filter: Area | None = None  # headings included
    links: Sequence[Link] = ()
    charts: Sequence[Chart] = ()
    landscape: bool = True
    repeat_row: int | None = None  # printed at the top of every page
    print_columns: int | None = None  # only this many are printed; None prints all
    drop_downs: Sequence[DropDown] = ()
    hidden_rows: Sequence[range] = ()
    hidden_columns: Sequence[range] = ()

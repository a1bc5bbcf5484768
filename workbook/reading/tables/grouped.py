"""Lists of transactions that write something once, for all the rows under it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from workbook.cells import Cell
from workbook.reading.columns.match_headings import Meaning
from workbook.reading.parsing.text import filled, is_blank, text_of
from workbook.reading.tables.by_values import is_vague
from workbook.reading.tables.find_header import Heading

if TYPE_CHECKING:
    from workbook.reading.tables.table import Table

_TOTAL_OF = re.compile(r"total (?:for )?(.+)", re.IGNORECASE)
_FIRST_ROWS = 2000


def flattened(table: "Table") -> "Table":
    """The table with every row complete in itself."""
    if not table.is_long_history:
        return table
    if all(is_vague(heading) for heading in table.headings if heading.key == "component"):
        table = _with_captions(table)
    return _with_document_fields(table)


def _with_captions(table: "Table") -> "Table":
    """Accounting reports put an item's name above its rows, and "Total" with that name below."""
    if table.header.headings[0].column == 0:
        return table
    lines = table.view.rows
    texts = {at: [text_of(lines[at][c]) for c in filled(lines[at])] for at in table.below}
    totals = {
        at: m[1] for at, said in texts.items() if said and (m := _TOTAL_OF.fullmatch(said[0]))
    }
    names = {*totals.values()}
    if not any(len(said) == 1 and said[0] in names for said in texts.values()):
        return table
    rows, caption = [*lines], ""
    for at, said in texts.items():
        if at in totals or (len(said) == 1 and said[0] in names):
            rows[at], caption = [], "" if at in totals else said[0]
        elif caption and said:
            rows[at] = [caption, *lines[at][1:]]
    others = [replace(h, meaning=None) if h.key == "component" else h for h in table.headings]
    name = Heading(0, "", (), Meaning("component"))
    return replace(_with_rows(table, rows), headings=[name, *others])


def _with_document_fields(table: "Table") -> "Table":
    """An export of order lines may have an order's date and status on its first line only."""
    if not _document_columns(table, table.below[:_FIRST_ROWS])[0]:
        return table
    columns, later_lines = _document_columns(table, table.below)
    rows = [*table.view.rows]
    for at in later_lines if columns else ():
        line: list[Cell] = [*rows[at], *[None] * (columns[-1] + 1 - len(rows[at]))]
        for column in columns:
            line[column] = rows[at - 1][column] if column < len(rows[at - 1]) else None
        rows[at] = line
    return _with_rows(table, rows)


def _document_columns(table: "Table", rows: range) -> tuple[list[int], list[int]]:
    """The columns that are blank on all later lines of a document, and those lines.

    A later line names a component, and has the first column blank or as in the row above.
    """
    view, first = table.view, table.headings[0]
    names = [h.column for h in table.headings if h.key == "component" and h is not first]
    if not names or (first.key and not is_vague(first)):
        return [], []
    later = [
        at
        for at in rows[1:]
        if is_blank(own := view.cell(at, first.column)) or own == view.cell(at - 1, first.column)
        if not all(is_blank(view.cell(at, column)) for column in names)
    ]
    columns = [
        heading.column
        for heading in table.headings
        if later and all(is_blank(view.cell(at, heading.column)) for at in later)
        if not is_blank(view.cell(later[0] - 1, heading.column))
    ]
    return columns, later


def _with_rows(table: "Table", rows: Sequence[Sequence[Cell]]) -> "Table":
    return replace(table, header=replace(table.header, view=replace(table.view, rows=rows)))

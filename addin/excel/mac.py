"""Excel for macOS, through Apple events."""

from contextlib import suppress
from typing import Any

import xlwings as xw
from appscript import k
from appscript.reference import CommandError

from addin.excel.platform import Platform
from addin.excel.values import as_rows, exact_cells
from workbook.cells import Cell, CellError

_ANY_NUMBER_OF_PAGES = 9999  # this property takes no False here


class Mac(Platform):
    def cells(self, area: xw.Range) -> list[list[Cell]]:
        # An error cell has no value here; only its text tells it from a blank. xlwings'
        # err_to_str does the same, but fails on a range of several rows.
        values = exact_cells(area.api.value.get(), area.api.value2.get())
        return [
            [_or_error(*cell) for cell in zip(*rows, strict=True)]
            for rows in zip(values, as_rows(area.api.string_value.get()), strict=True)
        ]

    def is_empty(self, area: xw.Range) -> bool:
        formula = f"COUNTA({area.get_address(external=True)})"
        return area.sheet.book.app.api.evaluate(name=formula) == 0

    def sheet_names(self, book: xw.Book) -> list[str]:
        return list(book.api.sheets.name.get())

    def is_locked(self, book: xw.Book) -> bool:
        return book.api.protect_structure.get() is True

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return sheet.api.protect_contents.get() is True

    def show(self, sheet: xw.Sheet) -> None:
        sheet.book.api.activate_object()
        sheet.api.activate_object()

    def freeze(self, book: xw.Book, rows: int, columns: int) -> None:
        window = book.api.windows[1]
        with suppress(CommandError):  # Page Layout view has no panes
            window.freeze_panes.set(False)
            window.scroll_row.set(1)
            window.scroll_column.set(1)
            window.split_row.set(rows)
            window.split_column.set(columns)
            window.freeze_panes.set(bool(rows or columns))

    def add_filter(self, area: xw.Range) -> None:
        area.api.autofilter_range(field=1)

    def remove_filter(self, sheet: xw.Sheet) -> None:
        if sheet.api.filter_mode.get() is True:
            sheet.api.show_all_data()
        sheet.api.autofilter_mode.set(False)

    def label_bars(self, series: xw.ChartSeries) -> None:
        series.api.has_data_labels.set(True)

    def keep_labels_outside(self, axis: xw.main.ChartAxis) -> None:
        axis.api.tick_label_position.set(k.tick_label_position_low)

    def set_up_page(self, sheet: xw.Sheet, landscape: bool, title_rows: str, area: str) -> None:
        page = sheet.api.page_setup_object
        with suppress(CommandError):
            page.page_orientation.set(k.landscape if landscape else k.portrait)
            page.zoom.set(False)
            page.fit_to_pages_wide.set(1)
            page.fit_to_pages_tall.set(_ANY_NUMBER_OF_PAGES)
            page.print_title_rows.set(title_rows)
            page.print_area.set(area)


def _or_error(value: Any, shown: Any) -> Cell:
    if value is not None and value != k.missing_value:
        return value
    return CellError(shown) if isinstance(shown, str) and shown.startswith("#") else None

"""Excel for macOS, through Apple events."""

from contextlib import suppress
from typing import Any

import xlwings as xw
from appscript import k
from appscript.reference import CommandError

from addin.excel.mac_cells import read_cells
from addin.excel.platform import Platform
from workbook.cells import Cell
from workbook.results.layout import Area

_ANY_NUMBER_OF_PAGES = 9999  # this property takes no False here


class Mac(Platform):
    def __init__(self, app: xw.App) -> None:
        marks = {".": k.decimal_separator, ",": k.thousands_separator}
        local = {mark: app.api.get_international(data_type=kind) for mark, kind in marks.items()}
        self._local_marks = {ord(mark): it for mark, it in local.items() if isinstance(it, str)}

    def cells(self, sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
        return read_cells(sheet, area)

    def count_values(self, area: xw.Range) -> int:
        formula = f"COUNTA({area.get_address(external=True)})"
        return int(area.sheet.book.app.api.evaluate(name=formula))

    def number_format(self, cells: xw.Range) -> str | None:
        return cells.number_format or None

    def may_have_merged_cells(self, cells: xw.Range) -> bool:
        return cells.merge_cells is not False

    def counts_from_1904(self, book: xw.Book) -> bool:
        return book.api.date_1904.get() is True

    def add_sheet(self, name: str, after: xw.Sheet) -> None:
        after.book.sheets.add(name, after=after)

    def is_visible(self, sheet: xw.Sheet) -> bool:
        return sheet.visible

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

    def set_number_format(self, cells: xw.Range, code: str) -> None:
        self._format(cells.api, code)

    def set_axis_format(self, axis: xw.main.ChartAxis, code: str) -> None:
        self._format(axis.api.tick_labels, code)

    def add_link(self, cell: xw.Range, target: str) -> None:
        with suppress(CommandError):  # the cell's text names the place all the same
            place = {k.address: "", k.sub_address: target}
            cell.api.make(at=cell.api, new=k.hyperlink, with_properties=place)

    def add_drop_down(self, cells: xw.Range, choices: str) -> None:
        rule = cells.api.validation
        with suppress(CommandError):
            rule.delete()
            rule.add_data_validation(type=k.validate_list, formula1=f"={choices}")
            rule.show_error.set(False)

    def add_filter(self, area: xw.Range) -> None:
        area.api.autofilter_range(field=1)

    def remove_filter(self, sheet: xw.Sheet) -> None:
        if sheet.api.filter_mode.get() is True:
            sheet.api.show_all_data()
        sheet.api.autofilter_mode.set(False)

    def label_bars(self, series: xw.ChartSeries) -> None:
        series.api.has_data_labels.set(True)

    def plot_hidden_cells(self, chart: xw.Chart) -> None:
        chart.api[1].plot_visible_only.set(False)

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

    def _format(self, target: Any, code: str) -> None:
        try:
            target.number_format_local.set(code.translate(self._local_marks))
        except CommandError:
            target.number_format.set(code)

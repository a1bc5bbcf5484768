"""Excel for Windows, through COM."""

import re
from contextlib import suppress
from typing import Any

import xlwings as xw
from pythoncom import DISPATCH_PROPERTYGET, DISPATCH_PROPERTYPUT
from pywintypes import com_error
from xlwings.constants import (
    ApplicationInternational,
    Constants,
    DVAlertStyle,
    DVType,
    FormatConditionOperator,
    PageOrientation,
    SheetVisibility,
)

from addin.excel.platform import Platform
from addin.excel.values import exact_cells
from workbook.cells import Cell
from workbook.results.layout import Area

_US_ENGLISH = 1033
_BARE_DOLLAR = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.|(\$)')


class Windows(Platform):
    def cells(self, sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
        cells = sheet.range(area.address).api
        plain = cells.Value2
        try:
            return exact_cells(cells.Value, plain)
        except (com_error, ValueError, OverflowError):
            # Value fails as a whole if one cell is formatted as a date and is too large for one.
            return exact_cells(plain, plain)

    def count_values(self, area: xw.Range) -> int:
        return int(area.api.Application.WorksheetFunction.CountA(area.api))

    def number_format(self, cells: xw.Range) -> str | None:
        code = _get(cells.api, "NumberFormat")
        if code is None or "$" not in code:
            return code
        # In English, Excel writes $ for the computer's own currency, whatever that is.
        own = _get(cells.api.Application, "International", ApplicationInternational.xlCurrencyCode)
        return _BARE_DOLLAR.sub(lambda found: f'"{own}"' if found[1] else found[0], code)

    def may_have_merged_cells(self, cells: xw.Range) -> bool:
        return cells.api.MergeCells is not False

    def counts_from_1904(self, book: xw.Book) -> bool:
        return bool(book.api.Date1904)

    def add_sheet(self, name: str, after: xw.Sheet) -> None:
        # By position: pywin32 loses After when it is named and Before is not.
        after.book.api.Worksheets.Add(None, after.api).Name = name

    def is_visible(self, sheet: xw.Sheet) -> bool:
        return sheet.api.Visible == SheetVisibility.xlSheetVisible

    def sheet_names(self, book: xw.Book) -> list[str]:
        return [sheet.Name for sheet in book.api.Sheets]

    def is_locked(self, book: xw.Book) -> bool:
        return bool(book.api.ProtectStructure)

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return bool(sheet.api.ProtectContents)

    def show(self, sheet: xw.Sheet) -> None:
        sheet.book.api.Activate()
        sheet.api.Select()  # unlike Activate, this also ends a selection of several sheets

    def freeze(self, book: xw.Book, rows: int, columns: int) -> None:
        window = book.api.Windows(1)
        with suppress(com_error):  # Page Layout view has no panes
            window.FreezePanes = False
            window.ScrollRow = window.ScrollColumn = 1
            window.SplitRow, window.SplitColumn = rows, columns
            window.FreezePanes = bool(rows or columns)

    def set_number_format(self, cells: xw.Range, code: str) -> None:
        _format_in_english(cells.api, code)

    def set_axis_format(self, axis: xw.main.ChartAxis, code: str) -> None:
        _format_in_english(axis.api.TickLabels, code)

    def add_link(self, cell: xw.Range, target: str) -> None:
        cell.sheet.api.Hyperlinks.Add(cell.api, "", target)

    def add_drop_down(self, cells: xw.Range, choices: str) -> None:
        rule = cells.api.Validation
        kind, alert = DVType.xlValidateList, DVAlertStyle.xlValidAlertStop
        with suppress(com_error):
            rule.Delete()
            rule.Add(kind, alert, FormatConditionOperator.xlBetween, f"={choices}")
            rule.ShowError = False

    def add_filter(self, area: xw.Range) -> None:
        area.api.AutoFilter(1)  # pywin32 fails without a field; with no criterion it hides nothing

    def remove_filter(self, sheet: xw.Sheet) -> None:
        if sheet.api.FilterMode:
            sheet.api.ShowAllData()
        sheet.api.AutoFilterMode = False

    def label_bars(self, series: xw.ChartSeries) -> None:
        series.api.HasDataLabels = True

    def plot_hidden_cells(self, chart: xw.Chart) -> None:
        chart.api[1].PlotVisibleOnly = False

    def keep_labels_outside(self, axis: xw.main.ChartAxis) -> None:
        axis.api.TickLabelPosition = Constants.xlLow

    def set_up_page(self, sheet: xw.Sheet, landscape: bool, title_rows: str, area: str) -> None:
        excel, page = sheet.api.Application, sheet.api.PageSetup
        with suppress(com_error):
            excel.PrintCommunication = False  # else each line waits for the printer
            try:
                page.Orientation = (
                    PageOrientation.xlLandscape if landscape else PageOrientation.xlPortrait
                )
                page.Zoom = False
                page.FitToPagesWide, page.FitToPagesTall = 1, False
            finally:
                excel.PrintCommunication = True
            page.PrintTitleRows, page.PrintArea = title_rows, area


def _get(target: Any, name: str, *arguments: Any) -> Any:
    """A property, in English."""
    member = target._oleobj_.GetIDsOfNames(0, name)
    return target._oleobj_.Invoke(member, _US_ENGLISH, DISPATCH_PROPERTYGET, True, *arguments)


def _format_in_english(target: Any, code: str) -> None:
    """pywin32 makes each call in the user's locale, unless it is made like this."""
    member = target._oleobj_.GetIDsOfNames(0, "NumberFormat")
    target._oleobj_.Invoke(member, _US_ENGLISH, DISPATCH_PROPERTYPUT, 0, code)

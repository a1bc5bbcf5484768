"""Described sheets to an .xlsx file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from io import BytesIO
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.styleable import StyleableObject
from openpyxl.styles.stylesheet import write_stylesheet
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.xml.constants import ARC_STYLE
from openpyxl.xml.functions import tostring

from qrcore import progress
from qrcore.errors import InputError
from workbook.cells import column_letters
from workbook.results.layout import FONT, RULE, STYLES, Area, Sheet
from workbook.writing.charts import add_chart
from workbook.writing.rows import StyleIds, rows_xml

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384

# From about here a sheet's XML may pass 2 GB. Smaller ones avoid the zip extension for that.
_CELLS_FOR_ZIP64 = 25_000_000
_CELLS = re.compile(r"<sheetData\s*/>|<sheetData>.*</sheetData>", re.DOTALL)


@dataclass(frozen=True)
class Page:
    """A sheet, and what only a file can add to it: tables, validation, named cells."""

    sheet: Sheet
    finish: Callable[[Worksheet], None] | None = None


def write_workbook(file: BinaryIO, pages: Sequence[Page]) -> None:
    """openpyxl makes the workbook without its cells, which are then streamed into each sheet."""
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "QR Solve"
    for page in pages:
        worksheet = _framed(book, page.sheet)
        if page.finish:
            page.finish(worksheet)
    frame = BytesIO()
    book.save(frame)
    sheets = {made.path[1:]: page.sheet for made, page in zip(book, pages, strict=True)}
    style_ids = cache(partial(_style_id, book.worksheets[0]))
    with ZipFile(frame) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name in parts.namelist():
            if name in sheets:
                _fill(archive, name, parts.read(name).decode(), sheets[name], style_ids)
            elif name != ARC_STYLE:
                archive.writestr(name, parts.read(name))
        # Last, because writing the cells is what registers their styles.
        archive.writestr(ARC_STYLE, tostring(write_stylesheet(book)))


def dress(target: StyleableObject, style_name: str, number_format: str) -> None:
    """Give a cell, or a whole column, one of the named styles."""
    style = STYLES[style_name]
    target.font = Font(name=FONT, size=style.size, bold=style.bold, color=f"FF{style.colour}")
    target.alignment = Alignment(style.align, style.vertical, wrap_text=style.wrap)
    target.number_format = number_format
    if style.fill:
        target.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
    if style.ruled:
        rule = Side("thin", f"FF{RULE}")
        upright = rule if style.fill else Side()  # a filled cell is one to type in: box it
        target.border = Border(upright, upright, Side(), rule, Side())


def _style_id(worksheet: Worksheet, style_name: str, number_format: str) -> int:
    cell = WriteOnlyCell(worksheet)
    dress(cell, style_name, number_format)
    return cell.style_id


def _extent(sheet: Sheet) -> Area:
    areas = [block.area for block in sheet.blocks]
    height = max(area.top + area.height for area in areas)
    return Area(0, 0, height, max(area.left + area.width for area in areas))


def _framed(book: Workbook, sheet: Sheet) -> Worksheet:
    extent = _extent(sheet)
    if extent.height > MOST_ROWS or extent.width > MOST_COLUMNS:
        raise InputError(
            f'The sheet "{sheet.name}" would need {extent.height:,} rows and {extent.width:,} '
            "columns, more than Excel holds. Write the results to a .csv file instead."
        )
    worksheet: Worksheet = book.create_sheet(sheet.name)
    worksheet.sheet_view.showGridLines = False
    for column, width in enumerate(sheet.widths):
        worksheet.column_dimensions[column_letters(column)].width = width
    for columns in sheet.hidden_columns:
        for column in columns:
            worksheet.column_dimensions[column_letters(column)].hidden = True
    for each in sheet.drop_downs:
        choices = each.choices.absolute
        worksheet.add_data_validation(
            DataValidation("list", choices, allow_blank=True, sqref=each.cells.address)
        )
    if any(sheet.freeze):
        worksheet.freeze_panes = Area(*sheet.freeze).address
    if sheet.filter:
        worksheet.auto_filter.ref = sheet.filter.address
    for block in sheet.blocks:
        if block.span > 1:
            for row in range(block.top, block.top + len(block.rows)):
                worksheet.merged_cells.add(Area(row, block.left, 1, block.span).address)
    for link in sheet.links:
        cell = worksheet.cell(link.row + 1, link.column + 1)
        quoted = link.sheet.replace("'", "''")
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"'{quoted}'!{link.cell}")
    for chart in sheet.charts:
        add_chart(worksheet, chart)
    _set_up_printing(worksheet, sheet, extent.height)
    return worksheet


def _set_up_printing(worksheet: Worksheet, sheet: Sheet, height: int) -> None:
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    worksheet.page_setup.orientation = "landscape" if sheet.landscape else "portrait"
    worksheet.page_setup.fitToHeight = 0
    worksheet.page_margins = PageMargins(0.4, 0.4, 0.4, 0.6, 0.2, 0.3)
    if worksheet.oddFooter is not None:
        worksheet.oddFooter.center.text = "&A, page &P of &N"
    if sheet.repeat_row is not None:
        worksheet.print_title_rows = f"{sheet.repeat_row + 1}:{sheet.repeat_row + 1}"
    if sheet.print_columns is not None:
        worksheet.print_area = Area(0, 0, height, sheet.print_columns).address


def _fill(archive: ZipFile, name: str, frame: str, sheet: Sheet, style_ids: StyleIds) -> None:
    extent = _extent(sheet)
    before, after = _CELLS.split(frame)
    before = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="{extent.address}"', before)
    is_huge = extent.height * extent.width > _CELLS_FOR_ZIP64
    with archive.open(name, "w", force_zip64=is_huge) as part:
        part.write(f"{before}<sheetData>".encode())
        for xml, share_done in rows_xml(sheet, style_ids):
            part.write(xml.encode())
            progress.report(f"Writing {sheet.name}", share_done)
        part.write(f"</sheetData>{after}".encode())

"""Grids of cells to components and settings. docs/input.md states the rules."""

from workbook.reading.columns.sheet import is_columns_sheet
from workbook.reading.messages.account import NotReadError, columns_grid
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.way_on import cells_to_fill, look_ahead, remedies, way_on
from workbook.reading.read import understand
from workbook.reading.result import Account, ColumnUse, Reading
from workbook.reading.settings.options import OPTIONS

__all__ = [
    "OPTIONS", "Account", "ColumnUse", "NotReadError", "Reading", "Remedy", "cells_to_fill",
    "columns_grid", "is_columns_sheet", "look_ahead", "remedies", "understand", "way_on",
]  # fmt: skip

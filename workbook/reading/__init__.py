"""Grids of cells to components and settings. docs/input.md states the rules."""

from workbook.reading.read import understand
from workbook.reading.result import ColumnUse, Reading
from workbook.reading.settings.options import OPTIONS

__all__ = ["OPTIONS", "ColumnUse", "Reading", "understand"]

"""Grids of cells to components and settings. docs/input.md states the rules."""

from workbook.reading.options import OPTIONS
from workbook.reading.result import ColumnUse, Reading
from workbook.reading.understanding import understand

__all__ = ["OPTIONS", "ColumnUse", "Reading", "understand"]

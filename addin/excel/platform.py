"""What we need of Excel that xlwings lacks, or does in a way that we cannot use."""

from abc import ABC, abstractmethod

import xlwings as xw

from workbook.cells import Cell
from workbook.results.layout import Area

# One Apple event carries little over a million cells, and must be answered within a minute.
CELLS_PER_CALL = 500_000


class Platform(ABC):
    @abstractmethod
    def cells(self, sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
        """The values at full precision, with every kind of error cell kept as an error."""

    @abstractmethod
    def count_values(self, area: xw.Range) -> int: ...

    @abstractmethod
    def number_format(self, cells: xw.Range) -> str | None:
        """The code that the cells share. None if they differ."""

    @abstractmethod
    def may_have_merged_cells(self, cells: xw.Range) -> bool: ...

    @abstractmethod
    def counts_from_1904(self, book: xw.Book) -> bool: ...

    @abstractmethod
    def add_sheet(self, name: str, after: xw.Sheet) -> None:
        """On Windows xlwings adds and then moves, which fails beside a very hidden sheet."""

    @abstractmethod
    def is_visible(self, sheet: xw.Sheet) -> bool:
        """On Windows xlwings takes a very hidden sheet for a visible one."""

    @abstractmethod
    def sheet_names(self, book: xw.Book) -> list[str]:
        """Chart sheets included."""

    @abstractmethod
    def is_locked(self, book: xw.Book) -> bool:
        """Whether protection stops sheets from being added."""

    @abstractmethod
    def is_protected(self, sheet: xw.Sheet) -> bool: ...

    @abstractmethod
    def show(self, sheet: xw.Sheet) -> None:
        """Activate a sheet. On macOS xlwings' own way asks for control of System Events."""

    @abstractmethod
    def freeze(self, book: xw.Book, rows: int, columns: int) -> None:
        """Scroll the active sheet to its start, and keep these rows and columns in view."""

    @abstractmethod
    def set_number_format(self, cells: xw.Range, code: str) -> None:
        """`code` is in English. Given through xlwings, 0.00 is misread where 0,00 is usual."""

    @abstractmethod
    def set_axis_format(self, axis: xw.main.ChartAxis, code: str) -> None: ...

    @abstractmethod
    def add_link(self, cell: xw.Range, target: str) -> None:
        """Make a cell jump to a place in the workbook, and keep its text."""

    @abstractmethod
    def add_drop_down(self, cells: xw.Range, choices: str) -> None:
        """Offer the values at that address, and allow any other.

        Excel may refuse the address under R1C1 references. The choice can still be typed.
        """

    @abstractmethod
    def add_filter(self, area: xw.Range) -> None: ...

    @abstractmethod
    def remove_filter(self, sheet: xw.Sheet) -> None: ...

    @abstractmethod
    def label_bars(self, series: xw.ChartSeries) -> None:
        """Show each bar's value beside it."""

    @abstractmethod
    def plot_hidden_cells(self, chart: xw.Chart) -> None: ...

    @abstractmethod
    def keep_labels_outside(self, axis: xw.main.ChartAxis) -> None:
        """Or negative values would put them in the middle of the chart."""

    @abstractmethod
    def set_up_page(self, sheet: xw.Sheet, landscape: bool, title_rows: str, area: str) -> None:
        """Print one page wide. Excel refuses this where there is no printer, which is harmless."""

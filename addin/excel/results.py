"""The results sheets of an open workbook: which there are, renewing them, and marking them old."""

from collections.abc import Collection, Sequence

import xlwings as xw

from addin.excel.charts import draw_charts
from addin.excel.drawing import draw_block, draw_sheet
from addin.excel.platform import Platform
from qrcore import progress
from qrcore.errors import InputError, QRError
from workbook.cells import Grid
from workbook.reading import is_columns_sheet
from workbook.results.layout import Sheet
from workbook.results.sheets import OUT_OF_DATE


class Results:
    """`ours` names the results sheets, and `theirs` every other sheet."""

    def __init__(self, platform: Platform, book: xw.Book, corners: Sequence[Grid]) -> None:
        self._platform, self._book = platform, book
        self.ours = [corner.name for corner in corners]
        # The sheet of columns holds the analyst's choices, which do not go out of date.
        self._choices = [corner.name for corner in corners if is_columns_sheet(corner)]
        self.theirs = [name for name in platform.sheet_names(book) if name not in self.ours]

    def renew(self, layouts: Sequence[Sheet]) -> None:
        """Draw these sheets, and land on the first."""
        self._refuse_if_protected([layout.name for layout in layouts])
        sheets = self._book.sheets
        self._platform.show(sheets.active)  # with several selected, Excel would add as many
        for done, layout in enumerate(layouts):
            progress.report("Writing the results", done / len(layouts))
            if layout.name not in self.ours:
                self._platform.add_sheet(layout.name, after=self._last_visible())
                self.ours.append(layout.name)
            draw_sheet(self._platform, sheets(layout.name), layout)
        self._platform.show(sheets(layouts[0].name))

    def add_charts(self, layouts: Sequence[Sheet]) -> None:
        """Apart from the figures, so that a chart that fails does not cost the analyst the plan."""
        for layout in layouts:
            try:
                draw_charts(self._platform, self._book.sheets(layout.name), layout.charts)
            except Exception as failure:
                raise QRError(
                    "The results are complete, but Excel could not draw the charts on "
                    f"{layout.name} ({failure})."
                ) from failure

    def mark_out_of_date(self, but: Collection[str] = ()) -> None:
        for name in self.ours:
            sheet = self._book.sheets(name)
            if name not in (*but, *self._choices) and not self._platform.is_protected(sheet):
                draw_block(self._platform, sheet, OUT_OF_DATE)

    def _last_visible(self) -> xw.Sheet:
        sheets = [*self._book.sheets]
        return next(filter(self._platform.is_visible, reversed(sheets)), sheets[-1])

    def _refuse_if_protected(self, names: Collection[str]) -> None:
        for name in self.ours:
            if self._platform.is_protected(self._book.sheets(name)):
                raise InputError(
                    f"The sheet {name} is protected, so its results are still the old ones. "
                    "Choose Review > Unprotect Sheet there, and try again."
                )
        if self._platform.is_locked(self._book) and not all(
            name in self.ours and self._platform.is_visible(self._book.sheets(name))
            for name in names
        ):
            raise InputError(
                "The workbook's structure is protected, so a results sheet cannot be added or "
                "shown. Turn off Review > Protect Workbook, and try again."
            )

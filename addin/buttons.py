"""What the ribbon's buttons do, on Windows and macOS alike."""

from contextlib import suppress
from pathlib import Path
from typing import cast

import xlwings as xw

from addin.excel.platform import Platform
from addin.excel.reading import read_corner, read_sheet
from addin.excel.results import Results
from addin.excel.state import working
from qrcore import progress
from workbook.cells import is_results
from workbook.files.limits import Allowance
from workbook.reading import is_columns_sheet
from workbook.results.sheets import results_sheets
from workbook.run import Command, run

# By a button's tag: the new workbook's name, and the example in it.
_TEMPLATES = {
    "blank": ("Inventory", None),
    "example": ("Example", "paper"),
    "stockroom": ("Stockroom", "stockroom"),
}


def press(platform: Platform, book: xw.Book, command: str) -> None:
    """Check, solve, replay or draw the frontier, from the workbook as it stands."""
    with working(book.app):
        progress.report("Reading")
        corners = [read_corner(platform, sheet) for sheet in book.sheets]
        results = Results(platform, book, [each for each in corners if is_results(each)])
        try:
            allowance = Allowance()
            grids = [
                corner
                if is_results(corner) and not is_columns_sheet(corner)
                else read_sheet(platform, book.sheets(corner.name), allowance)
                for corner in corners
            ]
            active = book.sheets.active.name
            outcome = run(cast(Command, command), grids, active_sheet=active, in_excel=True)
            layouts = results_sheets(outcome, results.theirs, results.ours)
            results.renew(layouts)
        except Exception:
            with suppress(Exception):  # the first failure is the one to report
                results.mark_out_of_date()
            raise
        # The other buttons add to a plan; they do not replace it.
        if command == "solve" or not outcome.succeeded:
            results.mark_out_of_date(but=[layout.name for layout in layouts])
        results.add_charts(layouts)


def fresh_template(folder: Path, kind: str) -> str:
    """The path of a template for Excel to start a new, unsaved workbook from."""
    from workbook.template import write_template  # on macOS every press pays for its imports

    name, example = _TEMPLATES[kind]
    path = folder / "QR Solve" / f"{name}.xlsx"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    write_template(path, example)
    return str(path)


def doctor() -> str:
    from addin.installation import doctors_verdict

    return doctors_verdict()

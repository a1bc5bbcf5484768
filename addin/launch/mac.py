"""The Python that Excel for macOS starts for each press of a button."""

import fcntl
import sys
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import xlwings as xw

from addin import buttons
from addin.excel.mac import Mac
from addin.replies import reply
from qrcore.errors import InputError

# Excel's sandbox may open files here without asking.
_EXCELS_OWN_FOLDER = "Library/Containers/com.microsoft.Excel/Data/tmp"


def main(arguments: Sequence[str]) -> None:
    command, subject = arguments
    if command == "template":
        folder = Path.home() / _EXCELS_OWN_FOLDER
        print(reply(lambda: buttons.fresh_template(folder, subject)))
    elif command == "doctor":
        print(reply(buttons.doctor))
    elif (problem := reply(lambda: _press(command, subject))) and (excel := xw.apps.active):
        excel.alert(problem, "QR Solve", mode="critical")


def _press(command: str, book_name: str) -> None:
    # Excel does not wait for us here. A second press must wait for the first, or it would take
    # the first one's manual calculation for the analyst's own setting, and leave it on.
    with Path(__file__).open() as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        book = _open_book(book_name)
        buttons.press(Mac(book.app), book, command)


def _open_book(name: str) -> xw.Book:
    """Found by name alone: a workbook on OneDrive or SharePoint has no path."""
    for app in xw.apps:
        for book in app.books:
            # The shell may have split each accent from its letter.
            if unicodedata.normalize("NFC", book.name) == unicodedata.normalize("NFC", name):
                return app.books[book.name]  # by name, as positions shift when a book is closed
    raise InputError(f"{name} is no longer open. Open it and try again.")


if __name__ == "__main__":
    main(sys.argv[1:])

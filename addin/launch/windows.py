"""The Python that serves Excel for Windows. It starts on first use and ends with Excel."""

import os
import sys
from pathlib import Path
from tempfile import gettempdir
from typing import Any

import xlwings as xw
from xlwings import _xlwindows, com_server

from addin import buttons
from addin.excel.windows import Windows
from addin.replies import reply


def press(command: str, workbook: Any) -> str:
    """`workbook` is Excel's own object, so its name and place never matter."""
    return reply(lambda: buttons.press(Windows(), xw.Book(impl=_xlwindows.Book(workbook)), command))


def template(kind: str) -> str:
    return reply(lambda: buttons.fresh_template(Path(gettempdir()), kind))


def doctor(_: str) -> str:
    return reply(buttons.doctor)


if __name__ == "__main__":
    os.chdir(sys.prefix)  # Excel's folder is often a workbook's, which we would keep locked
    com_server.serve(sys.argv[1])

"""Has LibreOffice save one small sheet in each format, beside this script."""

import subprocess
import tempfile
from datetime import date
from pathlib import Path

import openpyxl
from openpyxl.comments import Comment

CELLS = {
    "B2": "é  x", "C2": 1.5, "D2": "=1/0", "E2": "=1/0", "B3": '=""', "C3": "=C2*2",
    "D3": date(2024, 1, 31), "E3": True, "F7": "=NA()", "A4": 232, "B4": 2, "C4": 12.345,
    "D4": 0.95, "A5": "merged beside", "A8": '="#"&10',
}  # fmt: skip
FORMATS = {"A4": "000000", "B4": '0 "months"', "C4": "[$€-407]#,##0.00", "D4": "0%"}
KINDS = ("xlsx", "xls", "ods", "fods")

if __name__ == "__main__":
    book = openpyxl.Workbook()
    for address, value in CELLS.items():
        book.active[address] = value
    for address, code in FORMATS.items():
        book.active[address].number_format = code
    book.active["B2"].comment = Comment("not the cell's text", "")
    book.active.merge_cells("B4:B5")
    with tempfile.TemporaryDirectory() as folder:
        book.save(source := Path(folder, "sheet.xlsx"))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        for kind in KINDS:
            options = ["--headless", "--convert-to", kind, "--outdir", Path(__file__).parent]
            subprocess.run(["soffice", profile, *options, source], check=True)

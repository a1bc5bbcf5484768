"""Renews docs/pictures from the stockroom example: python -m docs.scripts.pictures

Needs LibreOffice (soffice), Poppler (pdftoppm, pdftotext), and the font Calibri or Carlito.
"""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from addin.cli import main

PICTURES = Path(__file__).resolve().parents[1] / "pictures"
MARGIN = 0.35  # inches

# The workbook, the sheet, dots per inch, and the width and height to show in inches.
SHOWN = (
    ("stockroom", "Components", 85, 10.3, 3.2),
    ("stockroom-solved", "Summary", 125, 7.8, 3.92),
    ("stockroom-solved", "Orders", 120, 10.3, 5.25),
    ("stockroom-solved", "Forecast", 100, 10.3, 4.9),
    ("stockroom-replay", "Replay", 125, 7.8, 3.94),
)


def _printed(workbook: Path) -> Path:
    folder, printed = workbook.parent, workbook.with_suffix(".pdf")
    if not printed.exists():
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        convert = ["--headless", "--convert-to", "pdf", "--outdir", folder, workbook]
        subprocess.run(["soffice", profile, *convert], check=True)
    return printed


def _picture(printed: Path, sheet: str, dpi: int, width: float, height: float) -> None:
    """The top of the sheet's first page, which is known by its footer."""
    pages = subprocess.check_output(["pdftotext", printed, "-"], text=True).split("\f")
    page = next(number for number, text in enumerate(pages, 1) if f"{sheet}, page" in text)
    x, w, h = (round(inches * dpi) for inches in (MARGIN, width, height))
    options = f"-png -singlefile -f {page} -r {dpi} -x {x} -y {x} -W {w} -H {h}"
    subprocess.run(["pdftoppm", *options.split(), printed, PICTURES / sheet.lower()], check=True)


def renew(folder: Path) -> None:
    example = str(folder / "stockroom.xlsx")
    main(["template", example, "--example", "stockroom"])
    main(["solve", example])
    main(["replay", example])
    for name, *view in SHOWN:
        _picture(_printed(folder / f"{name}.xlsx"), *view)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        renew(Path(temporary))

"""Renews docs/pictures from the real sheets, on made-up data: python -m docs.scripts.pictures

Needs LibreOffice (soffice) and Poppler (pdftoppm).
"""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl

from addin.cli import main
from tests.workbook.made_up import save_csv, shop

PICTURES = Path(__file__).resolve().parents[1] / "pictures"
FIRST_ROW = 9
COMPONENTS = [
    ["Bearing 100", 18.4, 120, 35, 2],
    ["Gasket 101", 2.15, 640, 210, 1],
    ["Valve 102", 96, 14, 6, 3, None, None, 0.99],
    ["Filter 103", 7.8, 85, 30, 1],
    ["Sensor 104", 240, 3, 2.5, 2, 60],
]
SETTINGS = {
    "lead_time_unit": "months",
    "period": "months",
    "budget": 15_500,
    "order_cost": 25,
    "holding_rate": 0.2,
    "fill_rate_target": 0.95,
}


def _filled_template(path: Path) -> Path:
    main(["template", str(path)])
    book = openpyxl.load_workbook(path)
    for row, values in enumerate(COMPONENTS, FIRST_ROW):
        for column, value in enumerate(values, 1):
            book["Components"].cell(row, column, value)
    for key, value in SETTINGS.items():
        ((sheet, address),) = book.defined_names[key].destinations
        book[sheet][address] = value
    book.save(path)
    return path


def _picture(name: str, workbook: Path, page: int, dpi: int, height: float) -> None:
    """The top of a printed page. `height` is in inches."""
    folder, printed = workbook.parent, workbook.with_suffix(".pdf")
    if not printed.exists():
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        convert = ["--headless", "--convert-to", "pdf", "--outdir", folder, workbook]
        subprocess.run(["soffice", profile, *convert], check=True)
    options = f"-png -singlefile -f {page} -r {dpi} -y {0.3 * dpi:.0f} -H {height * dpi:.0f}"
    subprocess.run(["pdftoppm", *options.split(), printed, PICTURES / name], check=True)


def renew(folder: Path) -> None:
    template = _filled_template(folder / "parts.xlsx")
    main(["solve", str(template)])
    history = save_csv(folder / "shop.csv", shop(200))
    flags = "--order-cost 25 --holding-rate 20% --overall-fill-rate 95% --whole-units yes"
    main(["replay", str(history), *flags.split()])
    _picture("components", template, 1, 80, 3.6)
    _picture("summary", folder / "parts-solved.xlsx", 1, 120, 4.3)
    _picture("policy", folder / "parts-solved.xlsx", 2, 80, 2.5)
    _picture("replay", folder / "shop-replay.xlsx", 1, 95, 4.92)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        renew(Path(temporary))

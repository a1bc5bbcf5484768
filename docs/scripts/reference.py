"""Renews the generated tables of docs/reference.md: python docs/scripts/reference.py"""

import re
from pathlib import Path

from qrcore.declaration import COLUMNS, SETTINGS
from qrcore.fields import Field
from workbook.reading.options import OPTIONS
from workbook.reading.settings import flag

PAGE = Path(__file__).resolve().parents[1] / "reference.md"


def renewed(page: str) -> str:
    columns = [[_name(field), *_described(field)] for field in COLUMNS.values()]
    settings = [
        [_name(field), f"`{flag(field.key)}`", *_described(field)]
        for field in (SETTINGS | OPTIONS).values()
    ]
    described = ["Meaning", "Unit", "Accepts", "If blank"]
    tables = {
        "columns": _table(["Heading", *described], columns),
        "settings": _table(["Setting", "Flag", *described], settings),
    }
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)",
        lambda found: found[1] + tables[found[2]] + found[3],
        page,
        flags=re.DOTALL,
    )


def _name(field: Field) -> str:
    others = ", ".join(filter(None, [field.symbol, *field.spellings]))
    return f"{field.heading} ({others})" if others else field.heading


def _described(field: Field) -> list[str]:
    accepts = "text" if field.kind == "text" else field.cure.removeprefix("Enter ").rstrip(".")
    return [field.help, field.unit, accepts, field.if_blank]


def _table(headings: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])


if __name__ == "__main__":
    PAGE.write_text(renewed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")

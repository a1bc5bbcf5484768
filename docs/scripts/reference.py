"""Renews the generated tables of docs/reference.md: python -m docs.scripts.reference"""

import re
from pathlib import Path

from qrcore.inputs.fields import Field
from qrcore.inputs.schema import COLUMNS, SETTINGS
from workbook.reading.settings.options import OPTIONS, flag

PAGE = Path(__file__).resolve().parents[1] / "reference.md"


def renewed(page: str) -> str:
    columns = [[_name(field), *_described(field)] for field in COLUMNS.values()]
    settings = [
        [_name(field), f"`{flag(field.key)}`", *_described(field)]
        for field in (SETTINGS | OPTIONS).values()
    ]
    spellings = [
        [field.heading, ", ".join(field.spellings)]
        for field in (*COLUMNS.values(), *(SETTINGS | OPTIONS).values())
        if field.spellings and field.group != "defaults"
    ]
    described = ["Meaning", "Unit", "Accepts", "If blank"]
    tables = {
        "columns": _table(["Heading", *described], columns),
        "spellings": _table(["Ours", "Also understood"], spellings),
        "settings": _table(["Setting", "Flag", *described], settings),
    }
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)",
        lambda found: found[1] + tables[found[2]] + found[3],
        page,
        flags=re.DOTALL,
    )


def _name(field: Field) -> str:
    return f"{field.heading} ({field.symbol})" if field.symbol else field.heading


def _described(field: Field) -> list[str]:
    accepts = "text" if field.kind == "text" else field.cure.removeprefix("Enter ").rstrip(".")
    return [field.help, field.unit, accepts, field.if_blank]


def _table(headings: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])


if __name__ == "__main__":
    PAGE.write_text(renewed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")

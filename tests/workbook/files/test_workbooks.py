import re
import shutil
import struct
import subprocess
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font

from qrcore.errors import InputError
from workbook.cells import UNCALCULATED, CellError
from workbook.files import limits, read_file, xlsx

SHEET = "xl/worksheets/sheet1.xml"


def saved(path, cells, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for address, value in cells.items():
        book.active[address] = value
    change(book.active)
    book.save(path)
    return path


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts.get(part, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def cells_of(grid):
    return {
        grid.address(row, column).partition("!")[2]: cell
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells)
        if cell != ""
    }


def test_errors_and_formulas_with_no_result(tmp_path):
    path = saved(tmp_path / "a.xlsx", {"B2": 1, "C2": "#N/A", "B3": "=B2*2", "E9": "#REF!"})
    assert cells_of(*read_file(path)) == {
        "B2": 1, "C2": CellError("#N/A"), "B3": UNCALCULATED, "E9": CellError("#REF!"),
    }  # fmt: skip


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'(r="\w+") (t="\w+")', rb"\2 \1", xml).replace(b'"', b"'"),
        lambda xml: xml.replace(b"><c ", b">\n  <c "),
    ],
    ids=["no addresses", "prefixes", "other order and quotes", "indented"],
)
def test_errors_in_the_xml_of_other_programs(tmp_path, change):
    path = saved(tmp_path / "a.xlsx", {"A1": 1, "B1": 2, "A2": "=A1", "B2": "#N/A"})
    grid = read_file(rewritten(path, SHEET, change))[0]
    assert grid.rows == [[1, 2], [UNCALCULATED, CellError("#N/A")]]


def test_errors_across_the_blocks_of_a_large_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "_BLOCK", 700)
    cells = {f"{c}{row}": "#N/A" if row % 7 == 0 else row for row in range(1, 99) for c in "AB"}
    expected = {at: CellError(cell) if cell == "#N/A" else cell for at, cell in cells.items()}
    assert cells_of(*read_file(saved(tmp_path / "a.xlsx", cells))) == expected


@pytest.mark.parametrize(("stored", "expected"), [(0, [UNCALCULATED] * 2), (5, [0, 5])])
def test_the_zeros_of_a_program_that_cannot_calculate(tmp_path, stored, expected):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=1-1")
        sheet.write_formula("B1", "=2+3", None, stored)
    assert read_file(tmp_path / "a.xlsx")[0].rows == [expected]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(tmp_path, kind):
    cells = {"B2": "é", "C2": 1.5, "D2": "=1/0", "E2": "=1/0", "B3": '=""', "C3": "=C2*2"}
    cells |= {"D3": date(2024, 1, 31), "E3": True, "F7": "=NA()"}
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path / "out"]
    subprocess.run([*command, saved(tmp_path / "a.xlsx", cells)], check=True, capture_output=True)
    found = cells_of(*read_file(tmp_path / "out" / f"a.{kind}"))
    assert str(found.pop("D3")).startswith("2024-01-31")
    assert found == {
        "B2": "é", "C2": 1.5, "D2": CellError("#DIV/0!"), "E2": CellError("#DIV/0!"), "C3": 3,
        "E3": True, "F7": CellError("#N/A"),
    }  # fmt: skip


def record(kind, body=b""):
    head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*head, len(body)]) + body


def wide_text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def test_a_binary_workbook(tmp_path):
    """No free program writes .xlsb, so this one is put together from the format's records."""
    listed = record(156, bytes(8) + wide_text("rId1") + wide_text("Data"))
    sheet = [
        record(129), record(148, struct.pack("<4I", 0, 2, 0, 3)), record(145),
        record(0, struct.pack("<I", 2) + bytes(13)),
        record(5, struct.pack("<IId", 0, 0, 1.5)),
        record(6, struct.pack("<II", 1, 0) + wide_text("a")),
        record(3, struct.pack("<IIB", 2, 0, 0x2A)),
        record(11, struct.pack("<IIB", 3, 0, 0x07) + bytes(10)),
        record(146), record(130),
    ]  # fmt: skip
    links = (
        '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    )
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
        book = record(131) + record(143) + listed + record(144) + record(157) + record(132)
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", links)
        archive.writestr("xl/worksheets/sheet1.bin", b"".join(sheet))
    assert cells_of(*read_file(tmp_path / "a.xlsb")) == {
        "A3": 1.5, "B3": "a", "C3": CellError("#N/A"), "D3": CellError("#DIV/0!"),
    }  # fmt: skip


def test_a_cell_merged_down_counts_on_each_row(tmp_path):
    cells = {"A1": "a", "A2": "b", "B1": 7}
    path = saved(tmp_path / "a.xlsx", cells, lambda sheet: sheet.merge_cells("B1:B2"))
    assert read_file(path)[0].rows == [["a", 7], ["b", 7]]


def test_formatting_to_the_last_row_is_ordinary(tmp_path):
    def format_the_corner(sheet):
        sheet["XFD1048576"].font = Font(bold=True)

    assert read_file(saved(tmp_path / "a.xlsx", {"A1": 1}, format_the_corner))[0].rows == [[1]]


@pytest.mark.parametrize("far", ["XFD1048576", "ZZ900000"])
def test_a_stray_value_far_away_is_refused_before_it_takes_the_memory(tmp_path, far):
    with pytest.raises(InputError, match=f"40,000,000 cells.*column {far.rstrip('0123456789')}"):
        read_file(saved(tmp_path / "a.xlsx", {"A1": 1, far: 1}))


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    path = rewritten(saved(tmp_path / "a.xlsx", {}), SHEET, lambda xml: xml + b" " * 2_000_000)
    with pytest.raises(InputError, match="2 MB when unpacked"):
        read_file(path)


@pytest.mark.parametrize("where", ["archive", SHEET, "xl/workbook.xml"])
def test_a_damaged_workbook(tmp_path, where):
    path = saved(tmp_path / "a.xlsx", {f"A{row}": row for row in range(1, 99)})
    if where == "archive":
        path.write_bytes(path.read_bytes()[:2000])
    else:
        rewritten(path, where, lambda xml: xml[: len(xml) // 2])
    with pytest.raises(InputError, match=r"a\.xlsx: The file is damaged"):
        read_file(path)


def test_a_workbook_with_a_password(tmp_path):
    encrypting = pytest.importorskip("msoffcrypto.format.ooxml")
    path = saved(tmp_path / "a.xlsx", {"A1": 1})
    with path.open("rb") as plain, (tmp_path / "b.xlsx").open("wb") as locked:
        encrypting.OOXMLFile(plain).encrypt("secret", locked)
    with pytest.raises(InputError, match="password"):
        read_file(tmp_path / "b.xlsx")

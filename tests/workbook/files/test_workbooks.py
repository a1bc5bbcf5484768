import re
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlrd
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from qrcore.errors import InputError
from workbook.cells import UNCALCULATED, CellError, column_letters
from workbook.files import limits, package, read_file, xls
from workbook.files.xlsx import survey_xlsx

SAVED = Path(__file__).parent / "saved"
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
    monkeypatch.setattr(package, "_BLOCK", 700)
    cells = {f"{c}{row}": "#N/A" if row % 7 == 0 else row for row in range(1, 99) for c in "AB"}
    expected = {at: CellError(cell) if cell == "#N/A" else cell for at, cell in cells.items()}
    assert cells_of(*read_file(saved(tmp_path / "a.xlsx", cells))) == expected


@pytest.mark.parametrize(
    ("program", "other", "expected"),
    [
        (b'calcId="124519" fullCalcOnLoad="1"', "A2", UNCALCULATED),
        (b'fullCalcOnLoad="1"', "B1", UNCALCULATED),
        (b'fullCalcOnLoad="1"', "A2", 0),
        (b'calcId="191029"', "B1", 0),
    ],
    ids=["XlsxWriter", "a column of zeros", "a column with results", "Excel"],
)
def test_a_formula_that_stores_zero(tmp_path, program, other, expected):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=1-1")
        sheet.write_formula(other, "=2+3", None, 5)
    rewritten(path, "xl/workbook.xml", lambda xml: re.sub(rb"calcId[^/]*", program, xml))
    assert cells_of(*read_file(path)) == {"A1": expected, other: 5}


def assert_is_the_saved_sheet(grid):
    """The cells are those in saved/make.py."""
    found = cells_of(grid)
    assert str(found.pop("D3")).startswith("2024-01-31")
    assert found == {
        "B2": "é  x", "C2": 1.5, "D2": CellError("#DIV/0!"), "E2": CellError("#DIV/0!"), "C3": 3,
        "E3": True, "F7": CellError("#N/A"), "A4": 232, "B4": 2, "C4": 12.345, "D4": 0.95,
        "A5": "merged beside", "B5": 2, "A8": "#10",
    }  # fmt: skip
    assert grid.format_at(3, 0).as_name(232) == "000232"
    assert {
        (row, column): shown_as.label
        for column, by_row in grid.formats.items()
        for row, shown_as in by_row.items()
    } == {(3, 0): "", (3, 1): "months", (4, 1): "months", (3, 2): "€"}


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "fods"])
def test_workbooks_saved_by_libreoffice(kind):
    assert_is_the_saved_sheet(*read_file(SAVED / f"sheet.{kind}"))


def test_calamine_reads_an_xls_that_xlrd_cannot(monkeypatch):
    monkeypatch.setattr(xlrd, "open_workbook", lambda **_: [][0])
    assert_is_the_saved_sheet(*read_file(SAVED / "sheet.xls"))


@pytest.mark.parametrize("failing", ["_by_xlrd", "read_surveyed"])
def test_a_large_xls_is_read_by_either(monkeypatch, failing):
    monkeypatch.setattr(xls, "_LARGE_BYTES", 0)
    monkeypatch.setattr(xls, failing, lambda *_: [][0])
    assert_is_the_saved_sheet(*read_file(SAVED / "sheet.xls"))


def test_the_real_xls_is_the_same_by_both(shared):
    content = (shared / "data" / "raf.xls").read_bytes()
    assert xls.read_xls("raf.xls", content) == xls._by_xlrd(content)


def test_parts_are_found_by_their_relationships(tmp_path):
    names = {"xl/": "data/", "workbook.xml": "book2.xml", "sharedStrings.xml": "words.xml"}
    names |= {"styles.xml": "looks.xml"}

    def moved(text):
        return re.sub("|".join(map(re.escape, names)), lambda found: names[found[0]], text)

    path = tmp_path / "a.xlsx"
    with zipfile.ZipFile(SAVED / "sheet.xlsx") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(moved(name), moved(old.read(name).decode()))
    assert_is_the_saved_sheet(*read_file(path))


def record(kind, body=b""):
    head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*head, len(body)]) + body


def wide_text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


@pytest.mark.parametrize("has_stray", [False, True])
def test_a_binary_workbook(tmp_path, has_stray):
    """No free program writes .xlsb, so this one is put together from the format's records."""
    stray = [
        record(0, struct.pack("<I", 900_000) + bytes(13)),
        record(5, struct.pack("<IId", 9000, 0, 1)),
    ]
    styles = record(615, struct.pack("<I", 1)) + record(44, b"\xa4\0" + wide_text('0.0" kg"'))
    styles += (
        record(617, struct.pack("<I", 2))
        + record(47, bytes(16))
        + record(47, b"\0\0\xa4\0" + bytes(12))
    )
    listed = record(156, bytes(8) + wide_text("rId1") + wide_text("Data"))
    sheet = [
        record(129), record(148, struct.pack("<4I", 0, 2, 0, 3)), record(145),
        record(0, struct.pack("<I", 2) + bytes(13)),
        record(5, struct.pack("<IId", 0, 1, 1.5)),
        record(6, struct.pack("<II", 1, 0) + wide_text("a")),
        record(3, struct.pack("<IIB", 2, 0, 0x2A)),
        record(11, struct.pack("<IIB", 3, 0, 0x07) + bytes(10)),
        *(stray if has_stray else []), record(146), record(130),
    ]  # fmt: skip
    links = (
        '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        '<Relationship Id="rId2" Type="a/styles" Target="styles.bin"/></Relationships>'
    )
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
        book = record(131) + record(143) + listed + record(144) + record(157) + record(132)
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", links)
        archive.writestr("xl/worksheets/sheet1.bin", b"".join(sheet))
        archive.writestr("xl/styles.bin", styles)
    (grid,) = read_file(tmp_path / "a.xlsb")
    assert (grid.format_at(2, 0).label, grid.left_out) == ("kg", ["MHE900001"] * has_stray)
    assert cells_of(grid) == {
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


@pytest.mark.parametrize("far", ["XFD1048576", "ZZ900000", "XFD200", "C1048576"])
@pytest.mark.parametrize("stray", [1, "#N/A", "=A1"])
def test_a_stray_cell_far_away_is_left_out(tmp_path, far, stray):
    (grid,) = read_file(saved(tmp_path / "a.xlsx", {"A1": 1, "B2": 2, far: stray}))
    assert (grid.rows, grid.left_out) == ([[1, ""], ["", 2]], [far])


def test_a_stray_cell_in_a_row_of_the_table(tmp_path):
    cells = {f"A{row}": row for row in range(1, 200)}
    (grid,) = read_file(saved(tmp_path / "a.xlsx", cells | {"XFD7": "x"}))
    assert (cells_of(grid), grid.left_out) == (cells, ["XFD7"])


def test_a_lone_cell_that_costs_little_is_kept(tmp_path):
    cells = {"A1": 1, "AZ5000": 2}
    assert cells_of(*read_file(saved(tmp_path / "a.xlsx", cells))) == cells


def test_many_cells_far_away_are_refused_before_they_take_the_memory(tmp_path):
    cells = {f"ZZ{900_000 + row}": 1 for row in range(101)}
    with pytest.raises(InputError, match=r"40,000,000 cells.*column ZZ"):
        read_file(saved(tmp_path / "a.xlsx", {"A1": 1} | cells))


@pytest.mark.parametrize(("sheets", "is_refused"), [(2, False), (3, True)])
def test_the_limit_holds_across_sheets(tmp_path, monkeypatch, sheets, is_refused):
    monkeypatch.setattr(limits, "MOST_CELLS", 100)
    book = openpyxl.Workbook()
    for _ in range(sheets):
        book.create_sheet()["E10"] = 1
    book.save(path := tmp_path / "a.xlsx")
    if is_refused:
        with pytest.raises(InputError, match="more than 100 cells"):
            read_file(path)
    else:
        assert len(read_file(path)) == 3


@settings(max_examples=25)
@given(st.sets(st.tuples(st.integers(0, 40), st.integers(0, 16_383)), min_size=1, max_size=6))
def test_the_survey_measures_a_sheet_exactly(tmp_path_factory, places):
    cells = {f"{column_letters(column)}{row + 1}": 1 for row, column in places}
    path = saved(tmp_path_factory.mktemp("sheet") / "a.xlsx", cells)
    with zipfile.ZipFile(path) as archive:
        (survey,) = survey_xlsx(archive, "xl/workbook.xml")[0].values()
    assert (survey.height - 1, survey.width - 1) == tuple(map(max, zip(*places, strict=True)))


def ods(path, rows):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<d><table:table table:name="S">{rows}</table:table></d>')
    return path


ONE = '<table:table-cell office:value-type="float" office:value="1"{}/>'


def test_a_stray_cell_in_an_ods(tmp_path):
    gap = '<table:table-row table:number-rows-repeated="999998"/>'
    far = '<table:table-cell table:number-columns-repeated="701"/>' + ONE.format("")
    rows = f"<table:table-row>{ONE.format('')}</table:table-row>{gap}"
    (grid,) = read_file(ods(tmp_path / "a.ods", f"{rows}<table:table-row>{far}</table:table-row>"))
    assert (grid.rows, grid.left_out) == ([[1]], ["ZZ1000000"])


def test_an_ods_that_repeats_a_value_past_the_limit(tmp_path):
    cell = ONE.format(' table:number-columns-repeated="16384"')
    rows = f'<table:table-row table:number-rows-repeated="1048576">{cell}</table:table-row>'
    with pytest.raises(InputError, match="40,000,000 cells"):
        read_file(ods(tmp_path / "a.ods", rows))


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

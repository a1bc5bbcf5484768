"""What we write is read back by openpyxl and by calamine, which share none of our cell writer."""

from datetime import date, datetime, time, timedelta
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from qrcore.errors import InputError
from workbook.cells import UNCALCULATED, CellError
from workbook.results.layout import TEXT, Area, Block, Chart, DropDown, Formula, Link, Sheet
from workbook.writing import rows as row_writer
from workbook.writing.xlsx import Page, write_workbook


def written(*blocks, name="Data", **options):
    file = BytesIO()
    write_workbook(file, [Page(Sheet(name, blocks, [12, 30], **options))])
    file.seek(0)
    return file


def opened(*blocks, **options):
    return openpyxl.load_workbook(written(*blocks, **options)).active


def by_calamine(file):
    return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()


@settings(max_examples=25)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=40))
def test_numbers_come_back_to_the_last_digit(numbers):
    assert by_calamine(written(Block(0, 0, [numbers]))) == [numbers]


@settings(max_examples=40)
@given(st.lists(st.text(min_size=1), min_size=1, max_size=20))
def test_any_text_makes_a_well_formed_sheet_and_stays_text(texts):
    assert {cell.data_type for cell in opened(Block(0, 0, [texts]))[1]} == {"s"}


def test_text_that_looks_like_something_else_comes_back_unchanged():
    texts = [
        "=1+1",
        "00123",
        "1-2",
        "#N/A",
        "TRUE",
        " padded ",
        "<a & b>",
        "_x0041_",
        "bell\x07",
        "σ\n2",
    ]
    assert by_calamine(written(Block(0, 0, [texts], formats=[TEXT] * len(texts)))) == [texts]


def test_dates_switches_and_whole_numbers_keep_their_kind():
    cells = [
        date(2024, 2, 29),
        datetime(2024, 3, 1, 8, 30),
        time(6, 15),
        timedelta(hours=30),
        True,
        7,
    ]
    assert by_calamine(written(Block(0, 0, [cells]))) == [cells]


def test_an_error_never_becomes_a_blank():
    errors = [CellError("#DIV/0!"), CellError("#SPILL!"), UNCALCULATED, float("nan"), float("inf")]
    row = opened(Block(0, 0, [errors]))[1]
    assert [cell.value for cell in row] == ["#DIV/0!", "#N/A", "#N/A", "#NUM!", "#NUM!"]
    assert {cell.data_type for cell in row} == {"e"}


def test_blocks_side_by_side_survive_being_written_in_pieces(monkeypatch):
    monkeypatch.setattr(row_writer, "_CELLS_AT_ONCE", 4)
    right = Block(1, 3, [[float(row)] for row in range(5)])
    left = Block(3, 0, [["a", 1.0], ["b", None]])
    assert [*opened(right, left).values] == [
        (None, None, None, None),
        (None, None, None, 0),
        (None, None, None, 1),
        ("a", 1, None, 2),
        ("b", None, None, 3),
        (None, None, None, 4),
    ]


def test_the_look_that_was_described_is_in_the_file():
    sheet = opened(
        Block(0, 0, [["A sentence"]], "lead", row_height=33, span=3),
        Block(1, 0, [["Name", "Share"]], "heading"),
        Block(2, 0, [["Bolt", 0.5]], formats=[TEXT, "0.00%"]),
        freeze=(2, 1),
        filter=Area(1, 0, 2, 2),
        links=[Link(2, 0, "Bob's parts", "D7")],
        repeat_row=1,
        print_columns=2,
    )
    assert [str(merged) for merged in sheet.merged_cells.ranges] == ["A1:C1"]
    assert sheet.row_dimensions[1].height == 33
    assert sheet.column_dimensions["B"].width == 30
    assert sheet["A2"].font.b and sheet["A2"].fill.fgColor.rgb == "FF1F3864"
    assert [cell.number_format for cell in sheet[3][:2]] == ["@", "0.00%"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B3", "A2:B3")
    assert sheet["A3"].hyperlink.location == "'Bob''s parts'!D7"
    assert (sheet.print_title_rows, sheet.print_area) == ("$2:$2", "'Data'!$A$1:$B$3")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


@pytest.mark.parametrize("kind", ["bar", "column", "scatter"])
def test_a_chart_is_bound_to_its_cells_and_shows_its_axes(kind):
    chart = Chart(kind, "Title", Area(0, 0, 3, 3), Area(4, 0, 10, 4), "Across", "Up")
    rows = [["x", "One", "Two"], [1.0, 2.0, 3.0], [2.0, 4.0, None]]
    file = written(Block(0, 0, rows), name="QR Summary", charts=[chart])
    tree = ElementTree.fromstring(ZipFile(file).read("xl/charts/chart1.xml"))
    cells = ["B1", "$A$2:$A$3", "$B$2:$B$3", "C1", "$A$2:$A$3", "$C$2:$C$3"]
    found = [each.text.replace("$", "") for each in tree.iterfind(".//{*}f")]
    assert found == [f"'QR Summary'!{each.replace('$', '')}" for each in cells]
    assert [each.text for each in tree.iterfind(".//{*}t")] == ["Title", "Across", "Up"]
    assert [each.get("val") for each in tree.iterfind(".//{*}delete")] == ["0", "0"]


def test_more_rows_than_excel_holds_are_refused():
    with pytest.raises(InputError, match=r"1,048,577 rows.*\.csv"):
        written(Block(1_048_575, 0, [[1.0], [2.0]]))


def test_wrapped_text_gets_a_row_high_enough_for_its_lines():
    sheet = opened(Block(0, 0, [["a", "short"], ["b", "word " * 17]], "listed"))
    assert sheet.row_dimensions[1].height is None
    assert sheet.row_dimensions[2].height == 3 * 15  # 85 letters in a column of 30


# The children of a worksheet that we write, in the order of ISO 29500's CT_Worksheet.
WORKSHEET = [
    "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "autoFilter",
    "mergeCells", "dataValidations", "hyperlinks", "pageMargins", "pageSetup", "headerFooter",
    "drawing",
]  # fmt: skip


def test_a_sheet_with_every_feature_has_its_elements_rows_and_cells_in_order():
    file = written(
        Block(1, 2, [[Formula('=A2&"<"', "x<"), Formula("=NA()", CellError("#N/A"))]]),
        Block(0, 0, [["A sentence"]], "lead", span=3),
        Block(1, 0, [["x", 1.0], ["y", 2.0]]),
        filter=Area(1, 0, 2, 2),
        links=[Link(2, 0, "Data", "A1")],
        charts=[Chart("line", "Title", Area(1, 0, 2, 2), Area(4, 0, 10, 4), "", "Up")],
        drop_downs=[DropDown(Area(2, 2), Area(1, 0, 2))],
        hidden_rows=[range(2, 3)],
        hidden_columns=[range(3, 4)],
    )
    tree = ElementTree.fromstring(ZipFile(file).read("xl/worksheets/sheet1.xml"))
    assert [child.tag.partition("}")[2] for child in tree] == WORKSHEET
    cells = {cell.get("r"): cell for cell in tree.iterfind(".//{*}c")}
    assert [*cells] == ["A1", "B1", "C1", "A2", "B2", "C2", "D2", "A3", "B3"]
    assert [part.text for part in cells["C2"]] == ['A2&"<"', "x<"]
    sheet = openpyxl.load_workbook(file).active
    assert sheet.row_dimensions[3].hidden and sheet.column_dimensions["D"].hidden
    assert sheet.data_validations.dataValidation[0].formula1 == "$A$2:$A$3"

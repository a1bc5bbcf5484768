import csv
from datetime import datetime
from io import StringIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qrcore.errors import InputError
from workbook.cells import UNCALCULATED, CellError
from workbook.files import read_file
from workbook.files.delimited import split_fields


@pytest.fixture
def grid_of(tmp_path):
    def read(content, name="items.csv", encoding=None):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (grid,) = read_file(tmp_path / name, encoding)
        return grid

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(grid_of, encoding):
    grid = grid_of("SKU,Price (€)\r\nGröße é,1\r\n".encode(encoding))
    assert (grid.name, grid.rows) == ("items.csv", [["SKU", "Price (€)"], ["Größe é", "1"]])
    assert grid.guessed_encoding == ("cp1252" if encoding == "cp1252" else None)


@pytest.mark.parametrize(
    ("name", "page"), [("Болт и гайка с шайбой", "cp1251"), ("六角ボルトとナット", "cp932")]
)
def test_code_pages_of_other_scripts(grid_of, name, page):
    assert grid_of(f"SKU,Price\n{name},1".encode(page)).rows[1] == [name, "1"]


def test_one_stray_byte_does_not_spoil_utf_8(grid_of):
    assert grid_of("Müsli,Café,".encode() + b"Cr\xe8me").rows == [["Müsli", "Café", "Crème"]]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a;b;c\nx;1,5;2,5", ["x", "1,5", "2,5"]),
        ("Report, May, 2024\na\tb\nx, y\t1,234", ["x, y", "1,234"]),
        ("a,b\nx;y;z,1", ["x;y;z", "1"]),
        ("a|b\rx|1", ["x", "1"]),
        ('a, b\n"x, y", "1"', ["x, y", "1"]),
        ("sep=:\na:b\nx:1", ["x", "1"]),
        ('a,b\n5" pipe,1', ['5" pipe', "1"]),
        ('a,b,c\n"one, two,\nthree, four",1,2', ["one, two,\nthree, four", "1", "2"]),
        ('a\tb\n"O" ring\t"1"', ['"O" ring', "1"]),
        ('a|b\n"Heavy|1\nPipe 3/4"|2', ['Pipe 3/4"', "2"]),
        ('a\tb\n"x\ty"\t"5"" pipe"', ["x\ty", '5" pipe']),
        ('a\tb\n1\t"two\nlines"', ["1", "two\nlines"]),
        ('a,b,c\n="00123","=""1,5""",=1+1', ["00123", "1,5", "=1+1"]),
        ('a,b\n"Pipe 5\\", long",1', ['Pipe 5", long', "1"]),
        ('a,b\n"C:\\",1', ["C:\\", "1"]),
        ("|a |b  |\n|-------------|\n|1 |x  |\n|2 |y|z|", ["", "2 ", "y|z", ""]),
        ("a,b\nx\0,#N/A", ["x", CellError("#N/A")]),
        ("a,b\n#12,#DIV/0!", ["#12", CellError("#DIV/0!")]),
    ],
)
def test_separators_quotes_and_errors(grid_of, text, last):
    assert grid_of(text).rows[-1] == last


@given(
    st.lists(st.lists(st.text('ab1"\\,;|-', min_size=1), min_size=3, max_size=3), max_size=5),
    st.sampled_from(",;|\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_is_read_back(rows, separator, quoting):
    text = StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    assert split_fields("a.csv", f"sep={separator}\n{text.getvalue()}")[1][1:] == rows


@pytest.mark.parametrize(
    ("padding", "after", "left_out"),
    [
        ("," * 16_382, "", []),
        ("", "," * 16_383 + "x", ["XFD201"]),
        ("," * 30, ("," * 31 + "\n") * 70_000, []),
    ],
    ids=["blank columns", "a far cell", "blank rows"],
)
def test_what_excel_saves_of_a_sheet_with_a_stray_cell(grid_of, padding, after, left_out):
    grid = grid_of(f"a,1{padding}\n" * 200 + after)
    assert [row[:2] for row in grid.rows if any(row)] == [["a", "1"]] * 200
    assert [*grid.left_out] == left_out
    assert len(grid.rows) * max(map(len, grid.rows)) < 10_000


def test_the_kind_of_file_is_told_from_its_content(grid_of):
    assert grid_of("a\tb", "export.xls").rows == [["a", "b"]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('a,b,c\nx,1,2\n"y,1,2\nz,1,2\n', "items.csv!A3: A quotation mark"),
        ('a; b; c\n"x; y; z\np 3/4"; q; r\n', "items.csv!A2: A quotation mark"),
        ('a,b,c\nx,1,2\n"y,1,2', "items.csv!A3: A quotation mark"),
        ('a,b\nx,"1\ny\n', "items.csv!A2: A quotation mark"),
        ("", "empty"),
        ("<html><table>", "web page"),
        (bytes(range(256)) * 9, "damaged"),
        (b"\xff\xfea\x00b", "damaged"),
        ("\n" * 2_000_001, "more than 2,000,000 rows"),
    ],
    ids=[
        "open quote",
        "spaced",
        "last row",
        "last column",
        "empty",
        "html",
        "binary",
        "cut short",
        "too long",
    ],
)
def test_refusals(grid_of, content, words):
    with pytest.raises(InputError, match=words):
        grid_of(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_file(tmp_path / "none.csv")
    with pytest.raises(InputError, match="folder"):
        read_file(tmp_path)


@pytest.mark.parametrize("stated", ["cp1250", "Windows-1250", "1250", "windows 1250"])
def test_a_stated_encoding_is_obeyed(grid_of, stated):
    grid = grid_of("Łożysko;1".encode("cp1250"), encoding=stated)
    assert (grid.rows, grid.guessed_encoding) == ([["Łożysko", "1"]], None)


@pytest.mark.parametrize("actual", ["utf-8", "utf-16"])
def test_a_file_in_unicode_overrules_the_encoding_stated_for_another(grid_of, actual):
    assert grid_of("Łożysko;1".encode(actual), encoding="gbk").rows == [["Łożysko", "1"]]


@pytest.mark.parametrize(
    ("stated", "words"),
    [("klingon", "not known"), ("base64", "not known"), ("utf-8", "Line 2 is not written in")],
)
def test_a_wrong_encoding_is_refused(grid_of, stated, words):
    with pytest.raises(InputError, match=words):
        grid_of("a;b\nŁożysko;1".encode("cp1250"), encoding=stated)


@pytest.mark.parametrize(
    ("page", "rows"),
    [
        ("<TABLE><TR><TH>a<TH>b<TR><TD>x&amp;y&nbsp;<TD>1<br>2", [["a", "b"], ["x&y", "1 2"]]),
        (
            "<h1>Stock</h1><script>x='<td>'</script><table><tr><td>a<td>b</table><table><tr><td>1",
            [["Stock", ""], ["a", "b"], ["1", ""]],
        ),
        (
            "<table><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td>1<td>2<td>#N/A</table>",
            [["a", "b", "", "c"], ["a", "1", "2", CellError("#N/A")]],
        ),
        (
            "<table><tr><td><table><tr><td>a<td>b<tr><td>1<td>2</table></td></tr></table>",
            [["a", "b"], ["1", "2"]],
        ),
        (
            '<table><tr><td x:num="0.125">$0.13<td x:num="45322">31.01.2024<td x:num>7</table>',
            [[0.125, "31.01.2024", "7"]],
        ),
    ],
    ids=["no end tags", "several tables", "spans", "nested", "whole numbers"],
)
def test_web_pages(grid_of, page, rows):
    assert grid_of(page, "export.xls").rows == rows


def test_a_page_is_read_in_the_encoding_that_it_declares(grid_of):
    grid = grid_of('<meta charset="windows-1250"><table><tr><td>Łożysko'.encode("cp1250"))
    assert (grid.rows, grid.guessed_encoding) == ([["Łożysko"]], None)


def test_a_page_packed_as_mail(grid_of):
    mail = (
        'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="b"\r\n\r\n--b\r\n'
        "Content-Type: text/html\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"
        "<table><tr><td class=3Dx>Gr=C3=B6=\r\n=C3=9Fe<td>1</table>\r\n--b--\r\n"
    )
    assert grid_of(mail).rows == [["Größe", "1"]]


def test_careless_xml_2003(grid_of):
    cells = (
        '<Cell ss:MergeAcross="1"><Data ss:Type="String">Nuts & bolts\x0b <5&deg;</Data></Cell>'
        '<Cell><Data ss:Type="Number">n/a</Data></Cell><Cell ss:Index="5" ss:Formula="=1"/>'
    )
    sheet = f'<Worksheet ss:Name="S"><Table><Row ss:Index="2">{cells}</Row></Table></Worksheet>'
    grid = grid_of(f'\n<?xml version="1.0"?><!-- <by> us --><Workbook>{sheet}</Workbook>')
    assert (grid.name, grid.rows) == ("S", [[], ["Nuts & bolts <5°", "", "n/a", "", UNCALCULATED]])


def test_xml_2003_with_dates_errors_formats_and_merged_cells(grid_of):
    styles = """<Style ss:ID="w"><NumberFormat ss:Format="0 &quot;weeks&quot;"/></Style>"""
    first = """<Cell><Data ss:Type="DateTime">2024-01-31T00:00:00.000</Data>
        <Comment><ss:Data>a remark</ss:Data></Comment></Cell>
        <Cell ss:StyleID="w" ss:MergeDown="1"><Data ss:Type="Number">2</Data></Cell>"""
    second = """<Cell><Data ss:Type="Error">#N/A</Data></Cell>
        <Cell ss:Index="3"><ss:Data ss:Type="String"><B>bold</B> text</ss:Data></Cell>"""
    sheet = f"<Worksheet><Table><Row>{first}</Row><Row>{second}</Row></Table></Worksheet>"
    grid = grid_of(f"<Workbook><Styles>{styles}</Styles>{sheet}</Workbook>")
    assert grid.rows == [[datetime(2024, 1, 31), 2], [CellError("#N/A"), 2, "bold text"]]
    assert grid.format_at(1, 1).label == "weeks"


def test_an_encoding_stated_above_the_table_is_obeyed(grid_of):
    assert grid_of("Encoding;1250\nŁożysko;1".encode("cp1250")).rows[1] == ["Łożysko", "1"]


def test_a_column_headed_encoding_is_no_setting(grid_of):
    assert grid_of("Encoding;Price\nGröße;1".encode("cp1252")).rows[1] == ["Größe", "1"]

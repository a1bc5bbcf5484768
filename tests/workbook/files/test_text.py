import pytest

from qrcore.errors import InputError
from workbook.cells import CellError
from workbook.files import read_file


@pytest.fixture
def grid_of(tmp_path):
    def read(content, name="items.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (grid,) = read_file(tmp_path / name)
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
        ("a,b\nx\0,#N/A", ["x", CellError("#N/A")]),
        ("a,b\n#12,#DIV/0!", ["#12", CellError("#DIV/0!")]),
    ],
)
def test_separators_quotes_and_errors(grid_of, text, last):
    assert grid_of(text).rows[-1] == last


def test_the_kind_of_file_is_told_from_its_content(grid_of):
    assert grid_of("a\tb", "export.xls").rows == [["a", "b"]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('a,b,c\nx,1,2\n"y,1,2\nz,1,2\n', "items.csv!A3: A quotation mark"),
        ("", "empty"),
        ("<html><table>", "web page"),
        (bytes(range(256)) * 9, "damaged"),
        (b"\xff\xfea\x00b", "damaged"),
        ("\n" * 2_000_001, "more than 2,000,000 rows"),
    ],
    ids=["open quote", "empty", "html", "binary", "cut short", "too long"],
)
def test_refusals(grid_of, content, words):
    with pytest.raises(InputError, match=words):
        grid_of(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_file(tmp_path / "none.csv")
    with pytest.raises(InputError, match="folder"):
        read_file(tmp_path)

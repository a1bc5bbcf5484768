"""Read CSV, TSV and other text with separators."""

import csv
import re
from dataclasses import dataclass
from io import StringIO
from itertools import islice
from typing import BinaryIO, cast

from workbook.cells import Cell, CellError, Grid
from workbook.files.encoding import decode
from workbook.files.limits import check_size
from workbook.files.refusals import damaged, refusal

# In a tie the first wins: a comma is the most likely to be part of a number or a name.
_SEPARATORS = "\t;|,"
_SAMPLE = 1 << 16
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19]")
# A comma inside a number, or with a space after it, may well be part of a field.
_SEPARATES = re.compile(r"[\t;|]|(?<!\d),(?! )|,(?![\d ])")
_ERROR = re.compile(r"#(N/A|N/D|NV|N/B|[^\W\d][\w/¡¿ ]*[!?])")


@dataclass(frozen=True)
class TextGrid(Grid):
    """A text file. How it was written is a clue to how its numbers and names were."""

    separator: str = ","
    guessed_encoding: str | None = None


def check_text_size(name: str, file: BinaryIO) -> None:
    """Counts line ends and separators as they stream past, to refuse before loading."""
    counts = dict.fromkeys(b"\n\r" + _SEPARATORS.encode(), 0)
    while block := file.read(1 << 22):
        for byte in counts:
            counts[byte] += block.count(byte)
        feeds, returns, *separators = counts.values()
        rows = max(feeds, returns)
        check_size(name, rows, rows + max(separators), "Split it, or export fewer rows or columns.")


def read_text(name: str, content: bytes, encoding: str | None = None) -> TextGrid:
    text, guessed_encoding = decode(name, content, encoding)
    _refuse_other_kinds(name, text[:_SAMPLE])
    text = text.replace("\0", "").rstrip("\x1a")
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _whole_fields(text[:_SAMPLE], each))
    rows = cast("list[list[Cell]]", _split(name, text, separator))
    if "#" in text:
        rows = [[_with_errors(cell) for cell in row] for row in rows]
    return TextGrid(name, rows, separator=separator, guessed_encoding=guessed_encoding)


def _refuse_other_kinds(name: str, sample: str) -> None:
    start = sample.lstrip()[:200].lower()
    if not start:
        raise refusal(name, "The file is empty. Export it again.")
    if start.startswith(("<html", "<!doctype", "<?xml", "<table", "<meta", "mime-version")):
        cure = "Open it in Excel and save it as .xlsx, or press Solve there."
        raise refusal(name, f"The file is a web page or XML, whatever its name says. {cure}")
    if start.startswith("%pdf") or len(_CONTROLS.findall(sample)) > len(sample) / 100 + 1:
        raise damaged(name)


def _whole_fields(sample: str, separator: str) -> int:
    """How many fields this separator frees from the others, less how many it does not."""
    lines = re.sub(r'"[^"\r\n]*"', "x", sample).splitlines()
    rows = (line.split(separator) for line in islice(lines, 300) if separator in line)
    cells = [cell for row in rows for cell in row if cell]
    return sum(-1 if _SEPARATES.search(cell) else 1 for cell in cells)


def _split(name: str, text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise _open_quote(name, len(rows)) from None
    if reader.line_num > len(rows):
        # A quote that is never closed swallows the rows after it into one cell.
        width = max(map(len, rows))
        for index, row in enumerate(rows):
            if any(_holds_rows(cell, separator, width) for cell in row if separator in cell):
                raise _open_quote(name, index)
    return rows


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Whether the cell has a row's worth of fields in it. A comma in prose has a space after it."""
    fields = cell.count(separator) - len(re.findall(rf"{re.escape(separator)} [^\W\d]", cell))
    return len(cell.splitlines()) > 1 and fields >= max(width - 1, 2)


def _open_quote(name: str, row: int) -> Exception:
    text = 'A quotation mark (") opens in this row and is not closed. Close it, or remove it.'
    return refusal(f"{name}!A{row + 1}", text)


def _with_errors(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.startswith("#") and _ERROR.fullmatch(cell.rstrip()):
        return CellError(cell.rstrip())
    return cell

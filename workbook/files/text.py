"""Read text: CSV, TSV and other lists with separators, or a web page or XML."""

import codecs
import csv
import re
from collections import Counter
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
_QUOTED = re.compile(r'"([^"]|"")*+"')
_MAIL_HEADER = re.compile(
    rb"(\xef\xbb\xbf)?\s*([\w-]+:.*\n([ \t].*\n)*){0,9}MIME-Version:", re.IGNORECASE
)
_MARKUP = re.compile(
    r"<(\?xml|\?mso|!doctype|!--|(\w+:)?workbook\b|(html|head|meta|style|link|title|script|body"
    r"|form|div|table|center|span|font|h\d|br|p|b)[\s>/])",
    re.IGNORECASE,
)
_ROOT = re.compile(r"<(?:\w+:)?(\w+)")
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


def read_text(name: str, content: bytes, encoding: str | None = None) -> list[Grid]:
    if _MAIL_HEADER.match(content):
        content = _pages_in_mail(content)
    text, guessed_encoding = decode(name, content, encoding)
    sample = text[:_SAMPLE].lstrip()
    if not sample:
        raise refusal(name, "The file is empty. Export it again.")
    if sample.startswith("%PDF") or len(_CONTROLS.findall(sample)) > len(sample) / 100 + 1:
        raise damaged(name)
    if _MARKUP.match(sample):
        return _read_markup(name, text, guessed_encoding)
    text = text.replace("\0", "").rstrip("\x1a")
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _whole_fields(text[:_SAMPLE], each))
    rows = cast("list[list[Cell]]", _unquoted(text, separator) or _split(name, text, separator))
    if "#" in text:
        rows = [[_with_errors(cell) for cell in row] for row in rows]
    return [TextGrid(name, rows, separator=separator, guessed_encoding=guessed_encoding)]


def _pages_in_mail(content: bytes) -> bytes:
    """The web pages of an MHTML file, which SAP exports."""
    from email import message_from_bytes

    parts = message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk()
    pages = (part.get_payload(decode=True) for part in parts if "html" in part.get_content_type())
    return b"<html>" + b"".join(page for page in pages if isinstance(page, bytes))


def _read_markup(name: str, text: str, guessed_encoding: str | None) -> list[Grid]:
    root = found[1] if (found := _ROOT.search(text)) else ""
    if root == "Workbook":
        from workbook.files.xml2003 import read_xml2003

        return read_xml2003(text)
    if root == "document" and "<office:spreadsheet" in text:
        from workbook.files.ods import read_ods

        return read_ods([text.lstrip()])
    from workbook.files.html import read_html

    if not (page := read_html(name, text)):
        cure = "Open it in Excel and save it as .xlsx, or press Solve there."
        raise refusal(name, f"The file is a web page or XML with no table in it. {cure}")
    # Every row is as long as the longest: here a longer one is no sign of a stray separator.
    width = max(map(len, page.rows), default=0)
    rows = [[*map(_with_errors, row), *[""] * (width - len(row))] for row in page.rows]
    return [
        TextGrid(
            name, rows, separator="\t", guessed_encoding=guessed_encoding,
            formats=page.formats, left_out=page.left_out,
        )
    ]  # fmt: skip


def _whole_fields(sample: str, separator: str) -> int:
    """How many fields this separator frees from the others, less how many it does not."""
    lines = re.sub(r'"[^"\r\n]*"', "x", sample).splitlines()
    rows = (line.split(separator) for line in islice(lines, 300) if separator in line)
    cells = [cell for row in rows for cell in row if cell]
    return sum(-1 if _SEPARATES.search(cell) else 1 for cell in cells)


def _unquoted(text: str, separator: str) -> list[list[str]] | None:
    """The rows of a list that uses no quoting, as SAP's: a quote is then just inches or a name's.

    Such a list has a field that starts with a quote and does not end with one, though each line
    with a quote in it has the usual number of fields.
    """
    if separator not in "\t|" or '"' not in text:
        return None
    rows = [line.split(separator) for line in re.split(r"\r\n|\r|\n", text.rstrip("\r\n"))]
    widths = Counter(len(row) for row in rows if len(row) > 1).most_common(1)
    quoting = [row for row in rows if any('"' in cell for cell in row)]
    if not widths or any(len(row) != widths[0][0] for row in quoting):
        return None
    opened = (cell.strip() for row in quoting for cell in row if cell.lstrip().startswith('"'))
    if all(map(_QUOTED.fullmatch, opened)):
        return None
    return [[_without_quotes(cell.lstrip(" ")) for cell in row] for row in rows]


def _without_quotes(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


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
        bare = re.sub(r'"[^"]*"', "", text[:_SAMPLE])
        is_spaced = 2 * bare.count(f"{separator} ") > bare.count(separator)
        for index, row in enumerate(rows):
            cells = (cell for cell in row if separator in cell)
            if any(_holds_rows(cell, separator, width, is_spaced) for cell in cells):
                raise _open_quote(name, index)
    return rows


def _holds_rows(cell: str, separator: str, width: int, is_spaced: bool) -> bool:
    """Whether the cell has a row's worth of fields in it.

    A comma in prose has a space after it, which tells nothing where the separators have one too.
    """
    in_prose = 0 if is_spaced else len(re.findall(rf"{re.escape(separator)} [^\W\d]", cell))
    fields = cell.count(separator) - in_prose
    return len(cell.splitlines()) > 1 and fields >= max(width - 1, 2)


def _open_quote(name: str, row: int) -> Exception:
    text = 'A quotation mark (") opens in this row and is not closed. Close it, or remove it.'
    return refusal(f"{name}!A{row + 1}", text)


def _with_errors(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.startswith("#") and _ERROR.fullmatch(cell.rstrip()):
        return CellError(cell.rstrip())
    return cell

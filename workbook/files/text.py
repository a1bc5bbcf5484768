"""Read text: CSV, TSV and other lists with separators, or a web page or XML."""

import codecs
import re
from dataclasses import dataclass
from typing import BinaryIO, cast

from workbook.cells import Cell, CellError, Grid
from workbook.files.delimited import SEPARATORS, split_fields
from workbook.files.encoding import decode
from workbook.files.limits import HARMLESS_CELLS, Allowance, check_size
from workbook.files.refusals import damaged, refusal
from workbook.files.sheet import Sheet

_SAMPLE = 1 << 16
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19]")
_MAIL_HEADER = re.compile(
    rb"(\xef\xbb\xbf)?\s*([\w-]+:.*\n([ \t].*\n)*){0,9}MIME-Version:", re.IGNORECASE
)
_MARKUP = re.compile(
    r"<(\?xml|\?mso|!doctype|!--|(\w+:)?workbook\b|(html|head|meta|style|link|title|script|body"
    r"|form|div|table|center|span|font|h\d|br|p|b)[\s>/])",
    re.IGNORECASE,
)
_ROOT = re.compile(r"(?:<!--.*?-->|<[?!][^>]*>|[^<])*+<(?:\w+:)?(\w+)", re.DOTALL)
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*+)"?')
_ERROR = re.compile(r"#(N/A|N/D|NV|N/B|[^\W\d][\w/¡¿ ]*[!?])")


@dataclass(frozen=True)
class TextGrid(Grid):
    """A text file. How it was written is a clue to how its numbers and names were."""

    separator: str = ","
    guessed_encoding: str | None = None


def check_text_size(name: str, file: BinaryIO) -> None:
    """Counts line ends and separators as they stream past, to refuse before loading."""
    counts = dict.fromkeys(b"\n\r" + SEPARATORS.encode(), 0)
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
    separator, fields = split_fields(name, text.replace("\0", "").rstrip("\x1a"))
    rows = cast("list[list[Cell]]", fields)
    grid, area = Grid(name, rows), len(rows) * max(map(len, rows), default=0)
    if area > HARMLESS_CELLS and area > len(text) - text.count(separator):
        # Mostly empty: Excel saves every row and column as far as the last cell ever used.
        filled = {at: row for at, row in enumerate(rows) if any(row)}
        grid = Sheet(name, Allowance(), filled).grid()
    shown = [[*map(_as_shown, r)] for r in grid.rows] if "#" in text or '="' in text else grid.rows
    return [
        TextGrid(
            name, shown, separator=separator, guessed_encoding=guessed_encoding,
            left_out=grid.left_out,
        )
    ]  # fmt: skip


def _pages_in_mail(content: bytes) -> bytes:
    """The web pages of an MHTML file, which SAP exports."""
    from email import message_from_bytes

    parts = message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk()
    pages = (part.get_payload(decode=True) for part in parts if "html" in part.get_content_type())
    return b"<html>" + b"".join(page for page in pages if isinstance(page, bytes))


def _read_markup(name: str, text: str, guessed_encoding: str | None) -> list[Grid]:
    root = found[1] if (found := _ROOT.match(text)) else ""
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
    rows = [[*map(_as_shown, row), *[""] * (width - len(row))] for row in page.rows]
    return [
        TextGrid(
            name, rows, separator="\t", guessed_encoding=guessed_encoding,
            formats=page.formats, left_out=page.left_out,
        )
    ]  # fmt: skip


def _as_shown(cell: Cell) -> Cell:
    """Exports write ="00123" so that Excel shows 00123 and keeps its zeros."""
    if not isinstance(cell, str) or not cell.startswith(("#", "=")):
        return cell
    if literal := _TEXT_FORMULA.fullmatch(cell.rstrip()):
        return literal[1].replace('""', '"')
    return CellError(cell.rstrip()) if _ERROR.fullmatch(cell.rstrip()) else cell

"""Split text into rows and fields: find the separator, and the way that quotes are used."""

import csv
import re
from collections import Counter
from io import StringIO
from itertools import chain, islice

from workbook.files.refusals import refusal

# In a tie the first wins: a comma is the most likely to be part of a number or a name.
SEPARATORS = "\t;|,"

_SAMPLE = 1 << 16
# So many blanks at the end of a row are dropped before they take memory.
_NEEDLESS_RUN = 5000
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n|\r|\n")
# A comma inside a number, or with a space after it, may well be part of a field.
_SEPARATES = re.compile(r"[\t;|]|(?<!\d),(?! )|,(?![\d ])")
_QUOTED = re.compile(r'"([^"]|"")*+"')
_RULE = re.compile(r"^[|+]?-[-|+]{8,}\s*$", re.MULTILINE)


def split_fields(name: str, text: str) -> tuple[str, list[list[str]]]:
    """The separator, and the rows."""
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _whole_fields(text[:_SAMPLE], each))
    if separator * _NEEDLESS_RUN in text:
        mark = re.escape(separator)
        text = re.sub(rf"(?<!{mark}){mark}{{{_NEEDLESS_RUN},}}+(?= *[\r\n])", "", text)
    rows = _printed(text) if separator == "|" else None
    return separator, rows or _unquoted(text, separator) or _split(name, text, separator)


def _printed(text: str) -> list[list[str]] | None:
    """The rows of a ruled list whose bars stand one under another, as SAP prints it.

    A bar anywhere else is part of a text, and a quote is never more than a letter.
    """
    if not _RULE.search(text, 0, _SAMPLE):
        return None
    lines = _LINE_END.split(text.rstrip("\r\n"))
    framed = [line for line in lines[:300] if line.startswith("|") and line.count("|") > 2]
    layouts = Counter(tuple(bar.start() for bar in re.finditer(r"\|", line)) for line in framed)
    bars, count = layouts.most_common(1)[0] if layouts else ((), 0)
    if 2 * count <= len(framed):
        return None

    def fields(line: str) -> list[str]:
        if line.count("|") <= len(bars) or any(line[at : at + 1] != "|" for at in bars):
            return line.split("|")
        return [line[a + 1 : b] for a, b in zip((-1, *bars), (*bars, None), strict=True)]

    return [[_without_quotes(cell.lstrip(" ")) for cell in fields(line)] for line in lines]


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
    rows = [line.split(separator) for line in _LINE_END.split(text.rstrip("\r\n"))]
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
    if '\\"' in text and _escapes_with_backslash(text, separator):
        text = re.sub(r'\\(["\\])', lambda escape: escape[1].replace('"', '""'), text)
    # The empty line after the last gives a row of its own, unless a quote is still open.
    lines = chain(StringIO(text, newline=""), [""])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise _open_quote(name, len(rows)) from None
    if rows.pop():
        raise _open_quote(name, len(rows))
    if reader.line_num - 1 > len(rows):
        # A quote that is never closed swallows the rows after it into one cell.
        width = max(map(len, rows))
        bare = re.sub(r'"[^"]*"', "", text[:_SAMPLE])
        is_spaced = 2 * bare.count(f"{separator} ") > bare.count(separator)
        for index, row in enumerate(rows):
            cells = (cell for cell in row if separator in cell)
            if any(_holds_rows(cell, separator, width, is_spaced) for cell in cells):
                raise _open_quote(name, index)
    return rows


def _escapes_with_backslash(text: str, separator: str) -> bool:
    r"""Whether every quote is in its place with \" for a quote, as in MySQL, and not otherwise."""

    ends = rf"{re.escape(separator)}\r\n"

    def is_sound(within_quotes: str) -> bool:
        field = rf'(?: *"(?:{within_quotes})*+"|[^"{ends}]*+)'
        return bool(re.fullmatch(rf"{field}(?:[{ends}]{field})*+", text))

    return not is_sound('[^"]++|""') and is_sound(r'[^"\\]++|\\[\s\S]')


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

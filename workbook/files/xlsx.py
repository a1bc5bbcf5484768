"""Survey an .xlsx or .xlsm workbook: error cells, formulas without results, formats and size.

Most sheets are laid out as Excel writes them, and a few searches of the raw XML settle all this at
a small part of the cost of parsing. Only the rows that a search points at are parsed.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from html import escape
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from workbook.cells import UNCALCULATED, CellError, column_letters
from workbook.files.limits import HARMLESS_CELLS, Allowance
from workbook.files.package import Link, blocks, linked, links
from workbook.files.survey import Survey
from workbook.formats import NumberFormat, number_format

_LONGEST_ROW = 1 << 26
# The version that XlsxWriter claims. It calculates nothing, and stores 0 unless told the result.
_NEVER_CALCULATES = "124519"
_USUAL_NAMES = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}

_PREFIX = re.compile(rb"<([\w.-]+:)sheetData")
_ROW = re.compile(rb"<row\b([^>]*)>")
_CELL = re.compile(rb"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d+)""")
_VALUE = re.compile(rb"<v\b[^>]*?(?:/>|>([^<]*))")
_FORMULA = re.compile(rb"<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*))?")
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-Z])\b')
_HAS_CONTENT = rb"[^>]*+(?<!/)>(?!</c>)"
_USUAL_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)%b' % _HAS_CONTENT)


class _Cell(NamedTuple):
    row: int
    column: int
    match: re.Match[bytes]  # its attributes, then its content


def survey_xlsx(
    archive: ZipFile, workbook_part: str
) -> tuple[dict[str, Survey], dict[str, Iterable[bytes]]]:
    """A survey of each sheet, and the parts that calamine must get in a changed form."""
    workbook = ElementTree.fromstring(archive.read(workbook_part))
    parts, allowance = links(archive, workbook_part), Allowance()
    styles = _styles(archive, linked(parts, "styles"))
    on_load = [
        element.get("calcId")
        for element in workbook.findall("{*}calcPr")
        if element.get("fullCalcOnLoad") in ("1", "true")
    ]
    surveys, changed = {}, _under_usual_names(archive, workbook_part, parts)
    for sheet in workbook.findall("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if link not in parts:
            continue
        name, part = sheet.get("name", ""), parts[link].part
        scan = _Scan(styles, doubts_zeros=bool(on_load))
        for block in _blocks(archive, part):
            scan.add(block)
        surveys[name] = survey = scan.result(trusts_columns=_NEVER_CALCULATES not in on_load)
        area = survey.height * survey.width
        if area > max(HARMLESS_CELLS, 2 * scan.values):
            survey.height, survey.width = allowance.without_strays(*_census(archive, part))
        allowance.take(name, survey.height, survey.width)
        if survey.height * survey.width < area:
            changed[part] = _without_strays(archive, part, survey)
    return surveys, changed


def _styles(archive: ZipFile, part: str | None) -> dict[bytes, NumberFormat]:
    """The cell styles whose number format carries meaning, by their number."""
    try:
        root = ElementTree.fromstring(archive.read(part or ""))
    except (KeyError, ElementTree.ParseError):
        return {}
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in root.findall("{*}numFmts/*")}
    found = (
        number_format(codes.get(xf.get("numFmtId"), "")) for xf in root.findall("{*}cellXfs/*")
    )
    return {b"%d" % at: shown_as for at, shown_as in enumerate(found) if shown_as}


def _under_usual_names(
    archive: ZipFile, workbook_part: str, parts: Mapping[str, Link]
) -> dict[str, Iterable[bytes]]:
    """calamine looks for the workbook, its strings and its styles only under Excel's names."""
    usual = {
        link.part: _USUAL_NAMES[link.kind] for link in parts.values() if link.kind in _USUAL_NAMES
    }
    usual[workbook_part] = "xl/workbook.xml"
    if all(part.replace("\\", "/").lower() == name.lower() for part, name in usual.items()):
        return {}

    def listing(found: Mapping[str, Link]) -> list[bytes]:
        types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        lines = (
            f'<Relationship Id="{escape(key)}" Type="{types}/{escape(kind)}" '
            f'Target="/{escape(usual.get(part, part))}"/>'
            for key, (kind, part) in found.items()
        )
        return [f"<Relationships>{''.join(lines)}</Relationships>".encode()]

    return {name: blocks(archive, part) for part, name in usual.items()} | {
        "_rels/.rels": listing({"rId1": Link("officeDocument", workbook_part)}),
        "xl/_rels/workbook.xml.rels": listing(parts),
    }


class _Scan:
    """Surveys a sheet, a block of rows at a time.

    Programs that cannot calculate store 0 for a formula, and ask Excel to calculate on loading.
    """

    def __init__(self, styles: Mapping[bytes, NumberFormat], doubts_zeros: bool) -> None:
        self.values = 0
        self._survey = Survey()
        self._styles, self._doubts_zeros = styles, doubts_zeros
        self._styled = re.compile(
            rb'<c r="([A-Z]+)(\d+)"[^>]*? s="(%b)"%b' % (b"|".join(styles), _HAS_CONTENT)
        )
        self._zeros: list[tuple[int, int]] = []
        self._calculated_columns: set[int] = set()

    def add(self, block: "_Block") -> None:
        self.values += block.xml.count(b"</c>")
        if not block.is_usual:
            for cell in block.cells():
                self._parse(cell)
            return
        self._measure(block.xml)
        if self._styles:
            for letters, number, style in self._styled.findall(block.xml):
                self._survey.formats[_column_index(letters)][int(number) - 1] = self._styles[style]
        if self._may_fail(block.xml):
            for row, start, end in block.rows():
                if self._may_fail(block.xml[start:end]):
                    for cell in block.cells_of(row, start, end):
                        self._parse(cell)

    def result(self, trusts_columns: bool) -> Survey:
        """A stored 0 is a result only where another formula in its column has one."""
        for row, column in self._zeros:
            if not (trusts_columns and column in self._calculated_columns):
                self._survey.errors[row, column] = UNCALCULATED
        return self._survey

    def _measure(self, xml: bytes) -> None:
        survey, at = self._survey, 0
        while wider := _cell_from(survey.width).search(xml, at):
            # The rest of this row at once, since each new width costs a new pattern.
            at = row_end if (row_end := xml.find(b"<row", wider.end())) > 0 else len(xml)
            in_row = _USUAL_CELL.findall(xml, wider.start(), at)
            survey.width = max(_column_index(letters) for letters, _ in in_row) + 1
        end = max(xml.rfind(b"<v"), xml.rfind(b"<is"), xml.rfind(b"<f>"), xml.rfind(b"<f "))
        if end >= 0 and (last := _PLACE.search(xml, max(xml.rfind(b"<c ", 0, end), 0), end)):
            survey.height = max(survey.height, int(last[2]))

    def _may_fail(self, xml: bytes) -> bool:
        if b'"e"' in xml or b"'e'" in xml:
            return True
        results = _FORMULA.findall(xml)
        return bool(results) if self._doubts_zeros else b"" in results

    def _parse(self, cell: _Cell) -> None:
        (row, column, match), survey = cell, self._survey
        attributes, content = match.groups()
        survey.reach(row, column)
        if self._styles and (style := _STYLE.search(attributes)) and style[1] in self._styles:
            survey.formats[column][row] = self._styles[style[1]]
        kind = typed[1] if (typed := _TYPE.search(attributes)) else b"n"
        if kind != b"e" and b"<f" not in content:
            return
        value = _VALUE.search(content)
        stored = (value and value[1]) or b""
        # A formula that gives "" has a result: it is stored as text of no length.
        has_text = (kind == b"str" and value is not None) or b"<is" in content
        if kind == b"e":
            survey.errors[row, column] = CellError(stored.decode(errors="replace") or "#ERROR!")
        elif not stored and not has_text:
            survey.errors[row, column] = UNCALCULATED
        elif self._doubts_zeros and stored in (b"0", b"0.0") and not has_text:
            self._zeros.append((row, column))
        else:
            self._calculated_columns.add(column)


@cache
def _cell_from(column: int) -> re.Pattern[bytes]:
    """Finds a cell with content in this column or one to its right."""
    name = column_letters(column)
    same_length = [
        f"{name[:at]}(?![A-{letter}])[A-Z]{{{len(name) - at}}}" for at, letter in enumerate(name)
    ]
    letters = "|".join([name, *same_length, f"[A-Z]{{{len(name) + 1},}}"])
    return re.compile(rb'<c r="(%b)\d%b' % (letters.encode(), _HAS_CONTENT))


def _census(archive: ZipFile, part: str) -> tuple[Counter[int], Counter[int]]:
    """The number of values in each row, and in each column."""
    by_row, by_column = Counter[int](), Counter[int]()
    for block in _blocks(archive, part):
        if block.is_usual:
            found = _USUAL_CELL.findall(block.xml)
            by_row.update(int(number) - 1 for _, number in found)
            by_column.update(_column_index(letters) for letters, _ in found)
        else:
            by_row.update(cell.row for cell in block.cells())
            by_column.update(cell.column for cell in block.cells())
    return by_row, by_column


def _without_strays(archive: ZipFile, part: str, survey: Survey) -> Iterator[bytes]:
    """The sheet's XML with its strays emptied. They are listed in the survey as they are met."""
    too_wide = _cell_from(survey.width).search
    for block in _blocks(archive, part):
        at = 0
        for row, start, end in block.rows():
            if block.is_usual and row < survey.height and not too_wide(block.xml, start, end):
                continue
            for cell in block.cells_of(row, start, end):
                if not survey.holds(cell.row, cell.column):
                    survey.strays.append((cell.row, cell.column))
                    yield block.xml[at : cell.match.start()] + b"<c/>"
                    at = cell.match.end()
        yield block.xml[at:]


@cache
def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1


class _Block:
    """Whole rows of a sheet's XML. It is usual if each cell starts with its address."""

    def __init__(self, xml: bytes, row_before: int) -> None:
        self.xml, self._row_before = xml, row_before
        self.is_usual = not _UNUSUAL_CELL.search(xml)

    def last_row(self) -> int:
        start = _ROW.match(self.xml, max(self.xml.rfind(b"<row"), 0))
        if place := start and _PLACE.search(start[1]):
            return int(place[2]) - 1
        return max((row for row, _, _ in self.rows()), default=self._row_before)

    def rows(self) -> Iterator[tuple[int, int, int]]:
        """Each row's index, and where its cells start and end."""
        starts, row = [*_ROW.finditer(self.xml)], self._row_before
        ends = [start.start() for start in starts[1:]] + [len(self.xml)]
        for start, end in zip(starts, ends, strict=False):
            row = int(place[2]) - 1 if (place := _PLACE.search(start[1])) else row + 1
            yield row, start.end(), end

    def cells(self) -> Iterator[_Cell]:
        return (cell for row in self.rows() for cell in self.cells_of(*row))

    def cells_of(self, row: int, start: int, end: int) -> Iterator[_Cell]:
        """The cells that have content."""
        column = -1
        for match in _CELL.finditer(self.xml, start, end):
            if place := _PLACE.search(match[1]):
                row, column = int(place[2]) - 1, _column_index(place[1])
            else:
                column += 1
            if match[2]:
                yield _Cell(row, column, match)


def _blocks(archive: ZipFile, part: str) -> Iterator[_Block]:
    """The sheet's XML in pieces of whole rows, with any namespace prefix taken off its tags."""
    pieces, row = blocks(archive, part), -1
    rest = next(pieces, b"")
    prefix = found[1] if (found := _PREFIX.search(rest)) else b""
    while rest:
        more = next(pieces, b"")
        cut = max(rest.rfind(b"<" + prefix + b"row"), 0) if more else len(rest)
        if len(rest) - cut > _LONGEST_ROW:
            raise ValueError("a row without an end")
        xml, rest = rest[:cut], rest[cut:] + more
        if prefix:
            xml = xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
        yield (block := _Block(xml, row))
        row = block.last_row() if rest else row

"""Survey an .xlsx or .xlsm workbook for error cells, formulas without results, and its size.

Most sheets have none of these, and a few searches of the raw XML prove it at a small part of the
cost of parsing. Only the rows that a search points at are parsed.
"""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from workbook.cells import UNCALCULATED, CellError
from workbook.files.limits import MOST_CELLS
from workbook.files.survey import Survey, related_parts

_BLOCK = 1 << 22
_LONGEST_ROW = 1 << 26
_TWO_LETTER_COLUMNS = 26 * 27

_PREFIX = re.compile(rb"<([\w.-]+:)sheetData")
_ROW = re.compile(rb"<row\b([^>]*)>")
_CELL = re.compile(rb"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_VALUE = re.compile(rb"<v\b[^>]*?(?:/>|>([^<]*))")
_FORMULA = re.compile(rb"<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*))?")
_FAR_COLUMN = re.compile(rb' r="[A-Za-z]{3}')


def survey_xlsx(archive: ZipFile, workbook_part: str) -> dict[str, Survey]:
    workbook = ElementTree.fromstring(archive.read(workbook_part))
    parts = related_parts(archive, workbook_part)
    recalculates = any(
        element.get("fullCalcOnLoad") in ("1", "true") for element in workbook.findall("{*}calcPr")
    )
    sheets = {}
    for sheet in workbook.findall("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if link in parts:
            sheets[sheet.get("name", "")] = parts[link]
    # Programs that cannot calculate store 0 for every formula and ask Excel to recalculate.
    zero_is_missing = recalculates and _stores_only_zeros(archive, [*sheets.values()])
    return {name: _survey(archive, part, zero_is_missing) for name, part in sheets.items()}


def _stores_only_zeros(archive: ZipFile, parts: list[str]) -> bool:
    return all(
        result in (b"", b"0")
        for part in parts
        for block in _blocks(archive, part)
        for result in _FORMULA.findall(block)
    )


def _survey(archive: ZipFile, part: str, zero_is_missing: bool) -> Survey:
    survey = _scan(archive, part, zero_is_missing, every_row=False)
    # The quick bound on the width is generous, so a long sheet must be measured.
    if not survey.is_exact and survey.height * survey.width > MOST_CELLS // 2:
        return _scan(archive, part, zero_is_missing, every_row=True)
    return survey


def _scan(archive: ZipFile, part: str, zero_is_missing: bool, every_row: bool) -> Survey:
    survey = Survey()
    missing = {b"", b"0"} if zero_is_missing else {b""}
    row = -1
    for block in _blocks(archive, part):
        if (last_row := _end_of_formatting(block)) is not None:
            row = last_row
            continue
        is_usual = b'<c r="' in block and b"<c>" not in block and not _FAR_COLUMN.search(block)
        look_closely = every_row or not is_usual
        may_fail = _may_fail(block, missing)
        starts = [*_ROW.finditer(block)]
        ends = [start.start() for start in starts[1:]] + [len(block)]
        for start, end in zip(starts, ends, strict=False):
            place = _PLACE.search(start[1])
            row = int(place[2]) - 1 if place else row + 1
            cells = block[start.end() : end]
            if may_fail and _may_fail(cells, missing):
                _parse_row(survey, row, cells, missing)
            elif b"<v" not in cells and b"<is" not in cells:
                continue
            elif not look_closely:
                survey.reach(row, _TWO_LETTER_COLUMNS - 1)
                survey.is_exact = False
            elif last := _last_value(cells):
                survey.reach(*last)
            else:
                _parse_row(survey, row, cells, missing)
    return survey


def _end_of_formatting(block: bytes) -> int | None:
    """The last row of a block that holds no values, as when formatting runs down a whole sheet."""
    if b"<v" in block or b"<is" in block or b"<f" in block:
        return None
    start = _ROW.match(block, max(block.rfind(b"<row"), 0))
    place = start and _PLACE.search(start[1])
    return int(place[2]) - 1 if place else None


def _may_fail(xml: bytes, missing: set[bytes]) -> bool:
    return b'"e"' in xml or b"'e'" in xml or not missing.isdisjoint(_FORMULA.findall(xml))


def _last_value(cells: bytes) -> tuple[int, int] | None:
    start = cells.rfind(b"<c ", 0, max(cells.rfind(b"<v"), cells.rfind(b"<is")))
    cell = _CELL.match(cells, max(start, 0))
    place = cell and _PLACE.search(cell[1])
    return (int(place[2]) - 1, _column_index(place[1])) if place else None


def _parse_row(survey: Survey, row: int, cells: bytes, missing: set[bytes]) -> None:
    column = -1
    for attributes, content in _CELL.findall(cells):
        place = _PLACE.search(attributes)
        row, column = (int(place[2]) - 1, _column_index(place[1])) if place else (row, column + 1)
        if not content:
            continue
        survey.reach(row, column)
        kind = typed[1] if (typed := _TYPE.search(attributes)) else b"n"
        value = _VALUE.search(content)
        stored = (value and value[1]) or b""
        # A formula that gives "" has a result: it is stored as text of no length.
        has_text = (kind == b"str" and value is not None) or b"<is" in content
        if kind == b"e":
            survey.add_error(row, column, CellError(stored.decode(errors="replace") or "#ERROR!"))
        elif b"<f" in content and stored in missing and not has_text:
            survey.add_error(row, column, UNCALCULATED)


def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _blocks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML in pieces of whole rows, with any namespace prefix taken off its tags."""
    with archive.open(part) as stream:
        block = stream.read(_BLOCK)
        prefix = found[1] if (found := _PREFIX.search(block)) else b""
        while block:
            more = stream.read(_BLOCK)
            cut = max(block.rfind(b"<" + prefix + b"row"), 0) if more else len(block)
            if len(block) - cut > _LONGEST_ROW:
                raise ValueError("a row without an end")
            rows, block = block[:cut], block[cut:] + more
            if prefix:
                rows = rows.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            yield rows

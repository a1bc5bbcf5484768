"""Survey an .xlsb workbook. Record numbers are those of [MS-XLSB]."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from io import BufferedReader
from struct import unpack_from
from typing import IO
from zipfile import ZipFile

from workbook.files.limits import HARMLESS_CELLS, Allowance
from workbook.files.package import linked, links
from workbook.files.survey import Survey, coded_error
from workbook.formats import NumberFormat, number_format

_ROW = 0
_VALUES = range(2, 12)
_ERRORS = (3, 11)  # a constant, and the result of a formula
_FORMAT, _STYLE, _CELL_STYLES = 44, 47, 617
_SHEET = 156


def survey_xlsb(
    archive: ZipFile, workbook_part: str
) -> tuple[dict[str, Survey], dict[str, Iterable[bytes]]]:
    """A survey of each sheet, and the parts that calamine must get in a changed form."""
    parts, allowance = links(archive, workbook_part), Allowance()
    styles = _styles(archive, linked(parts, "styles"))
    surveys, changed = {}, dict[str, Iterable[bytes]]()
    for kind, body in _records(archive, workbook_part):
        if kind == _SHEET:
            link, end = _text(body, 8)
            if link in parts:
                name, part = _text(body, end)[0], parts[link].part
                surveys[name] = survey = _survey(archive, part, styles, allowance)
                allowance.take(name, survey.height, survey.width)
                if survey.strays:
                    changed[part] = _without_strays(archive, part, survey)
    return surveys, changed


def _styles(archive: ZipFile, part: str | None) -> list[NumberFormat | None]:
    codes, styles = {}, list[NumberFormat | None]()
    for kind, body in _records(archive, part) if part else ():
        if kind == _FORMAT:
            codes[body[:2]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES:
            styles.clear()  # those before were the named styles
        elif kind == _STYLE:
            styles.append(number_format(codes.get(body[2:4], "")))
    return styles


def _survey(
    archive: ZipFile, part: str, styles: Sequence[NumberFormat | None], allowance: Allowance
) -> Survey:
    survey = Survey()
    by_row, by_column = Counter[int](), Counter[int]()
    for kind, body, place in _placed(archive, part):
        if place:
            row, column = place
            by_row[row] += 1
            by_column[column] += 1
            style = int.from_bytes(body[4:7], "little")
            if kind in _ERRORS:
                survey.errors[place] = coded_error(body[8])
            elif style < len(styles) and (shown_as := styles[style]):
                survey.formats[column][row] = shown_as
    survey.reach(max(by_row, default=-1), max(by_column, default=-1))
    if (area := survey.height * survey.width) > HARMLESS_CELLS:
        survey.height, survey.width = allowance.without_strays(by_row, by_column)
    if survey.height * survey.width < area:
        survey.strays = [at for *_, at in _placed(archive, part) if at and not survey.holds(*at)]
    return survey


def _without_strays(archive: ZipFile, part: str, survey: Survey) -> Iterator[bytes]:
    for kind, body, place in _placed(archive, part):
        if not place or survey.holds(*place):
            yield _seven_bits(kind) + _seven_bits(len(body)) + body


def _placed(archive: ZipFile, part: str) -> Iterator[tuple[int, bytes, tuple[int, int] | None]]:
    """A sheet's records, with the row and column of those that hold a value."""
    row = 0
    for kind, body in _records(archive, part):
        if kind == _ROW:
            (row,) = unpack_from("<I", body)
        yield kind, body, (row, unpack_from("<I", body)[0]) if kind in _VALUES else None


def _text(body: bytes, start: int) -> tuple[str, int]:
    """A counted UTF-16 string and where it ends. A count of -1 stands for none."""
    end = start + 4 + 2 * max(unpack_from("<i", body, start)[0], 0)
    return body[start + 4 : end].decode("utf-16-le"), end


def _records(archive: ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    with BufferedReader(archive.open(part)) as stream:  # type: ignore[type-var]
        while stream.peek(1):
            kind = _seven_bit_number(stream)
            yield kind, stream.read(_seven_bit_number(stream))


def _seven_bit_number(stream: IO[bytes]) -> int:
    number = 0
    for shift in (0, 7, 14, 21):
        (byte,) = stream.read(1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _seven_bits(number: int) -> bytes:
    return (
        bytes([number])
        if number < 0x80
        else bytes([number & 0x7F | 0x80]) + _seven_bits(number >> 7)
    )

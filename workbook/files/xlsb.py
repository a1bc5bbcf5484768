"""Survey an .xlsb workbook for error cells and its size. Record numbers are those of [MS-XLSB]."""

from collections.abc import Iterator
from io import BufferedReader
from struct import unpack_from
from typing import IO
from zipfile import ZipFile

from workbook.files.survey import Survey, coded_error, related_parts

_ROW = 0
_VALUES = range(2, 12)
_ERRORS = (3, 11)  # a constant, and the result of a formula
_SHEET = 156


def survey_xlsb(archive: ZipFile, workbook_part: str) -> dict[str, Survey]:
    parts = related_parts(archive, workbook_part)
    surveys = {}
    for kind, body in _records(archive, workbook_part):
        if kind == _SHEET:
            link, end = _text(body, 8)
            if link in parts:
                surveys[_text(body, end)[0]] = _survey(archive, parts[link])
    return surveys


def _survey(archive: ZipFile, part: str) -> Survey:
    survey = Survey()
    row = 0
    for kind, body in _records(archive, part):
        if kind == _ROW:
            (row,) = unpack_from("<I", body)
        elif kind in _ERRORS:
            survey.add_error(row, unpack_from("<I", body)[0], coded_error(body[8]))
        elif kind in _VALUES:
            survey.reach(row, unpack_from("<I", body)[0])
    return survey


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

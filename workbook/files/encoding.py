"""Bytes to text."""

import codecs
import locale
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

from qrcore.errors import InputError
from workbook.cells import Grid, is_results, is_template
from workbook.files.refusals import refusal

# UTF-32 comes first because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_WINDOWS_PAGES = {*_OTHER_SCRIPTS, "cp936", "cp1250", "cp1254", "cp1257", "cp1258"}
_EXAMPLES = "cp1252 (Western), cp1250 (Central European), cp1251 (Cyrillic) or gbk (Chinese)"
_SAMPLE = 1 << 20
_SEARCHED_ROWS = 100
_HEAD = 1 << 14
_DECLARED = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)\s*=\s*["']?([\w-]+)""", re.I)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(name: str, content: bytes, stated: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if it had to be guessed.

    The stated encoding serves all the files of a run, so one that is plainly Unicode overrules it.
    """
    stated = stated and _codec(stated)
    if stated and stated.startswith(("utf-16", "utf-32")) and b"\0" in content:
        return _as_stated(name, content, _wide_encoding(content) or stated), None
    if encoding := _wide_encoding(content):
        return content.decode(encoding), None
    try:
        return content.decode("utf-8-sig"), None
    except UnicodeDecodeError:
        text = content.decode("utf-8-sig", errors="surrogateescape")
    if stated:
        return _as_stated(name, content.removeprefix(codecs.BOM_UTF8), stated), None
    if declared := _DECLARED.search(content, 0, _HEAD):
        with suppress(LookupError, ValueError):  # a page may declare what it does not keep to
            page = codecs.lookup(declared[1].decode()).name
            if not page.startswith("utf"):
                return content.decode(_WESTERN if page == "iso8859-1" else page), None
    sample = text[:_SAMPLE]
    strays = len(_STRAY_BYTE.findall(sample))
    if 2 * strays <= sum(not letter.isascii() for letter in sample) - strays:
        return _STRAY_BYTE.sub(_western_letter, text), _WESTERN
    page = _code_page(content.removeprefix(codecs.BOM_UTF8)[:_SAMPLE])
    return content.removeprefix(codecs.BOM_UTF8).decode(page, errors="replace"), page


def stated_encoding(grids: Iterable[Grid]) -> str | None:
    """The setting Encoding in the file itself, where it is needed before any other."""
    for grid in grids:
        for row in () if is_results(grid) else grid.rows[:_SEARCHED_ROWS]:
            for name, value in pairwise(row[:3]):
                if isinstance(name, str) and name.strip(" :").lower() == "encoding" and value:
                    try:
                        return _codec(f"{value:.0f}" if isinstance(value, float) else str(value))
                    except InputError:
                        if is_template(grid):  # elsewhere it may be a heading of theirs
                            raise
    return None


def _codec(stated: str) -> str:
    """Python's name for an encoding, which may be given as Windows numbers it."""
    word = re.sub(r"^(windows|cp|code ?page)?[ _-]*(?=\d+$)", "cp", stated.strip().lower())
    try:
        "".encode(word)  # refuses the codecs that are not for text, too
    except (LookupError, ValueError):
        text = f'Encoding is "{stated}", which is not known. Give one such as {_EXAMPLES}.'
        raise refusal(None, text) from None
    return codecs.lookup(word).name


def _as_stated(name: str, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        text = f"Line {line:,} is not written in {encoding}. Try another Encoding, such as"
        raise refusal(name, f"{text} {_EXAMPLES}; or save the file as CSV UTF-8.") from None


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero beside each digit and Latin letter.
    even, odd = content[0:2000:2], content[1:2000:2]
    for half, other, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if half.count(0) > len(half) / 2 > other.count(0) * 4:
            return encoding
    return None


def _western_letter(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) & 0xFF]).decode(_WESTERN, errors="replace")


def _code_page(sample: bytes) -> str:
    """This computer's own page if it has one; else Western, unless whole words are not Latin."""
    if (own := locale.getencoding().lower()) in _WINDOWS_PAGES:
        return own
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if 2 * sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)):
        return _WESTERN
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)
    best = from_bytes(b" ".join(words[:2000]), cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else _WESTERN

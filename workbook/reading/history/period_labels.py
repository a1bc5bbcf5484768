"""One cell as the name of a period: a date, a month, a week, a number."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from workbook.cells import Cell
from workbook.reading.parsing.text import text_of, word_set, words

# How a label is written. A label that can be read in only one way has the style ANY.
ANY, DAY_FIRST, MONTH_FIRST = "any", "day first", "month first"
MONTH_AND_YEAR, WEEK_AND_YEAR = "month and year", "week and year"

_MONTH_NAMES = (
    "january jan januar janvier janv enero ene gennaio gen januari janeiro janner",
    "february feb februar fevrier fevr fev febrero febbraio februari fevereiro",
    "march mar marz maerz mrz mars marzo maart mrt marco",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag mei maio maj",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug aout agosto ago augustus augusti",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez decembre diciembre dic dicembre dezembro",
)
_MONTHS = {name: at for at, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_ALSO_ENGLISH = word_set("out set ago")
_MARKER_NAMES = {
    "days": "d day tag",
    "weeks": "w wk ww week weeks kw cw woche semaine semana",
    "months": "m mo mth month months monat mois mes maand",
    "quarters": "q qtr quarter",
    "years": "y yr fy cy year",
    "numbered": "p t period periode",
}
_MARKERS = {name: kind for kind, names in _MARKER_NAMES.items() for name in names.split()}
_SILENT = word_set(
    "per of de st nd rd th ending ended starting beginning commencing c e no "
    "mon tue tues wed thu thur thurs fri sat sun "
    "monday tuesday wednesday thursday friday saturday sunday"
)
_CLOCK = re.compile(r"[ T,]+\d{1,2}:\d\d.*$")
# 01.24, 1.2024, 001.2024 and 2024.01 may be months. Other numbers with decimals are only numbers.
_DECIMAL = re.compile(r"(?!\d\d\.\d\d$|0?\d\d?\.\d{4}$|\d{4}\.\d\d$)-?\d*[.,]\d+")
_BACKWARDS = re.compile(r"\b[tm] ?[-−] ?\d+$|\d+ \w+ ago$", re.IGNORECASE)
_YEARS = range(1950, 2200)
_SERIALS = range(20_000, 80_000)  # 1954 to 2119
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_LONGEST = 60


class Stamp(NamedTuple):
    """The `number` of a date is its ordinal; that of a date without a year is 100·month + day."""

    kind: str  # date, day of year, days, weeks, months, quarters, years or numbered
    number: int
    year: int | None = None


@dataclass(frozen=True)
class Label:
    """The period under each style that fits, and any other words, as "Sales" in "Sales Jan 24".

    `may_be_length` is for a number before its unit, as in "12M" or "52 weeks".
    """

    stamps: dict[str, Stamp]
    other_words: tuple[str, ...] = ()
    is_bare_number: bool = False
    may_be_length: bool = False

    @property
    def first(self) -> Stamp:
        return next(iter(self.stamps.values()))


def label(cell: Cell) -> Label | None:
    if isinstance(cell, date):
        return Label({ANY: Stamp("date", cell.toordinal())})
    if isinstance(cell, float) and _SERIALS.start <= cell < _SERIALS.stop:
        return _written(str(int(cell)))
    if isinstance(cell, float) and _YEARS.start < cell < _YEARS.stop and cell % 1:
        return _written(f"{cell:.2f}")  # 2024.10 has lost its zero
    if isinstance(cell, str | int | float) and len(text := text_of(cell)) <= _LONGEST:
        return _written(text)
    return None


def names_month(cell: Cell) -> bool:
    return any(word in _MONTHS and word not in _ALSO_ENGLISH for word in words(text_of(cell)))


def marked_kind(heading: str) -> str | None:
    """What the heading says bare numbers count, as "Week" over 1, 2, 3."""
    kinds = {_MARKERS.get(word) for word in words(heading) if len(word) > 1}
    return next((kind for kind in ("days", "weeks", "months", "quarters") if kind in kinds), None)


def with_kind(found: Label, kind: str) -> Label:
    """The label, once its heading has said what it counts."""
    if found.first.kind == "numbered":
        return replace(found, stamps={ANY: found.first._replace(kind=kind)})
    fitting = [stamp for stamp in found.stamps.values() if stamp.kind == kind]
    if fitting and WEEK_AND_YEAR in found.stamps:
        return replace(found, stamps={ANY: fitting[0]})
    return found


def lacks_year(found: Label) -> bool:
    is_in_year = found.first.kind in ("weeks", "months", "quarters", "numbered")
    return is_in_year and found.first.year is None and 0 <= found.first.number <= 366


def with_year(found: Label, year: int | None) -> Label:
    """The label, once another cell has given its year."""
    if lacks_year(found):
        return replace(found, stamps={ANY: found.first._replace(year=year)})
    return found


@lru_cache(maxsize=8192)
def _written(text: str) -> Label | None:
    text = re.sub(r"^(\d+)\.0+$|^(\d{5})\.\d+$", r"\1\2", _CLOCK.sub("", text))
    if _DECIMAL.fullmatch(text):
        return None
    is_backwards = bool(_BACKWARDS.search(text))
    found = [w for w in words(text) if w not in _SILENT and not (is_backwards and w == "ago")]
    digits = [word for word in found if word.isascii() and word.isdigit()]
    names = [word for word in found if word in _MONTHS]
    names = [name for name in names if len(names) == 1 or name not in _ALSO_ENGLISH]
    months = [_MONTHS[name] for name in names]
    other = tuple(w for w in found if w not in digits and w not in names and w not in _MARKERS)
    marked = [(_MARKERS[w], after) for w, after in zip(found, [*found[1:], ""], strict=False)
              if w in _MARKERS]  # fmt: skip
    kind, own = next((m for m in marked if m[0] != "years"), marked[0] if marked else (None, ""))
    stamps: dict[str, Stamp | None] = {}
    if len(months) == 1:
        stamps = _with_month_name(months[0], digits)
    elif months:
        return None
    elif len(digits) == 3:
        stamps = _full_date(digits, has_dots=text.count(".") >= 2)
    elif len(digits) == 2:
        stamps = _pair(digits, kind, own)
    elif len(digits) == 1:
        stamps = _single(digits[0], kind, is_backwards or text.startswith("-"))
    valid = {style: stamp for style, stamp in stamps.items() if stamp}
    is_bare = kind is None and len(digits) == 1 and not months
    is_count = len(digits) == 1 and len(digits[0]) < 4 and not months and not is_backwards
    may_be_length = is_count and kind is not None and own != digits[0]
    return Label(valid, other, is_bare, may_be_length) if valid else None


def _with_month_name(month: int, digits: list[str]) -> dict[str, Stamp | None]:
    if not digits:
        return {ANY: Stamp("months", month)}
    if len(digits) == 1 and len(digits[0]) == 4:
        return {ANY: _in_year("months", month, digits[0])}
    if len(digits) == 1:
        as_day = _day_of_year(month, int(digits[0]))
        return {MONTH_AND_YEAR: _in_year("months", month, digits[0]), "day and month": as_day}
    if len(digits) == 2:
        day, year = reversed(digits) if len(digits[0]) == 4 else digits
        return {ANY: _date(year, month, int(day))}
    return {}


def _full_date(digits: list[str], has_dots: bool) -> dict[str, Stamp | None]:
    first, second, third = map(int, digits)
    if len(digits[0]) == 4:
        return {ANY: _date(digits[0], second, third)}
    day_first, month_first = _date(digits[2], second, first), _date(digits[2], first, second)
    if has_dots and day_first:  # nobody writes the month first with dots
        return {DAY_FIRST: day_first}
    return {DAY_FIRST: day_first, MONTH_FIRST: month_first}


def _pair(digits: list[str], kind: str | None, own: str) -> dict[str, Stamp | None]:
    """Two numbers: 2024-01, W01 24 or 31/01. `own` is the word after the marker."""
    number, year = digits
    if len(number) == 4 or (own == year and len(year) < 4):
        year, number = digits
    if kind not in (None, "years") and kind != "days":
        return {ANY: _in_year(kind or "", int(number), year)}
    if len(year) == 4:
        return {
            MONTH_AND_YEAR: _in_year("months", int(number), year),
            WEEK_AND_YEAR: _in_year("weeks", int(number), year),
        }
    return {
        MONTH_AND_YEAR: _in_year("months", int(number), year),
        DAY_FIRST: _day_of_year(int(year), int(number)),
        MONTH_FIRST: _day_of_year(int(number), int(year)),
    }


def _single(digits: str, kind: str | None, is_backwards: bool) -> dict[str, Stamp | None]:
    number = int(digits)
    if len(digits) == 8:
        return {ANY: _date(digits[:4], int(digits[4:6]), int(digits[6:]))}
    if len(digits) == 6:
        return _pair([digits[:4], digits[4:]], kind, digits[4:])
    if number in _SERIALS:
        return {ANY: Stamp("date", _SERIAL_ZERO + number)}
    if kind == "years" or (kind is None and number in _YEARS):
        return {ANY: Stamp("years", _year(digits) or (-number if is_backwards else number))}
    if number < _SERIALS.start:
        return {ANY: Stamp(kind or "numbered", -number if is_backwards else number)}
    return {}


def _year(digits: str) -> int | None:
    year = int(digits)
    if len(digits) == 2:
        return year + (1900 if year >= 70 else 2000)
    return year if year in _YEARS else None


def _in_year(kind: str, number: int, digits: str) -> Stamp | None:
    numbers = {"months": range(1, 13), "quarters": range(1, 5)}.get(kind, range(54))
    year = _year(digits)
    return Stamp(kind, number, year) if year and number in numbers else None


def _date(digits: str, month: int, day: int) -> Stamp | None:
    try:
        return Stamp("date", date(_year(digits) or 0, month, day).toordinal())
    except (ValueError, OverflowError):
        return None


def _day_of_year(month: int, day: int) -> Stamp | None:
    return Stamp("day of year", 100 * month + day) if _date("2024", month, day) else None

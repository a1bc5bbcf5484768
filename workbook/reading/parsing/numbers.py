"""One number written as text, in any country's way."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from workbook.reading.parsing.text import text_of, word_set, words
from workbook.reading.parsing.units import (
    CURRENCIES,
    PERCENT,
    PIECES,
    TIME_LETTERS,
    TIME_WORDS,
    WORKING,
    TimeUnit,
    currency,
    time_unit,
)

_LONGEST = 80
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "’": "'", "٫": ","})
_PARTS = re.compile(
    r"(?P<before>[^0-9]*?)(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?)(?P<exponent>[eE][-+]?[0-9]+)?"
    r"(?:[.,]-+|\.)?(?P<after>[^0-9]*)"
)
# What may stand round the digits besides words. "<5", "~5" and "5?" are not plain numbers.
_SURROUNDS = re.compile(r"(?:[^\W_]|[-+()%/. $£¥\u20a0-\u20c0])*")
_DOLLARS = re.compile(r"\b(?:US|CA?|AU?|NZ|HK|S|R|MX)\$")
_NONE = re.compile(r"[$£¥€]? *-+ *[$£¥€]?|none|nil", re.IGNORECASE)
_UNIT_WORDS = {*CURRENCIES, *PIECES, *PERCENT, *TIME_WORDS, *TIME_LETTERS, *WORKING}
_UNIT_WORDS |= word_set("per calendar order")


def _written_with(decimal: str, thousands: str) -> re.Pattern[str]:
    decimal = re.escape(decimal)
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|[1-9]\d{{0,2}}(?:[' ]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?:\d*|{grouped}|{lakhs})(?:{decimal}\d+)?")


_STYLES = {".": _written_with(".", ","), ",": _written_with(",", ".")}


@dataclass(frozen=True)
class Numeral:
    """`values` holds the number under each decimal mark that makes sense of the text."""

    values: dict[str, float]
    is_percent: bool = False
    currency: str | None = None
    time: TimeUnit | None = None

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1

    @property
    def proves(self) -> str | None:
        """The decimal mark, if the text can only have been written with that one."""
        return next(iter(self.values)) if len(self.values) == 1 else None


def means_none(text: str) -> bool:
    return bool(_NONE.fullmatch(_plain(text)))


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral | None:
    parts = _PARTS.fullmatch(_plain(text)) if len(text) <= _LONGEST else None
    if not parts:
        return None
    before, after = parts["before"], parts["after"]
    if parts["digits"][0] == "." and before[-1:].isalpha():  # the point of "Rs.5" is not a decimal
        return numeral(f"{before} {parts['digits'][1:]}{after}")
    around = f"{before} {after}"
    unit = words(around)
    sign = _sign(before, after)
    if sign is None or not _SURROUNDS.fullmatch(around) or not _UNIT_WORDS.issuperset(unit):
        return None
    time = time_unit(words(after), with_letters=True)
    if time is None and any(word in TIME_WORDS or word in TIME_LETTERS for word in unit):
        return None
    is_percent = not PERCENT.isdisjoint(unit)
    # Moving the point in the text keeps 90.31% exactly equal to 0.9031.
    exponent = int((parts["exponent"] or "e0")[1:]) - 2 * is_percent
    values = {
        mark: sign * float(re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + f"e{exponent}")
        for mark, style in _STYLES.items()
        if style.fullmatch(digits := parts["digits"])
    }
    return Numeral(values, is_percent, currency(unit), time) if values else None


def _plain(text: str) -> str:
    # A superscript is a footnote or a power, and must not be folded into the digits.
    text = re.sub("[²³¹⁰⁴-⁹]", "?", text_of(text))
    text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return _DOLLARS.sub("$", text).lstrip("'").strip()


def _sign(before: str, after: str) -> int | None:
    """Accountants write a negative in brackets, and SAP with the minus last."""
    in_brackets = "(" in before and ")" in after
    minuses = (before + after).count("-") + in_brackets
    if minuses > 1 or "+" in after or ("(" in before) > in_brackets:
        return None
    if "-" in after and not after.lstrip().startswith("- ") and after.strip() != "-":
        return None
    return -1 if minuses else 1

"""The units that people write in headings and beside numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from qrcore.inputs.fields import DAYS_IN
from workbook.cells import Cell
from workbook.reading.parsing.text import word_set


@dataclass(frozen=True)
class TimeUnit:
    name: str
    days: float

    @property
    def one(self) -> str:
        """As it stands after "per"."""
        return self.name if self.name[0].isdigit() else self.name[:-1]


TIME_UNITS = {name: TimeUnit(name, days) for name, days in DAYS_IN.items()}
DAYS, WEEKS, MONTHS, YEARS = (TIME_UNITS[name] for name in ("days", "weeks", "months", "years"))
QUARTERS = TimeUnit("quarters", YEARS.days / 4)
WORKING_DAYS = TimeUnit("working days", 7 / 5)

_NAMES = {
    TimeUnit("hours", 1 / 24): "hour hours hr hrs hourly",
    DAYS: "day days daily dy dys tag tage tagen jour jours dia dias dagen giorni",
    WORKING_DAYS: "workday workdays weekday weekdays wd arbeitstage werktage",
    WEEKS: "week weeks weekly wk wks woche wochen semaine semaines semana semanas weken",
    MONTHS: "month months monthly mo mos mth mths mnth monat monate mois mes meses maand maanden",
    QUARTERS: "quarter quarters quarterly qtr",
    YEARS: "year years yearly yr yrs annual annually annum annualised annualized jahr jaar",
}
TIME_WORDS = {word: unit for unit, names in _NAMES.items() for word in names.split()}
TIME_LETTERS = {"d": DAYS, "w": WEEKS, "m": MONTHS, "y": YEARS}
_INTERVALS = {
    "daily": "1 day", "weekly": "1 week", "fortnightly": "2 weeks", "biweekly": "2 weeks",
    "monthly": "1 month", "quarterly": "1 quarter", "yearly": "1 year", "continuous": "0 days",
}  # fmt: skip
_CLOCK = re.compile(r"(?:(\d{1,5})(?: days?,?)? )?(\d{1,5}):(\d\d):\d\d")
_MULTIPLES = word_set("semi half bi two three four six twelve")
WORKING = word_set("working work business")

_CURRENCY_SIGNS = {
    "€": "eur euro euros", "$": "usd dollar dollars", "£": "gbp pound pounds",
    "¥": "jpy cny rmb yen", "₹": "inr rs", "₽": "rub руб", "₩": "krw", "₺": "try tl", "₪": "ils",
    "kr": "sek nok dkk", "zł": "pln", "kc": "czk", "chf": "fr",
}  # fmt: skip
# ISO 4217, but for codes such as ALL, CUP and TOP that are more often words.
_CURRENCY_CODES = word_set(
    "aed afn aoa ars aud azn bdt bgn bhd bnd brl bwp byn cad cdf clp crc dop dzd egp etb fjd "
    "ghs gtq hkd hnl hrk htg huf idr iqd irr isk jmd jod kes khr kwd kzt lbp lkr lyd mdl "
    "mga mkd mmk mnt mur mvr mwk mxn myr mzn nad ngn nio npr nzd omr pab pgk php pkr pyg qar "
    "ron rsd rwf sar sdg sgd syp thb tjs tnd ttd twd tzs uah ugx uyu uzs ves vnd xaf xcd xof xpf "
    "yer zar zmw"
)
CURRENCIES = {
    **{code: code for code in _CURRENCY_CODES},
    **{sign: sign for sign in "₫₱₴₦"},
    **{word: sign for sign, names in _CURRENCY_SIGNS.items() for word in [sign, *names.split()]},
}
PIECES = word_set("unit units piece pieces pc pcs pce ea each item items stk st stuck stuks")
PERCENT = word_set("% percent percentage pct")


def time_unit(words: Sequence[str], with_letters: bool = False) -> TimeUnit | None:
    """The one unit of time that the words name. "Last 12 months" is a span, and names none.

    A single letter counts after "per", and anywhere if `with_letters`.
    """
    found = {
        TIME_WORDS.get(word)
        or (TIME_LETTERS.get(word) if with_letters or before == "per" else None)
        for before, word in zip(["", *words], words, strict=False)
    } - {None}
    if len(found) != 1 or any(map(is_multiple, words)):
        return None
    (unit,) = found
    if WORKING.isdisjoint(words) or unit is WEEKS:
        return unit
    return WORKING_DAYS if unit is DAYS else None


def duration(cell: Cell) -> str | None:
    """A length of time as a number and a unit: "weekly" is "1 week", and 36:00:00 "36 hours"."""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        return _in_hours(cell / timedelta(hours=1))
    text = cell.strip().lower() if isinstance(cell, str) else ""
    if clock := _CLOCK.fullmatch(text):
        return _in_hours(24 * int(clock[1] or 0) + int(clock[2]) + int(clock[3]) / 60)
    if iso := re.fullmatch(r"p(\d+)([dwmy])", text):
        return f"{iso[1]} {iso[2]}"
    first, _, rest = text.partition(" ")
    if first == "every":
        return rest if rest[:1].isdigit() else f"1 {rest}"
    return None if rest else _INTERVALS.get(first.replace("-", ""))


def _in_hours(hours: float) -> str:
    return f"{hours:.0f} hours" if hours % 24 else f"{hours / 24:.0f} days"


def span_of_time(words: Sequence[str]) -> TimeUnit | None:
    """The time that a total covers, as in "Sales last 90 days" or "Usage 12M"."""
    spans = {
        TimeUnit(f"{count} {unit.name}", int(count) * unit.days)
        for count, word in pairwise(words)
        if count.isdecimal() and 1 < int(count) < 1900
        if (unit := TIME_WORDS.get(word) or TIME_LETTERS.get(word))
    }
    return spans.pop() if len(spans) == 1 else None


def is_multiple(word: str) -> bool:
    return word in _MULTIPLES or (word.isdigit() and word != "1")


def currency(words: Sequence[str]) -> str | None:
    return next((CURRENCIES[word] for word in words if word in CURRENCIES), None)


def declared(unit: TimeUnit) -> TimeUnit:
    """The unit itself if the settings can name it, and otherwise days."""
    return TIME_UNITS.get(unit.name, DAYS)

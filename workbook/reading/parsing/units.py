"""The units that people write in headings and beside numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

from qrcore.inputs.fields import DAYS_IN
from workbook.reading.parsing.text import word_set


@dataclass(frozen=True)
class TimeUnit:
    name: str
    days: float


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
_MULTIPLES = word_set("semi half bi two three four six twelve")
WORKING = word_set("working work business")

_CURRENCY_SIGNS = {
    "€": "eur euro euros", "$": "usd dollar dollars", "£": "gbp pound pounds",
    "¥": "jpy cny rmb yen", "₹": "inr rs", "₽": "rub руб", "₩": "krw", "₺": "try tl", "₪": "ils",
    "kr": "sek nok dkk", "zł": "pln", "kc": "czk", "chf": "fr",
}  # fmt: skip
CURRENCIES = {
    **{code: code for code in word_set("cad aud nzd sgd hkd huf ron zar brl mxn aed sar thb myr")},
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


def interval(text: str) -> str | None:
    """A frequency as a length of time: "weekly" is "1 week", and "every 3 days" is "3 days"."""
    first, _, rest = text.strip().lower().partition(" ")
    if first == "every":
        return rest if rest[:1].isdigit() else f"1 {rest}"
    return None if rest else _INTERVALS.get(first.replace("-", ""))


def is_multiple(word: str) -> bool:
    return word in _MULTIPLES or (word.isdigit() and word != "1")


def currency(words: Sequence[str]) -> str | None:
    return next((CURRENCIES[word] for word in words if word in CURRENCIES), None)


def declared(unit: TimeUnit) -> TimeUnit:
    """The unit itself if the settings can name it, and otherwise days."""
    return TIME_UNITS.get(unit.name, DAYS)

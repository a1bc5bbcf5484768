"""What one heading means: which column it names, and in what unit."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from qrcore.inputs.schema import COLUMNS
from qrcore.inputs.spellings import FALLBACK_SPELLINGS
from workbook.reading.parsing.text import slip_for, squeezed, word_set, words
from workbook.reading.parsing.units import (
    CURRENCIES,
    PERCENT,
    PIECES,
    TIME_LETTERS,
    TIME_WORDS,
    WORKING,
    YEARS,
    TimeUnit,
    currency,
    is_multiple,
    span_of_time,
    time_unit,
)

# Columns that are not the model's, but that a long history needs or that qualify another column.
HELPERS = {
    "date": ("Date", "Datum", "Fecha", "Day", "Week", "Week no", "Week number", "Week ending",
             "Week starting", "Week commencing", "Year week", "Month", "Year month", "Monat",
             "Period", "Time", "Timestamp", "Quarter"),
    "year": ("Year", "Fiscal year", "Jahr"),
    "quantity": ("Quantity", "Qty", "Units", "Menge", "Quantité", "Cantidad", "Aantal", "Sold",
                 "Issued", "Shipped", "Used", "Consumed", "Ordered", "Shipments", "Volume"),
    "price_unit": ("Price unit", "Preiseinheit"),
    "lead_time_unit": ("Lead time unit", "Lead time units", "Lead time UOM", "LT unit", "LT UOM"),
    "currency": ("Currency", "Curr", "Crcy", "Währung"),
    "in_stock": ("In stock", "Is in stock", "In stock flag"),
}  # fmt: skip
_FALLBACK_HELPERS = {
    "date": "Due, ETA, Week ID, Month ID",
    "quantity": "Quantity ordered, Open qty, Open quantity, Outstanding quantity, Outstanding qty, "
        "Lineitem quantity, "
        "Net quantity, Net items sold, Quantità",
}  # fmt: skip
NAMES = {key: (field.heading, *field.spellings) for key, field in COLUMNS.items()} | HELPERS
LATIN_SYMBOLS = {f.symbol.lower(): key for key, f in COLUMNS.items() if f.symbol.isascii()}
del LATIN_SYMBOLS[""]

LEAD_TIMES = word_set("lead_time lead_time_sd")
SPANS = LEAD_TIMES | word_set("review_period shelf_life")
STOCKS = word_set("on_hand on_order backorders")
LEVELS = word_set("maximum_stock current_minimum current_maximum")
# A plan can do without these, and exports use their names for other things too.
EXTRAS = (SPANS - LEAD_TIMES) | STOCKS | LEVELS
EXTRAS |= word_set("status location supplier minimum_order_value adjust_history")
RATES = word_set("demand demand_sd")
YEARLY = word_set("annual_demand holding_cost holding_rate")
SHARES = word_set("holding_rate fill_rate_target cycle_service_target")
MONEY = frozenset(key for key, field in COLUMNS.items() if field.unit.startswith("money"))
COUNTS = frozenset(key for key, field in COLUMNS.items() if field.unit.startswith("units"))

FALLBACK_RANK = 100
_KNOWN = {
    squeezed(name): (key, rank)
    for key, names in (FALLBACK_SPELLINGS | _FALLBACK_HELPERS).items()
    for rank, name in enumerate(names.split(", "), FALLBACK_RANK)
}
_KNOWN |= {
    squeezed(name): (key, rank)
    for key, names in reversed(NAMES.items())
    for rank, name in enumerate(names)
} | {squeezed(f.symbol): (key, 0) for key, f in COLUMNS.items() if not f.symbol.isascii()}
_AVERAGE = word_set("average avg ave mean expected")
_FILLER = {*PIECES, *_AVERAGE, *CURRENCIES, *PERCENT, *TIME_WORDS, *WORKING} | word_set(
    "per in of the qty quantity period calendar cal money currency"
)
_COMPANIONS = {
    "order_cost": word_set("order"),
    "shortage_cost": word_set("short"),
    "lead_time": word_set(
        "supplier vendor purchase purch purchasing replenishment delivery planned production"
    ),
    "demand": word_set("customer order actual historical"),
    "quantity": word_set("out"),
    "unit_price": word_set("current standard net moving"),
    "on_hand": word_set("current actual"),
}
_SPREAD = re.compile(r"\b(standard deviation|st(an)?d? ?dev(iation)?( [sp])?|sigma|σ|s d|std)\b")
_IDENTIFIER = word_set("no nr num number code id ref reference key nummer")
_NAME_OR_CODE = re.compile(r"(.{3,}?)(name|no|nr|nbr|num|number|code|id|key|nummer)")
FORECAST = word_set("forecast forecasts forecasted fcst fc prognose prevision")
_BRACKET = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
# With one of these a heading names something else: "Price (selling)", "Lead time (max)".
_OTHER_THING = word_set(
    "selling sell sale sales retail list max maximum min minimum total value variance var cv "
    "cov mad range old previous achieved peak backlog open safety"
)
_SCALES = (
    (re.compile(r"\bper (10+|1 000)\b"), None),
    (re.compile(r"\b(x )?(1 ?)?000( s)?\b|\bthousands?\b|\bk(eur|usd)?\b"), 1e3),
    (re.compile(r"\bmillions?\b|\bmio\b|\bmn\b"), 1e6),
)
OTHER_MEASURES = word_set(
    "cent cents ct pence box boxes case cases pack packs pallet pallets dozen dozens carton "
    "cartons hundred hundreds"
)
_LENGTHS = word_set("days weeks months years")  # "Weeks of demand" is how long the stock lasts
_MAGNITUDES = word_set("m mm bn lakh lakhs crore crores")
_OTHER_PERIODS = word_set("biweekly bimonthly semiannual fortnight fortnightly ytd mtd")
_USUAL_AFTER_PER = {*PIECES, *TIME_WORDS, *TIME_LETTERS, *WORKING} | word_set(
    "1 period calendar cent short line"
)
_LONGEST = 120


@dataclass(frozen=True)
class Meaning:
    """`rank` is the place of the name in its list, and `scale` what the numbers are multiples of.

    `measure` is a unit that we cannot convert, such as boxes, and `doubt` any other remark that
    should perhaps change the numbers. The key "sd" is a standard deviation of something unsaid.
    A price that `is_total` is the value of its row's whole quantity.
    """

    key: str
    rank: int = 0
    time: TimeUnit | None = None
    is_percent: bool = False
    currency: str | None = None
    scale: float = 1.0
    measure: str | None = None
    doubt: str | None = None
    is_total: bool = False

    @property
    def is_tentative(self) -> bool:
        """Whether the heading alone is too little to go by. A mapping's rank is negative."""
        return self.rank >= (0 if self.key in EXTRAS else FALLBACK_RANK)


@lru_cache(maxsize=4096)
def meaning(text: str, remarks: tuple[str, ...] = ()) -> Meaning | None:
    """The column that the heading names. `remarks` are further header cells about that column."""
    if len(text) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", text)
    brackets = _BRACKET.findall(text)
    asides = [words(aside) for aside in (*brackets, *remarks)]
    outside = words(_BRACKET.sub(" ", text))
    # A bracket may be part of the name, as in "Lead time (SD)", or a remark on it.
    for count in range(min(len(brackets), 3), -1, -1):
        name = (*outside, *(word for aside in asides[:count] for word in aside))
        is_letter = any(len("".join(aside)) == 1 for aside in asides[:count])  # LT (d) is not LTD
        found = _named(name) if outside and not is_letter else None
        if found and not (count and found[0].key in HELPERS):
            whole = _qualified(*found, asides[count:])
            return None if whole and _is_vague_forecast(whole, text) else whole
    return None


def _is_vague_forecast(found: Meaning, text: str) -> bool:
    """Unless it is a rate, a forecast may be of stock or of one date, or be a length of time."""
    is_rate = any(word.endswith("ly") or word in ("per", "annual") for word in words(text))
    return found.key == "demand" and found.is_tentative and not (found.time and is_rate)


def is_forecast(heading: str) -> bool:
    return not FORECAST.isdisjoint(words(heading))


def with_units_of(heading: str, target: Meaning) -> Meaning:
    """A column mapped by the user keeps the units of its own heading, unless given others."""
    text = unicodedata.normalize("NFKC", heading)
    parts = [_scale(words(part)) for part in (*_BRACKET.findall(text), _BRACKET.sub(" ", text))]
    said = words(text)
    times = (time_unit(rest, target.key in SPANS and len(rest) == 1) for _, rest in parts[:-1])
    time = next(filter(None, times), None) or time_unit(parts[-1][1])
    if target.key in ("demand", "annual_demand"):
        time = time or span_of_time(said)
    return replace(
        target,
        time=target.time or (time if target.key in SPANS | RATES | YEARLY else None),
        is_percent=target.is_percent or not PERCENT.isdisjoint(said),
        currency=target.currency or currency(said),
        scale=target.scale if target.scale != 1 else math.prod(scale for scale, _ in parts),
    )


def without_brackets(text: str) -> str:
    return _BRACKET.sub(" ", unicodedata.normalize("NFKC", text))


def is_unit(text: str) -> bool:
    """Whether the text is nothing but a unit, as in the row under a heading."""
    found = words(text)
    return bool(found) and all(w in _FILLER or w in TIME_LETTERS or w == "order" for w in found)


def names_other_thing(text: str) -> bool:
    return len(words(text)) == 1 and words(text)[0] in _OTHER_THING


def near_miss(text: str) -> str | None:
    """The key of a column whose name an unknown heading misspells or contains."""
    keys = [key for key in COLUMNS if key not in EXTRAS or COLUMNS[key].kind == "number"]
    names = {name: key for key in keys for name in NAMES[key] if len(name) > 3}
    if name := slip_for(without_brackets(text).strip().removesuffix("s"), names):
        return names[name]
    spaced = f" {' '.join(words(text))} "
    held = [n for n in names if names[n] not in EXTRAS and f" {' '.join(words(n))} " in spaced]
    key = names[max(held, key=len)] if held else None
    return key if key and not says_other_thing(text, key) else None


def says_other_thing(text: str, key: str) -> bool:
    """Whether a word such as "selling" or "total" sets the heading apart from this column."""
    return not (_OTHER_THING - _own_words(key)).isdisjoint(words(text))


def _named(name: tuple[str, ...]) -> tuple[Meaning, tuple[str, ...]] | None:
    """The column and the words that are left, which must all be units or filler."""
    if found := _longest_name(name):
        is_cover = found[0].key == "demand" and name[0] in _LENGTHS and "per" not in name
        return None if is_cover else found
    if spread := _spread(name):
        return spread
    core = tuple(word for word in name if word not in _IDENTIFIER)
    if coded := _NAME_OR_CODE.fullmatch("".join(name)):
        key, rank = _KNOWN.get(coded[1], ("", 0))
        if key in ("location", "supplier"):
            return Meaning(key, rank if coded[2] == "name" else rank + len(NAMES[key])), ()
    if len(name) == 1:
        core = (re.sub(f"(?<=...)({'|'.join(sorted(_IDENTIFIER))})$", "", name[0]),)
    kinds = [_KNOWN.get(word, ("", 0)) for word in core if word != "per"]
    key, rank = _KNOWN.get("".join(core)) or (kinds[0] if kinds else ("", 0))
    if key == "component" and ("".join(core) in _KNOWN or {kind for kind, _ in kinds} == {key}):
        is_prose = not word_set("description name").isdisjoint(core)
        return Meaning(key, len(NAMES[key]) if is_prose else rank), ()
    if "date" in name and len(name) <= 3:
        return Meaning("date", 1), ()
    if len(name) == 1 and re.fullmatch(".{3,}date", name[0]):  # ORDERDATE
        return Meaning("date", FALLBACK_RANK), ()
    return None


def _longest_name(name: tuple[str, ...]) -> tuple[Meaning, tuple[str, ...]] | None:
    found = []
    for start in range(len(name)):
        for end in range(start + 1, len(name) + 1):
            key, rank = _KNOWN.get("".join(name[start:end]), ("", 0))
            rest = _without_symbol(key, name[:start] + name[end:]) if key else ()
            if key and _may_accompany(key, rest):
                is_sure = (key in COLUMNS or not rest, rank < FALLBACK_RANK)
                found.append((is_sure, end - start, -start, Meaning(key, rank), rest))
    return max(found, key=lambda each: each[:3])[3:] if found else None


def _without_symbol(key: str, rest: tuple[str, ...]) -> tuple[str, ...]:
    own = words(COLUMNS[key].symbol) if key in COLUMNS else ()
    return () if rest == own else tuple(w for w in rest if w not in own or "per" in rest)


def _may_accompany(key: str, rest: tuple[str, ...]) -> bool:
    if key not in MONEY | COUNTS | SHARES | SPANS | {"quantity", "correlation", "space_per_unit"}:
        return not rest
    if key in STOCKS | {"quantity"} and rest and rest[-1] == "in":  # "Qty in" was received
        return False
    if key in STOCKS | LEVELS and not (_AVERAGE | {"unit", "item", "per", "period"}).isdisjoint(
        rest
    ):
        return False
    text = " ".join(rest)
    for pattern, _ in _SCALES:
        text = pattern.sub("", text)
    if key in MONEY or key == "annual_demand":
        text = re.sub(r"\b20\d\d\b", "", text)  # Price 2024
    allowed = {*_COMPANIONS.get(key.removesuffix("_sd"), ())}
    if key in SPANS or "per" in rest:
        allowed |= {*TIME_LETTERS}
    return all(word in _FILLER or word in allowed for word in text.split())


def _spread(name: tuple[str, ...]) -> tuple[Meaning, tuple[str, ...]] | None:
    marked = _SPREAD.sub("sd", " ".join(name)).split()
    if "sd" not in marked:
        return None
    rest = tuple(word for word in marked if word != "sd")
    if _FILLER.issuperset(rest):
        return Meaning("sd"), rest
    if not (found := _longest_name(rest)):
        return None
    of, rest = found
    if of.key == "annual_demand":
        return Meaning("demand_sd"), (*rest, "yearly")
    return (Meaning(f"{of.key}_sd"), rest) if f"{of.key}_sd" in COLUMNS else None


def _qualified(
    found: Meaning, rest: tuple[str, ...], asides: Sequence[tuple[str, ...]]
) -> Meaning | None:
    """Adds the units, and drops a match that they contradict, such as a demand in euros."""
    key = found.key
    if key in COLUMNS and COLUMNS[key].kind != "number":
        return found
    said = [word for part in (rest, *asides) for word in part]
    if any(word in _OTHER_THING and word not in _own_words(key) for word in said):
        return None
    scale, rest = _scale(rest)
    times = [time_unit(rest, key in SPANS)]
    doubt = None
    for aside in asides:
        factor, aside = _scale(aside)
        scale *= factor
        if key in MONEY | COUNTS and _is_doubtful(aside, key):
            doubt = " ".join(aside)
        times.append(time_unit(aside, key in SPANS and len(aside) == 1))
    time = next(filter(None, times), None)
    is_percent, money = not PERCENT.isdisjoint(said), currency(said)
    if key == "quantity" and time:
        key = "demand"
    elif key == "holding_cost" and is_percent:
        key = "holding_rate"
    elif key == "holding_rate" and money and not is_percent:
        key = "holding_cost"
    if (
        (time and key not in SPANS | RATES | YEARLY | {"sd", "date"})
        or (key == "annual_demand" and time not in (None, YEARS))
        or (money and key in COUNTS | SPANS | {"quantity"})
        or (is_percent and key not in SHARES | {"correlation"})
    ):
        return None
    measure = next((word for word in said if word in OTHER_MEASURES - _own_words(key)), None)
    return replace(
        found, key=key, time=time, is_percent=is_percent, currency=money, scale=scale,
        measure=measure, doubt=doubt,
    )  # fmt: skip


def _is_doubtful(aside: Sequence[str], key: str) -> bool:
    """A remark that may change the numbers but cannot be applied: "(90 days)", "($M)"."""
    for before, word in pairwise(("", *aside)):
        if before == "per" and word not in _USUAL_AFTER_PER and word not in _own_words(key):
            return True
        if before != "per" and word in _MAGNITUDES:
            return True
        if key in RATES and (
            word in _OTHER_PERIODS or (word in TIME_WORDS and is_multiple(before))
        ):
            return True
    return False


def _own_words(key: str) -> set[str]:
    return {word for name in NAMES.get(key, ()) for word in words(name)}


def _scale(said: tuple[str, ...]) -> tuple[float, tuple[str, ...]]:
    """The factor of "per 100" or "in thousands", and the other words."""
    text = " ".join(said)
    for pattern, factor in _SCALES:
        if found := pattern.search(text):
            rest = tuple(pattern.sub("", text).split())
            after = text[found.end() :].split()
            if factor is None and after and after[0] in TIME_WORDS:  # per 10 days
                break
            return factor or 1 / float(found[1].replace(" ", "")), rest
    return 1.0, said

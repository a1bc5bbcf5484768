"""The settings of a run, from all the places where they may be written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from qrcore.inputs.fields import SHARE, Field
from qrcore.inputs.schema import SETTINGS
from workbook.cells import Cell, CellError, Grid
from workbook.reading.columns.match_headings import SPANS, Meaning, with_units_of
from workbook.reading.history.period_labels import label
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.choices import choice
from workbook.reading.parsing.number_columns import NumberReader, why_unreadable
from workbook.reading.parsing.numbers import means_none, numeral
from workbook.reading.parsing.percentages import as_shares, warn_of_high_rates
from workbook.reading.parsing.text import did_you_mean, is_blank, quoted, squeezed, text_of
from workbook.reading.parsing.units import TIME_UNITS, YEARS, TimeUnit, duration
from workbook.reading.settings.find import Entry
from workbook.reading.settings.options import FIELDS

_NO_LIMIT = ("nolimit", "unlimited", "nobudget")


@dataclass
class Written:
    """The entry that counts for each setting, and those that may repeat, weakest first."""

    entries: dict[str, Entry] = field(default_factory=dict)
    mappings: list[Entry] = field(default_factory=list)
    keep_rows: list[Entry] = field(default_factory=list)

    def overlay(self, entries: Iterable[Entry], log: Log) -> None:
        """Adds one source of settings, which beats those before it."""
        own: dict[str, Entry] = {}
        for entry in entries:
            earlier = own.get(entry.key) or self.entries.get(entry.key)
            if entry.key == "column":
                self.mappings += [] if is_blank(entry.cell) else [entry]
            elif entry.key == "keep_rows":
                self.keep_rows += each_line(entry)
            elif is_blank(entry.cell):
                self.entries.setdefault(entry.key, entry)  # so that a message can point at it
            elif not (entry.may_be_metadata and _is_metadata(entry, log)):
                if earlier and not is_blank(earlier.cell):
                    _report_both(earlier, entry, entry.key in own, log)
                own[entry.key] = entry
        self.entries |= own

    def text(self, key: str) -> str | None:
        return text_of(self.entries[key].cell) or None if key in self.entries else None

    def choice(self, key: str) -> str | None:
        """A valid choice, or None. A wrong one is reported with the other settings."""
        word = choice(FIELDS[key], self.entries[key].cell) if key in self.entries else None
        return word if word in FIELDS[key].choices else None

    def time_unit(self, key: str) -> TimeUnit | None:
        return TIME_UNITS.get(self.choice(key) or "")


def each_line(entry: Entry) -> list[Entry]:
    """A flag that was repeated holds a value on each line."""
    lines = filter(str.strip, text_of(entry.cell).splitlines())
    return [replace(entry, cell=line.strip()) for line in lines]


def _is_metadata(entry: Entry, log: Log) -> bool:
    declared = FIELDS[entry.key]
    if choice(declared, entry.cell) in declared.choices:
        return False
    text = f"{declared.heading} {quoted(entry.cell)} was taken for a remark, not for a setting."
    log.note(entry.where, text)
    return True


def _report_both(earlier: Entry, later: Entry, is_same_source: bool, log: Log) -> None:
    if text_of(earlier.cell) == text_of(later.cell):
        return
    heading = FIELDS[later.key].heading
    both = f"{quoted(later.cell)} here and {quoted(earlier.cell)} in {earlier.where}"
    if is_same_source:
        log.error(later.where, f"{heading} is {both}. Clear one of them.")
    else:
        log.note(later.where, f"{heading} is {both}. This one was used.")


def from_overrides(overrides: Mapping[str, Cell], log: Log) -> list[Entry]:
    place = log.cures.place_of_override
    for key in overrides.keys() - FIELDS.keys():
        log.error(place(key), f'There is no setting "{key}".{did_you_mean(key, FIELDS)}')
    return [
        Entry(key, cell, place(key))
        for key, cell in overrides.items()
        if key in FIELDS and not is_blank(cell)
    ]


@dataclass
class Values:
    """The settings as the core takes them, but that each time is still in its own unit."""

    by_key: dict[str, object] = field(default_factory=dict)
    units: dict[str, TimeUnit] = field(default_factory=dict)


def parse(written: Written, readers: Callable[[Grid], NumberReader], log: Log) -> Values:
    values = Values()
    for key, entry in written.entries.items():
        declared = FIELDS[key]
        if is_blank(entry.cell) or declared.kind == "text":
            continue
        if isinstance(entry.cell, CellError):
            log.error(entry.where, why_unreadable(declared.heading, entry.cell, ""), key=key)
        elif declared.kind == "number":
            values.by_key[key], unit = _number(declared, entry, written, readers, log)
            if unit and key in SPANS:
                values.units[key] = unit
        elif declared.kind == "date":
            values.by_key[key] = _date(declared, entry, written.choice("date_order"), log)
        elif key in SETTINGS:
            values.by_key[key] = choice(declared, entry.cell)
        elif choice(declared, entry.cell) not in (None, *declared.choices):
            log.error(entry.where, declared.refusal(text_of(entry.cell)))
    return values


def given_values(entries: Sequence[Entry], values: Values) -> dict[str, object]:
    """The overrides as they may be written to a settings sheet, to mean the same there."""
    given: dict[str, object] = {}
    for entry in entries:
        value = values.by_key.get(entry.key, text_of(entry.cell))
        is_high = entry.key == "holding_rate" and isinstance(value, float) and value >= 1
        if entry.key in values.units or is_high:  # a bare 10 would be read as 10%
            value = text_of(entry.cell)
        elif FIELDS[entry.key].kind == "switch" and value in ("yes", "no"):
            value = value == "yes"
        given[entry.key] = "none" if value is None else value
    return given


def _date(declared: Field, entry: Entry, order: str | None, log: Log) -> date | None:
    found = label(entry.cell)
    stamps = found.stamps if found and not found.other_words else {}
    days = {style: stamp.number for style, stamp in stamps.items() if stamp.kind == "date"}
    readings = sorted(map(date.fromordinal, {days[order]} if order in days else {*days.values()}))
    if len(readings) == 1:
        return readings[0]
    if readings:
        text = f"{declared.heading} {quoted(entry.cell)} may be {readings[0]} or {readings[1]}."
        remedy = Remedy(declared.key, str(readings[0]), True, entry.where if entry.grid else None)
        log.error(entry.where, f"{text} Write it as one of these.", remedy, key=declared.key)
    elif not means_none(text_of(entry.cell)):
        log.error(entry.where, declared.refusal(text_of(entry.cell)), key=declared.key)
    return None


def _number(
    declared: Field,
    entry: Entry,
    written: Written,
    readers: Callable[[Grid], NumberReader],
    log: Log,
) -> tuple[float | None, TimeUnit | None]:
    cell = entry.cell
    if declared.key == "review_period":
        cell = duration(cell) or cell
    if isinstance(cell, str) and (means_none(cell) or squeezed(cell) in _NO_LIMIT):
        return None, None

    def place(_: int) -> str:
        return entry.where

    numbers = _reader(entry, written, readers, log).read([cell], place)
    shown, named = numbers.units.get(0), with_units_of(entry.unit, Meaning(declared.key))
    is_share = declared.valid is SHARE or declared.key == "holding_rate"
    has_sign, time = bool(shown and shown.is_percent), (shown and shown.time) or named.time
    if (
        numbers.unreadable
        or (has_sign and not is_share and declared.key != "demand_variability")
        or (time and declared.key not in SPANS | {"holding_rate"})
    ):
        text = why_unreadable(declared.heading, cell, declared.cure)
        log.error(entry.where, text, key=declared.key)
        return None, None
    value = numbers.values * named.scale
    if is_share:
        value = as_shares(declared, value, np.array([has_sign]), named.is_percent, time, place, log)
    if declared.key == "holding_rate":
        value = value * (YEARS.days / (time or YEARS).days)
        warn_of_high_rates(value, place, log)
    return float(value[0]), time


def _reader(
    entry: Entry, written: Written, readers: Callable[[Grid], NumberReader], log: Log
) -> NumberReader:
    """Nobody types three decimals that are all 0, and a flag is typed with a decimal point."""
    text = text_of(entry.cell)
    found = numeral(text) if isinstance(entry.cell, str) else None
    mark = written.choice("decimal_mark")
    if found and found.is_ambiguous and not mark and not (entry.grid and readers(entry.grid).shown):
        if ",000" in text or (entry.grid is None and ("," in text or not text.endswith("00"))):
            mark = "point"
        if mark and "," in text and ",000" not in text:
            log.note(entry.where, f"{quoted(text)} was read as {text_of(found.values['.'])}.")
    if entry.grid is None or mark:
        return NumberReader(Grid("", ()), tuple, mark, log)
    return readers(entry.grid)

"""Which of a table's records count: the setting Keep rows, and rows that repeat a name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from qrcore.errors import counted
from workbook.cells import Cell
from workbook.reading.columns.match_headings import without_brackets
from workbook.reading.history.period_labels import label
from workbook.reading.history.periods import start_of
from workbook.reading.history.timeline import Hints, UnclearPeriodsError, timeline
from workbook.reading.joins.keys import loose, shown
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.numbers import numeral
from workbook.reading.parsing.text import did_you_mean, listed, quoted, squeezed, text_of, word_set
from workbook.reading.settings.find import Entry
from workbook.reading.tables.find_header import Heading
from workbook.reading.tables.keyed_table import KeyedTable

BLANK, NEGATIVE = "(blank)", "negative"
# Rows that differ by one of these are measures of one component, and not places that stock it.
_ACTUAL = word_set("actual actuals sales demand usage consumption history issues qty quantity")
_FEW_REPEATS = 5
_SPAN = re.compile(r"(?:from ([\d-]{10}))? *(?:until ([\d-]{10}))?", re.IGNORECASE)


@dataclass
class _Rule:
    """`seen` holds the values in each column that has this heading."""

    heading: str
    where: str
    values: list[str] = field(default_factory=list)
    whole: set[str] = field(default_factory=set)
    seen: dict[str, None] | None = None
    is_used: bool = False


class RowFilter:
    """A rule holds in every table that has its heading and one of its values.

    So Status=closed picks the orders of a history, and leaves the components' own Status alone.
    """

    def __init__(self, entries: Sequence[Entry], date_order: str | None, log: Log) -> None:
        self._log, self._hints = log, Hints(None, date_order, log.cures)
        self._rules: dict[str, _Rule] = {}
        self._headings: list[str] = []
        for entry in entries:
            heading, _, values = (part.strip() for part in text_of(entry.cell).partition("="))
            if heading and values:
                rule = self._rules.setdefault(squeezed(heading), _Rule(heading, entry.where))
                rule.values += filter(None, map(str.strip, values.split(",")))
                rule.whole.add(loose(values))  # a value may have a comma in it
            else:
                cure = 'Write it as "Their heading=value, value".'
                log.error(entry.where, f"Keep rows is {quoted(entry.cell)}. {cure}")

    def __call__(self, source: KeyedTable) -> KeyedTable:
        view = source.table.view
        for heading in source.table.headings if self._rules else ():
            self._headings.append(heading.text)
            names = (heading.text, without_brackets(heading.text), view.column_name(heading.column))
            if rule := next(filter(None, (self._rules.get(squeezed(n)) for n in names)), None):
                source = self._apply(rule, source, heading)
        return source

    def _apply(self, rule: _Rule, source: KeyedTable, heading: Heading) -> KeyedTable:
        cells = source.table.view.column(heading.column, source.rows)
        texts = {cell: text_of(cell) or BLANK for cell in dict.fromkeys(cells)}
        rule.seen = (rule.seen or {}) | dict.fromkeys(texts.values())
        wanted = {*map(loose, rule.values), *rule.whole}
        kept = {cell for cell, text in texts.items() if loose(text) in wanted}
        if NEGATIVE in wanted:
            kept |= {cell for cell in texts if _is_negative(cell)}
        for span in filter(None, map(_span, rule.values)):
            kept |= self._dated_within([*texts], *span)
        if not kept:
            return source
        rule.is_used = True
        found = source.only([at for at, cell in enumerate(cells) if cell in kept])
        self._log.note(
            source.table.header.address(heading.column),
            f"Kept {len(found.rows):,} of {counted(len(cells), 'row')}: those where "
            f"{quoted(heading.text)} is {listed(rule.values, 8).replace(' and ', ' or ')}.",
        )
        return replace(found, filtered={*source.filtered, heading.column})

    def _dated_within(self, cells: Sequence[Cell], first: date, last: date) -> set[Cell]:
        labels = [*map(label, cells)]
        try:
            stamps = timeline(cells, labels, self._hints, is_wide=False).stamps
        except UnclearPeriodsError:
            return {*cells} if any(labels) else set()  # it is asked about with the history
        return {cells[at] for at, s in stamps.items() if (d := start_of(s)) and first <= d <= last}

    def report_unused(self) -> None:
        for rule in self._rules.values():
            if rule.seen is None:
                hint = did_you_mean(rule.heading, self._headings) or " Write it as in the table."
                text = f"Keep rows names {quoted(rule.heading)}, but no column has that heading."
                self._log.error(rule.where, text + hint)
                continue
            known = {NEGATIVE, *map(loose, rule.seen)}
            lacking = [
                value for value in rule.values if loose(value) not in known and not _span(value)
            ]
            if not rule.is_used or (lacking and known.isdisjoint(rule.whole)):
                self._log.add(
                    "warning" if rule.is_used else "error",
                    rule.where,
                    f"No row has {listed(lacking or rule.values)} under {quoted(rule.heading)}. "
                    f"Choose from {listed(rule.seen, 12)}.",
                )


def _span(value: str) -> tuple[date, date] | None:
    """The dates of "from 2024-01-01", "until 2024-12-31", or both."""
    found = _SPAN.fullmatch(value)
    try:
        ends = found and (found[1] or str(date.min), found[2] or str(date.max))
        return (date.fromisoformat(ends[0]), date.fromisoformat(ends[1])) if ends else None
    except ValueError:
        return None


def _is_negative(cell: Cell) -> bool:
    found = numeral(text_of(cell))
    return found is not None and next(iter(found.values.values())) < 0


def without_repeats(source: KeyedTable, log: Log) -> KeyedTable:
    """Where many names repeat there is one cause, and one message. A few are row errors."""
    if source.ledger or len(set(source.names)) == len(source.names):
        return source
    keys = source.keys
    repeats = len(source.rows) - len(keys.distinct)
    if repeats < max(2, len(source.rows) / 10):
        return source
    apart = _tells_apart(source)
    if apart is None and repeats <= _FEW_REPEATS:
        return source
    first = keys.first.tolist()
    again = sorted({*range(len(source.rows))} - {*first})
    names = dict.fromkeys(shown(keys.distinct[keys.owners[at]]) for at in again)
    text = f"{counted(len(names))} are on several rows each ({listed(names)})."
    remedies = []
    if apart is None:
        cure = (
            "Give one row for each component and location. If the rows are transactions, head "
            "their columns Date and Quantity."
        )
    else:
        values = [*dict.fromkeys(map(text_of, source.table.view.column(apart.column, source.rows)))]
        actual = next((value for value in values if squeezed(value) in _ACTUAL), None)
        keep = Remedy("keep_rows", f"{apart.text}={actual or values[0] or BLANK}", not actual)
        is_place = not actual and source.locations is None and apart.key is None
        remedies = [Remedy("column", f"{apart.text}=Location") if is_place else keep]
        cure = f"They differ in {quoted(apart.text)} ({listed(values)}). "
        if is_place:
            cure += f"To plan each on its own, use {log.cures.mapping(apart.text, 'Location')}. "
        cure += f"To keep some of them, use {log.cures.setting('keep_rows', keep.value)}."
    heading = source.taken["component"]
    log.error(
        source.table.view.address(source.rows[again[0]], heading.column),
        f"{text} {cure}",
        *remedies,
    )
    return source.only(sorted(first))


def _tells_apart(source: KeyedTable) -> Heading | None:
    """The column of fewest values in which the rows of one name all differ."""
    owners, found = source.keys.owners.tolist(), {}
    for heading in source.table.headings:
        if heading.key in (None, "supplier", "ignore", "component", "status", "year"):
            cells = source.table.view.column(heading.column, source.rows)
            values = set(cells)
            is_few = 2 * len(values) <= len(cells) and not all(map(_is_amount, values))
            if is_few and len({*zip(owners, cells, strict=True)}) == len(cells):
                found[heading] = len(values)
    return min(found, key=found.__getitem__, default=None)


def _is_amount(cell: Cell) -> bool:
    return is_number(cell) and not text_of(cell).isdigit()

"""One value for each component, from all the tables and rows that speak of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Indices, Mask
from qrcore.errors import Message, counted
from qrcore.inputs.schema import COLUMNS
from workbook.reading.columns.values import Column, days_of
from workbook.reading.joins.keys import Key, Keys, Partners, loose, shown
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import listed, quoted
from workbook.reading.tables.keyed_table import AMOUNTS, KEYS, KeyedTable

# The median of this many records passes over two odd ones, and follows a change after three.
_RECENT = 5
# Transactions have 0 for free goods, and for issues that waited for no delivery.
_NEVER_ZERO = ("unit_price", "lead_time")
_STOCK = ("on_hand", "on_order", "backorders")
_NOTABLE = 0.1
NONE = -1


@dataclass(frozen=True)
class Source:
    """A table as read, with a value for each of its records, and how they pair with components.

    `errors` are those in its records. A list of transactions has their `times`.
    """

    keyed: KeyedTable
    numbers: dict[str, Column]
    texts: dict[str, list[str | None]]
    errors: list[Message]
    keys: Keys
    partners: Partners
    times: Indices | None = None

    @cached_property
    def pairs(self) -> Partners:
        """Components and records: the oldest transaction first, or the most specific row."""
        at, records = self.keys.records(self.partners.entries)
        components, general = self.partners.components[at], self.partners.general[at]
        if self.times is None:
            return Partners(components, records, general)
        order = np.lexsort((records, self.times[records], components))
        return Partners(components[order], records[order], general[order])

    def pass_on_errors_of_keys(self, log: Log) -> None:
        """A row whose name is in doubt, or whose fields have moved, spoils its components."""
        for key in KEYS:
            everyone = np.ones(self.partners.components.max(initial=0) + 1, dtype=bool)
            _pass_on_errors(key, self, everyone, everyone, log)

    def cell(self, key: str, record: int) -> str:
        keyed = self.keyed
        return keyed.table.view.address(keyed.rows[record], keyed.taken[key].column)


@dataclass(frozen=True)
class Merged:
    """A column of the plan. Each component's value is at `record` of the source at `origin`."""

    key: str
    sources: Sequence[Source]
    origin: Indices
    record: Indices

    @property
    def where(self) -> str:
        source = self.sources[0].keyed
        return source.table.header.address(source.taken[self.key].column)

    def place(self, index: int) -> str | None:
        at = int(self.origin[index])
        return None if at == NONE else self.sources[at].cell(self.key, int(self.record[index]))

    def given_by(self, at: int) -> Indices:
        return np.flatnonzero(self.origin == at)


def merge_texts(
    key: str, sources: Sequence[Source], ours: Sequence[Key], log: Log
) -> tuple[list[str | None], Merged]:
    sources = [source for source in sources if key in source.texts]
    codes: dict[str | None, float] = {None: np.nan}
    # ACME and Acme are one supplier, with one minimum order value.
    written = dict.fromkeys(text for source in sources for text in source.texts[key] if text)
    fold, first = loose if key == "supplier" else str, dict[str, str]()
    spelt: dict[str | None, str] = {text: first.setdefault(fold(text), text) for text in written}
    texts = [[*map(spelt.get, source.texts[key])] for source in sources]
    coded = [np.array([codes.setdefault(text, len(codes)) for text in each]) for each in texts]
    _, merged = _merge(key, sources, coded, [None] * len(sources), ours, log)
    places = zip(merged.origin.tolist(), merged.record.tolist(), strict=True)
    return [None if at == NONE else texts[at][row] for at, row in places], merged


def merge_numbers(
    key: str, sources: Sequence[Source], ours: Sequence[Key], log: Log
) -> tuple[Column, Merged]:
    sources = [source for source in sources if key in source.numbers]
    if key not in _STOCK:  # an export fills a field that nobody keeps with 0
        sources.sort(key=lambda source: not np.nan_to_num(source.numbers[key].values).any())
    columns = [source.numbers[key] for source in sources]
    days = [_days(column) for column in columns]
    values, merged = _merge(key, sources, [column.values for column in columns], days, ours, log)
    used = [at for at in range(len(sources)) if not np.isnan(values[merged.given_by(at)]).all()]
    first = columns[used[0] if used else 0]
    is_one_unit = all(columns[at].meaning.time is first.meaning.time for at in used)
    times = {}
    for at in used:
        column, rows = columns[at], merged.given_by(at)
        usual = None if is_one_unit else column.meaning.time
        if usual or column.times:
            for index, record in zip(rows.tolist(), merged.record[rows].tolist(), strict=True):
                if unit := column.times.get(record, usual):
                    times[index] = unit
    return replace(
        first,
        meaning=first.meaning if is_one_unit else replace(first.meaning, time=None),
        values=values,
        times=times,
        place=lambda index: merged.place(index) or first.where,
    ), merged


def _days(column: Column) -> Floats | None:
    """The factor that makes values in different units of time comparable."""
    if not (column.meaning.time or column.times):
        return None
    power = {"demand": -1, "demand_sd": -0.5, "annual_demand": 0, "holding_cost": 0,
             "holding_rate": 0}.get(column.meaning.key, 1)  # fmt: skip
    return days_of(column, column.meaning.time) ** power if power else None


def _merge(
    key: str,
    sources: Sequence[Source],
    columns: Sequence[Floats],
    factors: Sequence[Floats | None],
    ours: Sequence[Key],
    log: Log,
) -> tuple[Floats, Merged]:
    """The first table that has a value gives it. A blank or a bad cell still has its address."""
    count = len(ours)
    merged = Merged(key, sources, np.full(count, NONE), np.full(count, NONE))
    values, scales = np.full(count, np.nan), np.full(count, np.nan)
    is_settled = np.zeros(count, dtype=bool)
    for at, (source, column, factor) in enumerate(zip(sources, columns, factors, strict=True)):
        own, record = _of_source(key, source, column, ours, log)
        scale = np.full(count, np.nan) if factor is None else factor[record]
        ratio = np.nan_to_num(scale / scales, nan=1.0)
        differs = ~np.isclose(own * ratio, values, rtol=1e-4) & ~np.isnan(own + values)
        if differs.any():
            _report_disagreement(merged, source, record, differs, ours, log)
        is_refused = _pass_on_errors(key, source, ~is_settled, np.isnan(own), log)
        is_given = ~is_settled & (is_refused | ~np.isnan(own))
        rows = is_given | ((merged.origin == NONE) & (record != NONE))
        merged.origin[rows], merged.record[rows] = at, record[rows]
        values[rows], scales[rows] = own[rows], scale[rows]
        is_settled |= is_given
    return values, merged


def _of_source(
    key: str, source: Source, column: Floats, ours: Sequence[Key], log: Log
) -> tuple[Floats, Indices]:
    """Each component's value in one table, and the record that shows it."""
    pairs, count = source.pairs, len(ours)
    record = _pick(pairs, count)
    given = pairs.take(~np.isnan(column[pairs.entries]))
    if source.times is None:
        given = given.most_specific() if given.general.any() else given
        chosen = _pick(given, count)
    else:
        chosen = _from_transactions(key, source, given, column, ours, log)
    record = np.where(chosen == NONE, record, chosen)
    values = np.where(chosen == NONE, np.nan, column[chosen])
    again = given.take(given.entries != chosen[given.components])
    if source.times is None and len(again.entries):
        names = [shown(ours[at]) for at in dict.fromkeys(again.components.tolist())]
        heading, where = COLUMNS[key].heading, source.cell(key, int(again.entries[0]))
        if key in AMOUNTS:
            np.add.at(values, again.components, column[again.entries])
            log.warning(
                where,
                f"{heading} is on several rows for {counted(len(names))} ({listed(names)}), and "
                "was added up. If some rows do not count, choose with the setting Keep rows.",
            )
        elif (differs := column[again.entries] != values[again.components]).any():
            names = [shown(ours[at]) for at in dict.fromkeys(again.components[differs].tolist())]
            log.warning(
                source.cell(key, int(again.entries[differs][0])),
                f"{heading} differs between the rows of {counted(len(names))} ({listed(names)}). "
                "The first row was used. To use others, choose with the setting Keep rows.",
            )
    return values, record


def _pick(pairs: Partners, count: int, is_last: bool = False) -> Indices:
    """The first or the last record of each component."""
    edges = np.diff(pairs.components, prepend=NONE, append=count) != 0
    at = edges[1:] if is_last else edges[:-1]
    picked = np.full(count, NONE)
    picked[pairs.components[at]] = pairs.entries[at]
    return picked


def _from_transactions(
    key: str, source: Source, given: Partners, column: Floats, ours: Sequence[Key], log: Log
) -> Indices:
    """The latest stock and names; of other figures, the median of the recent records."""
    count = len(ours)
    latest = _pick(given, count, is_last=True)
    if key in _STOCK or key in source.texts:
        return latest
    usable = given.take(column[given.entries] > 0) if key in _NEVER_ZERO else given
    typical = _recent_median(usable, column, count)
    typical = np.where(typical == NONE, latest, typical)
    if (differs := column[given.entries] != column[typical[given.components]]).any():
        is_odd = (latest != NONE) & ~np.isclose(column[latest], column[typical], rtol=_NOTABLE)
        rows = np.flatnonzero(is_odd) if is_odd.any() else np.unique(given.components[differs])
        zeros = ", passing over zeros" if key in _NEVER_ZERO else ""
        log.add(
            "warning" if is_odd.any() else "note",
            source.cell(key, int(typical[rows[0]])),
            f"{COLUMNS[key].heading} differs between the rows of "
            f"{listed(shown(ours[at]) for at in rows.tolist())}. The median of the latest "
            f"{_RECENT} was used{zeros}. To use other values, list the components in a table of "
            "their own.",
        )
    return typical


def _recent_median(pairs: Partners, column: Floats, count: int) -> Indices:
    """The record with each component's median; of two in the middle, the later."""
    ends = np.cumsum(np.bincount(pairs.components, minlength=count))
    recent = pairs.take(ends[pairs.components] - np.arange(len(pairs.entries)) <= _RECENT)
    order = np.lexsort((column[recent.entries], recent.components))
    sizes = np.bincount(recent.components, minlength=count)
    has_any = sizes > 0
    starts, sizes = (np.cumsum(sizes) - sizes)[has_any], sizes[has_any]
    picked = np.full(count, NONE)
    middle = np.maximum(order[starts + (sizes - 1) // 2], order[starts + sizes // 2])
    picked[has_any] = recent.entries[middle]
    return picked


def _pass_on_errors(key: str, source: Source, is_open: Mask, is_blank: Mask, log: Log) -> Mask:
    """A bad cell is an error of its components, unless another transaction stands in for it."""
    errors = {error.row or 0: error for error in source.errors if error.field == key}
    is_refused = np.zeros(len(is_open), dtype=bool)
    if errors:
        pairs = source.pairs.take(np.isin(source.pairs.entries, [*errors]))
        for index, record in zip(pairs.components.tolist(), pairs.entries.tolist(), strict=True):
            is_spared = source.times is not None and (is_refused[index] or not is_blank[index])
            if is_open[index] and not is_spared:
                log.row_errors.append(replace(errors[record], row=index))
                is_refused[index] = True
    return is_refused


def _report_disagreement(
    merged: Merged, source: Source, record: Indices, differs: Mask, ours: Sequence[Key], log: Log
) -> None:
    index = int(differs.argmax())
    used = merged.sources[int(merged.origin[index])]
    names = [shown(ours[at]) for at in np.flatnonzero(differs).tolist()]

    def written(of: Source, row: Indices) -> str:
        table, heading = of.keyed.table, of.keyed.taken[merged.key]
        return quoted(table.view.cell(of.keyed.rows[int(row[index])], heading.column))

    # A supplier's figure, or one for all locations, is a default that a row may overrule.
    is_default = "component" not in source.keyed.taken or (
        "location" in used.keyed.taken and "location" not in source.keyed.taken
    )
    log.add(
        "note" if is_default else "warning",
        source.cell(merged.key, int(record[index])),
        f"{COLUMNS[merged.key].heading} disagrees with another table for {counted(len(names))} "
        f"({listed(names)}): {written(source, record)} here, but {written(used, merged.record)} "
        f"in {merged.place(index)}, which was used.",
    )

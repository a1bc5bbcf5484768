"""The columns of a header that are periods of demand."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from workbook.cells import Cell
from workbook.reading.columns.mappings import HISTORY, IGNORE, Mappings
from workbook.reading.columns.match_headings import FORECAST
from workbook.reading.history.period_labels import (
    WEEK_AND_YEAR,
    Label,
    label,
    marked_kind,
    names_month,
    with_kind,
    with_year,
)
from workbook.reading.messages.cures import Remedy
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import is_blank, listed, text_of, word_set, words
from workbook.reading.parsing.units import CURRENCIES, PIECES, time_unit
from workbook.reading.tables.find_header import Header

if TYPE_CHECKING:
    from workbook.reading.tables.table import Table

_DEMAND = word_set(
    "demand dem dmd usage use used consumption sales sold issues issued shipped shipments history "
    "hist qty quantity units actual actuals orders out verbrauch bedarf absatz menge ventes demanda"
)
# These may be a forecast to plan on, or something that a report worked out.
_PREDICTION = word_set(
    "plan planned budget target projected projection predicted prediction pred expected estimate "
    "estimated est"
)
_NOT_UNITS = frozenset(CURRENCIES) | word_set(
    "value revenue turnover price prices cost costs margin ytd cumulative % returns purchase "
    "purchases receipts received error accuracy"
)
_NEVER_DEMAND = FORECAST | _PREDICTION | _NOT_UNITS
_SELDOM_DEMAND = word_set(
    "stock inventory hand balance closing opening backlog amount total totals sum subtotal avg "
    "average mean max min lead production supply"
)
_MEASURES = _DEMAND | _NEVER_DEMAND | _SELDOM_DEMAND


@dataclass(frozen=True)
class Series:
    """One measure over time. `caption` is the header's words for it, and `row` holds the labels."""

    row: int
    columns: list[int]
    cells: list[Cell]
    labels: list[Label]
    caption: str
    is_demand: bool
    mapping: str | None = None
    is_forecast: bool = False

    @property
    def is_prediction(self) -> bool:
        """Whether it may be a forecast of demand, though its caption does not quite say so."""
        said = self.caption.split()
        is_units = (_NOT_UNITS | _SELDOM_DEMAND).isdisjoint(said)
        return is_units and not (self.mapping or self.is_forecast or _PREDICTION.isdisjoint(said))


@dataclass(frozen=True)
class _Period:
    column: int
    cell: Cell
    label: Label
    caption: tuple[str, ...]
    year: int | None


def find_series(header: Header, mappings: Mappings) -> list[Series]:
    """Every run of periods, demand or not. Totals by quarter or year among them are left out."""
    rows = {row: _labels(header, row) for row in header.rows}
    row = max(rows, key=lambda row: _weight(rows[row]))
    periods = _periods(header, row, rows[row])
    kinds = Counter(_family(period.label) for period in periods)
    finest = max(kinds, key=lambda kind: (kinds[kind], kind != "years"), default=None)
    by_caption: dict[tuple[str, ...], list[_Period]] = {}
    periods = [period for period in periods if _family(period.label) == finest]
    # Years that start late, or are centred over their periods, are less sure than the order.
    if not all(period.year for period in periods):
        periods = [replace(period, year=None) for period in periods]
    for period in periods:
        by_caption.setdefault(period.caption, []).append(period)
    found = [_series(header, row, each, mappings) for each in by_caption.values()]
    return _joined(
        [s for s in found if _is_run(s) and len(s.columns) > 1] if len(found) < 2 else found
    )


def _labels(header: Header, row: int) -> dict[int, Label]:
    # "Month" is a heading, and a column that the user mapped is what they said.
    taken = {h.column for h in header.headings if h.mapping and h.key not in (HISTORY, "demand")}
    taken |= {h.column for h in header.headings if h.key == "arrival"}
    labels = {
        column: found
        for column, cell in enumerate(header.view.rows[row])
        if column not in taken and (found := label(cell))
    }
    labels = {
        column: found
        for column, found in labels.items()
        if _is_dated(found) or _MEASURES.issuperset(found.other_words)
    }
    others = {*_lengths(labels), *_undated_outsiders(labels, header.view.rows[row])}
    return {column: found for column, found in labels.items() if column not in others}


def _lengths(labels: dict[int, Label]) -> list[int]:
    """The columns such as "3M" and "12M", which hold totals unless they count 1M, 2M, 3M."""
    lengths = {column: found for column, found in labels.items() if found.may_be_length}
    are_periods = 2 * len(lengths) > len(labels) and _count_on([*lengths.values()])
    return [] if are_periods else [*lengths]


def _undated_outsiders(labels: dict[int, Label], cells: Sequence[Cell]) -> list[int]:
    """Beside months that have their years, "M3" is a volume and "Out" is not October."""
    dated = [column for column, found in labels.items() if _is_dated(found)]
    if 2 * len(dated) <= len(labels):
        return []
    return [
        column
        for column, found in labels.items()
        if found.first.kind == "months" and not dated[0] <= column <= dated[-1]
        if not names_month(cells[column])
    ]


def _is_dated(found: Label) -> bool:
    """Without a year, "Bin 2" and "Volume m3" are no more periods than they seem."""
    return found.first.year is not None or found.first.kind in ("date", "years")


def _weight(labels: dict[int, Label]) -> tuple[int, int]:
    """Weeks under months under years: the finest row is the one with the most different labels."""
    finer = [found.first for found in labels.values() if found.first.kind != "years"]
    return (len(finer) if len(set(finer)) > 1 else 0, len({x.first for x in labels.values()}))


def _family(found: Label) -> str:
    """Kinds that one row of headings may mix, or that its labels may turn out to be."""
    may_be_month = found.first.kind in ("date", "day of year") or WEEK_AND_YEAR in found.stamps
    return "months" if may_be_month else found.first.kind


def _periods(header: Header, row: int, labels: dict[int, Label]) -> list[_Period]:
    """Each labelled column with its year and caption, which may be merged over several."""
    view = header.view
    periods: list[_Period] = []
    captions: dict[int, list[str]] = {}
    cell: Cell = None
    found, year = None, None
    for column in range(min(labels, default=0), max(labels, default=-2) + 2):
        others = {at: view.cell(at, column) for at in header.rows if at != row}
        others = {at: each for at, each in others.items() if not is_blank(each)}
        if column in labels:
            cell, found = view.cell(row, column), labels[column]
        elif not (is_blank(view.cell(row, column)) and any(at > row for at in others)):
            found = None
        if found is None:
            continue
        year = next(filter(None, map(_year, others.values())), year)
        captions = {at: said for at, said in captions.items() if at < row}
        captions |= {at: said for at, each in others.items() if (said := _caption(each))}
        said = [word for at in sorted(captions) for word in captions[at]] + [*found.other_words]
        caption = tuple(word for word in said if word not in PIECES or word == "units")
        periods.append(_Period(column, cell, found, caption, year))
    return periods


def _year(cell: Cell) -> int | None:
    found = label(cell)
    is_year = found is not None and found.first.kind == "years" and found.first.number > 1900
    return found.first.number if found and is_year else None


def _caption(cell: Cell) -> list[str]:
    found = label(cell)
    if found and found.first.kind != "numbered":
        return [*found.other_words]
    return [word for word in words(cell) if not word.isdigit()] if isinstance(cell, str) else []


def _series(header: Header, row: int, periods: list[_Period], mappings: Mappings) -> Series:
    said = periods[0].caption
    caption = " ".join(said)
    labels = [with_year(period.label, period.year) for period in periods]
    unit = time_unit(said)
    kind = unit.name if unit else _kind_before(header, row, periods[0].column)
    if kind in ("days", "weeks", "months", "quarters"):
        labels = [with_kind(found, kind) for found in labels]
    cells = [period.cell for period in periods]
    mapped = mappings.find([caption, *said] if said else [ends_of(cells)])
    if mapped and mapped[1].key in (HISTORY, IGNORE, "demand"):
        is_demand, is_forecast = mapped[1].key == HISTORY, mapped[1].key == "demand"
    else:
        mapped = None
        is_forecast = names_forecast(said)
        is_demand = _NEVER_DEMAND.isdisjoint(said) and (
            _SELDOM_DEMAND.isdisjoint(said) or not _DEMAND.isdisjoint(said)
        )
    columns = [period.column for period in periods]
    return Series(
        row, columns, cells, labels, caption, is_demand, mapped and mapped[0], is_forecast
    )


def _kind_before(header: Header, row: int, column: int) -> str | None:
    """Bare numbers may follow the word "Week". The "weeks" of a lead time is not that word."""
    before = next((h for h in header.headings if h.column == column - 1), None)
    text = text_of(header.view.cell(row, before.column)) if before else ""
    is_free = before is not None and before.key in (None, "date")
    return marked_kind(text) if is_free and len(words(text)) < 3 and "(" not in text else None


def _joined(found: list[Series]) -> list[Series]:
    """Captions that differ along one run of periods, as "This year" and "Last year", are one."""
    found = [replace(s, is_demand=False) if _is_afterthought(s, found) else s for s in found]
    demand = [series for series in found if series.is_demand]
    stamps = [each.first for series in demand for each in series.labels]
    in_turn = all(a.columns[-1] < b.columns[0] for a, b in pairwise(demand))
    is_dated = all(_is_dated(each) for series in demand for each in series.labels)
    has_lone = any(len(series.columns) == 1 for series in demand)
    if (
        len(demand) > 1
        and in_turn
        and (len(set(stamps)) == len(stamps) or (has_lone and not is_dated))
    ):
        whole = replace(
            demand[0],
            columns=[column for series in demand for column in series.columns],
            cells=[cell for series in demand for cell in series.cells],
            labels=[each for series in demand for each in series.labels],
        )
        found = [whole, *(series for series in found if not series.is_demand)]
    return [series for series in found if _is_run(series)]


def _is_afterthought(series: Series, found: Sequence[Series]) -> bool:
    """A last column with words that the run before it lacks, as "Jan 26 MTD", is not one of it."""
    others = [each for each in found if each.is_demand and each is not series]
    if len(series.columns) > 1 or series.mapping or not any(len(s.columns) > 2 for s in others):
        return False
    usual = _DEMAND.union(*(each.caption.split() for each in others))
    is_last = all(each.columns[-1] < series.columns[0] for each in others)
    return is_last and not usual.issuperset(series.caption.split())


def _is_run(series: Series) -> bool:
    if all(each.is_bare_number and each.first.kind == "numbered" for each in series.labels):
        return _count_on(series.labels)
    return len(series.columns) > 1 or (
        not series.is_demand
        and _is_dated(series.labels[0])
        and (series.is_forecast or series.is_prediction)
    )


def _count_on(labels: Sequence[Label]) -> bool:
    steps = [abs(later.first.number - earlier.first.number) for earlier, later in pairwise(labels)]
    return len(labels) > 2 and steps.count(1) > len(steps) / 2


def names_forecast(said: Sequence[str]) -> bool:
    """Whether the words name a forecast of demand, and not of money or of stock."""
    return not FORECAST.isdisjoint(said) and (_NOT_UNITS | _SELDOM_DEMAND).isdisjoint(said)


def names_demand(series: Series) -> bool:
    return series.mapping is not None or not _DEMAND.isdisjoint(series.caption.split())


def demand_series(table: "Table", log: Log) -> Series | None:
    rivals = [series for series in table.series if series.is_demand]
    rivals = [s for s in rivals if s.mapping] or [*filter(names_demand, rivals)] or rivals
    if len(rivals) > 1:
        captions = [series.caption for series in rivals]
        mapping = log.cures.mapping(max(captions, key=bool), "History")
        log.error(
            span_of(table, rivals[1]),
            f"The periods under {listed(captions)} could each be the demand history. "
            f"Choose with {mapping}.",
            Remedy("column", f"{max(captions, key=bool)}=History", is_example=True),
        )
    return rivals[0] if rivals else None


def ends_of(cells: Sequence[Cell]) -> str:
    return f"{text_of(cells[0])} to {text_of(cells[-1])}"


def span_of(table: "Table", series: Series) -> str:
    return table.view.span(series.row, series.columns[0], series.columns[-1])

"""Find a table's header among titles and notes, and read headings that are stacked in rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from qrcore.inputs.schema import COLUMNS
from workbook.cells import Cell, CellError, is_template
from workbook.reading.columns.mappings import Mappings
from workbook.reading.columns.match_headings import (
    HELPERS,
    LATIN_SYMBOLS,
    Meaning,
    is_unit,
    meaning,
    names_other_thing,
    without_brackets,
)
from workbook.reading.history.period_labels import label
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.text import filled, is_blank, squeezed, text_of
from workbook.reading.tables.orientation import View

SEARCHED_ROWS = 200
_MOST_ABOVE, _MOST_BELOW = 3, 8
_FEWEST_LABELS = 3
_TEMPLATE_HELP = {text for f in COLUMNS.values() for text in (f.help, f.unit) if " " in text}
# A row of settings may have more of our words than the header has, but never these.
_WEIGHTS = {"component": 3, "unit_price": 8}


@dataclass(frozen=True)
class Heading:
    """`parts` are its texts from top to bottom. `mapping` is set if the user named the column."""

    column: int
    text: str
    parts: tuple[str, ...]
    meaning: Meaning | None
    mapping: str | None = None

    @property
    def key(self) -> str | None:
        return self.meaning.key if self.meaning else None


@dataclass(frozen=True)
class Header:
    """`main` is the row with the most headings, and `rows` all that belong with it."""

    view: View
    main: int
    rows: range
    headings: list[Heading]

    def address(self, column: int) -> str:
        return self.view.address(self.main, column)


def find_header(view: View, mappings: Mappings, searched: int = SEARCHED_ROWS) -> Header | None:
    best, main = 0, 0
    for at in islice(_filled_rows(view, 0), searched):
        if (score := _score(view.rows[at], mappings)) > best:
            best, main = score, at
    if not best:
        return None
    rows = range(_top(view, main), _bottom(view, main, mappings) + 1)
    return Header(view, main, rows, _headings(view, main, rows, mappings))


def plain_header(view: View, mappings: Mappings) -> Header | None:
    """With no heading that we know, the header is the first row of three texts or more."""
    for at in islice(_filled_rows(view, 0), SEARCHED_ROWS):
        cells = [view.rows[at][column] for column in filled(view.rows[at])]
        if len(cells) > 2 and all(isinstance(c, str) and not is_number(c) for c in cells):
            return Header(
                view, at, range(at, at + 1), _headings(view, at, range(at, at + 1), mappings)
            )
    return None


def meanings_in(row: Sequence[Cell], mappings: Mappings) -> dict[int, Meaning]:
    """What the cells of one row would mean as headings, by column."""
    texts = {at: cell for at, cell in enumerate(row) if isinstance(cell, str) and cell}
    texts = {at: text for at, text in texts.items() if not text.lstrip()[:1].isdigit()}
    found = {at: each for at, text in texts.items() if (each := meaning(text))}
    symbols = {at: squeezed(without_brackets(t)) for at, t in texts.items() if len(t) < 40}
    if set(symbols.values()) >= LATIN_SYMBOLS.keys():
        for at, symbol in symbols.items():
            if symbol in LATIN_SYMBOLS:
                heading = COLUMNS[LATIN_SYMBOLS[symbol]].heading
                if each := meaning(heading + texts[at].lstrip()[1:]):
                    found[at] = each
    for at, text in texts.items():
        if mapped := mappings.find([text, without_brackets(text)], text):
            found[at] = mapped[1]
    return found


def _filled_rows(view: View, start: int) -> Iterator[int]:
    for at in range(start, len(view.rows)):
        if any(view.rows[at]) and not all(map(is_blank, view.rows[at])):
            yield at


def _score(row: Sequence[Cell], mappings: Mappings) -> int:
    """How much the row looks like a header: by its headings, and by any run of periods."""
    found = meanings_in(row, mappings)
    if sum(at + 1 < len(row) and is_number(row[at + 1]) for at in found) > max(len(found) / 2, 1):
        return 0  # names and values in turn
    keys = {each.key for each in found.values()}
    score = sum(_WEIGHTS.get(key, 2 if key in COLUMNS else 1) for key in keys)
    cells = [cell for cell in row if cell is not None and cell != ""]
    if keys:
        periods = [cell for cell in cells if label(cell)] if len(cells) > 2 else []
    else:
        periods = [cell for cell in cells[:40] if _is_named_period(cell)]
    is_run = len(set(periods)) == len(periods) or not all(map(is_number, periods))
    if len(periods) >= _FEWEST_LABELS and is_run and (keys or 2 * len(periods) > len(cells[:40])):
        return score + 2
    # One of our words beside a number is a setting or a line of data, not a header.
    if len(cells) < 2 or (len(keys) == 1 and any(map(is_number, cells))):
        return 0
    return score


def _is_named_period(cell: Cell) -> bool:
    if isinstance(cell, float | int) or (isinstance(cell, str) and is_number(cell)):
        return False
    found = label(cell)
    return found is not None and not (found.other_words and found.first.kind == "numbered")


def _is_year(cell: Cell) -> bool:
    return (found := label(cell)) is not None and found.first.kind == "years"


def _top(view: View, main: int) -> int:
    """Rows directly above belong to the header, unless they hold values, as settings do."""
    top = main
    while top > max(main - _MOST_ABOVE, 0):
        cells = [view.rows[top - 1][at] for at in filled(view.rows[top - 1])]
        values = [cell for cell in cells if is_number(cell) and not _is_year(cell)]
        if not cells or _is_template_help(cells):
            break
        if values and not (len(values) > 2 and all(map(label, values))):
            break
        top -= 1
    return top


def _is_template_help(cells: Sequence[Cell]) -> bool:
    """The template's general units, such as "units per period", say nothing of the values."""
    return sum(text_of(cell).rpartition(" · ")[2] in _TEMPLATE_HELP for cell in cells) > 1


def _bottom(view: View, main: int, mappings: Mappings) -> int:
    if is_template(view.grid) and _score(view.rows[main], mappings) > len(COLUMNS):
        return main
    found = meanings_in(view.rows[main], mappings)
    numeric = {
        at: each.key
        for at, each in found.items()
        if each.key in ("quantity", "sd")
        or (each.key in COLUMNS and COLUMNS[each.key].kind == "number")
    }
    named = sorted((each.rank, at) for at, each in found.items() if each.key == "component")
    named = named or [(0, at) for at, each in found.items() if each.key == "supplier"]
    first = filled(view.rows[main])[0]
    is_other = first in found and found[first].key != "date"
    name = named[0][1] if named else None if is_other else first
    if name is not None and _is_named_period(view.cell(main, name)):
        name = max(name - 1, 0)
    bottom = main
    for at in islice(_filled_rows(view, main + 1), _MOST_BELOW):
        if at > bottom + 2 or not _continues_header(view, main, at, name, numeric):
            break
        bottom = at
    return bottom


def _continues_header(
    view: View, main: int, at: int, name: int | None, numeric: dict[int, str]
) -> bool:
    cells = {column: view.rows[at][column] for column in filled(view.rows[at])}
    cells = {c: cell for c, cell in cells.items() if cell != view.cell(main, c)}
    texts = [cell for column, cell in cells.items() if isinstance(cell, str) and column != name]
    numbers = [column for column, cell in cells.items() if is_number(cell)]
    if (
        len(cells) == 1
        and max(cells) < min(filled(view.rows[main]))
        and "quantity" in numeric.values()
    ):
        return False  # the caption of a group of rows
    if name in cells:
        telling = [cells[column] for column in cells if column in numeric or column == name]
        return not numbers and (
            any(_is_header_text(cell) for cell in telling if cell is not cells[name])
            or (len(texts) > 1 and all(map(_is_header_text, texts)))
            or sum(map(_is_named_period, cells.values())) > max(len(cells) / 2, 2)
        )
    values = [numeric[column] for column in numbers if column in numeric]
    price = next((cells[c] for c in cells if numeric.get(c) in ("unit_price", "quantity")), None)
    is_broken = any(isinstance(cell, CellError) for cell in cells.values())
    if is_broken or (values and price is not None and not _is_header_text(price)):
        return False
    others = [cells[column] for column in numbers if column not in numeric]
    if len(others) < 2:
        return len(values) < 2
    return set(values) <= {"demand", "quantity"} and _may_be_periods(others)


def _is_header_text(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.strip().lower() in ("y", "no", "in stock", "available"):
        return False  # a yes is no year, and a no is no number
    is_aside = cell.lstrip()[:1] in "([" and not is_number(cell)
    return is_unit(cell) or is_aside or meaning(cell) is not None


def _may_be_periods(cells: Sequence[Cell]) -> bool:
    """Years, dates, or numbers that count up or down."""
    stamps = [found.first for found in map(label, cells) if found]
    steps = [abs(b.number - a.number) for a, b in pairwise(stamps)]
    return len(stamps) == len(cells) and (
        all(stamp.kind != "numbered" for stamp in stamps) or steps.count(1) > len(steps) / 2
    )


def _headings(view: View, main: int, rows: range, mappings: Mappings) -> list[Heading]:
    alone = meanings_in(view.rows[main], mappings)
    headings = []
    group = ""
    for column in range(max(len(view.rows[at]) for at in rows)):
        cells = {at: view.cell(at, column) for at in rows}
        texts = {at: text_of(c) for at, c in cells.items() if not is_blank(c)}
        if not texts:
            group = ""
            continue
        texts = {
            at: text
            for at, text in texts.items()
            if at == main or (isinstance(cells[at], str) and not text[0].isdigit())
        } or texts
        above = [*dict.fromkeys(t for at, t in texts.items() if at < main and t != texts.get(main))]
        own = [*dict.fromkeys(t for at, t in texts.items() if at >= main)]
        if main not in texts and not own:
            above, own = above[:-1], above[-1:]
        heading = _heading(view, column, above, own, alone.get(column), mappings)
        # A merged heading is stored in its first column only.
        is_first = bool(above) or (main in texts and len(own) > 1)
        if is_first:
            group = (above or own)[-1 if above else 0]
        elif heading.key in (None, "sd") and (joined := meaning(f"{group} {' '.join(own)}")):
            heading = replace(heading, text=f"{group} {heading.text}".strip(), meaning=joined)
        headings.append(heading)
    return headings


def _heading(
    view: View,
    column: int,
    above: list[str],
    own: list[str],
    alone: Meaning | None,
    mappings: Mappings,
) -> Heading:
    """The longest run of the stacked texts that names a column. The rest are remarks on it."""
    parts = (*above, *own)
    text = " ".join(" ".join(own).split())
    names = [" ".join(parts), text, *parts, without_brackets(own[0])]
    if _may_go_by_letter(own[0], alone, mappings.find([view.column_name(column)])):
        names.append(view.column_name(column))
    if mapped := mappings.find(names, " ".join([*filter(is_unit, above), *own])):
        return Heading(column, text, parts, mapped[1], mapped[0])
    remarks = tuple(part for part in above if is_unit(part) or names_other_thing(part))
    for start in (*range(max(len(above) - 1, 0), len(above) + 1), len(above) + 1):
        for end in range(len(parts), max(start, len(above)), -1):
            name = " ".join(parts[start:end])
            unused = (*(r for r in remarks if r not in parts[start:end]), *parts[end:])
            if found := meaning(name, unused):
                return Heading(column, name if start < len(above) else text, parts, found)
            if start == len(above) and end == start + 1 and alone and not meaning(name):
                symbol = meaning(COLUMNS[alone.key].heading, unused) if unused else alone
                return Heading(column, text, parts, symbol)
        if start == len(above) and meaning(own[0]):
            break  # its remarks ruled it out
    return Heading(column, text, parts, None)


def _may_go_by_letter(text: str, own: Meaning | None, mapped: tuple[str, Meaning] | None) -> bool:
    """Every sheet has a column C. A mapping meant for one must not upset the history on another."""
    if mapped is None or label(text):
        return False
    target = mapped[1].key
    if own is None or own.key == target or {own.key, target} == {"demand", "quantity"}:
        return True
    return target not in HELPERS and own.key not in (*HELPERS, "component", "demand")

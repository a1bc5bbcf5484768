"""Which rows under a header are records, and which are totals, remarks or headings again."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from qrcore.errors import counted
from workbook.cells import Cell
from workbook.files import TextGrid
from workbook.reading.messages.log import Log
from workbook.reading.parsing.number_columns import is_number
from workbook.reading.parsing.numbers import numeral
from workbook.reading.parsing.text import filled, is_blank, listed, quoted, text_of
from workbook.reading.settings.find import is_setting_row, names_setting
from workbook.reading.tables.table import Table

_SUM = r"(?:grand |overall |sub[- ]?)?(?:totals?|totaal|totale|sum|summe|gesamt|gesamtergebnis)"
_OTHER_SUM = r"average|mean|result|overall result|total g[eé]n[eé]ral|итого|合[计計]|합계"
_STARS = r"\s*\*+\s*"  # how SAP marks a total
_TOTAL = re.compile(rf"\W*(?:{_SUM}|{_OTHER_SUM})\W*(?:\(.*\))?|{_STARS}", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b{_SUM}\b|^\W*(?:{_OTHER_SUM})\b|^{_STARS}", re.IGNORECASE)
_RULE = re.compile(r"[-=_]+")


def records(
    table: Table,
    name: int | None,
    values: Sequence[int],
    main_value: int | None,
    log: Log,
    is_dated: bool = False,
) -> list[int]:
    """The rows that are records. Every other row that has something in it gets a message.

    `name` and `values` are the columns in use. A row with a name and a `main_value` is a record
    unless its name says otherwise, which spares most rows a closer look. If `is_dated`, the main
    value is the date of a transaction.
    """
    view, below = table.view, table.below
    names = view.column(name, below) if name is not None else [None] * len(below)
    mains = view.column(main_value, below) if main_value is not None else [None] * len(below)
    heading = view.cell(table.header.main, name) if name is not None else None
    doubtful = {
        text
        for text in set(names)
        if is_blank(text) or text == heading or _MENTIONS_TOTAL.search(str(text))
    }
    headings = {view.cell(row, main_value or 0) for row in table.header.rows}
    odd = {
        cell
        for cell in set(mains)
        if cell is None
        or (type(cell) is str and (is_blank(cell) or cell in headings or _RULE.fullmatch(cell)))
    }
    sorter = _Sorter(table, name, values, main_value, log, is_dated)
    for row, each, main in zip(below, names, mains, strict=True):
        if (
            each not in doubtful
            and main not in odd
            and (row < sorter.plain_until or not names_setting(each))
        ):
            sorter.rows.append(row)
        elif any(view.rows[row]):
            sorter.sort(row)
    sorter.drop_bare_total()
    sorter.report()
    return sorter.rows


class _Sorter:
    def __init__(
        self,
        table: Table,
        name: int | None,
        values: Sequence[int],
        main: int | None,
        log: Log,
        is_dated: bool,
    ) -> None:
        self._is_dated = is_dated
        self.rows: list[int] = []
        # Settings under a table are within its last rows.
        self.plain_until = len(table.view.rows) - 200
        self._table, self._view, self._log = table, table.view, log
        self._name, self._values, self._main = name, values, main
        self._left_out: dict[str, list[tuple[int, int]]] = {}
        self._since_total = 0

    def sort(self, row: int) -> None:
        view = self._view
        used = [c for c in self._values if not is_blank(view.cell(row, c))]
        name = None if self._name is None else view.cell(row, self._name)
        cells = filled(view.rows[row])
        if not used and is_blank(name):
            return
        if _RULE.fullmatch(text_of(name)) and all(
            _RULE.fullmatch(text_of(view.cell(row, column))) for column in cells
        ):
            return
        if is_setting_row(view.rows[row]):
            return  # it is read with the other settings
        if self._is_header(row):
            self._leave_out("repeated header", row, cells[0])
        elif (label := self._total_label(row, cells, name)) is not None:
            self._leave_out("total", row, label)
            self._since_total = len(self.rows)
        elif len(cells) == 1 and self._is_remark(row, cells[0]):
            self._leave_out("remark", row, cells[0])
        elif self._is_undated_total(row, name):
            self._leave_out("total", row, cells[0])
            self._since_total = len(self.rows)
        else:
            self.rows.append(row)

    def _is_header(self, row: int) -> bool:
        view, header = self._view, self._table.header
        texts = [text_of(cell) for cell in view.rows[row]]
        for at in header.rows:
            same = [text_of(cell) for cell in view.rows[at]]
            if "\t".join(texts).rstrip() == "\t".join(same).rstrip():
                return True
        if self._name is None or is_blank(name := view.cell(row, self._name)):
            return False
        if name == view.cell(header.main, self._name) and not is_number(self._main_cell(row)):
            text = "A second table starts here. Move it to a sheet of its own."
            self._log.error(view.address(row, self._name), text)
            return True
        return False

    def _main_cell(self, row: int) -> Cell:
        return None if self._main is None else self._view.cell(row, self._main)

    def _total_label(self, row: int, cells: list[int], name: Cell) -> int | None:
        """The column of the word that makes the row a total. "Total Quartz 5W30" is an oil."""
        for column in cells[:3] if is_blank(name) else [self._name or 0]:
            text = text_of(self._view.cell(row, column))
            if _TOTAL.fullmatch(text):
                return column
            if _MENTIONS_TOTAL.search(text):
                lacks_price = self._table.has_price and is_blank(self._main_cell(row))
                blocks = (self.rows[self._since_total :], self.rows)
                if lacks_price or is_blank(name) or any(self._sums(row, b) for b in blocks):
                    return column
        return None

    def _is_undated_total(self, row: int, name: Cell) -> bool:
        """Among transactions, a row with no date is a total if it has no name, or adds up."""
        if not self._is_dated or not is_blank(self._main_cell(row)):
            return False
        block = self.rows[self._since_total :]
        is_starred = _TOTAL.fullmatch(text_of(self._view.cell(row, 0))) is not None
        return is_blank(name) or is_starred or (1 < len(block) < 5000 and self._sums(row, block))

    def _sums(self, row: int, above: Sequence[int]) -> bool:
        """Whether most of the row's numbers are the sums of the rows above; of one row, all."""
        agreed = []
        for column in self._values[:12]:
            if totals := _readings(self._view.cell(row, column)):
                parts = [_readings(cell) for cell in self._view.column(column, above)]
                agreed += [
                    any(
                        math.isclose(total, sum(p.get(mark, 0) for p in parts), rel_tol=1e-4)
                        for mark, total in totals.items()
                    )
                ] * any(totals.values())
        return bool(above) and 2 * sum(agreed) > len(agreed) and (len(above) > 1 or all(agreed))

    def _is_remark(self, row: int, column: int) -> bool:
        """A lone text is a caption or a footnote, unless it looks like one more of the names."""
        cell = self._view.cell(row, column)
        if not isinstance(cell, str) or is_number(cell):
            return False
        if column != self._name:
            return True
        neighbours = [*self.rows[-20:], *range(row + 1, min(row + 20, len(self._view.rows)))]
        shapes = {
            _shape(self._view.cell(at, column))
            for at in neighbours
            if len(filled(self._view.rows[at][:40])) > 1
        }
        is_apart = not filled(self._view.rows[row - 1])
        return bool(shapes) and (is_apart or _shape(cell) not in shapes)

    def drop_bare_total(self) -> None:
        fewest = 3 if self._name is not None else 6
        if len(self.rows) < fewest:
            return
        last, before = self.rows[-1], self.rows[-2]
        names = [] if self._name is None else self._view.column(self._name, [before, last])
        is_unnamed = not names or (is_blank(names[1]) and not is_blank(names[0]))
        if is_unnamed and self._sums(last, self.rows[:-1]):
            self._leave_out("total", self.rows.pop(), filled(self._view.rows[last])[0])

    def _leave_out(self, kind: str, row: int, column: int) -> None:
        self._left_out.setdefault(kind, []).append((row, column))

    def report(self) -> None:
        for kind, places in self._left_out.items():
            texts = listed(self._view.cell(*place) for place in places)
            where = self._view.address(*places[0])
            count = counted(len(places), "row")
            if kind == "remark":
                cure = "If one is a component, fill in its row."
                self._log.warning(where, f"Left out {count} with nothing but text: {texts}. {cure}")
            else:
                self._log.note(where, f"Left out {count} as a {kind}: {texts}.")


def _shape(cell: Cell) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text_of(cell)))


def _readings(cell: Cell) -> Mapping[str, float]:
    if isinstance(cell, str):
        return found.values if (found := numeral(cell)) else {}
    return dict.fromkeys(".,", cell) if isinstance(cell, float) else _readings(text_of(cell))


def split_rows(table: Table, rows: Sequence[int]) -> dict[int, str]:
    """Rows of a text file with more fields than the header, and what to say of each.

    A separator inside a name or a number has moved their later values to the wrong columns.
    """
    view = table.view
    if not isinstance(view.grid, TextGrid) or view.sources is not None:
        return {}
    width = max(len(view.rows[at]) for at in table.header.rows)
    lengths = Counter(len(view.rows[row]) for row in rows)
    if max(lengths, default=0) <= width:
        return {}
    # Some programs end every line but the header with a separator.
    all_trail = min(lengths) > width and not any(filled(view.rows[row][width:]) for row in rows[:1])
    usual = min(lengths) if all_trail else width
    cure = f"Put quotation marks round any name or number that holds {quoted(view.grid.separator)}."
    return {
        index: f"This row has {len(view.rows[row])} fields, but the header has {width}. {cure}"
        for index, row in enumerate(rows)
        if len(view.rows[row]) > usual
        and any(view.rows[row][usual - 1 :])
        and not any(map(names_setting, view.rows[row][width:]))
    }

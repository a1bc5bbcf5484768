"""Small tables written as text, and what reading makes of them."""

from qrcore.inputs.components import contents
from workbook.cells import Grid
from workbook.files.text import read_text
from workbook.reading import understand


def sheet(text, name="Data"):
    """Cells are split at |. As in a workbook, numbers are floats; a leading ' keeps one as text."""
    lines = text.strip("\n").rstrip().split("\n")
    return Grid(name, [[_cell(each.strip()) for each in line.split("|")] for line in lines])


def _cell(text):
    if text.startswith("'"):
        return text[1:]
    try:
        return float(text)
    except ValueError:
        return text or None


def csv(text, name="data.csv"):
    return read_text(name, "\n".join(line.strip() for line in text.strip().split("\n")).encode())[0]


class Read:
    def __init__(self, *grids, **options):
        grids = [sheet(grid) if isinstance(grid, str) else grid for grid in grids]
        self.reading = understand(grids, **options)
        self.settings = self.reading.settings
        self._columns, dated, problems, orders = contents(self.reading.components)
        history = dated and dated.demand
        self.keys = set(self._columns)
        self.history = None if history is None else _listed(history.tolist())
        self.first_day = dated and dated.first_day
        self.in_stock, self.future = (
            None if each is None else _listed(each.tolist())
            for each in ((dated.in_stock, dated.future) if dated else (None, None))
        )
        self.orders = orders and [
            (self["component"][row], quantity, str(due))
            for row, quantity, due in sorted(
                zip(orders.row, orders.quantity, orders.due, strict=True)
            )
        ]
        self._messages = [*map(self.reading.locate, [*self.reading.messages, *problems])]

    def __getitem__(self, key):
        return _listed(self._columns[key].tolist())

    def said(self, level):
        return [str(message) for message in self._messages if message.level == level]

    @property
    def error(self):
        (only,) = self.said("error")
        return only

    def remark(self, level, words):
        (only,) = [text for text in self.said(level) if words in text]
        return only


def read(*grids, **options):
    """A reading that must have no errors."""
    result = Read(*grids, **options)
    assert not result.said("error"), result.said("error")
    return result


def _listed(values):
    return [_listed(v) if isinstance(v, list) else None if v != v else v for v in values]

"""Survey an .ods workbook for error cells, formulas without results, and its size."""

from xml.parsers import expat
from zipfile import ZipFile

from workbook.cells import UNCALCULATED, CellError
from workbook.files.limits import check_sheet
from workbook.files.survey import Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey_ods(archive: ZipFile, content_part: str) -> dict[str, Survey]:
    walker = _Walker()
    parser = expat.ParserCreate()
    parser.StartElementHandler = walker.start
    parser.EndElementHandler = walker.end
    parser.CharacterDataHandler = walker.text
    with archive.open(content_part) as stream:
        parser.ParseFile(stream)
    return walker.surveys


class _Walker:
    """Keeps the place in the sheet, where one element may stand for many rows or columns."""

    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._sheet = ""
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}
        self._shown = ""
        self._has_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell, self._shown, self._has_paragraph = attributes, "", False
        elif tag == "text:p":
            self._has_paragraph = True
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif tag == "table:table":
            self._sheet, self._rows = attributes.get("table:name", ""), range(0)
            self.surveys[self._sheet] = Survey()

    def text(self, text: str) -> None:
        self._shown = text.strip() or self._shown

    def end(self, tag: str) -> None:
        if tag not in _CELLS:
            return
        error = self._error()
        survey = self.surveys[self._sheet]
        if error or "office:value-type" in self._cell:
            survey.reach(self._rows.stop - 1, self._columns.stop - 1)
        if error:
            check_sheet(self._sheet, survey.height, survey.width, 0)
            for row in self._rows:
                survey.errors.update({(row, column): error for column in self._columns})

    def _error(self) -> CellError | None:
        is_formula = "table:formula" in self._cell
        looks_wrong = is_formula and self._shown.startswith(("#", "Err:"))
        if looks_wrong or self._cell.get("calcext:value-type") == "error":
            return CellError(self._shown or "#ERROR!")
        # LibreOffice gives the result "" no type, but an empty paragraph.
        if is_formula and not any(key.endswith("value-type") for key in self._cell):
            return None if self._has_paragraph else UNCALCULATED
        return None


def _next(before: range, repeats: str | None) -> range:
    return range(before.stop, before.stop + int(repeats or 1))

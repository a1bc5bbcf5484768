"""What the template's sheets share: their opening lines, and cells that look and act like input."""

from collections.abc import Iterable, Sequence

from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from qrcore.inputs.fields import LARGEST, Field
from qrcore.inputs.schema import COLUMNS
from workbook.cells import TEMPLATE_MARK, Cell, Grid, is_template
from workbook.results.layout import GENERAL, TEXT, Block

Rows = list[list[Cell]]


def opening(title: str, *instructions: str) -> Rows:
    return [[line] for line in (TEMPLATE_MARK, title, *instructions)]


def title_of(grid: Grid) -> Cell:
    """Which of the template's sheets this is, whatever it has been renamed to."""
    return next(iter(grid.rows[1]), None) if is_template(grid) and len(grid.rows) > 1 else None


def opening_blocks(rows: Rows) -> list[Block]:
    styles = ["mark", "title", *["body"] * len(rows)]
    return [Block(at, 0, [row], styles[at]) for at, row in enumerate(rows)]


def rectangle(grid: Grid, least_width: int = 1) -> Rows:
    """The grid from cell A1 on, with rows of one length."""
    width = max(least_width, grid.left + max(map(len, grid.rows), default=0))
    blank: list[Cell] = [None] * width
    rows = [[*blank[: grid.left], *row, *blank[grid.left + len(row) :]] for row in grid.rows]
    return [blank] * grid.top + rows or [blank]


def is_blank(cell: Cell) -> bool:
    return cell is None or cell == ""


def is_share(field: Field) -> bool:
    return "%" in field.valid.wording


def input_format(field: Field | None, values: Iterable[Cell]) -> str:
    """An empty cell is never a percentage: Excel would turn a typed 0.95 into 0.95%."""
    if field is None:
        return GENERAL
    filled = [value for value in values if not is_blank(value)]
    if field.kind == "text":
        return TEXT
    numbers = [value for value in filled if isinstance(value, int | float)]
    if numbers and is_share(field) and max(numbers) < 1:
        return "0.0#%"
    if numbers and max(numbers) >= 10_000 and all(number % 1 == 0 for number in numbers):
        return "#,##0"
    return GENERAL


def validate(worksheet: Worksheet, field: Field, address: str) -> None:
    """A drop-down or a range check for the cells, and the field's help when one is selected."""
    check = DataValidation(
        allow_blank=True,
        showErrorMessage=field.kind != "text",
        errorTitle=field.heading,
        error=field.cure,
        showInputMessage=True,
        promptTitle=field.heading,
        prompt=explained(field),
    )
    if field.kind == "date":
        check.type, check.operator, check.formula1 = "date", "greaterThan", "1"
    elif field.kind == "number":
        # A share may be typed as 95 as well as 95%.
        high = 100 if is_share(field) else min(field.valid.high, LARGEST)
        check.type, check.operator = "decimal", "between"
        check.formula1, check.formula2 = f"{field.valid.low:g}", f"{high:.0f}"
        if field.unit == COLUMNS["lead_time"].unit:  # a time may carry its unit, as in "1 week"
            check.showErrorMessage = False
    elif field.kind != "text":
        choices: Sequence[str] = field.choices or ("yes", "no")
        check.type, check.formula1 = "list", f'"{",".join(choices)}"'
    check.add(address)
    worksheet.add_data_validation(check)


def explained(field: Field) -> str:
    if field.if_blank.startswith("required"):
        return f"{field.help} {field.if_blank.capitalize()}."
    return f"{field.help} If blank: {field.if_blank}."


def symbol_and_unit(field: Field) -> str:
    return " · ".join(part for part in (field.symbol, field.unit) if part)

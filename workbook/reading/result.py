"""What was understood of the input, and where each part of it came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from qrcore.errors import Message
from qrcore.inputs.components import Components
from qrcore.inputs.settings import Settings
from workbook.reading.messages.cures import Offer


@dataclass(frozen=True)
class ColumnUse:
    """How one column, or a span of history, was understood. `taken_as` is None if ignored."""

    where: str
    heading: str
    taken_as: str | None
    unit: str = ""
    remark: str = ""


class ColumnRow(NamedTuple):
    """One row of the Columns sheet, from left to right."""

    sheet: str
    column: str
    heading: str
    samples: str
    choice: str
    found_as: str
    remark: str


@dataclass(frozen=True)
class Account:
    """How the file was read: `lines` of a label and a text, and a row for each of its `columns`.

    `offers` has a column for each figure that may be missing, and `cells` each setting's cell.
    """

    lines: list[tuple[str, str]] = field(default_factory=list)
    columns: list[ColumnRow] = field(default_factory=list)
    cells: dict[str, str] = field(default_factory=dict)
    offers: dict[str, Offer] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    """`messages` holds notes, warnings and the errors that belong to no row.

    Errors in rows travel inside `components`. `locate` fills in a message's `where`.
    """

    components: Components
    settings: Settings
    messages: list[Message]
    columns: list[ColumnUse]
    locate: Callable[[Message], Message]
    table_sheet: str
    input_sheets: list[str]
    given_settings: dict[str, object]
    account: Account = field(default_factory=Account)

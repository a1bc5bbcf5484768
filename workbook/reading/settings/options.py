"""The settings that steer reading and are nothing to the model."""

from qrcore.inputs.fields import Field
from qrcore.inputs.schema import SETTINGS

_OPTIONS = (
    Field("Sheet", "The name of the sheet that holds the components.",
          "layout", "text", if_blank="found by its headings"),
    Field("History sheet", "The name of the sheet that holds the history.",
          "layout", "text", if_blank="found by its headings"),
    Field("Column", "Their heading=Our heading, as in Ek-Preis=Unit price. Copy the row for more.",
          "layout", "text", if_blank="columns are found by their headings"),
    Field("Decimal mark", "Settles a number such as 1,234 that is stored as text.",
          "layout", "choice", spellings=("Decimal separator",), choices=("point", "comma"),
          if_blank="shown by the other numbers"),
    Field("Date order", "Settles a date such as 01/02/2024 that is stored as text.",
          "layout", "choice", choices=("day first", "month first"),
          if_blank="shown by the other dates"),
    Field("Keep rows", "Their heading=value, value: reads only such rows. Copy the row for more.",
          "layout", "text", if_blank="all rows"),
    Field("Encoding", "The encoding of a text file, such as utf-8, cp1250 or gbk.",
          "layout", "text", if_blank="detected"),
)  # fmt: skip

OPTIONS = {field.key: field for field in _OPTIONS}
FIELDS = SETTINGS | OPTIONS


def flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"

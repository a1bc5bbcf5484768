"""How a message tells the user to change a setting: in Excel there are no flags to speak of."""

from dataclasses import dataclass

from qrcore.errors import Message
from workbook.reading.settings.options import FIELDS, flag


@dataclass(frozen=True)
class Remedy:
    """A setting that gets past an error.

    The value `is_example` where only the user knows the right one. `where` is the cell for it, if
    the workbook has one.
    """

    key: str
    value: str
    is_example: bool = False
    where: str | None = None


@dataclass(frozen=True)
class Curable(Message):
    """A message with the settings that would settle it."""

    remedies: tuple[Remedy, ...] = ()


@dataclass(frozen=True)
class Offer:
    """A column that could supply a missing `figure`, and the sentence that says so."""

    figure: str
    text: str
    remedy: Remedy


UNIT_EXAMPLES = {
    "lead_time_unit": Remedy("lead_time_unit", "days", is_example=True),
    "period": Remedy("period", "months", is_example=True),
}


def remap(theirs: str, ours: str, is_example: bool = False) -> Remedy:
    return Remedy("column", f"{theirs}={ours}", is_example)


@dataclass(frozen=True)
class Cures:
    in_excel: bool = False

    def place_of_override(self, key: str) -> str:
        """A formula's argument has no address, and the message names the setting anyway."""
        return "" if self.in_excel else flag(key)

    def choose(self, key: str) -> str:
        option = FIELDS[key]
        places = "in a row above the table or on the Settings sheet"
        if not self.in_excel:
            places += f", or with {flag(key)}"
        return f"Set {option.heading} to {' or '.join(option.choices)}: {places}."

    def setting(self, key: str, value: str) -> str:
        heading = FIELDS[key].heading
        if self.in_excel:
            return f'the setting {heading}, with the value "{value}"'
        return f'{flag(key)} "{value}" (in a workbook, the setting {heading})'

    def mapping(self, theirs: str, ours: str) -> str:
        return self.setting("column", f"{theirs}={ours}")

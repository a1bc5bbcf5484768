"""The words that people use for a choice or a switch."""

from qrcore.inputs.fields import Field
from workbook.cells import Cell
from workbook.reading.parsing.numbers import means_none
from workbook.reading.parsing.text import squeezed, text_of, words
from workbook.reading.parsing.units import TIME_UNITS, time_unit

_OTHER_WORDS = {
    "yes": "y true 1 on x ja oui si wahr",
    "no": "n false 0 off nein non nee falsch",
    "necessary": "required mandatory essential",
    "optional": "option",
    "independent": "standalone",
    "auto": "automatic",
    "normal": "gaussian norm",
    "negative binomial": "negbin negbinomial nbinom nbd nb",
    "zero": "0 zeros",
    "point": "dot period fullstop",
    "day first": "dmy ddpermmperyyyy",
    "month first": "mdy mmperddperyyyy",
}
_SIGNS = {".": "point", ",": "comma"}


def choice(field: Field, cell: Cell) -> str | None:
    """Our word for what the cell says; else its own text, for the check that refuses it."""
    text = text_of(cell)
    if not text or means_none(text):
        return None
    choices = field.choices or ("yes", "no")
    if choices == tuple(TIME_UNITS):
        unit = time_unit(words(text), with_letters=True)
        return unit.name if unit and unit.name in choices else text
    letters = _SIGNS.get(text) or squeezed(text)
    for each in choices:
        if letters == squeezed(each) or letters in _OTHER_WORDS.get(each, "").split():
            return each
    return text

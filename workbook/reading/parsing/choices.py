"""The words that people use for a choice or a switch."""

from qrcore.inputs.fields import Field
from workbook.cells import Cell
from workbook.reading.parsing.numbers import means_none
from workbook.reading.parsing.text import squeezed, text_of, word_set, words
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
    "units": "unit quantity pieces",
    "value": "money cost",
    "mean": "average",
    "point": "dot period fullstop",
    "day first": "dmy ddpermmperyyyy",
    "month first": "mdy mmperddperyyyy",
}
_ENDED = word_set(
    "discontinued discontinue discont disc discd obsolete obs inactive eol endoflife retired "
    "archived delisted deleted disabled blocked superseded replaced terminated withdrawn dead "
    "phaseout phasedout phasingout runout rundown selloff sellout clearance donotorder "
    "donotreorder donotbuy nolongeravailable nolongersold notactive nla "
    "auslauf auslaufartikel ausgelaufen inaktiv gesperrt inactif arrete descatalogado inactivo"
)
_CURRENT = word_set(
    "active current live new normal regular released approved enabled continued inproduction "
    "launch phasein core seasonal aktiv actif activo"
)
_SIGNS = {".": "point", ",": "comma"}


def choice(field: Field, cell: Cell) -> str | None:
    """Our word for what the cell says; else its own text, for the check that refuses it."""
    text = text_of(cell)
    if not text or means_none(text):
        return None
    if field.key == "status":
        return status(cell) or text
    choices = field.choices or ("yes", "no")
    if choices == tuple(TIME_UNITS):
        unit = time_unit(words(text), with_letters=True)
        return unit.name if unit and unit.name in choices else text
    letters = _SIGNS.get(text) or squeezed(text)
    for each in choices:
        if letters == squeezed(each) or letters in _OTHER_WORDS.get(each, "").split():
            return each
    return text


def switch(cell: Cell) -> bool | None:
    """What a yes or a no says. None for anything else."""
    letters = squeezed(text_of(cell))
    for word, value in (("yes", True), ("no", False)):
        if letters == word or letters in _OTHER_WORDS[word].split():
            return value
    return None


def status(cell: Cell, heading: str = "") -> str | None:
    """Active or discontinued, if the cell says which. A yes or no answers its `heading`."""
    said = words(text_of(cell))
    if (answer := switch(cell)) is not None:
        asked = status(" ".join(word for word in words(heading) if word not in ("is", "status")))
        return asked and (asked if answer else "active" if asked != "active" else "discontinued")
    # A code or a remark may stand beside the word: "90 - Obsolete", "Superseded by X12".
    for letters in ("".join(word for word in said if not word.isdigit()), *said[:1]):
        if letters in _ENDED or letters in _CURRENT:
            return "discontinued" if letters in _ENDED else "active"
    return None

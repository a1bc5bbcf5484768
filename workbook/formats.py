"""Excel's number formats, where they say something that the number does not."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

# Quoted text, an escaped letter, padding, a bracket, the word General, or one letter.
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE | re.DOTALL)
_NOT_A_PLAIN_NUMBER = set("dmyhsDMYHS%@/")
_AMOUNT = re.compile(r"(\D*)(\d(?:[\d.,'’\s/-]*\d)?)(\D*)")
_CONDITION = re.compile(r"\[[<>=]")
_PLACES = ("0", "#", "?")


@dataclass(frozen=True)
class NumberFormat:
    """A format with leading zeros, a unit or a currency.

    `label` is the text beside the number, such as "months" or "€". `template` is the layout of a
    code, with None for each digit, as in 000000 or "P-"000; it is empty for an amount.
    """

    code: str
    label: str = ""
    template: tuple[str | None, ...] = ()

    def as_name(self, number: float) -> str | None:
        """The code that the cell shows, such as 000232. None if it shows an amount."""
        if not self.template or number < 0 or number % 1:
            return None
        digits = [*f"{int(number):0{self.template.count(None)}d}"]
        first = self.template.index(None)
        parts = [digits.pop() if part is None else part for part in self.template[first:][::-1]]
        return "".join([*filter(None, self.template[:first]), *digits, *parts[::-1]]).strip()


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat | None:
    """What an Excel format code adds to a positive number. None if it adds nothing."""
    tokens = _TOKEN.findall(code)
    sections = [[*part] for is_end, part in groupby(tokens, ";".__eq__) if not is_end]
    if not sections or tokens[0] == ";":
        return None
    if not any(map(_CONDITION.match, sections[0])):
        return _of_section(code, sections[0])
    # As in [=1]0" day";0" days". Only a unit that every section shows is the number's own.
    found = [_of_section(code, part) for part in sections if "@" not in part]
    labels = [each.label if each else "" for each in found]
    stem = min(labels, key=len, default="")
    is_one_unit = stem and all(label.startswith(stem) for label in labels)
    return NumberFormat(code, max(labels, key=len)) if is_one_unit else None


def _of_section(code: str, tokens: list[str]) -> NumberFormat | None:
    tokens = ["#" if token.lower() == "general" else token for token in tokens]
    places = [at for at, token in enumerate(tokens) if token in _PLACES]
    if not places or not _NOT_A_PLAIN_NUMBER.isdisjoint(tokens):
        return None
    is_scaled = tokens[places[-1] + 1 : places[-1] + 2] == [","]  # 12,000 shown as 12 K
    is_scientific = re.search(r"[0#.][eE][+-]", "".join(t if len(t) == 1 else " " for t in tokens))
    if is_scaled or is_scientific or any(re.match(r"\[[hms]+\]", t) for t in tokens):
        return None
    texts = [None if token in _PLACES else _text(token) for token in tokens]
    sides = ("".join(filter(None, side)) for side in (texts[: places[0]], texts[places[-1] :]))
    label = " ".join(" ".join(sides).split()).strip("+-()., ")
    is_code = {".", ",", "#", "?"}.isdisjoint(tokens[places[0] :]) and (
        len(places) > 1 or any(text and text.isalpha() for text in texts[: places[0]])
    )
    return NumberFormat(code, label, tuple(texts) if is_code else ()) if label or is_code else None


def format_showing(number: float, shown: str) -> NumberFormat | None:
    """The format that shows the number so, for files that hold the text and not the format."""
    parts = _AMOUNT.fullmatch(shown)
    if not parts or "%" in shown or '"' in shown:
        return None
    before, figure, after = parts.groups()
    digits, whole = re.sub(r"\D", "", figure), str(int(abs(number)))
    is_laid_out = re.fullmatch(r"0\d+|\d+([-/]\d+)+", figure) and digits.lstrip("0") == whole
    if len(digits) < len(whole) or not (before or after or is_laid_out):
        return None
    places = re.sub(r"\d", "0", re.sub(r"(\D)", r"\\\1", figure)) if is_laid_out else "General"
    return number_format(f'"{before.replace("-", "")}"{places}"{after}"'.replace('""', ""))


def _text(token: str) -> str:
    if len(token) == 1:
        return token
    if token.startswith("[$"):  # a currency, then its locale
        return token[2:-1].partition("-")[0]
    return {'"': token[1:-1], "\\": token[1:]}.get(token[0], "")

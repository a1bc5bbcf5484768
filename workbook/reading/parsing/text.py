"""Cells as text, and text as words that compare alike in any case, spacing or accents."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime, time
from difflib import SequenceMatcher, get_close_matches
from functools import lru_cache

from workbook.cells import Cell, CellError

_INVISIBLE = re.compile(r"[\x00\u200b\u200e\u200f\u2060\ufeff]|_x000D_")
_WORD = re.compile(r"[^\W\d_]+|\d+|[%$£¥\u20a0-\u20c0]")
_REWRITES = (
    (re.compile(r"</?[A-Za-z]+ ?/?>"), " "),
    (re.compile(r"(?<=[a-z])(?=[A-Z][a-z])"), " "),
    (re.compile(r"\bp\. ?a\b", re.IGNORECASE), " yearly "),
    (re.compile("/"), " per "),
    (re.compile("[#№]"), " no "),
)
_LONGEST_SHOWN = 60
_MOST_SLIPPED = 2  # letters, of which a wrong one counts twice


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not text_of(cell))


def filled(row: Sequence[Cell]) -> list[int]:
    """The positions of the cells that are not blank."""
    return [at for at, cell in enumerate(row) if cell != "" and not is_blank(cell)]


def text_of(cell: Cell) -> str:
    """The cell as a person would write it: 1.0 is "1"."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isprintable() and "_x" not in cell:
            return cell.strip()
        return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell).replace("\xa0", " ")).strip()
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, CellError):
        return cell.text
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return "" if cell is None else str(cell)


def quoted(cell: Cell) -> str:
    text = " ".join(text_of(cell).split())
    return f'"{text}"' if len(text) <= _LONGEST_SHOWN else f'"{text[:_LONGEST_SHOWN]}…"'


def listed(cells: Iterable[Cell], most: int = 4) -> str:
    """As in: "a", "b" and 12 more."""
    every = [*cells]
    shown = [quoted(cell) for cell in every[:most]]
    if len(every) > most:
        shown.append(f"{len(every) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    text = unicodedata.normalize("NFKD", text_of(text))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return tuple(_WORD.findall(text.casefold()))


def squeezed(text: str) -> str:
    return "".join(words(text))


def word_set(text: str) -> frozenset[str]:
    """For writing a vocabulary as one string."""
    return frozenset(text.split())


def nearest(text: str, names: Iterable[str], likeness: float = 0.8) -> str | None:
    """The name that `text` may be a slip for."""
    by_letters = {squeezed(name): name for name in names}
    found = get_close_matches(squeezed(text)[:100], by_letters, 1, likeness)
    return by_letters[found[0]] if found else None


def slip_for(text: str, names: Iterable[str]) -> str | None:
    """The name that `text` is, but for a letter or two."""
    name = nearest(text, names)
    if name is None:
        return None
    one, other = squeezed(text), squeezed(name)
    shared = sum(block.size for block in SequenceMatcher(None, one, other).get_matching_blocks())
    return (
        name
        if one[:1] == other[:1] and len(one) + len(other) - 2 * shared <= _MOST_SLIPPED
        else None
    )


def did_you_mean(text: str, names: Iterable[str]) -> str:
    name = nearest(text, names, 0.7)
    return f' Did you mean "{name}"?' if name else ""

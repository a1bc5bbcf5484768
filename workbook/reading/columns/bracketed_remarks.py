"""Words in a heading's brackets that may change what its numbers mean, but cannot be applied."""

from collections.abc import Container, Sequence
from itertools import pairwise

from workbook.reading.parsing.text import word_set
from workbook.reading.parsing.units import PIECES, TIME_LETTERS, TIME_WORDS, WORKING, is_multiple

_MAGNITUDES = word_set("m mm bn lakh lakhs crore crores")
_OTHER_PERIODS = word_set("biweekly bimonthly semiannual fortnight fortnightly ytd mtd")
_USUAL_AFTER_PER = {*PIECES, *TIME_WORDS, *TIME_LETTERS, *WORKING} | word_set(
    "1 period calendar cent short line"
)


def is_doubtful(aside: Sequence[str], is_rate: bool, own_words: Container[str]) -> bool:
    """As in "Demand (90 days)", "Cost ($M)" and "Shortage cost (per stock-out)"."""
    for before, word in pairwise(("", *aside)):
        if before == "per" and word not in _USUAL_AFTER_PER and word not in own_words:
            return True
        if before != "per" and word in _MAGNITUDES:
            return True
        if is_rate and (word in _OTHER_PERIODS or (word in TIME_WORDS and is_multiple(before))):
            return True
    return False

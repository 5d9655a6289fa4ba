"""Endings and jumps as scores word them."""

import re
from collections.abc import Sequence

from ..model import Measure

_JUMPS = {
    "da_capo": re.compile(r"(?:\w+ )?(?:d\.? ?c\b\.?|da capo)(?: al \w+.*| senza .*|\.)?"),
    "dal_segno": re.compile(r"(?:d\.? ?s\b\.?|dal segno)(?: al \w+.*|\.)?"),
    "to_coda": re.compile(r"(?:to|al|alla) coda\W*"),
    "fine": re.compile(r"\(?fine\W*"),
    "coda": re.compile(r"\W*coda\W*"),
}


def read_jump_words(measure: Measure, words: str) -> None:
    """Mark a measure that has text such as "D.S. al Coda"."""
    words = " ".join(words.lower().split())
    for name, pattern in _JUMPS.items():
        if pattern.fullmatch(words):
            if not getattr(measure, name):
                setattr(measure, name, True if name in ("da_capo", "fine") else name.rpartition("_")[2])
            return


def settle_codas(measures: Sequence[Measure]) -> None:
    """One sign means both "to coda" and "coda": of two, the first is the one that jumps."""
    for measure in measures:
        if measure.to_coda and measure.coda == "coda":
            measure.coda = ""
    signs = [measure for measure in measures if measure.coda]
    if len(signs) > 1 and not any(measure.to_coda for measure in measures):
        signs[0].to_coda, signs[0].coda = signs[0].coda, ""


def ending_numbers(text: str) -> tuple[int, ...]:
    """The passes of a volta bracket: `1, 2`, `1.-3.`."""
    numbers: list[int] = []
    for first, last in re.findall(r"([0-9]{1,3})\.?(?:\s*[-–]\s*([0-9]{1,3}))?", text[:200]):
        numbers += range(int(first), int(last or first) + 1)
    return tuple(sorted({number for number in numbers if number}))

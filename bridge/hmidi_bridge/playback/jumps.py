"""Endings and jumps as scores word them."""

import re
from functools import lru_cache

from ..model import Measure
from ..storage.patterns import deferred

_LONGEST_WORDS = 120
# As Unicode and SMuFL have them.
_GLYPHS = {
    ord(glyph): f" {word} "
    for word, glyphs in {
        "segno": "𝄋\ue047\ue04a\ue04b",
        "coda": "𝄌⊕⨁\ue048\ue049",
        "ds": "𝄉\ue045",
        "dc": "𝄊\ue046",
    }.items()
    for glyph in glyphs
}
_NUMBERS = {"i": "", "1": "", "ii": "2", "iii": "3"}
_NUMBER = r"(?: (?P<number>[1-4]|i{1,3}))?"
_PASS = r"(?: (?:on |after )?(?:the )?(?:d ?[cs]|(?:last|2nd|second|2) ?(?:time|x|volta))(?: only)?)?"
# A movement may be named first: "Menuetto D.C.". After these words a jump is only spoken of.
_MENTION = (
    r"(?:on|after|at|in|for|before|until|no|not|the|tacet|play|only"
    r"|bei|beim|nach|au|sur|nel|nella|alla|dopo|senza)\b"
)
_JUMP = deferred(
    rf"(?:(?!{_MENTION})\w+ ){{0,3}}?"
    r"(?:(?P<capo>d ?c|da ?capo)|(?P<double>d ?s ?s|dal segno segno)|d ?s|(?:dal|del) segno(?: segno)?)"
    rf"{_NUMBER}"
    r"(?P<rest> (?:al|alla|a la|to|e|ed|et|and|poi|sin|sino|fin|fino|bis|ma|senza|con|col|with|without|w|no"
    r"|take|mit|ohne|avec|sans|fine|coda)\b.*)?"
)
_CODA = deferred(rf"(?:(?P<double>double|doppia) )?coda(?: coda)?{_NUMBER}")
_TO_CODA = deferred(rf"(?:go )?(?:to|al|alla|a la|à la|zur|da)(?: the)? {_CODA.pattern}(?: coda)?{_PASS}")
_FINE = deferred(rf"(?:il )?(?:fine|fin|ende){_PASS}")
_SEGNO = deferred(rf"segno(?P<double> segno)?{_NUMBER}")
_SPOKEN_OF = deferred(r"\bD\. ?[CS]\b|\b(?i:da\s+capo|d?al\s+segno)\b|^\W*D[CS] al\b|[𝄉𝄊\ue045\ue046]")
_COUNT = deferred(
    r"(?:play |repeat )?(?:([3-9]|1[0-9]) ?(?:x|xs|x s|times|mal|fois|volte)|x ?([3-9]|1[0-9]))"
)
_WITH_REPEATS = deferred(r"\b(?:con|col|colla|with|w|take|mit|avec)(?: \w+)? (?:r[eéi]p|wied|wdh)")


def read_jump_words(measure: Measure, words: str) -> bool:
    """Mark a measure that has text such as "D.S. al Coda", and say whether the text was such.

    The names of signs that the measure already has are kept.
    """
    meanings = _meanings(words)
    for sign, name, rest in meanings:
        if sign in ("da_capo", "dal_segno"):
            if not measure.jumps_back:
                measure.da_capo, measure.dal_segno = sign == "da_capo", name
            _read_way(measure, rest)
        elif not getattr(measure, sign):
            setattr(measure, sign, name or True)
    return bool(meanings)


def sign_in(words: str) -> str:
    """The field of a measure that these words set, if any."""
    return next((sign for sign, _, _ in _meanings(words)), "")


def speaks_of_jump(words: str) -> bool:
    return _SPOKEN_OF.search(words) is not None


def names_movement(words: str) -> bool:
    """Whether a D.C. says what to play again, as in "Menuetto da capo"."""
    found = _JUMP.fullmatch(_plain(words))
    return found is not None and found.start("capo") > 0


def repeat_count(words: str) -> int:
    """The times of "3x" or "play 4 times", or 0."""
    found = _COUNT.fullmatch(_plain(words.replace("\u00d7", "x"))) if len(words) < 20 else None
    return int(found[1] or found[2]) if found else 0


def _read_way(measure: Measure, rest: str) -> None:
    measure.jump_repeats |= bool(_WITH_REPEATS.search(rest))
    if measure.jump_until:
        return
    if coda := _CODA.search(rest):
        measure.jump_until, measure.jump_leaves_at = "coda", _name("coda", coda).removesuffix("coda")
    elif re.search(r"\b(?:fine|fin$|ende)", rest):
        measure.jump_until = "fine"


def _meanings(words: str) -> list[tuple[str, str, str]]:
    """That of the whole text, or else those of its lines."""
    if len(words) > _LONGEST_WORDS:
        return []
    if (whole := _meaning(words))[0]:
        return [whole]
    lines = [] if re.match(_MENTION, _plain(words)) else words.splitlines()
    return [meaning for meaning in map(_meaning, lines) if meaning[0]]


def _plain(words: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", words.translate(_GLYPHS).lower()))


@lru_cache(maxsize=1024)
def _meaning(words: str) -> tuple[str, str, str]:
    """The field of a measure that these words set, the name of their sign, and what follows a jump."""
    words = _plain(words)
    if found := _TO_CODA.fullmatch(words):
        return "to_coda", _name("coda", found), ""
    if _FINE.fullmatch(words):
        return "fine", "", ""
    if found := _JUMP.fullmatch(words):
        rest = found["rest"] or ""
        if found["capo"] and "segno" in rest:
            return "", "", ""  # The sign may be where it starts, ends or leaves for the coda.
        return ("da_capo", "", rest) if found["capo"] else ("dal_segno", _name("segno", found), rest)
    for sign, pattern in (("coda", _CODA), ("segno", _SEGNO)):
        if found := pattern.fullmatch(words):
            return sign, _name(sign, found), ""
    return "", "", ""


def _name(sign: str, found: re.Match[str]) -> str:
    number = "2" if found["double"] else found["number"] or ""
    return sign + _NUMBERS.get(number, number)


def ending_numbers(text: str) -> tuple[int, ...]:
    """The passes of a volta bracket: `1, 2`, `1.-3.`."""
    numbers: list[int] = []
    for first, last in re.findall(r"([0-9]{1,3})\.?(?:\s*[-–]\s*([0-9]{1,3}))?", text[:200]):
        numbers += range(int(first), int(last or first) + 1)
    return tuple(sorted({number for number in numbers if number}))

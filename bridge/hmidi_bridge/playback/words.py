"""What the words of a score tell its players: "cresc.", "poco rit.", "pizz.", "Allegro", "Swing"."""

import re
from functools import lru_cache

from ..model.signs import STRAIGHT, Mark
from ..storage import limits
from ..storage.patterns import deferred

UNSTATED = -1
"""While a score is read: the `end` of a line that is given none, and the program of "pizz." or "arco"."""
TRIPLET_SWING = 67
# SMuFL's letters for dynamics, and its signs for whole dynamics, from U+E520 on.
_DYNAMIC_GLYPHS = (
    "p m f r s z n pppppp ppppp pppp ppp pp mp mf pf ff fff ffff fffff ffffff fp fz sf sfp sfpp sfz"
)
_LETTERS = dict(enumerate(_DYNAMIC_GLYPHS.split(), 0xE520))
_METRONOME = deferred(r"[(\[]?\s*(?:M\. ?M\.)?\s*(?:\b[qhe]\b)?[^\w(\[]*=[^\d=]{0,8}\d[\d.,\s–-]*[)\]]?")
_WORD = deferred(r"[^\W\d_]+")
_AND = deferred(r"\s(?:e|ed|et|and|und)\s|,\s")
_NEGATIONS = {"non", "senza", "nicht", "ohne", "sans", "no", "not"}
_STEMS = {
    "crescendo": ("crescendo", 4),
    "diminuendo": ("diminuendo", 3),
    "decrescendo": ("diminuendo", 4),
    "ritardando": ("slower", 3),
    "ritenuto": ("slower", 4),
    "rallentando": ("slower", 4),
    "allargando": ("slower", 6),
    "slentando": ("slower", 5),
    "retenu": ("slower", 6),
    "cédez": ("slower", 5),
    "accelerando": ("faster", 5),
    "accellerando": ("faster", 6),
    "stringendo": ("faster", 7),
    "pizzicato": ("pizz.", 4),
    "arco": ("arco", 4),
}
"""Each word's meaning, and the fewest letters that it is cut down to."""
_MEANINGS = {word[:n]: sense for word, (sense, least) in _STEMS.items() for n in range(least, len(word) + 1)}
_FADING = {"calando", "morendo", "smorz", "smorzando"}
_TEMPO_WORDS = (
    "tempo grave largo larghetto lento adagio adagietto andante andantino moderato allegretto allegro vivace "
    "vivo presto prestissimo mosso langsam langsamer mässig mäßig lebhaft schnell geschwind lent modéré vif "
    "slow slowly moderately fast"
)
_TEMPOS = set(_TEMPO_WORDS.split())
_PERCENTAGES = {"slower": (85, 75, 65), "faster": (115, 133, 150)}
"""With "poco", alone, and with "molto"."""
_SWING_WORDS = {"feel", "ths", "th", "s", "eighths", "sixteenths", "quavers", "notes"}


def legible(text: str) -> str:
    """On one line, with the dynamics of a music font as letters and without its other signs."""
    text = text[: limits.LABEL_LENGTH]
    if not text.isascii():
        text = "".join(
            c for c in text.translate(_LETTERS) if not ("\ue000" <= c <= "\uf8ff" or c == "\ufffd")
        )
    return " ".join(text.split())[: limits.LABEL_LENGTH]


def is_dynamic(text: str) -> bool:
    return 0 < len(text) <= 6 and not text.strip("pmfrszn")


@lru_cache(maxsize=512)
def meanings(text: str, is_tempo: bool = False, has_line: bool = False) -> tuple[Mark, ...]:
    """The marks, at tick 0, that `legible` words stand for. `is_tempo` if the file calls them a tempo."""
    if "=" in text:
        text = " ".join(_METRONOME.sub(_full_stop, text).split())
    text = text.removesuffix("[]").removesuffix("()").rstrip()  # A metronome mark stood in them.
    if not text or (is_tempo and not _WORD.search(text)):
        return ()
    phrases = [phrase.strip() for phrase in _AND.split(text)]
    found = [mark for phrase in phrases if (mark := _instruction(phrase, has_line))]
    if len({mark.kind for mark in found}) > 1:
        return tuple(found)
    words = _WORD.findall(text.lower())
    if words[:1] in (["swing"], ["swung"], ["straight"]) and _SWING_WORDS.issuperset(words[1:]):
        unit = "16" if "16" in text or "sixteenths" in words else "8"
        return (Mark(0, 0, "swing", unit, STRAIGHT if words[0] == "straight" else TRIPLET_SWING),)
    if found:
        return (
            found[0] if found[0].kind == "instrument" and len(words) == 1 else found[0]._replace(text=text),
        )
    return (Mark(0, 0, "tempo" if is_tempo or not _TEMPOS.isdisjoint(words[:4]) else "words", text),)


def _full_stop(metronome: re.Match[str]) -> str:
    """The one that ends "Allegro." is not part of the metronome mark."""
    return ". " if metronome[0].startswith(".") else " "


def _instruction(phrase: str, has_line: bool) -> Mark | None:
    words = _WORD.findall(phrase.lower())
    if len(words) > 6 or not _NEGATIONS.isdisjoint(words):
        return None
    # One word may be spread over a measure: "cre - scen - do".
    sense = next((_MEANINGS[word] for word in (*words, "".join(words)) if word in _MEANINGS), "")
    if not sense and has_line and not _FADING.isdisjoint(words):
        sense = "slower"
    if sense in _PERCENTAGES:
        is_slight = words.count("poco") == 1 or "pochiss" in words
        degree = 2 if "molto" in words else 0 if is_slight else 1
        return Mark(0, 0, "gradual-tempo", phrase, _PERCENTAGES[sense][degree])
    if sense in ("pizz.", "arco"):
        return Mark(0, 0, "instrument", sense, UNSTATED)
    if sense:
        return Mark(0, 0, "crescendo" if sense == "crescendo" else "diminuendo", phrase)
    return None


def is_plucked(text: str) -> bool:
    return any(_MEANINGS.get(word) == "pizz." for word in _WORD.findall(text.lower()))


def changes_bowing(text: str) -> bool:
    """Whether these words alone tell a reader the sound."""
    return any(_MEANINGS.get(word) in ("pizz.", "arco") for word in _WORD.findall(text.lower()))


def verse_number(name: str, otherwise: int) -> int:
    """Of `2`, or Sibelius's `part1verse2`."""
    digits = name[len(name.rstrip("0123456789")) :]
    return min(int(digits[-9:] or 0) or otherwise, limits.VERSES)

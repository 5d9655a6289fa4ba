"""How much one piece of plain text looks like a label, before its neighbours and the notes are asked."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import Literal, NamedTuple

from ..model.key import Key
from ..model.pitch import Pitch
from ..storage.patterns import deferred
from ..storage.signs import plain_signs
from .annotations import Context, read_annotation
from .dialects import Dialect, could_be_symbol
from .harte import HARTE_NO_CHORD, HARTE_UNKNOWN
from .numerals import parse_nashville
from .symbols import is_no_chord, parse_symbol


class Likeness(IntEnum):
    BARE = 0
    """As often something else: a rehearsal letter, a note's name, a string, a syllable (`A`, `IV`, `Do`)."""
    WORD = 1
    """A label, unless it is sung: `Am`, `vi`."""
    SURE = 2
    """`Am7`, `ii6`, `C: I`."""


class Shape(NamedTuple):
    text: str
    """Without the signs that mark it as a chord."""
    kind: Literal["symbol", "numeral"]
    likeness: Likeness
    marked: bool = False
    """By a percent sign, square brackets or "Chord:", as among the words of a song."""


_LONGEST = 40
_DIRECTIONS = {
    "accel", "adagio", "allegretto", "allegro", "andante", "andantino", "arco", "cresc", "crescendo",
    "decresc", "dim", "dimin", "diminuendo", "dolce", "espr", "espressivo", "largo", "legato", "lento",
    "marcato", "meno", "moderato", "molto", "piu", "più", "pizz", "poco", "presto", "rall", "rit", "ritard",
    "sempre", "simile", "sul", "tempo", "ten", "vivace",
}  # fmt: skip
"""Most scores have no words but those that begin with these, and need not build the grammar of labels."""
_C_MAJOR = Key(Pitch(0))
_NAME = r"(?:[A-H](?:is|e?s)?|(?i:do|dó|ré|re|mi|fa|fá|sol|la|lá|si))"
_SOLO = deferred(r"(?i)\(?solo")
_MARKED = deferred(r"(?:%|(?i:chord)\s*[:=_ ])\s*([^%]+)|[^\[\]]*\[([^\[\]]+)\][^\[\]]*")
_CHORD_WORD = deferred(rf"(?!Hm$){_NAME}b?(?:m|min|maj|dim|aug|sus)|ii|iii|iv|vi|vii|iio|viio")
# A sign that no syllable has, or a minor chord without a vowel.
_UNSUNG = deferred(r"[0-9#/%\[:♭♯°øΔ⁶⁷]|^\s*[B-DFG]b?m\s*$|^N\.C")
# Notes with an accidental or octave, parts of a form, players' counts, strings, bows, and syllables.
_BARE = deferred(rf"\(?(?:{_NAME}[#b♮]?[1-4]?|[a-h][#b♮]? ?[1-5]?|[IV]+(?:[-/ ][IV]+)?|[^\W\d]+)[-.,)]?")
_SYLLABLES = deferred(r"[^\W\d]{2,}(?:-(?!dur|moll)[a-z]+)*-*")
_FIGURE_OR_SIGN = deferred(r"[\d\W_]*")
_SLIP = deferred(r"(?:[A-H]|Re|Mi|Sol|La|Si)[#b]?(?:[a-z(+-]{0,4}[5679]|_[Mm679])\S{0,8}|%[A-HLMRS].{0,16}")
_BRACKETS = deferred(r"\[([^\[\]]{1,20})\]")


def is_unsung(text: str) -> bool:
    """A quick test that lets nearly all of a song's syllables go unparsed."""
    return _UNSUNG.search(text) is not None


def is_slip(text: str) -> bool:
    """Whether a text that is no label was probably meant as one: `Cmja7`."""
    return _SLIP.fullmatch(plain_signs(text)) is not None


@lru_cache(maxsize=1024)
def is_chord_row(text: str) -> bool:
    """Whether a text holds several chords, whose times it cannot tell: `C G7`, `[C]Twinkle, [F]little`."""
    words = _BRACKETS.findall(text) or [word for word in re.split(r"[\s|,]+", text) if word not in "-/%"]
    if len(words) < 2 or not all(word[0].isupper() for word in words):
        return False
    shapes = [shape for word in words[:16] if (shape := shape_of(word)) and shape.kind == "symbol"]
    return len(shapes) == len(words[:16]) and ("[" in text or any(shape.likeness for shape in shapes))


@lru_cache(maxsize=4096)
def shape_of(text: str) -> Shape | None:
    """None for a text that cannot be a label."""
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    if text.lower().replace(".", " ").partition(" ")[0] in _DIRECTIONS and "[" not in text:
        return None
    if shape := None if text[:1] in "%[" else _unmarked(text):
        return shape
    if marked := _MARKED.fullmatch(text):
        inner = (marked[1] or marked[2]).strip()
        shape = _unmarked(inner.replace(" ", "")) or _unmarked(inner)
        return shape._replace(marked=True) if shape else None
    return None


def shape_in(text: str, dialect: Dialect) -> Shape | None:
    """Harte's N and X and Nashville's numbers are labels only in their own dialects."""
    if dialect.harte and text.strip() in (HARTE_NO_CHORD, HARTE_UNKNOWN):
        return Shape(text.strip(), "symbol", Likeness.WORD)
    if dialect.nashville and len(text) <= _LONGEST and parse_nashville(text, _C_MAJOR):
        return Shape(text.strip(), "numeral", Likeness.WORD)
    return shape_of(text)


def _unmarked(text: str) -> Shape | None:
    plain = plain_signs(text)
    if _FIGURE_OR_SIGN.fullmatch(plain):
        return None
    if is_no_chord(plain):
        # "tacet" is said to one player, and says nothing of the harmony.
        return None if "tacet" in plain.lower() else Shape(text, "symbol", Likeness.WORD)
    if _CHORD_WORD.fullmatch(plain):
        likeness = Likeness.WORD
    else:
        likeness = Likeness.BARE if _BARE.fullmatch(plain) or _SYLLABLES.fullmatch(plain) else Likeness.SURE
    reading = read_annotation(plain, Context(), _C_MAJOR, nashville=False)
    if reading.chord and (":" in plain or not parse_symbol(plain)):
        is_applied = plain.startswith("V/")
        return Shape(text, "numeral", Likeness.SURE if is_applied else likeness)
    if reading.context.key and not reading.numeral and plain.endswith(":"):
        return Shape(text, "numeral", Likeness.BARE)
    if not could_be_symbol(plain) or _SOLO.match(text):
        return None
    # "dim." and "a 2" are in the grammar too.
    is_prose = plain[0].islower() and not re.search("[5-9#/]", plain)
    return Shape(text, "symbol", Likeness.BARE if is_prose else likeness)

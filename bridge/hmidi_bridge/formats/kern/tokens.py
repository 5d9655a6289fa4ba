"""The tokens of a **kern spine: notes, rests, and the interpretations that a staff shows."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError
from ...model import Key, Meter, Pitch
from ...model.key import MODE_STEPS
from ...model.pitch import LETTERS
from ...notation.durations import dot_factor
from ...notation.sheet import Clef, Head, Mark, Signature, Text

_RHYTHM = re.compile(r"([0-9]+)(?:%([0-9]+))?")
_PITCH = re.compile(r"([A-Ga-g])\1*")
_MARKS = {
    sign: mark
    for signs, mark in {
        ";": Mark("", "fermata"),
        ":": Mark("", "arpeggiate"),
        ")": Mark("", "slur", "stop"),
        "(": Mark("", "slur", "start"),
        "'": Mark("articulations", "staccato"),
        "`": Mark("articulations", "staccatissimo"),
        "^": Mark("articulations", "accent"),
        "~": Mark("articulations", "tenuto"),
        **{
            letter: Mark("ornaments", name, step=step)
            for letters, name in (("Tt", "trill-mark"), ("Mm", "inverted-mordent"), ("Ww", "mordent"))
            for letter, step in zip(letters, ("whole", "half"), strict=True)
        },
        "S": Mark("ornaments", "turn"),
        "$": Mark("ornaments", "inverted-turn"),
    }.items()
    for sign in signs
}
_MODES = {name[:3]: name for name in MODE_STEPS if " " not in name}
_KEY = re.compile(rf"\*([A-Ga-g])(#{{0,2}}|-{{0,2}}):({'|'.join(_MODES)})?")
_METER = re.compile(r"\*M((?:[1-9][0-9]{0,2}\+){0,16}[1-9][0-9]{0,2})/([0-9]{1,3}(?:%[0-9]{1,3})?)")
_CLEF = re.compile(r"\*clef([GFCX])([v^]{0,2})([1-5]?)")
_TEMPO = re.compile(r"\*MM([1-9][0-9]{0,3}(?:\.[0-9]{1,9})?)(?:-[0-9.]+)?")


class Sound(NamedTuple):
    """One note or rest of a token."""

    duration: Fraction | None
    """None where it gives none, and zero for a grace note."""
    head: Head | None
    marks: tuple[Mark, ...]
    hidden: bool


def duration_of(text: str) -> Fraction | None:
    """In quarters: `4.` is 3/2, `0` a breve, and `3%2` two thirds of a whole note."""
    found = _RHYTHM.search(text)
    if not found:
        return None
    if len(found[0]) > 9 or not int(found[2] or 1):
        raise InputError(f"{text[:40]!r} has no possible duration")
    count = int(found[1])
    wholes = Fraction(int(found[2] or 1), count) if count else Fraction(2 ** len(found[1]))
    return 4 * wholes * dot_factor(text.count("."))


@lru_cache(maxsize=4096)
def sound_of(text: str) -> Sound:
    duration = Fraction() if "q" in text or "Q" in text else duration_of(text)
    head = None
    if "r" not in text and (letters := _PITCH.search(text)):
        count, alter = len(letters[0]), text.count("#") - text.count("-")
        octave = 3 + count if letters[0].islower() else 4 - count
        if not 0 <= octave <= 9 or abs(alter) > 3:
            raise InputError(f"{text[:40]!r} is not a pitch that a score can hold")
        head = Head(Pitch(LETTERS.index(letters[1].upper()), alter), octave, "[" in text or "_" in text)
    marks = tuple(dict.fromkeys(mark for sign, mark in _MARKS.items() if sign in text))
    return Sound(duration, head, marks, "yy" in text)


def key_of(token: str) -> Key | None:
    found = _KEY.fullmatch(token)
    if not found:
        return None
    key = Key.parse(found[1] + found[2].replace("-", "b"))
    return key._replace(mode=_MODES.get(found[3], key.mode))


def shown_by(token: str) -> Clef | Meter | Signature | Text | None:
    """What an interpretation puts on its staff."""
    if token.startswith("*k["):
        return Signature(max(min(token.count("#") - token.count("-"), 14), -14))
    if found := _METER.fullmatch(token):
        wholes = (duration_of(found[2]) or 1) / Fraction(4)
        beats = sum(map(int, found[1].split("+")))
        return Meter(beats * wholes.numerator, wholes.denominator)
    if found := _CLEF.fullmatch(token):
        line = int(found[3] or {"F": 4, "C": 3}.get(found[1], 2))
        return Clef(found[1].replace("X", "percussion"), line, found[2].count("^") - found[2].count("v"))
    if found := _TEMPO.fullmatch(token):
        return Text("tempo", found[1])
    return None

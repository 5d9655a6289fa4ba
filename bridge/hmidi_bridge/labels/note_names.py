"""The names of notes in chord symbols: letters, with signs or with German endings, and solfège."""

import re

from ..model.pitch import LETTERS, Pitch, accidental, alteration

_SYLLABLES = ("do dó ut", "re ré", "mi", "fa fá", "sol", "la lá", "si ti")
_STEPS = {name: step for step, names in enumerate(_SYLLABLES) for name in names.split()}
_SHARP_WORDS = "diesis|di[èe]se|sostenido|sustenido"
_FLAT_WORDS = "bemolle|b[ée]mol"
_SIGNS = "#{1,6}|b{1,6}|x|♮"
# Asus is no As, but Assus is.
LETTER_NAME = (
    r"(?:[AaEe]s(?!us)(?:[ae]s){0,5}"
    rf"|[A-Ha-h](?:{_SIGNS}|(?:is){{1,6}}|(?:es){{1,6}}|[- ]?(?:sharp|flat))?)"
)
SOLFEGE_NAME = rf"(?i:{'|'.join(_STEPS)})(?: ?(?i:{_SHARP_WORDS}|{_FLAT_WORDS})|{_SIGNS}|B| [#b](?![0-9]))?"


def letter_pitch(name: str, german: bool = False) -> Pitch:
    """`name` matches LETTER_NAME. With `german`, B is B flat."""
    letter, signs = name[0].upper(), name[1:].lstrip("- ")
    if german and letter == "B" and not signs:
        return Pitch(6, -1)
    endings = signs.count("s") * (1 if signs.startswith("is") else -1)
    alter = {"x": 2, "sharp": 1, "flat": -1}.get(signs) or endings or alteration(signs)
    return Pitch(LETTERS.index(letter.replace("H", "B")), alter)


def solfege_pitch(name: str) -> Pitch:
    """`name` matches SOLFEGE_NAME."""
    name = name.lower()
    syllable = "sol" if name.startswith("sol") else name[:2]
    signs = name[len(syllable) :].strip()
    signs = re.sub(_FLAT_WORDS, "b", re.sub(_SHARP_WORDS, "#", signs))
    return Pitch(_STEPS[syllable], 2 if signs == "x" else alteration(signs))


def german_name(pitch: Pitch) -> str:
    if pitch == Pitch(6, -1):
        return "B"
    name = LETTERS[pitch.step].replace("B", "H") + "is" * pitch.alter + "es" * -pitch.alter
    return name[0] + name[2:] if name[:3] in ("Aes", "Ees") else name


def solfege_name(pitch: Pitch) -> str:
    return _SYLLABLES[pitch.step].split()[0].capitalize() + accidental(pitch.alter)

"""SMuFL's names for the signs that stand in labels and directions, as text."""

import re

from ..storage.patterns import deferred

UNKNOWN = "\ufffd"
"""Stands for a sign that is not known here, so that its label is not read as another chord."""
_FIGURES = "0 1 2 2+ 3 4 4+ 5 5+ 5+ 5+ 6 6+ 7 7+ 7+ 8 9 9+ bb b ♮ # ## [ ] ( ) +"
_FIRST_FIGURE = 0xEA50
_BY_CODE = {chr(code): text for code, text in enumerate(_FIGURES.split(), _FIRST_FIGURE)}
_BY_NAME = {
    "Flat": "b",
    "Sharp": "#",
    "Natural": "♮",
    "DoubleFlat": "bb",
    "DoubleSharp": "##",
    "SharpSharp": "##",
    "TripleFlat": "bbb",
    "TripleSharp": "###",
    "Diminished": "o",
    "HalfDiminished": "ø",
    "Augmented": "+",
    "Plus": "+",
    "MajorSeventh": "Δ",
    "Minor": "-",
    "ParensLeft": "(",
    "ParensRight": ")",
    "BracketLeft": "[",
    "BracketRight": "]",
    "AlteredBassSlash": "/",
    "DiagonalArrangementSlash": "/",
    "7Diminished": "b7",
    "repeat1Bar": "%",
    "segno": "𝄋",
    "coda": "𝄌",
    "dalSegno": "𝄉",
    "daCapo": "𝄊",
}
_BY_CODE |= {"\ue500": "%", "\ue877": "[", "\ue878": "]", "\ue879": "(", "\ue87a": ")", "\uecc0": "b7"}
_DYNAMICS = [
    f"dynamic{name}" for name in ("Piano", "Mezzo", "Forte", "Rinforzando", "Sforzando", "Z", "Niente")
]
_FIRST_DYNAMIC = 0xE520
_CODES = str.maketrans(_BY_CODE)
_NAME = deferred(
    r"(?:csym|figbass)?(?:[aA]ccidental)?(\w+?)(?:VeryTall|Tall|Small|LongerStem|Square|Japanese|Serpent\d)?"
)


def glyph_named(name: str) -> str:
    if name in _DYNAMICS:
        return chr(_FIRST_DYNAMIC + _DYNAMICS.index(name))
    found = _NAME.fullmatch(name.strip()[:60])
    if found and (figure := re.fullmatch(r"([0-9])(Raised[1-3]?)?", found[1])):
        return figure[1] + "+" * bool(figure[2])
    return _BY_NAME.get(found[1], UNKNOWN) if found else UNKNOWN


def without_font_figures(text: str) -> str:
    """The figures and brackets of a music font as ordinary characters."""
    return text.translate(_CODES)

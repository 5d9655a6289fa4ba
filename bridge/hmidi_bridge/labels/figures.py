"""The ways to type a numeral's figures, brought to RomanText's: `V4-3`, `V6%`, `iib`, `I - -`."""

import re

from ..storage.patterns import deferred

# Dashes or a line after a label only show that it goes on. One hyphen right after it can mean minor.
_GOES_ON = deferred(r"(?:(?<![-–—―_ ])(?: ++[-–—―_]|[—―_]|[-–]{2})|^[-–—―_])[-–—―_ ]*+$")
# In figure fonts the shifted keys give the lower row; the second sign is a British keyboard's.
_LOWER_ROW = {"6%": "65", "6$": "64", "4#": "43", "4£": "43", "5#": "53", "4@": "42", '4"': "42"}
_INVERSION_LETTERS = {"a": ("", "7"), "b": ("6", "65"), "c": ("64", "43"), "d": (None, "42")}
_LETTERED = deferred(r"([#b]?[IViv]+[oø+]?)(7?)([a-d])")
_FONT = deferred(r"(?<=[IViv])([oø+]?)(6[%$]|4[#£@\"]|5#)$")
_MOVING = deferred(r"([#b]?[IViv]+[oø+]?|Cad)((?:[#b♮]?[1-9])+(?:-(?:[#b♮]?[1-9]|[#b♮]$)+)+)")
_FLAT_TENSION = deferred(r"(?:7|9|13)(?:-(?:5|9|13))+")
_FIGURE = deferred(r"[#b♮]?[1-9]|[#b♮]")
_SEVENTHS = ("7", "65", "43", "42", "2")


def without_continuation(text: str) -> str:
    return _GOES_ON.sub("", text.strip())


def plain_figures(numeral: str) -> str:
    """`numeral` has plain signs, and no spaces or targets."""
    numeral = re.sub(r"\^?([0-9])[_,](?=[0-9]$)", r"\1", numeral)
    numeral = _FONT.sub(lambda match: match[1] + _LOWER_ROW[match[2]], numeral)
    if lettered := _LETTERED.fullmatch(numeral):
        figure = _INVERSION_LETTERS[lettered[3]][bool(lettered[2])]
        return numeral if figure is None else lettered[1] + figure
    moving = _MOVING.fullmatch(re.sub(r"[/,()]", "", numeral)) if "-" in numeral else None
    if moving and not _FLAT_TENSION.fullmatch(moving[2]):
        return moving[1] + ("" if moving[1] == "Cad" else _arrival(moving[2]))
    return numeral


def _arrival(figures: str) -> str:
    """Where moving figures end: 4-3 on the triad, 8-7 on the seventh chord, 7-6 on the sixth chord."""
    if figures in ("5-6", "5-6-5"):
        return ""  # The numeral names the chord that the sixth leaves.
    stages = figures.split("-")
    if stages[0] in _SEVENTHS and stages[-1] in (*_SEVENTHS, "6"):
        return stages[-1]
    columns = [_FIGURE.findall(stage) for stage in stages]
    voices = min(len(columns[0]), len(columns[-1]))
    staying = [figure for column in columns[:-1] for figure in column[:-voices]] + columns[-1]
    kept = {figure for figure in staying if figure[-1] in "2345679"}
    return "".join(sorted(kept, key=lambda figure: figure[-1], reverse=True))

"""What stands before an ABC note: decorations, and quoted chords and words."""

import re

from ...labels.dialects import could_be_symbol
from ...labels.symbols import is_no_chord
from ...labels.text_shapes import is_chord_row, is_slip
from ...model import Measure
from ...notation.sheet import Mark, Text
from ...playback.jumps import read_jump_words
from .fields import plain_text

SHORTHANDS = {
    ".": "staccato",
    "~": "roll",
    "H": "fermata",
    "L": "accent",
    "M": "lowermordent",
    "O": "coda",
    "P": "uppermordent",
    "S": "segno",
    "T": "trill",
    "u": "upbow",
    "v": "downbow",
}
_MARKS = {
    name: Mark(group, tag)
    for group, tags in {
        "": {"fermata": "fermata invertedfermata", "arpeggiate": "arpeggio"},
        "articulations": {
            "staccato": "staccato",
            "accent": "accent emphasis >",
            "tenuto": "tenuto",
            "staccatissimo": "wedge",
            "breath-mark": "breath",
        },
        "ornaments": {
            "trill-mark": "trill trill(",
            "mordent": "lowermordent mordent",
            "inverted-mordent": "uppermordent pralltriller",
            "turn": "turn roll turnx",
            "inverted-turn": "invertedturn invertedturnx",
        },
        "technical": {"up-bow": "upbow", "down-bow": "downbow", "open-string": "open", "stopped": "+ plus"},
    }.items()
    for tag, names in tags.items()
    for name in names.split()
}
_NEARLY_CHORD = re.compile(r"\(?/?[A-G](?![a-z]{2})\S{0,12}|%")
"""Read as a label all the same, so that it is reported and ends the chord before it."""
_DYNAMICS = ("pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "sfz")
_JUMPS = {
    "fine": "Fine",
    "dacapo": "D.C.",
    "dacoda": "To Coda",
    **{f"d.{letter}.": f"D.{letter.upper()}." for letter in "cs"},
    **{
        f"d.{letter}.al{end}": f"D.{letter.upper()}. al {end.title()}"
        for letter in "cs"
        for end in ("fine", "coda")
    },
}


def decoration(name: str) -> Mark | Text | None:
    """None for one that changes neither the notes nor their order, and that a sheet does not hold."""
    if name in _DYNAMICS:
        return Text("dynamics", name)
    if name in ("segno", "coda"):
        return Text("segno" if name == "segno" else "coda")
    return Text("words", _JUMPS[name.lower()], closing=True) if name.lower() in _JUMPS else _MARKS.get(name)


def quoted(text: str) -> Text | None:
    """With no sign of placement before it, text is a chord. Older tunes have other words there too."""
    is_placed = text[:1] in ("^", "_", "<", ">", "@")
    text = plain_text(text[is_placed:])
    if not text:
        return None
    if read_jump_words(measure := Measure(0, 0, 0, ""), text):
        return Text("words", text, closing=not (measure.segno or measure.coda))
    chord = text.partition(";")[0]
    is_chord = could_be_symbol(chord) or is_no_chord(chord) or is_slip(chord) or is_chord_row(chord)
    return (
        Text("symbol", chord)
        if (is_chord or _NEARLY_CHORD.fullmatch(chord)) and not is_placed
        else Text("words", text)
    )

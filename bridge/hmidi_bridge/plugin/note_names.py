"""Chord symbols in the note names that a score is set to. MuseScore reads and shows its text in those."""

import re
from collections.abc import Callable

from ..labels.dialects import Dialect, styled_symbol
from ..labels.symbols import english_symbol, join_symbol, parse_symbol, taken_apart
from ..model import Pitch

STANDARD, GERMAN, FULL_GERMAN, SOLFEGGIO, FRENCH = NOTE_NAMES = (
    "standard",
    "german",
    "full-german",
    "solfeggio",
    "french",
)
_B = Pitch(6)
_BARE_B = re.compile(r"(?:^|/)[Bb](?![b#])")


def _dialect(names: str) -> Dialect:
    return Dialect(german=names in (GERMAN, FULL_GERMAN), solfege=names in (SOLFEGGIO, FRENCH))


def in_english(text: str, names: str, small_is_minor: bool) -> str | None:
    """None if the text is no chord. Unless the score says otherwise, MuseScore makes `g7` a `G7`."""
    dialect = _dialect(names)
    if not small_is_minor:
        text = re.sub(r"^\(?.", lambda first: first[0].upper(), text)
    chord = parse_symbol(text, dialect)
    return _respelled(english_symbol(text, chord, dialect), str) if chord else None


def in_names(symbol: str, names: str) -> str:
    """An English symbol as MuseScore itself would spell it."""
    if names == FULL_GERMAN or _dialect(names).solfege:
        return styled_symbol(symbol, "german" if names == FULL_GERMAN else "solfege")
    return _respelled(symbol, _with_h if names == GERMAN else str)


def _respelled(symbol: str, name: Callable[[Pitch], str]) -> str:
    """Our grammar also takes `Hm`, `am` and `B♭`, which MuseScore would take for other chords or none."""
    layers = []
    for layer in symbol.split("|"):
        written = taken_apart(layer)
        if written and not (
            layer.lstrip("(").startswith(name(written.chord.root))
            and (not written.bass or layer.rstrip(")").endswith("/" + name(written.chord.bass)))
            and written.root == name(written.chord.root)
        ):
            layer = join_symbol(written.chord, written.english, name)
        layers.append(layer)
    return "|".join(layers)


def _with_h(pitch: Pitch) -> str:
    return str(pitch) if pitch == Pitch(_B.step, -1) else str(pitch).replace("B", "H")


def doubtful_b(texts: list[str], names: str) -> str | None:
    """A symbol with a B that may date from before the score was set to German names, and so be no B flat.

    MuseScore renews the text only when it opens a score. It would itself write `Bb` in German names, and
    neither `#` nor `b` after a letter in full German ones.
    """
    is_stale = names == GERMAN or (
        names == FULL_GERMAN and any(re.match("[A-G][#b]", text) for text in texts)
    )
    return next((text for text in texts if is_stale and _BARE_B.search(text)), None)

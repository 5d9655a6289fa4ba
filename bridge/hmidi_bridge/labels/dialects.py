"""The door to the dialects: which one a file uses, and our symbols in the one that a user asks for."""

import re
from collections.abc import Iterable

from ..errors import Log
from ..model.chord import Chord
from ..options import Options, SymbolStyle
from ..storage.signs import plain_signs
from .deciding import dialect_of_texts
from .dialect_tables import BRAZILIAN
from .dialect_tables import ENGLISH as ENGLISH
from .dialect_tables import Dialect as Dialect
from .harte import HARTE_NO_CHORD, harte_label, parse_harte
from .note_names import german_name, solfege_name
from .symbols import english_symbol, is_no_chord, symbol_for, taken_apart
from .symbols import parse_symbol as parse_symbol

_NOTE_NAMES = {"german": german_name, "solfege": solfege_name}
_WAYS_TO_READ = (
    ENGLISH,
    Dialect(german=True),
    Dialect(solfege=True),
    Dialect(harte=True),
    Dialect(plus_seven=True),
    Dialect(solfege=True, plus_seven=True),
    BRAZILIAN,
    Dialect(any_case=True),
)


def decide_dialect(texts: Iterable[str], options: Options, log: Log) -> Dialect:
    """The dialect of a file's labels, for a caller that has no notes. `resolve_labels` warns of doubts."""
    return dialect_of_texts(texts, stated=options.dialect)


def could_be_symbol(text: str) -> bool:
    """Whether the text is a chord in some dialect. Words such as `la` and `Am` are."""
    return bool(parse_symbol(text, Dialect(solfege=True)) or parse_harte(plain_signs(text)))


def readings(text: str) -> list[Chord]:
    """Every chord that the text names in some dialect, the English one first."""
    return list(dict.fromkeys(filter(None, (parse_symbol(text, dialect) for dialect in _WAYS_TO_READ))))


def symbol_naming(chord: Chord, text: str) -> str:
    """The English symbol of a chord that is known, in the wording of `text` if some dialect agrees."""
    dialect = next((way for way in _WAYS_TO_READ if parse_symbol(text, way) == chord), None)
    return symbol_for(chord) if dialect is None else english_symbol(text, chord, dialect)


def styled_symbol(symbol: str, style: SymbolStyle) -> str:
    """An English symbol in another form: `Bb7/F#` as `B7/Fis`, `Sib7/Fa#` or `Bb:7/#5`. Other text stays."""
    if style == "english":
        return symbol
    chord = parse_symbol(symbol)
    if chord is None:
        return HARTE_NO_CHORD if style == "harte" and is_no_chord(symbol) else symbol
    if style == "harte":
        return harte_label(chord)
    layers = (styled_parts(layer, style) for layer in symbol.split("|"))
    return "|".join(root + suffix + (bass and f"/{bass}") for root, suffix, bass in layers)


def styled_parts(symbol: str, style: SymbolStyle) -> tuple[str, str, str]:
    """The root, the suffix and the bass of a single English symbol that can be read, in another form."""
    written = taken_apart(symbol)
    assert written
    chord = written.chord
    if style == "harte":
        head, _, bass = harte_label(chord).partition("/")
        return str(chord.root), head.removeprefix(str(chord.root)), bass
    name = _NOTE_NAMES.get(style, str)
    # After a syllable, the letter o would not look like a ring.
    suffix = re.sub("^o", "dim", written.english)
    if parse_symbol(f"C{suffix}", Dialect(plus_seven=True)) != parse_symbol(f"C{suffix}"):
        # Where these names are used, 7+ is a major seventh.
        suffix = symbol_for(Chord(chord.root, chord.tones, chord.root)).removeprefix(str(chord.root))
    suffix = f"({suffix})" if suffix[:1] in ("b", "#") else suffix
    return name(chord.root), suffix, "" if chord.bass == chord.root else name(chord.bass)

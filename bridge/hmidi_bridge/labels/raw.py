"""Labels as readers find them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ..model.chord import Chord
from ..model.key import Key
from ..model.pitch import Pitch
from .annotations import Context, read_annotation
from .dialect_tables import Dialect
from .harte import parse_harte
from .numerals import parse_nashville
from .symbols import is_no_chord, parse_symbol

Kind = Literal["symbol", "numeral", "text", "figures", "blank"]
MEASURE_SIGNS = {"%": 1, "𝄎": 1, "./.": 1, "•/•": 1, "\ue500": 1, "%%": 2, "𝄏": 2, ".//.": 2, "\ue501": 2}
"""The simile signs, with the number of measures that each repeats."""
REPEAT_SIGNS = (*MEASURE_SIGNS, "/", "𝄍", "-", "–", "—", "simile", "sim.", '"')
C_MAJOR = Key(Pitch(0))


@dataclass(slots=True)
class RawLabel:
    """A label as a reader found it.

    `kind` is "text" where the file does not say whether it is a symbol or a numeral, and "blank"
    for a mark that only ends the chord before it.
    """

    tick: int
    kind: Kind
    text: str = ""
    part: int = 0
    """An index into the piece's parts."""
    chord: Chord | None = None
    """At written pitch, where the file gives the notes and not just text."""
    transposition: int = 0
    """Fifths from written to concert pitch. A key that a numeral's text names is at concert pitch."""
    key: Key | None = None
    """A key that the file states beside a numeral."""
    realise: Callable[[Key], Chord] | None = None
    """For a numeral that the file gives in fields. The key and the chord are at written pitch."""
    end: int | None = None
    chord_id: str = ""
    tags: tuple[str, ...] = ()
    english_names: bool = False
    """The root and bass are certain and given in English, so that only the suffix can have a dialect."""
    key_scope: Literal["onward", "here", "restated"] = "onward"
    """With "here", `key` is at written pitch and for this numeral alone. So it is with "restated", but
    there a key that is in force already is at concert pitch, as release 1.0 wrote it."""
    rival: Callable[[Key], Chord] | None = None
    """What else the fields of a numeral can mean. The notes choose."""
    overruled: str = ""
    """The symbol that the file's fields give, where its text shows another chord."""
    garbled: bool = False
    """The fields show that the program did not understand what was typed."""
    alternate: bool = False
    """Part of a second analysis, beside the main one."""

    def dialect_in(self, dialect: Dialect) -> Dialect:
        """What of the file's dialect applies to this label."""
        if not self.english_names:
            return dialect
        return dialect._replace(german=False, solfege=False, harte=False)

    def realised(self, fields: Callable[[Key], Chord], key: Key) -> Chord:
        """What `realise` or `rival` gives, with the key and the chord at concert pitch."""
        return fields(key.transposed(-self.transposition)).transposed(self.transposition)


def kind_of(label: RawLabel) -> Kind:
    """What a label is by itself, also where the file does not say. The file's dialect can overrule this."""
    if label.kind != "text":
        return label.kind
    text = label.text
    if (is_no_chord(text) and "@" not in text) or text in REPEAT_SIGNS or (":" in text and parse_harte(text)):
        return "symbol"
    reading = read_annotation(text, Context(), C_MAJOR, nashville=False)
    if reading.understood or reading.context.key:
        return "numeral"
    if parse_symbol(text) and text[:1] != "♭":
        return "symbol"
    return "numeral" if parse_nashville(text, C_MAJOR) else "symbol"

"""Whole analytical labels: a numeral with its key, pedal, cadence and phrase marks.

c: viio7        a key, then a numeral (RomanText, Campania)
vi G: ii        a pivot chord; the new key counts
I (PAC)         a cadence
.C.I{           DCML: the global key, and a phrase start
V.ii6|HC}       DCML: a local key relative to the global one, a cadence, a phrase end
I[V7 ... I]     DCML: over a pedal point
"""

import re
from functools import lru_cache
from typing import NamedTuple

from ..model.chord import Chord
from ..model.key import MODE_STEPS, Key
from ..model.pitch import Pitch
from ..storage.patterns import deferred
from ..storage.signs import plain_signs
from .dialect_tables import ENGLISH, Dialect
from .figures import without_continuation
from .note_names import letter_pitch
from .numeral_styles import parse_styled
from .numerals import DEGREE_PATTERN, parse_nashville, parse_numeral, relative_key
from .symbols import is_no_chord

_MODE_WORDS = {"maj": "major", "dur": "major", "min": "minor", "moll": "minor"}
_KEY = deferred(
    rf"(?:^|\s)\??\(?(?P<tonic>[AaEe]s|[A-Ha-h](?:#*|b*|is|es|-*))"
    rf"(?:\s|-(?=(?i:dur|moll)))?(?P<mode>(?i:{'|'.join((*MODE_STEPS, *_MODE_WORDS))})|m|M)?\s*[:;]"
)
_DCML = deferred(
    rf"\.?(?:(?P<tonic>[A-Ga-g](?:#*|b*))\.)?(?:(?P<local>{DEGREE_PATTERN}(?:/{DEGREE_PATTERN})*)\.)?"
    rf"(?:{DEGREE_PATTERN}(?:/{DEGREE_PATTERN})*\[(?!add|no|omit|[#b]*[0-9]))?(?P<numeral>.*)"
)
CADENCE_MARKS = ("PAC", "IAC", "HC", "DC", "EC", "PC")
_MARKS = deferred(
    rf"(?:(?:\||\s+|^|(?P<bracket>[(\[]))(?P<cadence>{'|'.join(CADENCE_MARKS)})(?:\.\w+)?(?(bracket)[)\]]))?"
    r"\s*(?:\}\{|[{}]|\\+)?$"
)
_ALTERNATIVE = deferred(rf"(?<=[^-/.])-(?={DEGREE_PATTERN}|Ger|It|Fr).*")


class Context(NamedTuple):
    """What earlier labels have established."""

    key: Key | None = None
    global_key: Key | None = None
    dcml: bool = False


class Annotation(NamedTuple):
    context: Context
    """For the next label."""
    key: Key
    numeral: str
    chord: Chord | None
    cadence: str = ""
    no_chord: bool = False

    @property
    def understood(self) -> bool:
        """A label of marks alone, such as `{` or `G:`, is understood and has no chord."""
        return self.chord is not None or self.no_chord or not self.numeral


@lru_cache(maxsize=8192)
def read_annotation(
    text: str, context: Context, default_key: Key, nashville: bool = True, dialect: Dialect = ENGLISH
) -> Annotation:
    """Read one label. `default_key` counts until a label names a key."""
    text = plain_signs(without_continuation(text))
    marks = _MARKS.search(text)
    assert marks
    text = text[: marks.start()].strip()
    if named := list(_KEY.finditer(text))[-1:]:
        key = _named_key(named[0]["tonic"], named[0]["mode"] or "", dialect.german)
        if key:
            context = Context(key, context.global_key or key)
            text = text[named[0].end() :].strip()
    elif not is_no_chord(text):
        text, context = _without_dcml_marks(text, context, default_key)
    key = context.key or default_key
    chord = parse_styled(text, key, context.dcml or bool(re.search("[IViv]%", text)), dialect)
    if chord is None and nashville:
        chord = parse_nashville(text, key)
    return Annotation(context, key, text, chord, marks["cadence"] or "", is_no_chord(text))


def named_tonics(text: str) -> list[str]:
    return [named["tonic"] for named in _KEY.finditer(plain_signs(text))]


def has_second_reading(text: str) -> bool:
    """As DCML's `V-iii` has."""
    return _ALTERNATIVE.search(plain_signs(text)) is not None


def pivot_reading(text: str, key_before: Key | None) -> Annotation | None:
    """The first half of a pivot label such as `vi G: ii`."""
    text = plain_signs(text)
    named = list(_KEY.finditer(text))
    if not named or not named[-1].start() or not (key_before or len(named) > 1):
        return None
    return read_annotation(text[: named[-1].start()], Context(key_before), key_before or Key(Pitch(0)))


def _named_key(tonic: str, mode: str, german: bool = False) -> Key | None:
    if len(tonic) > 7:
        return None
    pitch = str(letter_pitch(tonic.replace("-", "b"), german or mode.lower() in ("dur", "moll")))
    name = pitch.lower() if tonic[0].islower() else pitch
    mode = {"m": "minor", "M": "major"}.get(mode) or _MODE_WORDS.get(mode.lower(), mode)
    try:
        return Key.parse(f"{name} {mode}")
    except ValueError:
        return None


def _without_dcml_marks(text: str, context: Context, default_key: Key) -> tuple[str, Context]:
    match = _DCML.fullmatch(_ALTERNATIVE.sub("", text))
    assert match
    numeral = match["numeral"]
    if numeral.count("]") > numeral.count("["):
        numeral = numeral.removesuffix("]")
    if match["tonic"] or match["local"]:
        home = (match["tonic"] and _named_key(match["tonic"], "")) or context.global_key or default_key
        local = relative_key(tuple(match["local"].split("/")), home, dcml=True) if match["local"] else home
        if abs(local.tonic.alter) > 3:
            return text, context
        # Prose such as "D.C. al Fine" must not change the key.
        if numeral and not is_no_chord(numeral) and not parse_numeral(numeral, local, True):
            return (numeral, Context(local, home, True)) if _starts_as_numeral(numeral) else (text, context)
        context = Context(local, home, True)
    return numeral, context


def _starts_as_numeral(text: str) -> bool:
    return bool(re.match(DEGREE_PATTERN, text))


def key_prefix(key: Key) -> str:
    """What stands before a numeral to name its key. A scale of the file's own counts as major or minor."""
    return f"{nameable_key(key)}:"


def nameable_key(key: Key) -> Key:
    return Key(key.tonic, key.mode if key.mode in MODE_STEPS else "minor" if key.is_minor else "major")

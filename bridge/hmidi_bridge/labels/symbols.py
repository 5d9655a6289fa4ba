"""Chord symbols, read and printed: `F#m7b5/A`, `B♭Δ7`, `C6/9`, `H7`, `D|C` (a polychord).

This is the one grammar; a Dialect chooses its tables. Every chord prints as a symbol that reads back as
the same notes.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ..model.chord import Chord, Tone, parse_tones, stacked
from ..model.pitch import Pitch
from ..storage.patterns import deferred
from ..storage.signs import plain_signs
from .dialect_tables import ENGLISH, SUFFIX_HABITS, SUFFIX_WORDS, Dialect
from .harte import HARTE_NO_CHORD, parse_harte
from .note_names import LETTER_NAME, SOLFEGE_NAME, letter_pitch, solfege_pitch
from .suffixes import parse_suffix as parse_suffix
from .suffixes import suffix_for as suffix_for

NO_CHORD = "N.C."
# Strokes or dashes after a chord only count its beats: `C / / /`.
_BEATS = deferred(r"(?<![-/_ ])(?:(?: ?[-_]){2,}+|(?: ?/)++| ?_)$")
_SHAPE = deferred(r"([^(].*?) ?[(\[]([A-HLMRSa-h].*)[)\]]")
_BASS_DEGREE = deferred(r"(?:(?<![0-9])|(?<=[679]))/(3|5|b3)$|^/(b7)$")
# Russian charts mix in the Cyrillic letters that look the same.
_LOOKALIKES = str.maketrans("АВСЕНМ\\", "ABCEHM/")
_NO_SYLLABLE = deferred(r"\(?[Dd][°º˚]|(?i:solo|sim\.)$")
_WORDS = {word: plain for plain, words in SUFFIX_WORDS.items() for word in words.split()}


class Written(NamedTuple):
    """A symbol taken apart. `suffix` is the file's own, and `english` says the same with no dialect."""

    root: str
    suffix: str
    bass: str
    english: str
    chord: Chord


def is_no_chord(text: str, dialect: Dialect = ENGLISH) -> bool:
    if dialect.harte and text.strip() == HARTE_NO_CHORD:
        return True
    return re.sub(r"[\s.()/]", "", text).lower() in ("nc", "nochord", "tacet", "@none")


@lru_cache(maxsize=4096)
def parse_symbol(text: str, dialect: Dialect = ENGLISH) -> Chord | None:
    """The chord, or None if the text is no chord symbol."""
    if "|" in text:
        layers = [parse_symbol(layer, dialect) for layer in text.split("|")]
        return polychord([layer for layer in layers if layer]) if all(layers) else None
    if dialect.harte and (chord := parse_harte(plain_signs(text))):
        return chord
    written = taken_apart(text, dialect)
    return written.chord if written else None


@lru_cache(maxsize=4096)
def taken_apart(text: str, dialect: Dialect = ENGLISH) -> Written | None:
    """The parts of a single symbol. Of a chord and its capo shape, `Eb(C)`, those of the one that sounds."""
    if dialect.solfege and _NO_SYLLABLE.match(text):
        dialect = dialect._replace(solfege=False)
    text = _BEATS.sub("", plain_signs(text).translate(_LOOKALIKES))
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    if written := _single(text, dialect):
        return written
    pair = _SHAPE.fullmatch(text)
    first, second = (_single(pair[1], dialect), _single(pair[2], dialect)) if pair else (None, None)
    return (second if dialect.shape_first else first) if first and second else None


@cache
def _grammar(name: str) -> re.Pattern[str]:
    bass = rf"(?:/ ?(?P<bass>{name})|\(?on ?(?P<on>{name})\)?)?"
    return re.compile(rf"(?P<root>{name})(?P<suffix>.*?){bass}")


def _single(text: str, dialect: Dialect) -> Written | None:
    if dialect.solfege and (written := _named(text, SOLFEGE_NAME, solfege_pitch, dialect)):
        return written
    return _named(text, LETTER_NAME, lambda name: letter_pitch(name, dialect.german), dialect)


def _named(text: str, names: str, pitch: Callable[[str], Pitch], dialect: Dialect) -> Written | None:
    match = _grammar(names).fullmatch(text)
    if not match:
        return None
    own, bass_name = match["suffix"].strip(), match["bass"] or match["on"] or ""
    degree = None if bass_name else _BASS_DEGREE.search(own)
    suffix, says_major = _english_suffix(own[: degree.start()] if degree else own, dialect)
    small = match["root"][0].islower() and not dialect.any_case and not says_major
    minor = small and (dialect.small_minor or not re.match(r"\(?(?:(?i:ma(?!dd))|M|Δ|\^|j)", suffix))
    tones = parse_suffix(suffix, minor)
    if not tones:
        return None
    if minor and tones != parse_suffix(suffix):
        suffix = "m" + suffix
    root = pitch(match["root"])
    bass = pitch(bass_name) if bass_name else root
    if degree:
        wanted = parse_tones(degree[1] or degree[2])[0]
        bass = next((t for t in tones if t.degree == wanted.degree and not wanted.alter), wanted).above(root)
    return Written(match["root"], own, bass_name, suffix, Chord(root, tones, bass))


@cache
def _word() -> re.Pattern[str]:
    return re.compile(rf"[- ]?({'|'.join(_WORDS)})\.?", re.IGNORECASE)


def _english_suffix(suffix: str, dialect: Dialect) -> tuple[str, bool]:
    """The suffix without words and habits of other countries, and whether it calls the triad major."""
    says_major = suffix in ("M", "maj", "major")
    if len(suffix) > 2 and (word := _word().match(suffix)) and word[1].lower() in _WORDS:
        plain = _WORDS[word[1].lower()]
        suffix, says_major = plain + suffix[word.end() :].lstrip(), not plain
    for habit, (pattern, meaning) in SUFFIX_HABITS.items():
        if getattr(dialect, habit):
            suffix = re.sub(pattern, meaning, suffix)
    return suffix, says_major


def polychord(layers: Sequence[Chord]) -> Chord:
    """Chords from the top down as one, on the root of the lowest."""
    lowest = layers[-1]
    upper = {pitch for layer in layers[:-1] for pitch in layer.pitches} - set(lowest.pitches)
    tones = (Tone.between(lowest.root, pitch) for pitch in upper)
    lifted = (Tone(tone.degree + 7, tone.alter) if tone.degree % 2 == 0 else tone for tone in tones)
    return lowest._replace(tones=stacked((*lowest.tones, *lifted)))


def symbol_chord(chord: Chord) -> Chord:
    """The chord as a symbol names it: an Italian or German sixth is named from its lower note."""
    if Tone(3, -2) in chord.tones:
        lower = Tone(3, -2).above(chord.root)
        tones = stacked(Tone.between(lower, pitch) for pitch in chord.pitches)
        if suffix_for(tones) in ("It", "Ger"):
            return Chord(lower, tones, chord.bass)
    return chord


def symbol_for(chord: Chord) -> str:
    """The usual symbol of a chord."""
    chord = symbol_chord(chord)
    return join_symbol(chord, suffix_for(chord.tones))


def join_symbol(chord: Chord, suffix: str, name: Callable[[Pitch], str] = str) -> str:
    if suffix[:1] in ("b", "#"):
        suffix = f"({suffix})"
    return f"{name(chord.root)}{suffix}" + (f"/{name(chord.bass)}" if chord.bass != chord.root else "")


def written_suffix(text: str) -> str:
    """What stands between the root and the bass of a symbol that can be read, as it suits a capital root."""
    written = taken_apart(text)
    return written.english if written else ""


def english_symbol(text: str, chord: Chord, dialect: Dialect = ENGLISH) -> str:
    """A symbol for the chord that needs no dialect, and is as close to `text` as that allows."""
    if parse_symbol(text) == chord:
        return text
    if "|" in text:
        layers = ((layer, parse_symbol(layer, dialect)) for layer in text.split("|"))
        close = "|".join(english_symbol(layer, own, dialect) for layer, own in layers if own)
    else:
        written = taken_apart(text, dialect)
        close = join_symbol(chord, re.sub("^o", "°", written.english)) if written else ""
    return close if parse_symbol(close) == chord else symbol_for(chord)


def transposed_symbol(text: str, fifths: int) -> str:
    """The symbol in another key, in the same style. Text that is no chord stays."""
    if not fifths or not (chord := parse_symbol(text)):
        return text
    if "|" in text:
        return "|".join(transposed_symbol(layer, fifths) for layer in text.split("|"))
    return english_symbol(text, chord.transposed(fifths))

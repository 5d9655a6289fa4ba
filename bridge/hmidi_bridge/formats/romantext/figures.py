"""A numeral that means one chord both to us and to music21, which is asked about each."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from ...labels.naming import degree_name, numeral_for
from ...labels.numerals import SEVENTH_FIGURES, TRIAD_FIGURES, parse_numeral, relative_key, split_targets
from ...model import Chord, Key, Pitch
from ...model.chord import Tone
from ...model.pitch import LETTERS, accidental

# What could not be one word of a line, or would be a beat there.
_NO_WORD = re.compile(r"[^!-~ø]|^b?[0-9]")


@lru_cache(maxsize=8192)
def shared_numeral(chord: Chord, key: Key, typed: str, standard: str) -> tuple[str, bool]:
    """The numeral as typed if that will do, and whether it has exactly the chord's notes and bass."""
    for text in _candidates(chord, key, typed, standard):
        if _is_same(parse_numeral(text, key), chord) and _is_same(_by_music21(text, key), chord):
            return text, True
    if chord.bass != chord.root:
        return shared_numeral(chord._replace(bass=chord.root), key, "", standard)[0], False
    if len(chord.tones) > 3:
        return shared_numeral(chord._replace(tones=chord.tones[:-1]), key, "", standard)[0], False
    return degree_name(chord.root, key, Tone(3, -1) in chord.tones), False


def _is_same(reading: Chord | None, chord: Chord) -> bool:
    return reading is not None and _notes(reading) == _notes(chord)


def _notes(chord: Chord) -> tuple[Pitch, frozenset[int], int]:
    return chord.root, chord.pitch_classes | {chord.bass.pitch_class}, chord.bass.pitch_class


@lru_cache(maxsize=8192)
def _by_music21(text: str, key: Key) -> Chord | None:
    from music21 import key as keys
    from music21 import roman

    if not text or _NO_WORD.search(text):
        return None
    tonic = LETTERS[key.tonic.step] + accidental(key.tonic.alter).replace("b", "-")
    rule = roman.Minor67Default.CAUTIONARY
    try:
        numeral = roman.RomanNumeral(text, keys.Key(tonic, key.mode), sixthMinor=rule, seventhMinor=rule)
        found = (numeral.root(), numeral.bass(), *numeral.pitches)
    except Exception:  # music21 raises errors of every kind on a figure that it does not know.
        return None
    root, bass, *pitches = (Pitch(LETTERS.index(pitch.step), int(pitch.alter)) for pitch in found)
    return Chord.from_pitches(root, pitches, bass)


def _candidates(chord: Chord, key: Key, typed: str, standard: str) -> Iterator[str]:
    yield from (typed, standard)
    if chord.inversion is None:
        return
    for targets in dict.fromkeys((split_targets(standard).targets, ())):
        yield numeral_for(chord, key, targets)
        figures = _with_brackets(chord, relative_key(targets, key))
        # The case of the numeral should tell the third.
        for figure in sorted(figures, key=lambda figure: ("3]" in figure, len(figure))):
            yield "/".join((figure, *targets))


def _with_brackets(chord: Chord, key: Key) -> Iterator[str]:
    """Each plain triad and seventh over the chord's root and bass, with the changes that lead to it."""
    in_bass = chord.tones[chord.inversion or 0].degree if chord.bass != chord.root else 1
    inversion = {1: 0, 3: 1, 5: 2, 7: 3}.get(in_bass)
    if inversion is None:
        return
    sevenths = (sign + SEVENTH_FIGURES[inversion] for sign in ("", "M", "d"))
    figures = (*TRIAD_FIGURES[inversion : inversion + 1], *sevenths)
    qualities = ((False, ""), (True, ""), (True, "o"), (True, "ø"), (False, "+"))
    for (minor, quality), figure in product(qualities, figures):
        base = degree_name(chord.root, key, minor) + quality + figure
        if plain := parse_numeral(base, key):
            yield from (base + _changes(plain, chord, key, alters) for alters in (True, False))


def _changes(plain: Chord, chord: Chord, key: Key, alters: bool) -> str:
    """A tone of the wrong size is altered, or else taken out and added anew."""
    missing = {tone for tone in chord.tones if tone not in plain.tones}
    altered = omitted = added = ""
    for tone in plain.tones:
        if tone in chord.tones:
            continue
        if other := next((t for t in sorted(missing) if alters and t.degree == tone.degree), None):
            missing.remove(other)
            altered += f"[{accidental(other.alter - tone.alter)}{tone.degree}]"
        else:
            omitted += f"[no{tone.degree}]"
    for tone in sorted(missing):
        in_scale = Tone.between(chord.root, key.pitch(key.degree_of(chord.root) + tone.degree - 1))
        added += f"[add{accidental(tone.alter - in_scale.alter)}{tone.degree}]"
    return altered + omitted + added

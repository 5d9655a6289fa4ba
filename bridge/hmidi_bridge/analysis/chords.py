"""From the number of a chord to its spelling and numeral."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ..labels.naming import degree_name, numeral_for
from ..labels.numerals import NAMED_CHORDS, parse_numeral
from ..model import Chord, Key, Pitch, Section, Tone
from ..model.chord import parse_tones
from .vocabulary import SHAPES

_MAJOR, _MINOR, _DIMINISHED = map(parse_tones, ("1 3 5", "1 b3 5", "1 b3 b5"))


@lru_cache(maxsize=4096)
def _candidates(number: int, key: Key) -> list[Chord]:
    """The usual spelling in the key first, then its neighbours."""
    root, shape = divmod(number, len(SHAPES))
    tones, inversion = SHAPES[shape]
    # Major chords lie on the flat side of a key, and diminished ones on its sharp side.
    lean = 5 if Tone(5, -1) in tones and Tone(3) not in tones else 0 if Tone(3) in tones else 1
    fifths = Pitch.nearest(root, key.tonic.fifths + lean - (key.is_minor and lean != 1)).fifths
    chords = [Chord.build(Pitch.from_fifths(fifths + shift), tones, inversion) for shift in (0, -12, 12)]
    return [chord for chord in chords if all(abs(pitch.alter) <= 2 for pitch in chord.pitches)] or chords[:1]


def spelled_chord(number: int, key: Key, written: Counter[Pitch]) -> Chord:
    """As the notes are written, where most of them say otherwise than the key."""
    usual, *others = _candidates(number, key)

    def support(chord: Chord) -> int:
        return sum(pitch in written for pitch in chord.pitches)

    near = [chord for chord in others if abs(chord.root.fifths - key.tonic.fifths - 1) <= 8]
    return max([usual, *near], key=support) if written else usual


def with_numerals(sections: Sequence[Section], fresh: Sequence[bool]) -> list[Section]:
    """Name the sections that are `fresh`, each with an eye on the chord that it goes to."""
    result = list(sections)
    for index, section in enumerate(sections):
        if fresh[index] and section.chord and section.key:
            onward = (
                s.chord
                for s in sections[index + 1 : index + 5]
                if s.chord and s.chord.root != section.chord.root
            )
            after = sections[index + 1].chord if index + 1 < len(sections) else None
            numeral = _numeral(section.chord, section.key, after, next(onward, None))
            result[index] = replace(section, numeral=numeral).with_function()
    return result


@lru_cache(maxsize=8192)
def _numeral(chord: Chord, key: Key, after: Chord | None, goal: Chord | None) -> str:
    resolves = after and after.root == after.bass == chord.bass and Tone(3, -1) not in after.tones
    if resolves and parse_numeral("Cad64", key) == chord:
        return "Cad64"
    if chord == Chord.build(NAMED_CHORDS["N"][0].above(key.tonic), _MAJOR, 1):
        return "N6"
    numeral = numeral_for(chord, key)
    scale = {key.pitch(degree) for degree in range(7)}
    if goal and "/" not in numeral and goal.root != key.tonic and goal.tones[:3] in (_MAJOR, _MINOR):
        is_dominant = (
            chord.tones[:3] == _MAJOR
            and Tone(7) not in chord.tones
            and goal.root == chord.root.transposed(-1)
        )
        is_leading = chord.tones[:3] == _DIMINISHED and goal.root == chord.root.transposed(-5)
        is_plain = scale.issuperset(chord.pitches) and not (key.is_minor and len(chord.tones) > 3)
        if (is_dominant or is_leading) and not is_plain:
            target = degree_name(goal.root, key, goal.tones[:3] == _MINOR)
            applied = numeral_for(chord, key, (target,))
            return applied if parse_numeral(applied, key) == chord else numeral
    return numeral

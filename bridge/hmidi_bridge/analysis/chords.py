"""From the number of a chord to its spelling and numeral."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ..labels.naming import degree_name, numeral_for
from ..labels.numerals import DEGREE_PATTERN, NAMED_CHORDS, parse_numeral, split_targets
from ..labels.suffixes import suffix_for
from ..model import Chord, Key, Pitch, Section, Tone
from ..model.chord import parse_tones
from ..model.section import is_six_four_of, with_dominant_six_fours
from .vocabulary import AUGMENTED_SIXTHS, SHAPES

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


def with_numerals(sections: Sequence[Section], fresh: Sequence[bool], style: str) -> list[Section]:
    """Name the sections that are `fresh`, each with an eye on the chord that it goes to."""
    result = list(sections)
    blues = _blues_keys(sections) if style == "pop" else set()
    for index, section in enumerate(sections):
        chord, key = section.chord, section.key
        if not (fresh[index] and chord and key):
            continue
        onward = (s.chord for s in sections[index + 1 : index + 5] if s.chord and s.chord.root != chord.root)
        if _is_cadential(sections, index):
            numeral = "Cad64"
        elif key in blues and chord.root == key.tonic:
            numeral = _popular(chord, key, ())
        else:
            numeral = numeral_of(chord, key, next(onward, None), style)
        result[index] = replace(section, numeral=numeral).with_function()
    return with_dominant_six_fours(result)


def _blues_keys(sections: Sequence[Section]) -> set[Key]:
    """Those whose tonic chord is mostly a dominant seventh, which then points at nothing."""
    balance: Counter[Key] = Counter()
    for section in sections:
        if section.chord and section.key and section.chord.root == section.key.tonic:
            is_seventh = {Tone(3), Tone(7, -1)} <= set(section.chord.tones)
            balance[section.key] += (section.end - section.start) * (1 if is_seventh else -1)
    return set(+balance)


def _is_cadential(sections: Sequence[Section], index: int) -> bool:
    """A six-four that resolves to V. Over a pedal it is only a neighbour of the chord that it comes from."""
    section = sections[index]
    if index + 1 == len(sections) or not is_six_four_of(section, sections[index + 1]):
        return False
    assert section.chord and section.key
    before = sections[index - 1].chord if index else None
    is_pedal = before and before.bass == section.chord.bass and before != section.chord
    return not is_pedal and parse_numeral("Cad64", section.key) == section.chord


@lru_cache(maxsize=8192)
def numeral_of(chord: Chord, key: Key, goal: Chord | None, style: str) -> str:
    """`goal` is the next chord with another root."""
    is_pop = style == "pop"
    if not is_pop and chord == Chord.build(NAMED_CHORDS["N"][0].above(key.tonic), _MAJOR, 1):
        return "N6"
    if chord.tones in AUGMENTED_SIXTHS:
        # Of another degree it is applied, as Fr43/V, and needs no brackets.
        for target in ((), ("V",), ("iv" if key.is_minor else "IV",), ("III" if key.is_minor else "vi",)):
            numeral = numeral_for(chord, key, target)
            if numeral.startswith(("It", "Ger", "Fr")) and parse_numeral(numeral, key) == chord:
                return numeral
    targets = split_targets(numeral_for(chord, key)).targets
    scale = {key.pitch(degree) for degree in range(7)}
    if goal and not targets and goal.root != key.tonic and goal.tones[:3] in (_MAJOR, _MINOR):
        is_dominant = (
            chord.tones[:3] == _MAJOR
            and Tone(7) not in chord.tones
            and goal.root == chord.root.transposed(-1)
        )
        is_leading = chord.tones[:3] == _DIMINISHED and goal.root == chord.root.transposed(-5)
        is_plain = scale.issuperset(chord.pitches) and not (key.is_minor and len(chord.tones) > 3)
        # In pop, bVII bIII and VII7 III are chords of the key, and point at no other.
        stays = is_pop and (goal.root not in scale or scale.issuperset(chord.pitches))
        if (is_dominant or is_leading) and not is_plain and not stays:
            target = (degree_name(goal.root, key, goal.tones[:3] == _MINOR),)
            targets = target if parse_numeral(numeral_for(chord, key, target), key) == chord else ()
    if not is_pop:
        return numeral_for(chord, key, targets)
    goes_elsewhere = goal and goal.root != chord.root.transposed(-1) and chord.tones == _MAJOR
    return _popular(chord, key, () if goes_elsewhere else targets)


def _popular(chord: Chord, key: Key, targets: tuple[str, ...]) -> str:
    """With a symbol's suffix, `Vsus4`, where the standard numeral needs brackets, `V[no3][add4]`."""
    standard = numeral_for(chord, key, targets)
    head = re.match(DEGREE_PATTERN, standard)
    if "[" not in standard or not head:
        return standard
    suffix = re.sub("^m(?!aj)", "", suffix_for(chord.tones))
    suffix = {"6": "add6", "5": "no3"}.get(suffix, suffix)
    short = "/".join((head[0] + suffix, *targets))
    return short if parse_numeral(short, key) == chord else standard

"""The Roman numeral of a chord in a key. What is printed is checked against the parser."""

from collections.abc import Iterator
from functools import lru_cache

from ..model.chord import Chord, Tone, parse_tones
from ..model.key import Key
from ..model.pitch import Pitch, accidental
from ..model.section import Section
from .numerals import (
    NAMED_CHORDS,
    ROMANS,
    SEVENTH_FIGURES,
    TRIAD_FIGURES,
    degree_root,
    parse_numeral,
    relative_key,
    split_targets,
)

_DOMINANT_SEVENTH = parse_tones("1 3 5 b7")


@lru_cache(maxsize=8192)
def numeral_for(chord: Chord, key: Key, targets: tuple[str, ...] | None = None) -> str:
    """The numeral in the standard dialect. A bass outside the chord cannot be shown.

    `targets` makes it an applied chord, as (`V`,) does for `V7/V`. With None, a chromatic dominant
    or leading-tone chord is applied to the degree that it points at.
    """
    if targets is None:
        targets = _likely_targets(chord, key)
    local = relative_key(targets, key)
    return "/".join((_named(chord, local) or _plain(chord, local), *targets))


def standard_numeral(section: Section) -> str:
    """A section's numeral in the one spelling that compares well; empty without a chord and key."""
    if section.chord is None or section.key is None:
        return ""
    if not section.numeral:
        return numeral_for(section.chord, section.key)
    figure, targets = split_targets(section.numeral)
    if figure.startswith("Cad") or figure == "V(64)":
        cadential = "/".join(("Cad64", *targets))
        if parse_numeral(cadential, section.key) == section.chord:
            return cadential
    return numeral_for(section.chord, section.key, targets)


def degree_name(root: Pitch, key: Key, minor: bool) -> str:
    """The sign and numeral of a root: `bVI`, `vii`."""
    roman = ROMANS[key.degree_of(root)]
    roman = roman.lower() if minor else roman
    signs = (accidental(alter) for alter in (0, -1, 1, -2, 2, -3, 3, -4, 4))
    return next((sign for sign in signs if degree_root(sign, roman, key) == root), "") + roman


def _likely_targets(chord: Chord, key: Key) -> tuple[str, ...]:
    scale = [key.pitch(degree) for degree in range(7)]
    allowed = {*scale, Tone(7).above(key.tonic)} if key.is_minor else set(scale)
    if allowed.issuperset(chord.pitches[:4]):
        return ()
    if chord.tones[:3] == _DOMINANT_SEVENTH[:3] and Tone(7) not in chord.tones:
        goal = chord.root.transposed(-1)
        if Tone(7, -1) not in chord.tones and key.degree_of(chord.root) in (0, 3):
            return ()
    elif chord.tones[:3] == parse_tones("1 b3 b5") and chord.root not in scale:
        goal = chord.root.transposed(-5)
    else:
        return ()
    degree = key.degree_of(goal)
    if goal not in scale or degree == 0 or key.pitch(degree + 4) != goal.transposed(1):
        return ()
    minor = degree != 4 and Tone.between(goal, key.pitch(degree + 2)).alter < 0
    return (degree_name(goal, key, minor),)


def _named(chord: Chord, key: Key) -> str:
    for name, (degree, tones, _) in NAMED_CHORDS.items():
        if name != "N" and chord.tones == tones and chord.root == degree.above(key.tonic):
            return name + (SEVENTH_FIGURES if len(tones) == 4 else ("53", "6", "64"))[chord.inversion or 0]
    return ""


def _plain(chord: Chord, key: Key) -> str:
    best = ""
    for base in _bases(chord, key):
        reading = parse_numeral(base, key)
        text = base + (_brackets(chord, reading, key) if reading else "")
        if not best or len(text) < len(best):
            best = text
    return best


def _bases(chord: Chord, key: Key) -> Iterator[str]:
    """Numerals without brackets that come close to the chord."""
    alters = {tone.degree: tone.alter for tone in chord.tones}
    minor = (
        alters[3] < 0
        if 3 in alters
        else Tone.between(chord.root, key.pitch(key.degree_of(chord.root) + 2)).alter < 0
    )
    diminished = minor and alters.get(5) == -1
    seventh = alters.get(7)
    quality = ("ø" if seventh == -1 else "o") if diminished else "+" if alters.get(5) == 1 else ""
    head = degree_name(chord.root, key, minor) + quality
    in_bass = chord.tones[chord.inversion].degree if chord.inversion else 1
    inversion = {3: 1, 5: 2, 7: 3}.get(in_bass, 0)
    if seventh is None:
        yield head + TRIAD_FIGURES[inversion]
        return
    if seventh == 0:
        head += "M"
    yield head + SEVENTH_FIGURES[inversion]
    if seventh == -1 and not minor:
        yield head + ("d" + SEVENTH_FIGURES[inversion] if inversion else "b7")
    if not inversion and 9 in alters:
        yield from (head + figure for figure in ("9", "7b9", "7#9", "11", "13"))


def _brackets(chord: Chord, reading: Chord, key: Key) -> str:
    omitted = [tone for tone in reading.tones if tone not in chord.tones]
    text = "".join(f"[no{tone.degree}]" for tone in omitted)
    for tone in chord.tones:
        if tone not in reading.tones:
            in_scale = Tone.between(chord.root, key.pitch(key.degree_of(chord.root) + tone.degree - 1))
            text += f"[add{accidental(tone.alter - in_scale.alter)}{tone.degree}]"
    return text

"""The labels of **harm, **mxhm and **harte spines, as numerals and symbols of our own grammar."""

import re
from collections.abc import Callable, Iterator
from itertools import product

from ...labels.harte import parse_harte
from ...labels.kinds import kind_named, with_tone
from ...labels.naming import numeral_for
from ...labels.numerals import NAMED_CHORDS, ROMANS, degree_root, relative_key
from ...labels.symbols import NO_CHORD, symbol_for
from ...model import Chord, Key, Pitch, Tone
from ...model.chord import stacked
from ...model.pitch import accidental

_NOTE = r"[A-G](?:#{1,2}|-{1,2}|b{1,2})?"
_SYMBOL = re.compile(rf"({_NOTE})(.*?)(?:/({_NOTE}))?")
_DEGREE = r"(?P<signs>#{0,2}|-{0,2})(?P<roman>VI{0,2}|I[VI]?I?|vi{0,2}|i[vi]?i?)(?P<fifth>[o+]?)"
_INTERVAL = re.compile(r"(AA|DD|[mMPAD]?)(1[0-3]|[2-9])")
_HARM = re.compile(
    rf"(?:{_DEGREE}|(?P<name>N|Lt|Fr|Gn))(?P<intervals>(?:{_INTERVAL.pattern}){{0,6}})(?P<inversion>[a-g]?)"
)
_NAMES = {"N": "N", "Lt": "It", "Fr": "Fr", "Gn": "Ger"}
_FIGURES = {"6": 1, "64": 2, "65": 1, "43": 2, "42": 3, "2": 3}
_SIZES = {"M": 0, "P": 0, "m": -1, "A": 1, "AA": 2, "D": -1, "DD": -2}


def symbol_of(token: str) -> str:
    """`B- minor-seventh/F` and `Bb:min7/5` are both `Bbm7/F`. What is neither stays as it is."""
    found = _SYMBOL.fullmatch(token)
    if token in ("N", "r") or (found and found[2].strip() == "none"):
        return NO_CHORD
    if not found:
        return token
    root, bass = (name.replace("-", "b") for name in (found[1], found[3] or ""))
    kind = kind_named(found[2].strip()) if found[2].startswith(" ") else None
    chord = Chord.build(Pitch.parse(root), kind.tones) if kind else parse_harte(root + found[2])
    if chord is None:
        return root + found[2] + (bass and f"/{bass}")
    return symbol_for(chord._replace(bass=Pitch.parse(bass)) if bass else chord)


def numeral_of(token: str, key: Key, support: Callable[[Chord], int]) -> str | None:
    """`V7b/V` is `V65/V`. `support` says how well the notes bear a chord out."""
    first, *others = re.sub(r"\[.*\]|[~();]", "", token).split("/")
    if first == "r":
        return NO_CHORD
    parts = [found for part in (first, *others[:4]) if (found := _HARM.fullmatch(part))]
    if len(parts) <= len(others) or any((part["roman"] or "I").upper() not in ROMANS for part in parts):
        return None
    readings = [
        (chord, targets)
        for targets in _targets(parts[1:], key)
        if abs((local := relative_key(targets, key)).tonic.alter) <= 2
        for chord in _chords(parts[0], local)
    ]
    if not readings:
        return None
    chord, targets = max(readings, key=lambda reading: support(reading[0]))
    return numeral_for(chord, key, targets)


def _roots(part: re.Match[str], key: Key) -> list[Pitch]:
    """**harm counts a minor key by the harmonic scale, but many let the case of VI and VII decide."""
    if part["name"]:
        return [NAMED_CHORDS[_NAMES[part["name"]]][0].above(key.tonic)]
    degree = ROMANS.index(part["roman"].upper())
    alter = part["signs"].count("#") - part["signs"].count("-") + (key.mode == "minor" and degree == 6)
    roots = [key.pitch(degree).transposed(7 * alter), degree_root(part["signs"], part["roman"], key)]
    return list(dict.fromkeys(roots))


def _targets(parts: list[re.Match[str]], key: Key) -> list[tuple[str, ...]]:
    found: list[tuple[str, ...]] = [()]
    for part in reversed(parts):
        roman = part["roman"] or "II"
        found = [
            (accidental(alter) + roman, *outer)
            for outer in found
            for root in _roots(part, relative_key(outer, key))
            for alter in (0, -1, 1, -2, 2)
            if degree_root(accidental(alter), roman, relative_key(outer, key)) == root
        ][:4]
    return found


def _chords(part: re.Match[str], key: Key) -> Iterator[Chord]:
    """By the definition first, then as analysts also mean it."""
    intervals = [(size, int(number)) for size, number in _INTERVAL.findall(part["intervals"])]
    inversion = "abcdefg".index(part["inversion"] or "a")
    if part["intervals"] in _FIGURES and not part["inversion"]:
        # The definition has letters for inversions, but figures are typed too.
        inversion = _FIGURES[part["intervals"]]
        intervals = [("", 7)] if part["intervals"] not in ("6", "64") and part["roman"] else []
    if part["name"]:
        _, named, usual = NAMED_CHORDS[_NAMES[part["name"]]]
        triad = set(named)
        inversion = inversion or (0 if part["inversion"] or part["name"] == "N" else usual)
    else:
        is_minor = part["roman"].islower() or part["fifth"] == "o"
        triad = {Tone(1), Tone(3, -is_minor), Tone(5, {"o": -1, "+": 1}.get(part["fifth"], 0))}
    if len(intervals) == 1 and intervals[0][1] in (9, 11, 13):
        intervals += [("", degree) for degree in range(7, intervals[0][1], 2)]
    for root in _roots(part, key):
        for added in product(*(_tones(size, degree, root, key) for size, degree in intervals)):
            tones = triad
            for tone in added:
                tones = with_tone(tones, tone)
            if inversion < len(tones):
                yield Chord.build(root, stacked(tones), inversion)


def _tones(size: str, degree: int, root: Pitch, key: Key) -> list[Tone]:
    if size:
        return [Tone(degree, _SIZES[size] - (size[0] == "D" and degree % 7 not in (1, 4, 5)))]
    own = Tone(degree, Tone.between(root, key.pitch(key.degree_of(root) + degree - 1)).alter)
    # viio7 is half-diminished in a major scale, and often typed for the full one.
    return (
        [own, Tone(7, own.alter - 1)]
        if degree == 7 and own.alter >= -1 and key.degree_of(root) in (3, 6)
        else [own]
    )

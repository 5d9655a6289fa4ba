"""Roman numerals and Nashville numbers, resolved in a key: `V65/V`, `bII6`, `Ger65`, `V(64)`, `6m7`.

The standard dialect is RomanText's: sevenths and ninths come from the scale, and in minor a lower-case
`vi` or `vii` stands on the raised degree, with or without a `#`. In DCML's dialect degrees
count from the natural scale, and a seventh is minor unless it is marked `M`.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from ..model.chord import Chord, Tone, parse_tones, stacked
from ..model.key import Key
from ..model.pitch import Pitch, alteration
from ..storage.patterns import deferred
from ..storage.signs import plain_signs
from .figures import plain_figures
from .kinds import with_tone, without_degree
from .symbols import parse_suffix

ROMANS = ("I", "II", "III", "IV", "V", "VI", "VII")
TRIAD_FIGURES = ("", "6", "64")
SEVENTH_FIGURES = ("7", "65", "43", "42")
# A name's root as a degree of the major scale, its tones, and the inversion that it has with no figure.
NAMED_CHORDS = {
    "It": (Tone(4, 1), parse_tones("1 bb3 b5"), 1),
    "Ger": (Tone(4, 1), parse_tones("1 bb3 b5 bb7"), 1),
    "Fr": (Tone(2), parse_tones("1 3 b5 b7"), 2),
    "Sw": (Tone(2, 1), parse_tones("1 b3 bb5 bb7"), 2),
    "N": (Tone(2, -1), parse_tones("1 3 5"), 1),
}
# Figures, with the highest chord member and the inversion that they mean.
_FIGURES = {
    **{figure: (5, inversion) for inversion, figure in enumerate(TRIAD_FIGURES)},
    **{figure: (7, inversion) for inversion, figure in enumerate(SEVENTH_FIGURES)},
    **dict.fromkeys(("5", "3", "53"), (5, 0)),
    **dict.fromkeys(("73", "75", "753"), (7, 0)),
    **dict.fromkeys(("2", "642"), (7, 3)),
    **dict.fromkeys(("9", "97", "79", "975", "9753"), (9, 0)),
    "63": (5, 1),
    "653": (7, 1),
    "643": (7, 2),
    "11": (11, 0),
    "13": (13, 0),
}
_ROMAN = "VII|VI|V|IV|III|II|I|vii|vi|v|iv|iii|ii|i"
DEGREE_PATTERN = rf"(?:#{{1,4}}|[b-]{{1,4}})?(?:{_ROMAN})"
_HEAD = deferred(rf"(#{{0,4}}|[b-]{{0,4}})[h♮]?({_ROMAN})(.*)")
_TARGET = deferred(rf"/({DEGREE_PATTERN}|N)(?:[o+ø]?(?:6|7)?|(?P<minor>m|-)7?)$")
_NAMED = deferred(r"(It|Ger|Gr|Fr|Sw|N|Cad)\.?\+?([0-9/b#]*)([(\[].*)?")
_BODY = deferred(
    r"(?P<quality>o|ø|%|0|/o|\+|dim|aug)?(?P<seventh>[Mm]aj|M|\^|Δ|d)?"
    r"(?P<figures>(?:/?(?:#{1,2}|b{1,2}|[h♮])?[0-9])*)(?P<plus>\+)?(?P<changes>[(\[].*)?"
)
_FIGURE = deferred(r"([#b]*)(1[0-4]|[1-9])")
_CHANGES = deferred(r"\[(add|no|omit)?([#b-]{0,4})(1[0-3]|[1-9])\]|\(((?:[-+^v]?[#b]{0,4}[1-9]0?)+)\)")
_SUSPENSION = deferred(r"([-+^v]?)([#b]*)(1[0-4]|[1-9])")
_NASHVILLE = deferred(r"([#b]?)([1-7])(.*?)(?:/([#b]?)([1-7]))?")
_MOST_SIGNS = 3
_QUALITIES = {"dim": "o", "%": "ø", "0": "ø", "/o": "ø", "aug": "+"}


class Applied(NamedTuple):
    """A numeral taken apart: `V7/V/ii` is `V7` and the targets `V` and `ii`."""

    figure: str
    targets: tuple[str, ...]


def split_targets(text: str) -> Applied:
    text = plain_signs(text).replace(" ", "").replace("\\", "")
    text = text[1:-1] if text[:1] + text[-1:] == "()" else text
    # V/V[no3] is V[no3]/V.
    text = re.sub(r"((?:/[#b]*[IViv]+)+)(\[[\w#\[\]-]*\])$", r"\2\1", text) if text[-1:] == "]" else text
    text = text.removesuffix("/")
    targets: list[str] = []
    while match := _TARGET.search(text):
        targets.insert(0, match[1].lower() if match["minor"] and match[1] != "N" else match[1])
        text = text[: match.start()]
    return Applied(plain_figures(text), tuple(targets))


def degree_root(signs: str, roman: str, key: Key, dcml: bool = False) -> Pitch:
    degree = ROMANS.index(roman.upper())
    alter = alteration(signs.replace("-", "b"))
    if key.mode == "minor" and degree >= 5:
        # A sign that only confirms what the case implies is cautionary.
        if roman.isupper():
            alter += alter < 0
        elif not dcml:
            alter += alter <= 0
    return key.pitch(degree).transposed(7 * alter)


def relative_key(targets: tuple[str, ...], key: Key, dcml: bool = False) -> Key:
    """The key that a chain such as (`V`, `ii`) leads to."""
    for target in reversed(targets):
        match = _HEAD.fullmatch("bII" if target == "N" else target)
        assert match
        key = Key(degree_root(match[1], match[2], key, dcml), "minor" if match[2].islower() else "major")
    return key


@lru_cache(maxsize=8192)
def parse_numeral(text: str, key: Key, dcml: bool = False, minor_seventh: bool = False) -> Chord | None:
    """The chord of a Roman numeral, or None. With `minor_seventh`, a seventh with no sign is minor."""
    figure, targets = split_targets(text)
    key = relative_key(targets, key, dcml)
    if abs(key.tonic.alter) > _MOST_SIGNS:
        return None
    if named := _NAMED.fullmatch(figure):
        chord = _named_chord(named[1].replace("Gr", "Ger"), re.sub("[/b#]", "", named[2]), key)
        return _changed(chord, named[3] or "", key) if chord else None
    if figure.startswith("subV"):
        return jazz_numeral("b", "II", figure[4:], key._replace(mode="major", own_steps=()))
    head = _HEAD.fullmatch(figure)
    if not head:
        return None
    signs, roman, rest = head.groups()
    body = _BODY.fullmatch(rest)
    if not body or re.match("6/?9", rest):
        return jazz_numeral(signs, roman, rest, key)
    quality = _QUALITIES.get(body["quality"], body["quality"] or body["plus"] or "")
    diminished = quality in ("o", "ø")
    # Older DCML files leave the sharp off the leading-tone chord.
    leading = diminished and not signs and roman.upper() == "VII"
    root = degree_root(signs, roman.lower() if diminished else roman, key, dcml and not leading)
    third = -1 if roman.islower() or diminished else 0
    tones = {Tone(1), Tone(3, third), Tone(5, {"o": -1, "ø": -1, "+": 1}.get(quality, 0))}
    if body["seventh"]:
        seventh = Tone(7, -1 if body["seventh"] == "d" else 0)
    elif diminished:
        seventh = Tone(7, -2 if quality == "o" else -1)
    else:
        seventh = Tone(7, -1) if dcml or third or minor_seventh else _diatonic(root, 7, key)
    figures = body["figures"] or ("7" if quality == "ø" or body["seventh"] in ("^", "Δ") else "")
    chord = _figured(root, tones, seventh, figures, key)
    changed = _changed(chord, body["changes"] or "", key) if chord else None
    return changed or jazz_numeral(signs, roman, rest, key)


def jazz_numeral(signs: str, roman: str, suffix: str, key: Key) -> Chord | None:
    """A numeral with a chord symbol's suffix: `IIm7`, `V7sus4`."""
    tones = parse_suffix(suffix, roman.islower())
    if not tones or suffix[:1] in ("t", "h", "j", "N", "I"):
        return None
    diminished = Tone(3, -1) in tones and Tone(5, -1) in tones
    return Chord.build(degree_root(signs, roman.lower() if diminished else roman, key), tones)


def _named_chord(name: str, figure: str, key: Key) -> Chord | None:
    if name == "Cad":
        triad = parse_tones("1 b3 5" if key.is_minor else "1 3 5")
        return Chord.build(key.tonic, triad, 2) if figure in ("", "64") else None
    degree, tones, inversion = NAMED_CHORDS[name]
    if figure not in ("", "6"):
        if figure not in _FIGURES:
            return None
        size, inversion = _FIGURES[figure]
        if name == "N" and size == 7:
            tones = (*tones, Tone(7))
    return Chord.build(degree.above(key.tonic), tones, inversion)


def _diatonic(root: Pitch, degree: int, key: Key, alter: int = 0) -> Tone:
    """The scale's note at this interval over the root."""
    pitch = key.pitch(key.degree_of(root) + degree - 1)
    return Tone(degree, Tone.between(root, pitch).alter + alter)


def _figured(root: Pitch, tones: set[Tone], seventh: Tone, text: str, key: Key) -> Chord | None:
    figures = [(alteration(signs), int(digits)) for signs, digits in _FIGURE.findall(text)]
    numbers = "".join(str(number) for _, number in figures)
    if len(numbers) != sum(sign.isdigit() for sign in text):
        return None
    if numbers in _FIGURES:
        size, inversion = _FIGURES[numbers]
    else:
        # Other figures stand over the root: 54 and 74 are suspensions, 7b13 a tension.
        size, inversion = (7 if any(number in (7, 9) for _, number in figures) else 5), 0
        for _, number in figures:
            if number not in (1, 3, 5, 7, 8):
                tones = {4: without_degree(tones, 3), 2: without_degree(tones, 3)}.get(number, tones)
                tones.add(_diatonic(root, number, key))
    if size >= 7:
        tones |= {seventh, *(_diatonic(root, degree, key) for degree in range(9, size + 1, 2))}
    for alter, number in figures:
        degree = (2 * inversion + number - 1) % 7 + 1 if inversion else number
        if alter and degree > 1:
            tones = with_tone(tones, _altered_figure(degree, alter, tones))
    return Chord.build(root, stacked(tones), inversion)


def _altered_figure(degree: int, alter: int, tones: set[Tone]) -> Tone:
    """A flat gives the minor or diminished interval whatever the key, as in a chord symbol."""
    if degree in (3, 7) and alter > 0:
        return Tone(degree, alter - 1)
    present = next((tone.alter for tone in tones if tone.degree == degree), 0)
    return Tone(degree, min(alter, present) if alter < 0 else alter)


def _changed(chord: Chord, text: str, key: Key) -> Chord | None:
    """Apply RomanText's `[no3][add4]` and DCML's `(4)`."""
    if not text:
        return chord
    text = re.sub(r"(?<=[0-9])(?=no|add|omit)", "][", text) if text[0] == "[" else text
    changes = list(_CHANGES.finditer(text))
    if sum(len(change[0]) for change in changes) != len(text):
        return None
    root, bass, tones = chord.root, chord.bass, set(chord.tones)
    for verb, signs, number, suspensions in (change.groups("") for change in changes):
        alter = alteration(signs.replace("-", "b"))
        if verb == "add":
            tones.add(_diatonic(root, int(number), key, alter))
        elif verb:
            if any(tone.degree == int(number) and tone.above(root) == bass for tone in tones):
                higher = [tone for tone in sorted(tones) if tone.degree > int(number)]
                bass = (higher or sorted(tones))[0].above(root)
            tones = without_degree(tones, int(number))
        elif number:
            present = next((tone.alter for tone in tones if tone.degree == int(number)), 0)
            changed = Tone(int(number), present + alter)
            bass = changed.above(root) if bass == Tone(int(number), present).above(root) else bass
            tones = with_tone(tones, changed)
        for mark, signs, number in _SUSPENSION.findall(suspensions):
            tone = _diatonic(root, min(int(number), 13), key, alteration(signs))
            replaced = _replaced_degree(mark, tone.degree, alteration(signs), chord)
            if mark != "-" and any(t.degree == replaced and t.above(root) == bass for t in tones):
                bass = tone.above(root)
            tones = without_degree(tones, replaced) | (set() if mark == "-" else {tone})
    if tones in ({Tone(1), Tone(4), Tone(6)}, {Tone(1), Tone(4), Tone(6, -1)}):
        # V(64) sounds as a six-four chord, and that is what a chord symbol or a MIDI file can show.
        return Chord.from_pitches(Tone(4).above(root), (tone.above(root) for tone in tones), bass)
    return Chord(root, stacked(tones), bass) if tones else None


def _replaced_degree(mark: str, degree: int, alter: int, chord: Chord) -> int:
    """The chord tone that a DCML change takes the place of, or 0 where it is only added."""
    if mark == "-":
        return degree
    if mark == "+" or degree > 7:
        return 0
    if degree % 2:
        return degree if degree < 7 or len(chord.tones) > 3 else 0
    from_below = mark == "^" or (alter > 0 and mark != "v")
    return degree + 1 if from_below else degree - 1


def parse_nashville(text: str, key: Key) -> Chord | None:
    """The chord of a Nashville number such as `4`, `6m7` or `5/7`."""
    match = _NASHVILLE.fullmatch(plain_signs(text))
    tones = parse_suffix(match[3]) if match else None
    if not match or not tones:
        return None

    def pitch(sign: str, digit: str) -> Pitch:
        # A flat names the flat degree of the major scale, in a minor key too.
        return (
            Tone(int(digit), -1).above(key.tonic)
            if sign == "b"
            else key.pitch(int(digit) - 1).transposed(7 * len(sign))
        )

    root = pitch(match[1], match[2])
    return Chord(root, tones, pitch(match[4], match[5]) if match[5] else root)

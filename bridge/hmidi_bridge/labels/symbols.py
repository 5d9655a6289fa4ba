"""Chord symbols, read and printed: `F#m7b5/A`, `B♭Δ7`, `C6/9`, `H7`, `D|C` (a polychord).

Every chord prints as a symbol that reads back as the same notes.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from ..model.chord import Chord, Tone, Tones, stacked
from ..model.pitch import LETTERS, Pitch, accidental, alteration
from ..storage.signs import plain_signs
from .kinds import SPECIAL_SUFFIXES, kinds, nearest_kind, without_degree

NO_CHORD = "N.C."
_NOTE = r"(?:[Aa]s(?!us)|[Ee]s(?!us)|[A-Ha-h](?:#+|b+|x|♮|is|es)?)"
_SYMBOL = re.compile(rf"(?P<root>{_NOTE})(?P<suffix>.*?)(?:/ ?(?P<bass>{_NOTE}))?")
_DEGREE = r"1[0-3]|[1-9]"
_TOKEN = re.compile(
    rf"""(?P<add>(?i:add)(?P<add_sign>\#+|b+|[-+]|(?i:maj)|M|Δ)?(?P<add_degree>{_DEGREE}))
    |(?P<omit>(?i:no|omit)(?P<omit_degree>{_DEGREE})(?:rd|th)?)
    |(?P<sus>(?i:sus)(?P<sus_degrees>24|42|2|4)?)
    |(?P<alt>(?i:alt)\.?)
    |(?P<major>(?i:major|maj|ma(?!dd))\.?|M(?![Ii])|Δ|\^|j|t)
    |(?P<minor>(?i:minor|min|mi)\.?|m)
    |(?P<dim>(?i:dim)\.?|o)
    |(?P<half>ø|0|h|%)
    |(?P<aug>(?i:aug)\.?)
    |(?P<number>(?P<sign>\#+|b+|♮)?(?P<degree>{_DEGREE}))
    |(?P<plus>\+)|(?P<minus>-)|(?P<open>[(\[])|(?P<filler>[)\],/ ]|dom)""",
    re.VERBOSE,
)
_ALTERED = (Tone(5, -1), Tone(5, 1), Tone(9, -1), Tone(9, 1))
_ADDED_SEVENTHS = {-1: "", 0: "M"}


def is_no_chord(text: str) -> bool:
    return re.sub(r"[\s.()/]", "", text).lower() in ("nc", "nochord", "tacet", "@none")


def uses_german_names(text: str) -> bool:
    """Whether a symbol has an H, so that a B beside it is a B flat."""
    match = _match(text)
    if not match or not parse_symbol(text):
        return False
    return any(note and note[0] in "Hh" for note in match.group("root", "bass"))


def _match(text: str) -> re.Match[str] | None:
    text = plain_signs(text)
    return _SYMBOL.fullmatch(text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text)


def _note(name: str, german: bool) -> Pitch:
    letter, signs = name[0].upper(), name[1:]
    if german and letter == "B" and not signs:
        return Pitch(6, -1)
    alter = {"is": 1, "es": -1, "s": -1, "x": 2}.get(signs) or alteration(signs)
    return Pitch(LETTERS.index(letter.replace("H", "B")), alter)


@lru_cache(maxsize=4096)
def parse_symbol(text: str, german: bool = False) -> Chord | None:
    """The chord, or None if the text is no chord symbol. With `german`, B means B flat."""
    if "|" in text:
        layers = [parse_symbol(layer, german) for layer in text.split("|")]
        return polychord([layer for layer in layers if layer]) if all(layers) else None
    match = _match(text)
    if not match or len(match["root"]) > 7 or len(match["bass"] or "") > 7:
        return None
    suffix = match["suffix"].strip()
    if match["root"][0].islower() and re.fullmatch(r"[0-9]*", suffix):
        suffix = "m" + suffix
    tones = parse_suffix(suffix)
    if not tones:
        return None
    root = _note(match["root"], german)
    return Chord(root, tones, _note(match["bass"], german) if match["bass"] else root)


def polychord(layers: Sequence[Chord]) -> Chord:
    """Chords from the top down as one, on the root of the lowest."""
    lowest = layers[-1]
    upper = {pitch for layer in layers[:-1] for pitch in layer.pitches} - set(lowest.pitches)
    tones = (Tone.between(lowest.root, pitch) for pitch in upper)
    lifted = (Tone(tone.degree + 7, tone.alter) if tone.degree % 2 == 0 else tone for tone in tones)
    return lowest._replace(tones=stacked((*lowest.tones, *lifted)))


def parse_suffix(suffix: str) -> Tones | None:
    """The tones that the part of a symbol after its root stands for."""
    special = suffix.removesuffix("6").removesuffix("+").removesuffix("al")
    if special in SPECIAL_SUFFIXES:
        return next(kind.tones for kind in kinds().values() if kind.suffix == special)
    # After a number, + and - are sharps and flats: 7+9, 7-5, 7(9-).
    suffix = re.sub(r"(?<=[0-9(,])([-+])(?=5|9|11|13)", lambda m: "#" if m[1] == "+" else "b", suffix)
    suffix = re.sub(r"(?<=[0-9(,/])(5|9|11|13)([-+])", lambda m: ("#" if m[2] == "+" else "b") + m[1], suffix)
    suffix = re.sub(r"^\+(?=5)", "#", suffix)
    tokens = list(_TOKEN.finditer(suffix))
    if sum(len(token[0]) for token in tokens) != len(suffix):
        return None
    return _SuffixReading(tokens).tones()


class _SuffixReading:
    """Sorts the tokens of a suffix into the chord's quality, its size, and changes to it."""

    def __init__(self, tokens: list[re.Match[str]]) -> None:
        self.quality: set[str] = set()
        self.size = 0
        self.changed: list[Tone] = []
        self.added: list[Tone] = []
        self.omitted: list[int] = []
        previous = ""
        for token in tokens:
            name = {"plus": "aug", "minus": "minor"}.get(token.lastgroup or "", token.lastgroup or "")
            if name == "number":
                self._number(token["sign"] or "", int(token["degree"]), previous)
            elif name == "add":
                self.added.append(_added_tone(token["add_sign"] or "", int(token["add_degree"])))
            elif name == "omit":
                self.omitted.append(int(token["omit_degree"]))
            elif name == "sus":
                self.omitted.append(3)
                self.added += [Tone(int(digit)) for digit in token["sus_degrees"] or "4"]
            elif name == "alt":
                self.changed += _ALTERED
                self.size = self.size or 7
            elif name != "filler":
                self.quality.add("triangle" if token[0] in ("Δ", "^", "t") else name)
            previous = previous if name == "filler" else name

    def _number(self, sign: str, degree: int, previous: str) -> None:
        is_size = degree == 7 or (previous != "open" and degree in (5, 6, 9, 11, 13))
        if sign:
            self.changed.append(Tone(7, 0) if (sign, degree) == ("#", 7) else Tone(degree, alteration(sign)))
        elif is_size and not self.size:
            self.size = degree
        elif degree == 7:
            self.added.append(Tone(7, 0 if self.quality & {"major", "triangle"} else -1))
        else:
            self.added.append(Tone(degree))
            if degree == 4 and previous != "open" and "minor" not in self.quality:
                self.omitted.append(3)

    def tones(self) -> Tones:
        quality = self.quality
        flat_five = bool(quality & {"dim", "half"})
        fifth = -1 if flat_five else 1 if "aug" in quality else 0
        tones = {Tone(1), Tone(3, -1 if flat_five or "minor" in quality else 0), Tone(5, fifth)}
        implies_seventh = quality & {"half", "triangle"} or {"minor", "major"} <= quality
        size = self.size or (7 if implies_seventh else 0)
        if size == 5 and not quality - {"open"}:
            tones = without_degree(tones, 3)
        elif size == 6:
            tones.add(Tone(6))
        elif size >= 7:
            seventh = 0 if quality & {"major", "triangle"} else -2 if "dim" in quality else -1
            tones |= {Tone(7, seventh), *(Tone(degree) for degree in range(9, size + 1, 2))}
        for degree in self.omitted + [tone.degree for tone in self.changed]:
            tones = without_degree(tones, degree)
        return stacked((*tones, *self.changed, *self.added))


def _added_tone(sign: str, degree: int) -> Tone:
    signs = sign.replace("+", "#").replace("-", "b")
    if degree != 7:
        return Tone(degree, alteration(signs))
    # A seventh with no sign is minor, so sharps count from there.
    return Tone(7, 0 if sign[:1] in ("M", "m", "Δ") else min(alteration(signs), -1) + signs.count("#"))


@lru_cache(maxsize=4096)
def suffix_for(tones: Tones) -> str:
    kind, altered, added, omitted = nearest_kind(tones)
    has_seventh = any(tone.degree == 7 for tone in kind.tones)
    kept = {tone.degree for tone in kind.tones if tone in tones}
    tensions = [t for t in added if has_seventh and t.alter and t.degree > 7 and t.degree not in kept]
    changes = "".join(map(str, sorted((*altered, *tensions))))
    text = kind.suffix + (changes if kind.suffix[-1:].isdigit() or not changes else f"({changes})")
    for tone in added:
        if tone.degree == 7:
            text += f"add{_ADDED_SEVENTHS.get(tone.alter, accidental(tone.alter + (tone.alter > 0)))}7"
        elif tone not in tensions:
            text += f"add{tone}"
    return text + "".join(f"(no{tone.degree})" for tone in omitted)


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


def join_symbol(chord: Chord, suffix: str) -> str:
    if suffix[:1] in ("b", "#"):
        suffix = f"({suffix})"
    return f"{chord.root}{suffix}" + (f"/{chord.bass}" if chord.bass != chord.root else "")


def written_suffix(text: str) -> str:
    """What stands between the root and the bass of a symbol that can be read."""
    match = _match(text)
    return match["suffix"] if match else ""


def transposed_symbol(text: str, fifths: int) -> str:
    """The symbol in another key, in the same style. Text that is no chord stays."""
    if not fifths or not (chord := parse_symbol(text)):
        return text
    if "|" in text:
        return "|".join(transposed_symbol(layer, fifths) for layer in text.split("|"))
    moved = chord.transposed(fifths)
    restyled = join_symbol(moved, written_suffix(text))
    return restyled if parse_symbol(restyled) == moved else symbol_for(moved)

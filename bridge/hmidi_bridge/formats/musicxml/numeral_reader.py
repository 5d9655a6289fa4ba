"""A `<harmony>` with a `<numeral>` or `<function>` as a raw label.

The fields give the chord, and the text only its look. But programs put much into the text alone, so it
supplies what the fields leave out.
"""

import re
from functools import partial

from ...labels.annotations import Context, read_annotation
from ...labels.numerals import DEGREE_PATTERN, ROMANS, degree_root, parse_numeral, relative_key, split_targets
from ...labels.raw import C_MAJOR, RawLabel
from ...model import Chord, Key, Pitch, Tone
from ...model.chord import Tones
from ...model.pitch import accidental
from ...storage.patterns import deferred
from ...storage.signs import plain_signs
from ...storage.xmlfile import Element, text_of
from .harmony_fields import Layer, tones_of
from .values import integer

_BARE_DEGREE = deferred(rf"{DEGREE_PATTERN}|[#b]?[1-7]|")
_DEGREE_AND_SIGN = deferred(rf"(?P<degree>{DEGREE_PATTERN}|[#b]?[1-7])[oø+]?")
_RAISED = {"harmonic minor": (7,), "melodic minor": (6, 7)}
_SIXTHS = {"Italian": "It6", "French": "Fr43", "German": "Ger65"}


def read_numeral(layers: list[Layer], tick: int) -> RawLabel:
    first = layers[0]
    text, tones = _text(first), tones_of(first)
    if first.head.tag == "function" and not text:
        return RawLabel(tick, "numeral", (first.kind_text or "").strip())
    targets = tuple(filter(None, map(_target, layers[1:])))
    is_bare = bool(_BARE_DEGREE.fullmatch(plain_signs(text)))
    shown = (text or _target(first)) + (first.kind_text or "") if is_bare else text
    label = RawLabel(tick, "numeral", shown + "".join(f"/{target}" for target in targets))
    if (stated := first.head.find("numeral-key")) is not None:
        label.key = _stated_key(stated)
        label.key_scope = "restated" if stated.get("print-object") == "no" else "here"
    if tones and (first.head.tag == "numeral" or _DEGREE_AND_SIGN.fullmatch(plain_signs(text))):
        fields = _Fields(first, tones, targets)
        label.realise, label.rival = partial(fields.chord, 0), partial(fields.chord, -1)
    return label


def _text(layer: Layer) -> str:
    if layer.head.tag == "function":
        return text_of(layer.head)
    root = layer.head.find("numeral-root")
    return "" if root is None else root.get("text", "").strip()


def _degree(layer: Layer) -> tuple[str, str]:
    """The signs and the numeral of a root, in the case that its kind implies."""
    tones = tones_of(layer)
    if layer.head.tag == "numeral":
        signs = accidental(integer(layer.head.find("numeral-alter"), -4, 4))
        roman = ROMANS[integer(layer.head.find("numeral-root"), 1, 7, 1) - 1]
        minor = _text(layer).lstrip("#b").islower()
    else:
        text = plain_signs(text_of(layer.head)).rstrip("oø+")
        roman = text.lstrip("#b-")
        signs, minor = text.removesuffix(roman), roman.islower()
        roman = ROMANS[int(roman) - 1] if roman.isdigit() else roman.upper()
    return signs, roman.lower() if (Tone(3, -1) in tones if tones else minor) else roman


def _target(layer: Layer) -> str:
    text = plain_signs(_text(layer))
    if layer.head.tag == "root" or (layer.head.tag == "function" and not _DEGREE_AND_SIGN.fullmatch(text)):
        return ""
    return "".join(_degree(layer))


def _stated_key(element: Element) -> Key:
    mode = "minor" if "minor" in text_of(element.find("numeral-mode")) else "major"
    return Key.from_signature(integer(element.find("numeral-fifths"), -21, 21), mode)


class _Fields:
    def __init__(self, layer: Layer, tones: Tones, targets: tuple[str, ...]) -> None:
        self.layer, self.tones, self.targets = layer, tones, targets
        self.signs, self.roman = _degree(layer)
        self.whole = plain_signs(_text(layer))
        self.numeral = read_annotation(self.whole, Context(), C_MAJOR).numeral
        self.has_figures = bool(self.numeral) and not _DEGREE_AND_SIGN.fullmatch(self.numeral)

    def chord(self, choice: int, key: Key) -> Chord:
        """The likely chord for `choice` 0, and for -1 its rival."""
        local = relative_key(self.targets, key)
        shown = read_annotation(self.numeral, Context(), local).chord
        sixth = _SIXTHS.get(self.layer.kind)
        if sixth and (named := parse_numeral(sixth, local)):
            return shown if shown and set(shown.pitches) == set(named.pitches) else named
        roots = self._roots(local, shown)
        if shown and self.has_figures:
            # The fields have no place for a target, or for a name such as Cad64, so they may stand for less.
            is_named = split_targets(self.numeral).targets or not re.match(
                rf"{DEGREE_PATTERN}(?!t)|[#b]?[1-7]", self.numeral
            )
            if shown.root not in roots and (is_named or "(" in self.numeral):
                return shown
            if shown.root == roots[choice]:
                return self._merged(shown)
        if self.layer.kind == "Neapolitan":
            return self.layer.chord(Tone(2, -1).above(local.tonic), self.tones)
        return self.layer.chord(roots[choice], self.tones)

    def _merged(self, shown: Chord) -> Chord:
        is_plain_triad = self.layer.kind in ("major", "minor") and not self.layer.degrees
        tones = shown.tones if is_plain_triad or set(self.tones) < set(shown.tones) else self.tones
        chord = self.layer.chord(shown.root, tones)
        if self.layer.bass or (self.layer.inversion and shown.bass == shown.root):
            return chord
        # IV6 with the kind major-sixth has an added sixth, and is no inversion.
        is_inversion = len(tones) == len(shown.tones) or Tone(6) not in tones
        return chord._replace(bass=shown.bass) if is_inversion else chord

    def _roots(self, key: Key, shown: Chord | None) -> list[Pitch]:
        """The likely root, and after it any other that can be meant."""
        customary = degree_root(self.signs, self.roman, key)
        if self.layer.head.tag == "function":
            return [customary]
        degree = ROMANS.index(self.roman.upper()) + 1
        mode = text_of(self.layer.head.find("numeral-key/numeral-mode"))
        alter = integer(self.layer.head.find("numeral-alter"), -4, 4) + (degree in _RAISED.get(mode, ()))
        literal = key.pitch(degree - 1).transposed(7 * alter)
        plain = Key(key.tonic, "minor" if key.is_minor else "major").pitch(degree - 1).transposed(7 * alter)
        is_roman = bool(self.numeral) and not self.numeral.lstrip("#b")[:1].isdigit()
        if (
            shown
            and is_roman
            and shown.root == plain
            and (alter >= 0 or self.numeral[:2] == "bb" or key.mode != "minor")
        ):
            return [plain]
        if key.mode == "minor" and alter == -1 and degree in (3, 6, 7):
            # Counted from the major scale, as in bVII: the minor scale has that flat already.
            return [key.pitch(degree - 1)]
        if key.mode == "minor" and degree > 5 and not alter and mode in ("", "minor"):
            # The standard means the natural minor scale, and a musician's viio the leading tone.
            if Tone(5, -1) in self.tones and self.roman.islower():
                return [customary, literal] if is_roman else [literal, customary]
            return [literal, customary] if is_roman and customary != literal else [literal]
        if shown and self.has_figures and shown.root != literal and not split_targets(self.numeral).targets:
            is_plain = re.match(rf"{DEGREE_PATTERN}(?!t)[^(]*$", self.numeral)
            return [literal, shown.root] if is_plain else [literal]
        if shown and self.numeral[:1] in "#b" and not alter and key.degree_of(shown.root) == degree - 1:
            return [shown.root]  # The sign is in the text alone.
        return [literal]

"""`<harmony>` and `<figured-bass>` elements as raw labels."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ...labels.kinds import kind_named, with_tone, without_degree
from ...labels.numerals import DEGREE_PATTERN, ROMANS, degree_root, parse_numeral, relative_key
from ...labels.resolve import RawLabel
from ...labels.symbols import (
    NO_CHORD,
    is_no_chord,
    join_symbol,
    parse_suffix,
    parse_symbol,
    polychord,
    symbol_for,
)
from ...model import Chord, Key, Pitch, Tone
from ...model.chord import Tones, stacked
from ...model.pitch import accidental
from ...storage.signs import plain_signs
from ...storage.xmlfile import Element, text_of
from .values import integer, pitch_of

TAGGED_ID = "hmidi-"
"""The start of an id that holds a label's tags: `hmidi-7.automatic.confidence-87`."""
FIGURE_SIGNS = {
    "sharp": "#",
    "flat": "b",
    "natural": "♮",
    "double-sharp": "##",
    "sharp-sharp": "##",
    "flat-flat": "bb",
    "plus": "+",
    "slash": "/",
    "back-slash": "\\",
    "backslash": "\\",
    "cross": "+",
    "vertical": "|",
}
_BARE_DEGREE = re.compile(rf"{DEGREE_PATTERN}|[#b]?[1-7]|")


@dataclass
class _Layer:
    """One chord of a `<harmony>`, which can stack several."""

    head: Element
    parts: dict[object, Element] = field(default_factory=dict)
    degrees: list[Element] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return text_of(self.parts.get("kind"))

    @property
    def kind_text(self) -> str | None:
        kind = self.parts.get("kind")
        return None if kind is None else kind.get("text")


def read_harmony(element: Element, tick: int) -> RawLabel | None:
    """None for a fret diagram with no name."""
    layers: list[_Layer] = []
    for child in element:
        if child.tag in ("root", "numeral", "function"):
            layers.append(_Layer(child))
        elif child.tag == "kind" and not layers:
            layers.append(_Layer(element.makeelement("function"), {"kind": child}))
        elif child.tag == "degree" and layers:
            layers[-1].degrees.append(child)
        elif layers:
            layers[-1].parts[child.tag] = child
    if not layers:
        return None
    label = _symbol(layers, tick) if layers[0].head.tag == "root" else _numeral(layers, tick)
    if not label.text and label.realise is None:
        hidden = element.get("print-object") == "no" or layers[0].kind_text == ""
        label = RawLabel(tick, "blank") if hidden else RawLabel(tick, "symbol", NO_CHORD)
    if (name := element.get("id", "")).startswith(TAGGED_ID):
        label.tags = tuple(name.split(".")[1:])
    return label


def _tones(layer: _Layer) -> Tones | None:
    """None where the kind says nothing and its text is no known suffix."""
    kind = kind_named(layer.kind)
    base = kind.tones if kind else None
    if base is None and layer.kind != "none":
        named = layer.kind if layer.kind not in ("", "other") else layer.kind_text
        base = parse_suffix(plain_signs(named or "")) if named or not layer.kind else None
    if base is None and not (layer.degrees and layer.kind in ("other", "none")):
        return None
    tones = set(base or (Tone(1),))
    for degree in layer.degrees:
        value = integer(degree.find("degree-value"), 0, 99)
        alter = integer(degree.find("degree-alter"), -6, 6)
        if 1 <= value <= 13:
            tones = _changed(tones, value, alter, text_of(degree.find("degree-type")))
    return stacked(tones) or None


def _changed(tones: set[Tone], degree: int, alter: int, verb: str) -> set[Tone]:
    present = next((tone for tone in sorted(tones) if tone.degree == degree), None)
    if verb == "subtract":
        return without_degree(tones, degree)
    if verb == "alter" and present:
        # Some programs restate a tone that the kind has already, as in half-diminished with a flat five.
        again = present.alter == alter and degree == 5
        return tones - {present} | {Tone(degree, alter if again else present.alter + alter)}
    added = Tone(degree, alter - (degree == 7))
    # music21 writes the flat five of m7b5 as added.
    return with_tone(tones, added) if degree == 5 and present == Tone(5) else tones | {added}


def _inversion(layer: _Layer, tones: Tones) -> int:
    return min(integer(layer.parts.get("inversion"), 0, 99), len(tones) - 1)


def _symbol(layers: list[_Layer], tick: int) -> RawLabel:
    chords, texts = [], []
    for layer in layers:
        step = layer.head.find("root-step")
        root = pitch_of(step, layer.head.find("root-alter")) if text_of(step) else None
        suffix = (layer.kind_text or "").strip()
        tones = _tones(layer)
        hidden_root = step is None or root is None or step.get("text") == ""
        if hidden_root and (suffix or not tones or root is None):
            return RawLabel(tick, "text", suffix)
        assert root is not None
        bass_element = layer.parts.get("bass")
        bass = None
        if bass_element is not None:
            bass = pitch_of(bass_element.find("bass-step"), bass_element.find("bass-alter"))
        if tones is None:
            if layer.kind == "none" and not suffix:
                return RawLabel(tick, "symbol")
            text = f"{root}{suffix or ('' if layer.kind == 'other' else layer.kind)}"
            text += f"/{bass}" if bass else ""
            whole = is_no_chord(suffix) or (layer.kind == "none" and not parse_symbol(text))
            return RawLabel(tick, "text" if whole else "symbol", suffix if whole else text)
        chord = Chord(root, tones, bass) if bass else Chord.build(root, tones, _inversion(layer, tones))
        chords.append(chord)
        texts.append(_symbol_text(chord, layer))
    return RawLabel(tick, "symbol", "|".join(texts), chord=polychord(chords))


def _symbol_text(chord: Chord, layer: _Layer) -> str:
    """The file's own wording where it names the same chord."""
    if layer.kind_text is not None:
        signs = (accidental(integer(degree.find("degree-alter"), -6, 6)) for degree in layer.degrees)
        values = (text_of(degree.find("degree-value")) for degree in layer.degrees)
        shown = "".join((sign or "add") + value for sign, value in zip(signs, values, strict=True))
        for suffix in (
            layer.kind_text,
            layer.kind_text + shown.replace("add9", "/9", layer.kind_text[-1:] == "6"),
        ):
            if parse_symbol(text := join_symbol(chord, suffix.strip())) == chord:
                return text
    return symbol_for(chord)


def _numeral_text(layer: _Layer) -> str:
    if layer.head.tag == "function":
        return text_of(layer.head)
    root = layer.head.find("numeral-root")
    return "" if root is None else root.get("text", "").strip()


def _numeral(layers: list[_Layer], tick: int) -> RawLabel:
    first = layers[0]
    text, tones = _numeral_text(first), _tones(first)
    targets = tuple(filter(None, map(_target, layers[1:])))
    applied = "".join(f"/{target}" for target in targets)
    key = _stated_key(first.head.find("numeral-key"))
    if first.head.tag == "function" and not text:
        return RawLabel(tick, "numeral", (first.kind_text or "").strip())
    if not _BARE_DEGREE.fullmatch(plain_signs(text)):
        return RawLabel(tick, "numeral", text + applied, key=key)
    suffix = first.kind_text or ""
    if tones is None:
        return RawLabel(tick, "numeral", (text or _target(first)) + suffix + applied, key=key)
    text = (text or _target(first)) + suffix + applied
    return RawLabel(tick, "numeral", text, key=key, realise=_realiser(first, tones, targets))


def _degree(layer: _Layer) -> tuple[str, str]:
    """The signs and the numeral of a root, in the case that its kind implies."""
    tones = _tones(layer)
    if layer.head.tag == "numeral":
        signs = accidental(integer(layer.head.find("numeral-alter"), -4, 4))
        roman = ROMANS[integer(layer.head.find("numeral-root"), 1, 7, 1) - 1]
        minor = _numeral_text(layer).lstrip("#b").islower()
    else:
        text = plain_signs(text_of(layer.head))
        roman = text.lstrip("#b-")
        signs, minor = text.removesuffix(roman), roman.islower()
        roman = ROMANS[int(roman) - 1] if roman.isdigit() else roman.upper()
    return signs, roman.lower() if (Tone(3, -1) in tones if tones else minor) else roman


def _target(layer: _Layer) -> str:
    if layer.head.tag == "root" or not _BARE_DEGREE.fullmatch(plain_signs(_numeral_text(layer))):
        return ""
    return "".join(_degree(layer))


def _realiser(layer: _Layer, tones: Tones, targets: tuple[str, ...]) -> Callable[[Key], Chord]:
    signs, roman = _degree(layer)
    inversion = _inversion(layer, tones)
    mode = text_of(layer.head.find("numeral-key/numeral-mode"))
    raised = {"harmonic minor": ("VII",), "melodic minor": ("VI", "VII")}.get(mode, ())
    named = {"Italian": "It6", "French": "Fr43", "German": "Ger65"}.get(layer.kind)
    bass_element = layer.parts.get("bass")
    bass: Pitch | None = None
    if bass_element is not None:
        bass = pitch_of(bass_element.find("bass-step"), bass_element.find("bass-alter"))

    def realise(key: Key) -> Chord:
        local = relative_key(targets, key)
        if named and (chord := parse_numeral(named, local)):
            return chord
        # An alteration or a named scale is exact; otherwise the kind tells which sixth or seventh is meant.
        exact = layer.head.tag == "numeral" and bool(signs or mode not in ("", "minor"))
        root = degree_root(signs, roman, local, dcml=exact).transposed(7 * (roman.upper() in raised))
        return Chord(root, tones, bass) if bass else Chord.build(root, tones, inversion)

    return realise


def _stated_key(element: Element | None) -> Key | None:
    if element is None:
        return None
    mode = "minor" if "minor" in text_of(element.find("numeral-mode")) else "major"
    return Key.from_signature(integer(element.find("numeral-fifths"), -21, 21), mode)


def read_figures(element: Element) -> str:
    """From the top down: `6 #4`. An underscore is a line that goes on."""
    figures = []
    for figure in element.iterfind("figure"):
        prefix, suffix = (text_of(figure.find(tag)) for tag in ("prefix", "suffix"))
        text = FIGURE_SIGNS.get(prefix, prefix) + text_of(figure.find("figure-number"))
        text += FIGURE_SIGNS.get(suffix, suffix)
        figures.append(text.replace(" ", "") or ("_" if figure.find("extend") is not None else ""))
    return " ".join(filter(None, figures))

"""The chords that a `<harmony>` stacks, and the tones that a `<kind>` and its `<degree>`s give."""

from dataclasses import dataclass, field

from ...labels.kinds import kind_named, without_degree
from ...labels.symbols import parse_suffix
from ...model import Chord, Pitch, Tone
from ...model.chord import Tones, stacked
from ...storage.signs import plain_signs
from ...storage.xmlfile import Element, text_of
from .values import integer, pitch_of


@dataclass
class Layer:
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

    @property
    def bass(self) -> Pitch | None:
        bass = self.parts.get("bass")
        return None if bass is None else pitch_of(bass.find("bass-step"), bass.find("bass-alter"))

    @property
    def inversion(self) -> int:
        return integer(self.parts.get("inversion"), 0, 99)

    def chord(self, root: Pitch, tones: Tones) -> Chord:
        bass = self.bass
        return (
            Chord(root, tones, bass)
            if bass
            else Chord.build(root, tones, min(self.inversion, len(tones) - 1))
        )


def layers_of(harmony: Element) -> list[Layer]:
    layers: list[Layer] = []
    for child in harmony:
        if child.tag in ("root", "numeral", "function"):
            layers.append(Layer(child))
        elif child.tag == "kind" and not layers:
            layers.append(Layer(harmony.makeelement("function"), {"kind": child}))
        elif child.tag == "degree" and layers:
            layers[-1].degrees.append(child)
        elif layers:
            layers[-1].parts[child.tag] = child
    return layers


def tones_of(layer: Layer) -> Tones | None:
    """None where the kind says nothing and its text is no known suffix."""
    kind = kind_named(layer.kind)
    base = kind.tones if kind else None
    if base is None and layer.kind != "none":
        named = layer.kind if layer.kind not in ("", "other") else layer.kind_text
        base = parse_suffix(plain_signs(named or "")) if named or not layer.kind else None
    if base is None and not (layer.degrees and layer.kind in ("other", "none")):
        return None
    tones = with_degrees(base or (Tone(1),), layer.degrees)
    if Tone(7, -2) in tones and Tone(7, -2) not in (base or ()) and _means_minor_seventh(layer, tones):
        tones = stacked({*tones, Tone(7, -1)} - {Tone(7, -2)})
    return tones or None


def _means_minor_seventh(layer: Layer, tones: Tones) -> bool:
    """An added seventh is minor already, but programs give it a flat all the same."""
    shown = parse_suffix(plain_signs(layer.kind_text or "")) or ()
    if any(tone.degree == 7 for tone in shown):
        return Tone(7, -2) not in shown and Tone(7, -1) in shown
    return Tone(5) in tones


def with_degrees(base: Tones, degrees: list[Element]) -> Tones:
    """Each degree refers to the kind, and not to another degree, so their order does not count."""
    changes = [
        (text_of(degree.find("degree-type")), value, integer(degree.find("degree-alter"), -6, 6))
        for degree in degrees
        if 1 <= (value := integer(degree.find("degree-value"), 0, 99)) <= 13
    ]
    kept, new = set(base), set()
    for verb, degree, alter in changes:
        present = next((tone for tone in base if tone.degree == degree), None)
        if verb == "subtract":
            kept = without_degree(kept, degree)
        elif verb == "alter" and present:
            # Some programs restate a tone that the kind has already, as in half-diminished with a flat five.
            again = (
                present.alter == alter and degree in (3, 5, 7) and (degree != 7 or Tone(5, -1) not in base)
            )
            kept.discard(present)
            new.add(Tone(degree, alter if again else present.alter + alter))
        else:
            # music21 writes the flat five of m7b5 as added.
            kept -= {Tone(5)} if degree == 5 else set()
            new.add(Tone(degree, alter - (degree == 7)))
    return stacked(kept | new)

"""`<harmony>` and `<figured-bass>` elements as raw labels."""

import re

from ...labels.dialects import readings, symbol_naming
from ...labels.raw import RawLabel
from ...labels.symbols import NO_CHORD, is_no_chord, join_symbol, parse_symbol, polychord, symbol_for
from ...model import Chord, Tone
from ...model.pitch import accidental
from ...storage.xmlfile import Element, text_of
from .harmony_fields import Layer, layers_of, tones_of, with_degrees
from .numeral_reader import read_numeral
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


def read_harmony(element: Element, tick: int) -> RawLabel | None:
    """None for a fret diagram with no name."""
    layers = layers_of(element)
    if not layers:
        return None
    label = _symbol(layers, tick) if layers[0].head.tag == "root" else read_numeral(layers, tick)
    if not label.text and label.realise is None:
        hidden = element.get("print-object") == "no" or layers[0].kind_text == ""
        label = RawLabel(tick, "blank") if hidden else RawLabel(tick, "symbol", NO_CHORD)
    if (name := element.get("id", "")).startswith(TAGGED_ID):
        label.tags = tuple(name.split(".")[1:])
    label.garbled = label.chord is not None and any(map(_is_garbled, layers))
    label.alternate = element.get("type") == "alternate"
    return label


def _is_garbled(layer: Layer) -> bool:
    """MuseScore takes a sign after a figure for the chord's quality, and leaves senseless degrees."""
    changes = [
        (integer(degree.find("degree-value"), 0, 99), integer(degree.find("degree-alter"), -6, 6))
        for degree in layer.degrees
        if degree.get("print-object") != "no" and text_of(degree.find("degree-type")) != "subtract"
    ]
    if layer.kind in ("major", "minor") and len(changes) > 1 and changes[-1] == (7, -1):
        return True
    return ((5, 0) in changes and layer.kind not in ("other", "none", "pedal")) or (
        layer.kind == "power" and (5, 1) in changes
    )


def _symbol(layers: list[Layer], tick: int) -> RawLabel:
    chords, texts, overruled = [], [], ""
    for layer in layers:
        step = layer.head.find("root-step")
        root = pitch_of(step, layer.head.find("root-alter")) if text_of(step) else None
        suffix = (layer.kind_text or "").strip()
        tones = tones_of(layer)
        hidden_root = step is None or root is None or step.get("text") == ""
        if hidden_root and (suffix or not tones or root is None):
            return RawLabel(tick, "text", suffix + (f"/{layer.bass}" if layer.bass and not suffix else ""))
        assert root is not None
        if tones is None or (
            len(layers) == 1 and suffix and layer.kind in ("", "other") and not layer.degrees
        ):
            return _from_text(layer, tick, str(root), suffix)
        chord = layer.chord(root, tones)
        text = _own_wording(chord, layer)
        if not text and (shown := _shown_instead(chord, layer)):
            overruled, chord = symbol_for(chord), shown
            text = _own_wording(chord, layer)
        chords.append(chord)
        texts.append(text or symbol_naming(chord, join_symbol(chord, suffix)))
    return RawLabel(tick, "symbol", "|".join(texts), chord=polychord(chords), overruled=overruled)


def _from_text(layer: Layer, tick: int, root: str, suffix: str) -> RawLabel:
    """A chord whose kind says nothing."""
    if layer.kind == "none" and not suffix:
        return RawLabel(tick, "symbol")
    suffix = suffix or ("" if layer.kind == "other" else layer.kind)
    text = root + (f"({suffix})" if re.match("[#b][0-9]", suffix) else suffix)
    text += f"/{layer.bass}" if layer.bass else ""
    chord = parse_symbol(text)
    if is_no_chord(suffix) or (layer.kind == "none" and not chord):
        return RawLabel(tick, "text", suffix)
    if chord and layer.inversion and not layer.bass:
        text += f"/{layer.chord(chord.root, chord.tones).bass}"
    return RawLabel(tick, "symbol", text, english_names=True)


def _own_wording(chord: Chord, layer: Layer) -> str:
    """The file's own text where it names the same chord."""
    if layer.kind_text is None:
        return ""
    signs = (accidental(integer(degree.find("degree-alter"), -6, 6)) for degree in layer.degrees)
    values = (text_of(degree.find("degree-value")) for degree in layer.degrees)
    shown = "".join((sign or "add") + value for sign, value in zip(signs, values, strict=True))
    for suffix in (
        layer.kind_text,
        layer.kind_text + shown.replace("add9", "/9", layer.kind_text[-1:] == "6"),
    ):
        if parse_symbol(text := join_symbol(chord, suffix.strip())) == chord:
            return text
    return ""


def _shown_instead(chord: Chord, layer: Layer) -> Chord | None:
    """The chord on the page, where no reading of the kind's text fits the fields. A text may say less."""
    suffix = (layer.kind_text or "").strip()
    if not suffix or layer.parts["kind"].get("use-symbols") == "yes" or "alt" in suffix:
        return None
    bare = readings(join_symbol(chord._replace(bass=chord.root), suffix))
    printed = [degree for degree in layer.degrees if degree.get("print-object") != "no"]
    changed = [other._replace(tones=with_degrees(other.tones, layer.degrees)) for other in bare]
    if not bare or any(_is_part_of(other, chord) for other in bare):
        return None
    # The degrees may be what the page adds to the text, as a flat five to m7, but not its contrary.
    if any(_is_part_of(other, chord) for other in changed):
        return None
    spelled_out = len(re.findall("[0-9]+", suffix)) > 1
    return layer.chord(chord.root, bare[0].tones if spelled_out else with_degrees(bare[0].tones, printed))


def _is_part_of(shown: Chord, chord: Chord) -> bool:
    highest = max((tone.degree for tone in shown.tones), default=0)
    # What a symbol only implies can be missing: the fifth, the steps up to a thirteenth, a suspended third.
    implied = {Tone(5), *(Tone(degree) for degree in (9, 11) if degree < highest)}
    implied |= set() if Tone(3, -1) in chord.tones else {Tone(3)}
    return all(
        tone.above(chord.root).pitch_class in chord.pitch_classes for tone in set(shown.tones) - implied
    )


def read_figures(element: Element) -> str:
    """From the top down: `6 #4`. An underscore is a line that goes on."""
    figures = []
    for figure in element.iterfind("figure"):
        prefix, suffix = (text_of(figure.find(tag)) for tag in ("prefix", "suffix"))
        text = FIGURE_SIGNS.get(prefix, prefix) + text_of(figure.find("figure-number"))
        text += FIGURE_SIGNS.get(suffix, suffix)
        figures.append(text.replace(" ", "") or ("_" if figure.find("extend") is not None else ""))
    return " ".join(filter(None, figures))

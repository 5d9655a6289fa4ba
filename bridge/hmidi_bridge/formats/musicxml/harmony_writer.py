"""Labels as `<harmony>` and `<figured-bass>` elements, valid in MusicXML 4.0."""

from lxml import etree

from ...labels.dialects import styled_parts
from ...labels.kinds import nearest_kind
from ...labels.symbols import parse_symbol, suffix_for, written_suffix
from ...model import Chord, Key, Pitch, Section, Tone
from ...model.chord import Tones
from ...model.pitch import LETTERS, accidental
from ...options import SymbolStyle
from ...storage.patterns import deferred
from ...storage.signs import plain_signs
from ...storage.xmlfile import Element, add_child
from .harmony_reader import FIGURE_SIGNS, read_harmony

_FIGURE = deferred(r"([^0-9]*)([0-9]*)(.*)")
_SIGN_NAMES = {sign: name for name, sign in reversed(FIGURE_SIGNS.items())}


def text_element(text: str) -> Element:
    """Text that is no chord stands under a hidden root, as MuseScore writes it. No text ends a chord."""
    harmony = etree.Element("harmony", {} if text else {"print-object": "no"})
    add_child(add_child(harmony, "root"), "root-step", "C", text="")
    add_child(harmony, "kind", "none", text=text)
    return harmony


def symbol_element(text: str, style: SymbolStyle = "english") -> Element:
    """`text` is English, at written pitch. Another `style` changes what is shown, and not the fields."""
    chord = parse_symbol(text)
    if chord is None:
        return text_element(text)
    for spelled_out in (False, True):
        harmony = etree.Element("harmony", {"print-frame": "no"})
        for layer in text.split("|"):
            _add_rooted(harmony, layer, spelled_out)
        if (label := read_harmony(harmony, 0)) and (label.chord or parse_symbol(label.text)) == chord:
            break
    if style != "english":
        _show_as(harmony, text, style)
    return harmony


def _show_as(harmony: Element, text: str, style: SymbolStyle) -> None:
    layers = zip(text.split("|"), harmony.iterfind("root"), harmony.iterfind("kind"), strict=True)
    for layer, root, kind in layers:
        root_name, suffix, bass_name = styled_parts(layer, style)
        kind.set("text", suffix)
        bass = next(kind.itersiblings(), None)
        for element, name in ((root, root_name), (bass, bass_name)):
            if element is None or not name:
                continue
            # Some programs print the accidental whatever we say, so it stays one where the name ends in it.
            signs = accidental(int(element[1].text or 0)) if len(element) > 1 else ""
            element[0].set("text", name.removesuffix(signs))
            if signs and not name.endswith(signs):
                element[1].set("print-object", "no")


def _add_pitch(parent: Element, tag: str, pitch: Pitch) -> None:
    element = add_child(parent, tag)
    add_child(element, f"{tag}-step", LETTERS[pitch.step])
    if pitch.alter:
        add_child(element, f"{tag}-alter", pitch.alter)


def _add_rooted(harmony: Element, text: str, spelled_out: bool) -> None:
    chord = parse_symbol(text)
    assert chord
    suffix = written_suffix(text)
    if parse_symbol(f"C{suffix}") != Chord.build(Pitch(0), chord.tones):
        suffix = suffix_for(chord.tones)
    # The file's own signs stay, as in Δ7 and °.
    own = text.removeprefix(str(chord.root)).removesuffix(f"/{chord.bass}")
    _add_pitch(harmony, "root", chord.root)
    kind, degrees = _kind_and_degrees(chord.tones, spelled_out)
    add_child(harmony, "kind", kind, text=own if plain_signs(own) == suffix else suffix)
    if chord.bass != chord.root:
        _add_pitch(harmony, "bass", chord.bass)
    _add_degrees(harmony, degrees)


def _kind_and_degrees(tones: Tones, spelled_out: bool = False) -> tuple[str, list[tuple[int, int, str]]]:
    kind, altered, added, omitted = nearest_kind(tones, standard_only=True)
    own = {tone.degree: tone.alter for tone in kind.tones}
    if spelled_out:
        altered, added, omitted = (
            (),
            tuple(t for t in tones if t != Tone(1)),
            () if Tone(1) in tones else (Tone(1),),
        )
    return "other" if spelled_out else kind.name, [
        *((tone.degree, 0, "subtract") for tone in omitted),
        *((tone.degree, tone.alter - own[tone.degree], "alter") for tone in altered),
        *((tone.degree, tone.alter + (tone.degree == 7), "add") for tone in added),
    ]


def _add_degrees(harmony: Element, degrees: list[tuple[int, int, str]]) -> None:
    for values in degrees:
        # The kind's text shows them already.
        degree = add_child(harmony, "degree", print_object="no")
        for tag, value in zip(("value", "alter", "type"), values, strict=True):
            add_child(degree, f"degree-{tag}", value)


def numeral_element(text: str, section: Section, standard: bool, transposition: int = 0) -> Element:
    """By default in the one shape whose whole text every MuseScore and Verovio show.

    `transposition` is the staff's, in fifths from written to concert pitch.
    """
    harmony = etree.Element("harmony", {"print-frame": "no", "placement": "below"})
    chord, key = section.chord, section.key
    if not (standard and chord and key):
        add_child(harmony, "function")
        add_child(harmony, "kind", "none", text=text)
        return harmony
    plain = Key(key.tonic, "minor" if key.is_minor else "major")
    degree = plain.degree_of(chord.root)
    numeral = add_child(harmony, "numeral")
    add_child(numeral, "numeral-root", degree + 1, text=text)
    if alter := chord.root.alter - plain.pitch(degree).alter:
        add_child(numeral, "numeral-alter", alter, print_object="no")
    if plain == key:
        stated = add_child(numeral, "numeral-key", print_object="no")
        add_child(stated, "numeral-fifths", plain.signature - transposition)
        add_child(stated, "numeral-mode", plain.mode)
    # No <inversion>: MuseScore would append its figure to the text a second time.
    kind, degrees = _kind_and_degrees(chord.tones)
    add_child(harmony, "kind", kind, text="")
    _add_degrees(harmony, degrees)
    return harmony


def figures_element(text: str) -> Element:
    element = etree.Element("figured-bass")
    for word in text.split():
        figure = add_child(element, "figure")
        match = _FIGURE.fullmatch(word)
        if word == "_" or not match:
            add_child(figure, "extend")
            continue
        for tag, value in zip(("prefix", "figure-number", "suffix"), match.groups(), strict=True):
            if value:
                add_child(figure, tag, _SIGN_NAMES.get(value, value))
    return element

"""`<Harmony>` and `<FiguredBass>` elements as raw labels."""

import re
from functools import cache

from ...labels.dialects import readings
from ...labels.resolve import RawLabel
from ...labels.symbols import is_no_chord, parse_symbol
from ...model import Chord, Key, Pitch, Tone
from ...model.pitch import accidental
from ...storage.xmlfile import Element
from .values import integer, plain_text, spelling, word

_ROMAN, _NASHVILLE = 1, 2
_LOWER_CASE = "1"
_FIGURE_SIGNS = ("", "bb", "b", "♮", "#", "##", "+", "\\", "/")
# Scores that began in MuseScore 1 can name a chord by its number in the chord list alone.
_NUMBERED_SUFFIXES = """
1: 2: 3:(b5) 4:+ 5:6 6:maj7 7:maj9 8:maj9#11 9:maj13#11 10:maj13 12:+ 13:maj7#5 14:6/9 15:add2 16:m 17:m#5
18:mMaj7 19:m7 20:m9 21:m11 22:m13 23:m6 24:m#5 25:m7#5 26:m6/9 29:maj7b5 32:m7b5 33:dim 34:m9b5 40:5 56:7#5
57:9#5 58:13#5 64:7 65:13 66:7b13 67:7#11 68:13#11 70:9 72:9b13 73:9#11 76:7b9 77:13b9 78:7b9b13 79:7b9#11
82:7#9 83:13#9 84:7#9b13 88:7b5 91:9b5 93:7b5b9 96:7b5#9 99:7#5 103:9#5 105:7#5b9 109:7#5#9 113:7alt
128:7sus 129:13sus 134:9sus 140:7susb9 177:sus4 184:sus 185:dim7 186:sus2 191:6/9 192:sus4 193:11 194:maj11
196:m7add11 198:madd9 200:5 201:m11b5 205:aug7 210:maj7#11 213:add2 214:add9
"""


@cache
def _numbered_suffixes() -> dict[str, str]:
    return dict(entry.split(":") for entry in _NUMBERED_SUFFIXES.split())


def read_harmony(element: Element, tick: int, fifths: int, sharps: int) -> RawLabel | None:
    """None for an empty one. `fifths` lead to concert pitch, at which the signature has `sharps`."""
    # From format 4.60, the text on each side of a bar sign stands apart, also that of `V7|HC`.
    layers = element.findall("harmonyInfo") or [element]
    kind = integer(element.find("harmonyType"), 0, 9)
    if kind == _ROMAN or (kind == _NASHVILLE and spelling(layers[0].find("root")) is None):
        text = "|".join(word(layer, "function") + _name(layer) for layer in layers)
        # A backslash keeps the numeral font from drawing the next letter as a sign.
        label = RawLabel(tick, "numeral", re.sub(r"\\(?=\w)", "", text))
    elif kind == _NASHVILLE:
        label = _nashville(layers[0], element, tick, fifths, Key.from_signature(sharps))
    else:
        label = _symbol(layers, element, tick)
        label.transposition = fifths
    return label if label.text.strip("|") else None


def _name(layer: Element) -> str:
    return " ".join(word(layer, "name").split())


def _bass(layer: Element) -> Pitch | None:
    return spelling(layer.find("bass")) or spelling(layer.find("base"))


def _suffix(layer: Element, harmony: Element) -> str:
    if name := _name(layer):
        # This marks the minor chord that a small letter stood for.
        return "m" + name[1:] if name[0] == "=" else name
    number = word(layer, "extension") or "1"
    suffix = _numbered_suffixes().get(number, f" (number {number} of MuseScore's chord list)")
    return suffix + "".join(map(_degree, harmony.iterfind("degree")))


def _degree(element: Element) -> str:
    verb = {"add": "add", "subtract": "no"}.get(word(element, "degree-type"), "")
    signs = "" if verb == "no" else accidental(integer(element.find("degree-alter"), -6, 6))
    return f"({verb}{signs}{integer(element.find('degree-value'), 0, 99)})"


def _joined(root: str, suffix: str, bass: object) -> str:
    suffix = f"({suffix})" if suffix[:1] in ("b", "#") else suffix
    return root + suffix + (f"/{bass}" if bass else "")


def _is_suffix(text: str) -> bool:
    return not re.match(r"[b#](?![0-9])", text) and bool(readings(_joined("C", text, None)))


def _symbol(layers: list[Element], harmony: Element, tick: int) -> RawLabel:
    """MuseScore stores a root for any text that starts with a note name, such as `bVI`, `Ger65` or `c: i`."""
    symbols, typed = [], []
    is_chord = True
    for layer in layers:
        root, bass = spelling(layer.find("root")), _bass(layer)
        suffix = _suffix(layer, harmony) if root else _name(layer)
        if is_no_chord(suffix):
            return RawLabel(tick, "symbol", suffix)  # One from MusicXML keeps the root that it had to have.
        is_chord &= _is_suffix(suffix) if root else bool(bass and not suffix)
        symbols.append(_joined(str(root or ""), suffix, bass))
        letter = str(root or "").lower() if word(harmony, "rootCase") == _LOWER_CASE else str(root or "")
        typed.append(letter + (_name(layer).removeprefix("=") or suffix) + (f"/{bass}" if bass else ""))
    if is_chord:
        return RawLabel(tick, "symbol", "|".join(symbols))
    return RawLabel(tick, "text", "|".join(typed))


def _nashville(layer: Element, harmony: Element, tick: int, fifths: int, key: Key) -> RawLabel:
    """Format 4.60 stores the root, and shows its degree in the major key of the signature."""
    root, bass = spelling(layer.find("root")), _bass(layer)
    assert root
    numbers = [str(Tone.between(key.tonic, pitch.transposed(fifths))) for pitch in (root, bass) if pitch]
    suffix = _suffix(layer, harmony)
    label = RawLabel(tick, "numeral", _joined(numbers[0], suffix, numbers[1] if bass else ""))
    if written := parse_symbol(_joined(str(root), suffix, bass)):
        chord: Chord = written.transposed(fifths)
        label.realise = lambda _: chord
    return label


def read_figures(element: Element, tick: int) -> RawLabel | None:
    """From the top down: `6 #4`. An underscore is a line that goes on."""
    figures = []
    for item in element.iterfind("FiguredBassItem"):
        prefix, suffix = (_FIGURE_SIGNS[integer(item.find(tag), 0, 8)] for tag in ("prefix", "suffix"))
        digit = integer(item.find("digit"), -1, 999, -1)
        text = prefix + (str(digit) if digit >= 0 else "") + suffix
        figures.append(text or ("_" if integer(item.find("continuationLine"), 0, 9) else ""))
    text = " ".join(filter(None, figures)) or plain_text(element.find("text"))
    return RawLabel(tick, "figures", text) if text else None

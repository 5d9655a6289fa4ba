"""Numbers, pitches, times and texts in MuseScore's elements, with errors that name the line."""

from fractions import Fraction
from math import lcm

from ...errors import InputError
from ...model import Pitch
from ...notation.glyphs import glyph_named
from ...storage import limits
from ...storage.patterns import deferred
from ...storage.xmlfile import Element

_TPC_OF_C = 14
_INTEGER = deferred(r"[-+]?[0-9]{1,12}")
_FRACTION = deferred(r"([-+]?[0-9]{1,12})(?:/([1-9][0-9]{0,11}))?")
_GLYPH_SIGNS = {"DoubleFlat": "bb", "DoubleSharp": "##", "Flat": "b", "Sharp": "#", "Natural": "♮"}


def wrong(element: Element, expected: str, text: str | None = None) -> InputError:
    shown = (text or element.text or "").strip()[:40]
    return InputError(f"<{element.tag!s}> is {shown!r}, but must be {expected}", f"line {element.sourceline}")


def integer(element: Element | None, lowest: int, highest: int, default: int = 0) -> int:
    if element is None or not (text := (element.text or "").strip()):
        return default
    if not _INTEGER.fullmatch(text) or not lowest <= int(text) <= highest:
        raise wrong(element, f"a whole number from {lowest} to {highest}")
    return int(text)


def word(parent: Element, tag: str) -> str:
    return (parent.findtext(tag) or "").strip()


def is_on(parent: Element, tag: str, default: bool = False) -> bool:
    """A switch is 0 or 1, or else an empty element that is there or not."""
    text = parent.findtext(tag)
    return default if text is None else text.strip() not in ("0", "false")


def quarters(element: Element, text: str | None = None) -> Fraction:
    """A length that is given in whole notes: `3/8`, or `z="3" n="8"` in format 2."""
    text = text or (element.text or "").strip() or f"{element.get('z', '')}/{element.get('n', '')}"
    match = _FRACTION.fullmatch(text.strip())
    if not match:
        raise wrong(element, "a fraction such as 3/8", text)
    return Fraction(4 * int(match[1]), int(match[2] or 1))


def spelling(element: Element | None) -> Pitch | None:
    """A tonal pitch class. MuseScore writes one outside this range for none."""
    tpc = integer(element, -999, 999, -999)
    return Pitch.from_fifths(tpc - _TPC_OF_C) if -8 <= tpc <= 40 else None


def plain_text(element: Element | None, glyphs: bool = False) -> str:
    """Text without its markup. Of the musical glyphs in it, accidentals stay, and with `glyphs` all."""
    return "" if element is None else " ".join(_inner_text(element, glyphs).split())


def _inner_text(element: Element, glyphs: bool) -> str:
    text = element.text or ""
    for child in element:
        if child.tag == "sym":
            name = (child.text or "").strip()
            accidental = next((sign for end, sign in _GLYPH_SIGNS.items() if name.endswith(end)), "")
            text += glyph_named(name) if glyphs else accidental
        else:
            text += " " if child.tag == "br" else _inner_text(child, glyphs)
        text += child.tail or ""
    return text


class Clock:
    """Turns quarters into ticks, and notes the resolution at which none would have been rounded."""

    def __init__(self, resolution: int) -> None:
        self.resolution = resolution
        self.needed = 1

    def ticks(self, length: Fraction) -> int:
        self.needed = lcm(self.needed, length.denominator)
        limits.require_at_most(self.needed, limits.RESOLUTION, "divisions of a quarter note")
        return round(length * self.resolution)

    @property
    def is_exact(self) -> bool:
        return self.resolution % self.needed == 0

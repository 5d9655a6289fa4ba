"""Numbers and pitches in MusicXML elements, with errors that name the line."""

import re
from fractions import Fraction
from functools import lru_cache
from math import lcm

from ...errors import InputError
from ...model import Meter
from ...model.pitch import LETTERS, Pitch, interval_fifths, simplest_fifths
from ...model.timeline import usable_resolution
from ...notation.durations import summed_meter
from ...storage import limits
from ...storage.patterns import deferred
from ...storage.xmlfile import Element, text_of

_DECIMAL = deferred(r"[-+]?(?:[0-9]{1,15}(?:[.,][0-9]{0,20})?|\.[0-9]{1,20})")


def wrong(element: Element, expected: str) -> InputError:
    text = (element.text or "").strip()[:40]
    return InputError(f"<{element.tag!s}> is {text!r}, but must be {expected}", f"line {element.sourceline}")


@lru_cache(maxsize=4096)
def decimal(text: str | None) -> Fraction | None:
    text = (text or "").strip()
    return Fraction(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


def number(element: Element | None, default: int = 0) -> Fraction:
    if element is None or not (element.text or "").strip():
        return Fraction(default)
    value = decimal(element.text)
    if value is None:
        raise wrong(element, "a number")
    return value


def integer(element: Element | None, lowest: int, highest: int, default: int = 0) -> int:
    text = "" if element is None else element.text or ""
    value = int(text) if len(text) < 9 and text.isdecimal() else round(number(element, default))
    if element is not None and not lowest <= value <= highest:
        raise wrong(element, f"from {lowest} to {highest}")
    return value


def pitch_of(step: Element | None, alter: Element | None) -> Pitch | None:
    if step is None:
        return None
    letter = (step.text or "").strip().upper().replace("H", "B")
    if len(letter) != 1 or letter not in LETTERS:
        raise wrong(step, "a letter from A to G")
    return Pitch(LETTERS.index(letter), integer(alter, -6, 6))


def divisions_of(element: Element) -> Fraction:
    value = number(element)
    if value <= 0:
        raise wrong(element, "above zero")
    return value


def resolution_for(root: Element) -> int:
    """Ticks to a quarter that hold every part's divisions exactly."""
    exact = 1
    for element in root.iter("divisions"):
        exact = lcm(exact, divisions_of(element).numerator)
        limits.require_at_most(exact, limits.RESOLUTION, "divisions of a quarter note")
    return usable_resolution(exact)


def transposition_of(element: Element) -> tuple[int, int]:
    """Semitones and fifths from written to concert pitch."""
    chromatic = integer(element.find("chromatic"), -96, 96)
    fifths = interval_fifths(integer(element.find("diatonic"), -56, 56), chromatic)
    if element.find("diatonic") is None or abs(fifths) > 12:
        fifths = simplest_fifths(chromatic)
    return chromatic + 12 * integer(element.find("octave-change"), -8, 8), fifths


def meter_of(element: Element) -> Meter | None:
    """Sums such as 3+2/8 and 3/8+2/4 become one fraction."""
    pairs = []
    for beats, unit in zip(element.iterfind("beats"), element.iterfind("beat-type"), strict=False):
        count = sum(map(int, re.findall("[0-9]{1,4}", text_of(beats)[:100])))
        if not count:
            raise wrong(beats, "a number above zero")
        pairs.append(Meter(count, integer(unit, 1, 1024, 4)))
    return summed_meter(pairs)


def program_of(element: Element | None) -> int | None:
    """A `<midi-program>`, which counts from 1."""
    value = None if element is None else decimal(element.text)
    return None if value is None else min(max(int(value) - 1, 0), 127)

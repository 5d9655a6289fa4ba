"""Durations as note values, and the beams and tuplet brackets over a voice's notes."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ...model import Meter
from ..durations import dot_factor
from .content import Event

_NAMES = "long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th"
_PLAIN = {Fraction(16, 2**index): name for index, name in enumerate(_NAMES.split())}
_DOTTED = {length * dot_factor(dots): (name, dots) for length, name in _PLAIN.items() for dots in range(3)}
_FALLING = sorted(_DOTTED, reverse=True)
_MOST_TIED = 8


class Value(NamedTuple):
    duration: Fraction
    name: str = ""
    """Empty for a length that no value has."""
    dots: int = 0
    ratio: Fraction = Fraction(1)
    """3/2 in a triplet."""


@dataclass(slots=True)
class Written:
    """An event, or one of the tied notes that it is written as."""

    event: Event
    start: Fraction
    value: Value
    beam: str = ""
    bracket: str = ""


@lru_cache(maxsize=1024)
def values_of(duration: Fraction) -> tuple[Value, ...]:
    odd = duration.denominator // (duration.denominator & -duration.denominator)
    ratio = Fraction(odd, 1 << odd.bit_length() - 1)
    left = duration * ratio
    values: list[Value] = []
    for length in _FALLING:
        while left >= length and len(values) < _MOST_TIED:
            values.append(Value(length / ratio, *_DOTTED[length], ratio))
            left -= length
    return (Value(duration),) if left else tuple(values) or (Value(duration, "eighth"),)


def add_beams_and_brackets(notes: list[Written], meter: Meter, downbeat: Fraction) -> None:
    """`notes` are one voice of a measure."""
    notes = [note for note in notes if note.value.duration]
    beat = max(meter.beat_quarters, Fraction(3, 2) if meter == (3, 8) else Fraction(1))

    def beam_group(note: Written) -> int | None:
        is_flagged = note.value.duration * note.value.ratio < 1
        return (note.start - downbeat) // beat if is_flagged and note.event.heads else None

    for group, found in groupby(notes, beam_group):
        if group is not None and len(beamed := list(found)) > 1:
            for note in beamed:
                note.beam = "begin" if note is beamed[0] else "end" if note is beamed[-1] else "continue"
    for ratio, found in groupby(notes, lambda note: note.value.ratio):
        first: Written | None = None
        for note in found if ratio != 1 else ():
            first = first or note
            if (note.start + note.value.duration - first.start).denominator.bit_count() == 1:
                first.bracket, note.bracket, first = "start", "stop", None

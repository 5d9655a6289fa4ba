"""A tremolo of strings or drums as a pianist plays it: the hand rocks between two halves of the chord."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from ..model import Note, Tremolo
from .pulse import Pulse
from .voices import LOWEST_KEY

_QUARTERS = (4, 3, 2)
_FASTEST = 0.055
"""Seconds from one half to the other."""


def rocked(notes: list[Note], pulse: Pulse, is_left: bool) -> list[Note]:
    """Of one hand, in order. A chord that cannot rock, since the hand has more to do, is just held."""
    chords = [list(chord) for _, chord in groupby(notes, attrgetter("start"))]
    result: list[Note] = []
    busy_until = 0
    for index, chord in enumerate(chords):
        start, end = chord[0].start, chord[0].start + chord[0].duration
        following = chords[index + 1][0].start if index + 1 < len(chords) else end
        is_free = busy_until <= start and end <= following and len({note.duration for note in chord}) == 1
        busy_until = max(busy_until, *(note.start + note.duration for note in chord))
        # A melody note alone is better held than shaken with its octave.
        if (
            is_free
            and (is_left or len(chord) > 1)
            and all(note.tremolo and not note.ornament for note in chord)
        ):
            result += _rocking(sorted(chord, key=attrgetter("midi")), pulse, is_left)
        else:
            result += (replace(note, tremolo=None) if note.tremolo else note for note in chord)
    return result


def _rocking(chord: list[Note], pulse: Pulse, is_left: bool) -> Iterator[Note]:
    """The bass or the top note comes first."""
    piece, low = pulse.piece, chord[0]
    if len(chord) == 1:
        is_up = low.midi - 12 < LOWEST_KEY + 10 or (is_left and low.midi < 43)
        halves = chord, [replace(low, midi=low.midi + (12 if is_up else -12))]
    else:
        halves = (chord[:1], chord[1:]) if is_left else (chord[1:], chord[:1])
    tick, end = low.start, low.start + low.duration
    while tick < end:
        room = min(end, piece.measure_at(tick).end) - tick
        fitting = (quarters * piece.resolution for quarters in _QUARTERS)
        length = next((size for size in fitting if size <= room and pulse.offset(tick) % size == 0), 0)
        if not length:
            length = room if end - tick - room >= 2 * piece.resolution else end - tick
            yield from (replace(note, start=tick, duration=length, tremolo=None) for note in chord)
        else:
            pace = Fraction(1, 8 if pulse.lasts(tick, piece.resolution) / 8 >= _FASTEST else 4)
            for at, half, sign in zip((tick, tick + length // 2), halves, ("first", "second"), strict=True):
                tremolo = Tremolo(pace, "first" if sign == "first" else "second")
                yield from (
                    replace(n, start=at, duration=length // 2, tremolo=tremolo, articulations=())
                    for n in half
                )
        tick += length

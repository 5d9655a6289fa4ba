"""A note repeated in thirty-seconds through whole beats is written as a tremolo. It sounds the same."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from ...model import Note, Piece, Tremolo

_PACE = Fraction(1, 8)


def with_tremolos(notes: list[Note], piece: Piece, beats: Collection[int]) -> list[Note]:
    pace = piece.resolution // _PACE.denominator
    chords = [list(chord) for _, chord in groupby(notes, attrgetter("start"))]
    result: list[Note] = []
    index = 0
    while index < len(chords):
        first, count = chords[index], 0
        start, keys = first[0].start, sorted((note.midi, pace) for note in first)
        for step in range((piece.measure_at(start).end - start) // pace if start in beats else 0):
            chord = chords[index + step] if index + step < len(chords) else []
            is_alike = sorted((n.midi, n.duration) for n in chord if not (step and n.lyrics)) == keys
            if not is_alike or chord[0].start != start + step * pace:
                break
            count = step + 1 if start + (step + 1) * pace in beats and step > 2 else count
        result += (
            [replace(n, duration=count * pace, tremolo=Tremolo(_PACE)) for n in first] if count else first
        )
        index += count or 1
    return result

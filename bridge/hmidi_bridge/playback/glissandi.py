"""A glissando runs by semitones to the next note of its voice."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter

from ..model import Piece, Pitch
from .strokes import Extras, Stroke, chords_of

_MOST_IN_A_QUARTER = 32
_MIDI = attrgetter("midi")


def play_glissandi(strokes: Sequence[Stroke], piece: Piece, extras: Extras) -> None:
    """The written note keeps its first half. In a chord, each note slides to the one of its own rank."""
    chords = chords_of(strokes)
    onsets: defaultdict[int, list[int]] = defaultdict(list)
    for (tick, voice), chord in chords.items():
        onsets[voice].append(tick)
        chord.sort(key=_MIDI, reverse=True)
    for (tick, voice), chord in chords.items():
        for rank, stroke in enumerate(chord):
            note = stroke.note
            if note.glissando and not (note.ornament or note.tremolo):
                index = bisect_right(onsets[voice], tick + note.duration - 1)
                # After a long rest there is nothing to slide to.
                if index < len(onsets[voice]) and onsets[voice][index] <= stroke.end + piece.resolution:
                    goals = chords[onsets[voice][index], voice]
                    _slide(stroke, goals[min(rank, len(goals) - 1)].midi, piece.resolution, extras)


def _slide(stroke: Stroke, goal: int, resolution: int, extras: Extras) -> None:
    start, end, distance = stroke.start, stroke.end, goal - stroke.midi
    middle = (start + end + 1) // 2
    count = min(abs(distance) - 1, (end - middle) * min(_MOST_IN_A_QUARTER, resolution) // resolution)
    if count > 0:
        extras.reserve(count, start)
        ticks = [start, *(middle + turn * (end - middle) // count for turn in range(count + 1))]
        keys = [stroke.midi + round(distance * turn / (count + 1)) for turn in range(count + 1)]
        # Sharps on the way up, and flats on the way down.
        spelled = ((key, Pitch.nearest(key, 4 if distance > 0 else -1)) for key in keys)
        extras.play(stroke, pairwise(ticks), spelled)

"""Lengths for the notes of one staff, where those that were played would fill it with rests and ties."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from statistics import median_low

from ...model import Mark, Note, Piece


def without_tiny_rests(notes: list[Note], resolution: int) -> list[Note]:
    """A note shorter than a sixteenth, with no more than a sixteenth to the next, takes all of that time."""
    onsets = sorted({note.start for note in notes})
    result = []
    for note in notes:
        index = bisect_right(onsets, note.start)
        room = onsets[index] - note.start if index < len(onsets) and not note.grace else 0
        result.append(note.moved(note.start, room) if note.duration < room <= resolution // 4 else note)
    return result


def tidied(notes: list[Note], pedals: Sequence[Mark], piece: Piece, edges: Sequence[int]) -> list[Note]:
    """Each chord lasts until the next, or up to a rest that is worth writing.

    One note or chord at a time may be held while the others move above it or below it.
    """
    chords = [list(chord) for _, chord in groupby((n for n in notes if not n.grace), attrgetter("start"))]
    onsets = [*(chord[0].start for chord in chords), piece.end]
    result = [note for note in notes if note.grace]
    held_until = 0
    for index, chord in enumerate(chords):
        start, following = onsets[index : index + 2]
        long = [
            n
            for n in chord
            if not n.ornament and n.duration >= max(piece.resolution, 1.7 * (following - start))
        ]
        end = _held_end(long, chords, index, piece, edges) if long and held_until <= start else 0
        if end > following:
            result += (note.moved(start, end - start) for note in long)
            chord, held_until = [note for note in chord if note not in long], end
        if chord:
            release = start + max(note.duration for note in chord)
            pedal = bisect_right(pedals, release, key=attrgetter("start")) - 1
            release = max(release, pedals[pedal].end if pedal >= 0 else 0)
            end = _plain_end(start, release, following, piece, edges)
            # A trill was played for all of its length.
            result += (
                note.moved(start, max(end - start, note.duration * bool(note.ornament))) for note in chord
            )
    return sorted(result, key=attrgetter("start"))


def _plain_end(start: int, release: int, following: int, piece: Piece, edges: Sequence[int]) -> int:
    quarter = piece.resolution
    if following - start <= quarter // 2 or following - release < quarter // 2:
        return following
    beat = edges[min(bisect_left(edges, max(release - quarter // 4, start + 1)), len(edges) - 1)]
    is_short = beat - start == quarter and release - start < quarter // 2
    return min(start + quarter // 2 if is_short else beat, following)


def _held_end(
    long: list[Note], chords: list[list[Note]], index: int, piece: Piece, edges: Sequence[int]
) -> int:
    """On a beat or another note, and no later than where the moving notes run into the held ones."""
    start = long[0].start
    release = min(start + median_low(note.duration for note in long) + piece.resolution // 2, piece.end)
    end = edges[bisect_right(edges, release) - 1]
    lowest, highest = min(note.midi for note in long), max(note.midi for note in long)
    sides = set()
    for position in range(index, len(chords)):
        chord = chords[position]
        if chord[0].start >= end:
            break
        sides |= {(note.midi > highest) - (note.midi < lowest) for note in chord if note not in long}
        # A bass is held from a beat; off it, the note is only one of a broken chord.
        if 0 in sides or len(sides) > 1 or (1 in sides and edges[bisect_left(edges, start)] != start):
            return chord[0].start
    return end

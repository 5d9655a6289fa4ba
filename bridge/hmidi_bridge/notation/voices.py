"""A part's notes as staves, voices, and in each measure a row of chords and rests that can be written."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..model import Measure, Note, Part

_MOST_VOICES = 4
_MIDDLE_C = 60
_TUPLETS = {3: (3, 2), 5: (5, 4), 7: (7, 4)}


@dataclass
class Group:
    """Notes that start and end together, and the grace notes before them."""

    start: int
    end: int
    notes: list[Note]
    graces: list[list[Note]]


class Stroke(NamedTuple):
    """A rest, or a chord or the part of one between ties."""

    start: int
    end: int
    group: Group | None
    tuplet: tuple[int, int] | None
    cell: int


def staves_of(part: Part) -> list[list[Note]]:
    """A keyboard part from MIDI is split near middle C, where that cuts the fewest chords."""
    if part.staves > 1:
        return [[note for note in part.notes if note.staff == staff] for staff in range(1, part.staves + 1)]
    low = {note.start for note in part.notes if note.midi < _MIDDLE_C - 5}
    high = {note.start for note in part.notes if note.midi > _MIDDLE_C + 4}
    if len(low & high) * 20 <= len(low | high):
        return [part.notes]
    notes = sorted((note.start, note.midi) for note in part.notes)
    close = [(a[1], b[1]) for a, b in pairwise(notes) if a[0] == b[0] and b[1] - a[1] <= 7]

    def cost(split: int) -> float:
        return (
            sum(lower < split <= upper for lower, upper in close) + len(notes) * abs(split - _MIDDLE_C) / 300
        )

    split = min(range(_MIDDLE_C - 5, _MIDDLE_C + 8), key=cost)
    return [[note for note in part.notes if (note.midi >= split) == upper] for upper in (True, False)]


def legato(notes: list[Note], resolution: int) -> list[Note]:
    """Short notes as a player detached or overlapped them, written up to the next note."""
    onsets = sorted({note.start for note in notes})
    result = []
    for note in notes:
        index = bisect_right(onsets, note.start)
        room = onsets[index] - note.start if index < len(onsets) and not note.grace else 0
        is_detached = note.duration < room <= resolution // 2
        overlaps = room < note.duration < 1.4 * room
        result.append(note.moved(note.start, room) if is_detached or overlaps else note)
    return result


def voices_of(notes: list[Note]) -> tuple[list[list[Group]], bool]:
    """The voices of a staff, and whether notes had to be shortened or dropped to fit."""
    groups: dict[tuple[int, int, int], Group] = {}
    graces: defaultdict[int, defaultdict[int, list[Note]]] = defaultdict(lambda: defaultdict(list))
    for note in sorted(notes, key=lambda note: (note.start, note.voice, -note.midi)):
        if note.grace:
            graces[note.start][note.grace].append(note)
            continue
        end = note.start + note.duration
        group = groups.setdefault((note.start, end, note.voice), Group(note.start, end, [], []))
        if all(other.midi != note.midi for other in group.notes):
            group.notes.append(note)
    voices: list[list[Group]] = []
    changed = False
    for group in groups.values():
        group.graces = [chord for _, chord in sorted(graces.pop(group.start, {}).items())]
        voice = next((voice for voice in voices if voice[-1].end <= group.start), None)
        if voice is None and len(voices) < _MOST_VOICES:
            voices.append(voice := [])
        elif voice is None:
            changed = True
            voice = min(voices, key=lambda voice: (voice[-1].start == group.start, voice[-1].end))
            if voice[-1].start == group.start:
                voice[-1].notes += group.notes
                continue
            voice[-1].end = group.start
        voice.append(group)
    return voices, changed or bool(graces)


def strokes(voice: list[Group], measure: Measure, edges: list[int], resolution: int) -> Iterator[Stroke]:
    """A voice within one measure. Tuplets stay within a beat, and a note off the beat is tied at the next."""
    first = bisect_right(voice, measure.start, key=lambda group: group.end)
    inside = voice[first : bisect_left(voice, measure.end, key=lambda group: group.start)]
    cuts = {measure.start, measure.end}
    for group in inside:
        cuts |= {max(group.start, measure.start), min(group.end, measure.end)}
    tuplets: dict[int, tuple[int, int]] = {}
    for start, end in pairwise(sorted(cuts)):
        for tick in (start, end):
            cell = bisect_right(edges, tick) - 1
            if tick != edges[cell]:
                denominator = Fraction(tick - edges[cell], resolution).denominator
                ratio = next((ratio for odd, ratio in _TUPLETS.items() if denominator % odd == 0), None)
                if ratio:
                    tuplets[cell] = ratio
                    cuts |= {edges[cell], edges[cell + 1]}
                elif (
                    tick == start
                    and end > edges[cell + 1]
                    and end - start not in (resolution, 3 * resolution // 2)
                ):
                    cuts.add(edges[cell + 1])
    for start, end in pairwise(sorted(cuts)):
        cell = bisect_right(edges, start) - 1
        sounding = next((group for group in inside if group.start <= start < group.end), None)
        yield Stroke(start, end, sounding, tuplets.get(cell), cell)

"""A part's notes as lines: the voices of each staff, some of which cross to another."""

from collections import Counter, defaultdict
from typing import NamedTuple

from ...model import Note, Part


class Line(NamedTuple):
    staff: int
    voice: int
    """From 1 on its staff."""
    notes: list[Note]


def overlaps(notes: list[Note]) -> int:
    """How many of these notes start while an earlier one sounds, or share a start but not a staff."""
    count = reach = 0
    last = None
    for note in notes:
        if note.duration:
            same_start = last is not None and last.start == note.start
            count += (last is not None and last.staff != note.staff) if same_start else note.start < reach
            reach, last = max(reach, note.start + note.duration), note
    return count


def lines_of(part: Part) -> list[Line]:
    """Staff by staff. Each staff has a first voice, if only for its rests."""
    voices: defaultdict[int, list[Note]] = defaultdict(list)
    for note in part.notes:
        voices[note.voice].append(note)
    staves: dict[int, list[list[Note]]] = {staff: [] for staff in range(1, part.staves + 1)}
    for _, notes in sorted(voices.items()):
        counts = Counter(note.staff for note in notes) if part.staves > 1 else Counter([1])
        if len(counts) == 1 or not overlaps(notes):
            staves[counts.most_common(1)[0][0]].append(notes)
            continue
        for staff in counts:
            staves[staff].append([note for note in notes if note.staff == staff])
    return [
        Line(staff, voice, notes)
        for staff, found in staves.items()
        for voice, notes in enumerate(_at_most_four(found) or [[]], 1)
    ]


def _at_most_four(voices: list[list[Note]]) -> list[list[Note]]:
    """A notation program has no more. The smallest join the voice that they get least in the way of."""
    while len(voices) > 4:
        smallest = voices.pop(min(range(len(voices)), key=lambda index: len(voices[index])))
        joined = [sorted(voice + smallest, key=lambda note: note.start) for voice in voices]
        best = min(range(len(voices)), key=lambda index: overlaps(joined[index]) - overlaps(voices[index]))
        voices[best] = joined[best]
    return voices

"""Notes that sound on under the sustain pedal."""

from bisect import bisect_left, bisect_right
from collections import defaultdict

from ...model import Note, Part
from ...model.timeline import nearest_tick

_LONGEST_QUARTERS = 4
_STEP = 2
"""A note so few semitones away takes over: the ear follows the line, and hears no cluster."""


def sustained(part: Part, timed: list[Note], quarter: int) -> list[Note]:
    """`timed` is the part's notes on the grid. They come back in that order, each as long as it is heard."""
    pedals = [mark for mark in part.marks if mark.kind == "pedal" and not mark.text]
    if not pedals or part.percussion:
        return timed
    downs = [mark.start for mark in pedals]
    starts = sorted({note.start for note in timed if note.duration})
    struck: defaultdict[int, list[int]] = defaultdict(list)
    for note in timed:
        if note.duration:
            struck[note.start].append(note.midi)
    result = []
    for played, note in zip(part.notes, timed, strict=True):
        release, end = played.start + played.duration, note.start + note.duration
        index = bisect_right(downs, release) - 1
        if note.duration and index >= 0 and pedals[index].end > max(release, end):
            lift = min(pedals[index].end, note.start + _LONGEST_QUARTERS * quarter)
            near = nearest_tick(starts, lift)
            lift = near if abs(near - lift) <= quarter // 2 else lift
            for at in range(bisect_right(starts, note.start), bisect_left(starts, lift)):
                if any(abs(key - note.midi) <= _STEP for key in struck[starts[at]]):
                    lift = starts[at]
                    break
            note = note.moved(note.start, max(lift, end) - note.start)
        result.append(note)
    return result

"""Finding the repeats that a MIDI file plays out, for an analysis that has each written measure once."""

from collections import defaultdict
from dataclasses import replace

from ..model import Piece
from .by_notes import SLOTS_PER_QUARTER, onsets

_LONGEST_ENDING, _LONGEST_PASSAGE, _MOST_MEASURES = 2, 200, 2000


def with_repeats_counted(target: Piece, written: int) -> Piece | None:
    """The target with a repeated measure's `mc` that of its first pass, if about so many then remain."""
    count = len(target.measures)
    if not 1 < written < count - 1 or count > _MOST_MEASURES or target.measures[-1].mc != count:
        return None
    first_pass = list(range(count))
    left = count
    for length, start, distance in sorted(_repeats(_contents(target)), reverse=True):
        if left - length >= written - 1 and left > written:
            left -= length
            first_pass[start : start + length] = range(start - distance, start - distance + length)
    if left > written + 1:
        return None
    counts: list[int] = []
    highest = 0
    for index, first in enumerate(first_pass):
        highest += first == index
        counts.append(highest if first == index else counts[first])
    measures = zip(target.measures, counts, strict=True)
    return replace(target, measures=[replace(measure, mc=mc) for measure, mc in measures])


def _contents(target: Piece) -> list[int]:
    """A number for each measure, the same for those with the same notes."""
    slot = max(target.resolution // SLOTS_PER_QUARTER, 1)
    notes: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
    for tick, midi in onsets(target):
        index = target.measure_index(tick + slot // 2)
        notes[index].add(((tick + slot // 2 - target.measures[index].start) // slot, midi))
    return [hash(frozenset(notes[index])) for index in range(len(target.measures))]


def _repeats(contents: list[int]) -> list[tuple[int, int, int]]:
    """Second passes that follow their first at once: the length, the start, and how far back the first is."""
    found = []
    index = 0
    while index < len(contents):
        for distance in range(min(_LONGEST_PASSAGE, len(contents) - index - 1), 1, -1):
            length, most = 0, min(distance, len(contents) - index - distance)
            while length < most and contents[index + length] == contents[index + distance + length]:
                length += 1
            if length >= max(distance - _LONGEST_ENDING, distance / 2 + 0.5):
                found.append((length, index + distance, distance))
                index += distance + length - 1
                break
        index += 1
    return found

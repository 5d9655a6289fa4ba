"""The inversion of a chord that is only broken, as an Alberti bass is, with nothing else sounding."""

import numpy as np

from .frames import Notes
from .vocabulary import SHAPES, basses

_FEWEST_NOTES = 4


class Arpeggios:
    def __init__(self, notes: Notes) -> None:
        self.notes = notes.select(np.argsort(notes.start, kind="stable"))
        reach = np.maximum.accumulate(self.notes.end)
        self.overlaps = np.cumsum(np.append([False, False], self.notes.start[1:] < reach[:-1]))
        """How many of the notes before each come in while another sounds."""

    def inverted(self, chord: int, start: int, end: int) -> int:
        """A figure that starts on its lowest note stands on that."""
        first, stop = np.searchsorted(self.notes.start, (start, end)).tolist()
        if stop - first < _FEWEST_NOTES or self.overlaps[stop] > self.overlaps[first]:
            return chord
        keys = self.notes.midi[first:stop].tolist()
        shape = SHAPES[chord % len(SHAPES)]
        lowest = chord - shape.inversion
        count = sum(other.tones == shape.tones for other in SHAPES)
        by_bass = {int(basses()[number]): number for number in range(lowest, lowest + count)}
        is_figure = keys[0] == min(keys) and {key % 12 for key in keys} == by_bass.keys()
        return by_bass[keys[0] % 12] if is_figure else chord

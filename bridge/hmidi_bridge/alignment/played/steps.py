"""A score as the steps that a player takes through it: one for each moment at which notes are struck.

Sets of keys are integers, with a bit for each MIDI note.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ...model import Note, Piece
from ...model.attacks import attacks, is_freely_played, struck_notes

_REACH = 4
"""So many steps on, a player is still followed without a search."""
_SKIPPED_STEP, _SKIPPED_NOTE, _REPEAT = 0.5, 0.4, 1.0
_MOTIF = 4


class Move(NamedTuple):
    step: int
    keys: int
    quarters: float
    cost: float
    leaps: bool
    """It goes by a repeat sign or the like."""


def keys_of(notes: Iterable[Note], semitones: int = 0) -> int:
    keys = 0
    for note in notes:
        keys |= 1 << max(note.midi + semitones, 0)
    return keys


def motifs(chords: Sequence[int]) -> Iterator[tuple[int, tuple[int, ...]]]:
    """From each chord on, the next few highest notes, and the next few lowest."""
    highest = [keys.bit_length() for keys in chords]
    lowest = [-(keys & -keys).bit_length() for keys in chords]
    for index in range(len(chords) - _MOTIF + 1):
        yield index, tuple(highest[index : index + _MOTIF])
        yield index, tuple(lowest[index : index + _MOTIF])


class Steps:
    def __init__(self, score: Piece) -> None:
        self.score = score
        if is_freely_played(score):
            groups = [(attack.tick, attack.notes) for attack in attacks(score)]
        else:
            groups = [(t, list(notes)) for t, notes in groupby(struck_notes(score), lambda note: note.start)]
        self.ticks = [tick for tick, _ in groups]
        self.notes = [notes for _, notes in groups]
        self.keys = [keys_of(notes) for notes in self.notes]
        self.free = [0] * len(groups)
        """The keys that its signs ask for at some time during each step."""
        self.near = [0] * len(groups)
        """Those that sound or are struck around it, and their neighbours: likely slips and ornaments."""
        self._add_signs()
        self._leaps = self._written_leaps()
        self._moves: dict[int, list[Move]] = {}
        self.places: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
        """The steps at which each motif starts."""
        for index, motif in motifs(self.keys):
            self.places[motif].append(index)

    def _add_signs(self) -> None:
        ticks, count = self.ticks, len(self.ticks)
        for index, notes in enumerate(self.notes):
            for note in notes:
                around = 31 << note.midi >> 2
                stop = bisect_left(ticks, note.start + note.duration, index, min(index + 64, count))
                for step in range(max(index - 1, 0), min(max(stop, index + 2), count)):
                    self.near[step] |= around
                if note.ornament or note.tremolo:
                    # Two chords that alternate are both heard during the time of either.
                    both = note.duration * bool(note.tremolo and note.tremolo.role != "single")
                    first = bisect_left(ticks, note.start - both)
                    for step in range(
                        first, min(bisect_left(ticks, note.start + note.duration + both), first + 64)
                    ):
                        self.free[step] |= around if note.ornament else 1 << note.midi
        for note in (note for part in self.score.parts for note in part.notes if note.grace):
            for step in range(max(bisect_left(ticks, note.start) - 1, 0), bisect_right(ticks, note.start)):
                self.free[step] |= 1 << note.midi

    def _written_leaps(self) -> dict[int, set[tuple[int, int]]]:
        """By the step before each, the step after it and the ticks between the two."""
        leaps: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
        measures, ticks = self.score.measures, self.ticks
        for left, reached in pairwise(self.score.order):
            end, start = measures[left].end, measures[reached].start
            before, after = bisect_left(ticks, end) - 1, bisect_left(ticks, start)
            if reached != left + 1 and before >= 0 and after < len(ticks):
                leaps[before].add((after, end - ticks[before] + ticks[after] - start))
        return leaps

    def moves(self, step: int) -> list[Move]:
        """The steps that can come next, if need be with a few left out."""
        if step not in self._moves:
            found: list[Move] = []
            reached = [Move(step, 0, 0, -_SKIPPED_STEP, False)]
            for _ in range(_REACH):
                reached = [move for last in reached for move in self._onward(last)][:8]
                found += reached
            self._moves[step] = found
        return self._moves[step]

    def _onward(self, last: Move) -> Iterator[Move]:
        step, ticks = last.step, self.ticks
        cost = last.cost + _SKIPPED_STEP + _SKIPPED_NOTE * last.keys.bit_count()
        ways = [(step + 1, ticks[step + 1] - ticks[step], False)] if step + 1 < len(ticks) else []
        for to, gap, leaps in ways + [(to, gap, True) for to, gap in sorted(self._leaps.get(step, ()))]:
            quarters = last.quarters + gap / self.score.resolution
            yield Move(to, self.keys[to], quarters, cost + _REPEAT * leaps, leaps or last.leaps)

"""What differs from one time through a passage to the next: which notes are played, and which ties hold."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from .measure import Measure
from .note import Note

_PASS_LISTS = attrgetter("passes"), attrgetter("tie_passes")


class Counting:
    """Counts the times through. An ending has the count of the passage that leads to it."""

    def __init__(self) -> None:
        self._played: Counter[int] = Counter()
        self._leading = 0

    def play(self, index: int, measure: Measure) -> int:
        self._played[index] += 1
        if not measure.endings:
            self._leading = self._played[index]
        return max(self._leading, self._played[index])


class Passes:
    """`played` are the `written` measures in this `order`, on the timeline of the performance."""

    def __init__(self, written: Sequence[Measure], order: Sequence[int], played: Sequence[Measure]) -> None:
        self._written, self._order, self._played = written, order, played
        leaps = {origin for origin, target in pairwise(order) if target != origin + 1}
        self._forks = {
            played[turn].end: (written[origin].end, written[target].start)
            for turn, (origin, target) in enumerate(pairwise(order))
            if origin in leaps
        }
        """Where the way can part, by its tick as played: the written ticks that it comes from and goes to."""
        self._ways_on: defaultdict[int, set[int]] = defaultdict(set)
        for origin, target in self._forks.values():
            self._ways_on[origin].add(target)

    def as_played(self, written: list[Note], moved: list[Note]) -> list[Note]:
        """`moved` are a part's `written` notes at each place where their measure is played."""
        if any(any(map(passes, written)) for passes in _PASS_LISTS):
            moved = self._on_their_passes(moved)
        if not self._forks:
            return moved
        ends = {(note.start, note.midi) for note in written if note.tie_end}
        return [
            replace(note, tied=False) if note.tied and self._breaks(note, ends) else note for note in moved
        ]

    def _breaks(self, note: Note, ends: set[tuple[int, int]]) -> bool:
        fork = self._forks.get(note.start + note.duration)
        if fork is None or (note.grace and not note.closes_measure) or (fork[1], note.midi) in ends:
            return False
        origin, target = fork
        # A tie whose end is marked nowhere leads to the next note on the page.
        return target != origin or any((way, note.midi) in ends for way in self._ways_on[origin])

    def _on_their_passes(self, notes: list[Note]) -> list[Note]:
        counting = Counting()
        times = [counting.play(index, self._written[index]) for index in self._order]
        starts = [measure.start for measure in self._played]
        result = []
        for note in notes:
            time = times[bisect_right(starts, note.start - note.closes_measure) - 1]
            if not note.passes or time in note.passes:
                tied = note.tied and (not note.tie_passes or time in note.tie_passes)
                result.append(replace(note, tied=tied, passes=(), tie_passes=()))
        return result

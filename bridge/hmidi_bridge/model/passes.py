"""What differs from one time through a passage to the next: its notes, its ties and its verse."""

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


def verses_by_measure(notes: Sequence[Note], measures: Sequence[Measure]) -> dict[int, list[int]]:
    """The verses that run through each measure with lyrics, by its index. One may rest for a measure."""
    starts = [measure.start for measure in measures]
    found: defaultdict[int, set[int]] = defaultdict(set)
    for note in notes:
        if note.lyrics:
            index = bisect_right(starts, note.start - note.closes_measure) - 1
            found[index].update(syllable.verse for syllable in note.lyrics)
    around = [set(), *(found[index] for index in sorted(found)), set()]
    return {
        index: sorted(own | (before & after))
        for index, before, own, after in zip(sorted(found), around, around[1:], around[2:], strict=False)
    }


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
        if any(map(attrgetter("lyrics"), written)):
            moved = self._with_their_verses(written, moved)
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

    def _times(self) -> list[int]:
        counting = Counting()
        return [counting.play(index, self._written[index]) for index in self._order]

    def _with_their_verses(self, written: list[Note], moved: list[Note]) -> list[Note]:
        """The verse of each pass becomes the first. Verses that no pass reaches are shared out under them."""
        verses, times, plays = verses_by_measure(written, self._written), self._times(), Counter(self._order)
        last_times = dict(zip(self._order, times, strict=True))
        starts = [measure.start for measure in self._played]
        result = []
        for note in moved:
            turn = bisect_right(starts, note.start - note.closes_measure) - 1 if note.lyrics else 0
            index, time = self._order[turn], times[turn]
            if note.lyrics and last_times[index] > 1 and (there := verses.get(index)):
                sung = time if time in there else there[(time - 1) % len(there)]
                spare = [verse for verse in there if verse > max(sung, last_times[index])]
                lines = [sung, *(verse for verse in spare if (verse - sung) % plays[index] == 0)]
                lyrics = (s._replace(verse=lines.index(s.verse) + 1) for s in note.lyrics if s.verse in lines)
                note = replace(note, lyrics=tuple(lyrics))
            result.append(note)
        return result

    def _on_their_passes(self, notes: list[Note]) -> list[Note]:
        times = self._times()
        starts = [measure.start for measure in self._played]
        result = []
        for note in notes:
            time = times[bisect_right(starts, note.start - note.closes_measure) - 1]
            if not note.passes or time in note.passes:
                tied = note.tied and (not note.tie_passes or time in note.tie_passes)
                result.append(replace(note, tied=tied, passes=(), tie_passes=()))
        return result

"""How well chords describe the notes that they are laid over.

In one key, any chord holds about half of the notes, so a share says little. Each chord is therefore
held against what it would catch by chance, anywhere in the piece.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import log
from typing import NamedTuple

from ..model import Piece, Section
from ..model.timeline import cut_at_barlines

_USUAL_LIFT = 0.6
"""What right chords reach in music with many passing notes."""
_MOST_WITNESSES = 3
"""The pitch classes under one chord in one measure count as so many observations at most."""


class Fit(NamedTuple):
    evidence: float = 0
    """The log of the odds that these are the music's chords, and not chance."""
    lift: float = 0
    """0 for what chance gives, 1 where every note is a chord tone."""
    share: float = 0
    """Of the sounding time, what is chord tones."""
    weight: int = 0
    """The number of observations."""
    worst: tuple[float, int, int] = (0, 0, 0)
    """The evidence of the passage that fits least, and its ticks from and to."""


class Sound:
    """How long each pitch class sounds in any stretch of a piece."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        changes: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for part in piece.parts:
            for note in () if part.percussion else part.notes:
                if note.duration:
                    changes[note.start].append((note.midi % 12, 1))
                    changes[note.start + note.duration].append((note.midi % 12, -1))
        self._ticks = sorted(changes)
        self._states: list[tuple[list[int], list[int]]] = []
        totals, held, before = [0] * 12, [0] * 12, 0
        for tick in self._ticks:
            totals = [total + (tick - before) * count for total, count in zip(totals, held, strict=True)]
            held, before = held.copy(), tick
            for pitch_class, step in changes[tick]:
                held[pitch_class] += step
            self._states.append((totals, held))
        self.has_notes = bool(self._ticks)
        self.first = self._ticks[0] if self._ticks else 0
        """The tick of the first note that has a pitch."""
        self.last = self._ticks[-1] if self._ticks else 0
        self._overall = [total / (sum(totals) or 1) for total in totals]
        self._heard = lru_cache(maxsize=None)(self._shares)

    def _until(self, tick: int) -> list[int]:
        index = bisect_right(self._ticks, tick) - 1
        if index < 0:
            return [0] * 12
        since = tick - self._ticks[index]
        return [total + since * count for total, count in zip(*self._states[index], strict=True)]

    def _shares(self, start: int, end: int) -> tuple[list[float], int]:
        """Each pitch class's share of a stretch, and how many observations that is."""
        times = [last - first for first, last in zip(self._until(start), self._until(end), strict=True)]
        total = sum(times)
        # A note that only hangs over the barline does not make a silent measure heard.
        if 16 * total < end - start:
            return [], 0
        return [time / total for time in times], min(sum(20 * t > total for t in times), _MOST_WITNESSES)

    def fit(self, sections: Sequence[Section], semitones: int = 0) -> Fit:
        """The fit of the sections' chords, moved up by `semitones`."""
        evidence = inside = by_chance = run = 0.0
        weight = run_start = 0
        worst = (0.0, 0, 0)
        for section in sections:
            if (chord := section.chord) is None:
                continue
            tones = {(tone + semitones) % 12 for tone in (*chord.pitch_classes, chord.bass.pitch_class)}
            chance = min(max(sum(self._overall[tone] for tone in tones), 0.2), 0.8)
            hit, miss = log(1 + _USUAL_LIFT * (1 - chance) / chance), log(1 - _USUAL_LIFT)
            for start, end in cut_at_barlines(self.piece, section):
                shares, count = self._heard(start, end)
                if not count:
                    continue
                share = sum(shares[tone] for tone in tones)
                gain = count * (share * hit + (1 - share) * miss)
                evidence, weight = evidence + gain, weight + count
                inside, by_chance = inside + count * share, by_chance + count * chance
                run, run_start = (run + gain, run_start) if run < 0 else (gain, start)
                worst = min(worst, (run, run_start, end))
        if not weight:
            return Fit()
        return Fit(evidence, (inside - by_chance) / (weight - by_chance), inside / weight, weight, worst)

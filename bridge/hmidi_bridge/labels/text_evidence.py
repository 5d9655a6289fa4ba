"""What the notes say about texts that may be labels."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ..model.chord import Chord
from ..model.piece import Piece


class Fit(NamedTuple):
    share: float
    """Of the sounding time, how much is on the chord's tones."""
    third: int
    """1 if the chord's third is heard, -1 if the other third is heard instead, else 0."""

    @property
    def is_contrary(self) -> bool:
        return self.third < 0 or self.share < 0.2


class _Moments:
    def __init__(self, ticks: list[int]) -> None:
        self.ticks = sorted(ticks)
        self.sums = [0, *accumulate(self.ticks)]

    def time_since(self, tick: int) -> int:
        """The time from each earlier moment to this tick, added up."""
        count = bisect_left(self.ticks, tick)
        return count * tick - self.sums[count]


class Ear:
    """The notes are gathered at the first question, which most files never ask."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece

    @cached_property
    def _edges(self) -> list[tuple[_Moments, _Moments]]:
        starts: list[list[int]] = [[] for _ in range(12)]
        ends: list[list[int]] = [[] for _ in range(12)]
        for part in self.piece.parts:
            for note in () if part.percussion else part.notes:
                starts[note.midi % 12].append(note.start)
                ends[note.midi % 12].append(note.start + note.duration)
        return [(_Moments(on), _Moments(off)) for on, off in zip(starts, ends, strict=True)]

    def fit(self, chord: Chord | None, start: int, end: int) -> Fit | None:
        """None where there is no chord, or nothing sounds."""
        if chord is None:
            return None
        times = [
            on.time_since(end) - on.time_since(start) - off.time_since(end) + off.time_since(start)
            for on, off in self._edges
        ]
        if not any(times):
            return None
        tones = chord.pitch_classes | {chord.bass.pitch_class}
        thirds = [(chord.root.pitch_class + semitones) % 12 for semitones in (3, 4)]
        own = [times[third] for third in thirds if third in tones]
        other = sum(times[third] for third in thirds if third not in tones)
        third = 0 if not own else -1 if other > 2 * sum(own) else int(sum(own) > 0)
        return Fit(sum(times[tone] for tone in tones) / sum(times), third)


class Verdict(NamedTuple):
    """On all the texts of one line. With no notes, neither holds."""

    confirmed: bool
    refuted: bool


def verdict(fits: Sequence[Fit | None]) -> Verdict:
    """A chord of the key covers about three sevenths of any music by chance."""
    heard = [fit for fit in fits if fit]
    if not heard:
        return Verdict(False, False)
    share = sum(fit.share for fit in heard) / len(heard)
    contrary = sum(fit.is_contrary for fit in heard) / len(heard)
    thirds = sum(fit.third > 0 for fit in heard) / len(heard)
    return Verdict(share >= 0.7 and contrary <= 0.1 and thirds >= 0.5, share < 0.45 or contrary > 0.3)

"""Asking the notes which of two readings of some labels is meant."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property

from ..model.chord import Chord
from ..model.piece import Piece
from ..model.pitch import Pitch
from .raw import RawLabel
from .text_evidence import Ear

Pair = tuple[int, Chord | None, Chord | None]
"""A label's tick and two readings of it, at concert pitch."""
_AUDIBLE = 0.1


class Hearing:
    def __init__(self, piece: Piece, labels: Sequence[RawLabel]) -> None:
        self.piece, self._labels, self._ear = piece, labels, Ear(piece)

    @cached_property
    def _ticks(self) -> list[int]:
        return sorted({label.tick for label in self._labels if label.kind != "figures"})

    def share(self, pitches: Sequence[Pitch], tick: int) -> float | None:
        """How much of what sounds under the label at `tick` is on these pitches; None in silence."""
        index = bisect_right(self._ticks, tick)
        end = self._ticks[index] if index < len(self._ticks) else self.piece.end
        if not pitches:
            return 0
        fit = self._ear.fit(Chord.from_pitches(pitches[0], pitches), tick, end)
        return fit.share if fit else None

    def prefers_second(self, pairs: Iterable[Pair]) -> bool | None:
        """None unless the notes take one side under half of the labels, and seldom the other."""
        votes = [self._vote(tick, first, second) for tick, first, second in pairs if first and second]
        heard = [vote for vote in votes if vote is not None]
        for side in (1, -1):
            if heard.count(side) > 3 * heard.count(-side) and 2 * heard.count(side) >= len(heard):
                return side > 0
        return None

    def _vote(self, tick: int, first: Chord, second: Chord) -> int | None:
        """Only the tones that set the readings apart count."""
        shares = [
            self.share([p for p in (*own.pitches, own.bass) if p.pitch_class not in _sounds(other)], tick)
            for own, other in ((first, second), (second, first))
        ]
        if shares[0] is None or shares[1] is None:
            return None
        if max(shares[0], shares[1]) < _AUDIBLE:
            return 0
        return (shares[1] > 2 * shares[0]) - (shares[0] > 2 * shares[1])


def _sounds(chord: Chord) -> frozenset[int]:
    return chord.pitch_classes | {chord.bass.pitch_class}

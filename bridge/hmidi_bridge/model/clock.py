"""Seconds and ticks, by a piece's tempos. Unfold the piece first to follow its repeats."""

from bisect import bisect_right

from .piece import USUAL_MICROSECONDS, Piece


class Clock:
    """Before the first tempo a quarter lasts half a second, as in MIDI; the last tempo goes on for ever."""

    def __init__(self, piece: Piece) -> None:
        scale = 1e6 * piece.resolution
        self._ticks, self._seconds, self._rates = [0], [0.0], [USUAL_MICROSECONDS / scale]
        for tick, microseconds in piece.tempos:
            self._seconds.append(self.seconds(tick))
            self._ticks.append(tick)
            self._rates.append(microseconds / scale)

    def seconds(self, tick: int) -> float:
        index = max(bisect_right(self._ticks, tick) - 1, 0)
        return self._seconds[index] + (tick - self._ticks[index]) * self._rates[index]

    def tick(self, seconds: float) -> int:
        index = max(bisect_right(self._seconds, seconds) - 1, 0)
        return self._ticks[index] + round((seconds - self._seconds[index]) / self._rates[index])

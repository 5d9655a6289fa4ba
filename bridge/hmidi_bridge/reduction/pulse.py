"""Where a tick stands in its measure, and how long things take there."""

from ..model import Piece
from ..model.clock import Clock

_STEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)


class Pulse:
    def __init__(self, piece: Piece) -> None:
        self.piece, self.seconds = piece, Clock(piece).seconds
        self.downbeats = [measure.start - piece.lead_in(i) for i, measure in enumerate(piece.measures)]
        self.beats = [max(int(m.meter.beat_quarters * piece.resolution), 1) for m in piece.measures]
        self.lengths = [max(int(m.meter.quarters * piece.resolution), 1) for m in piece.measures]

    def offset(self, tick: int) -> int:
        return tick - self.downbeats[self.piece.measure_index(tick)]

    def beat(self, tick: int) -> int:
        return self.beats[self.piece.measure_index(tick)]

    def lasts(self, tick: int, length: int) -> float:
        """In seconds."""
        return self.seconds(tick + length) - self.seconds(tick)

    def slowed(self, tick: int, pace: int, seconds: float) -> int:
        """The least multiple of `pace` that takes this long and goes with the meter, or else a measure."""
        index = self.piece.measure_index(tick)
        beat, measure, each = self.beats[index], self.lengths[index], self.lasts(tick, pace)
        # A dotted beat is not halved, nor a plain one cut in three by what was not a triplet.
        unit = beat // 3 if (beat * 8 // self.piece.resolution) % 3 == 0 else beat
        for times in _STEPS:
            step = pace * times
            fits = unit % step == 0 or (step % beat == 0 and measure % step == 0)
            if each * times >= seconds - 1e-6 and (fits or times == 1):
                return step
        return max(measure, pace)

"""Swing delays the second of two equal notes in a beat."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from operator import attrgetter

from ..model import Piece
from ..model.signs import TRIPLET_SWINGS
from .strokes import Stroke


def play_swing(strokes: Sequence[Stroke], piece: Piece) -> None:
    """A beat in which a voice has shorter notes or tuplets stays straight, as does a compound meter."""
    marks = sorted((mark for mark in piece.marks if mark.kind == "swing"), key=attrgetter("start"))
    starts = [mark.start for mark in marks]

    @cache
    def place(tick: int) -> tuple[int, int | None]:
        """The start of a tick's beat, and where the tick is played; None if it is on neither half."""
        index, number = bisect_right(starts, tick) - 1, piece.measure_index(tick)
        measure = piece.measures[number]
        if index < 0 or (marks[index].text != "16" and measure.meter.unit >= 8):
            return tick, tick
        beat = Fraction(piece.resolution, 2 if marks[index].text == "16" else 1)
        offset = (tick - measure.start + piece.lead_in(number)) % beat
        if 2 * offset != beat:
            return int(tick - offset), None if offset else tick
        share = Fraction(2, 3) if marks[index].value in TRIPLET_SWINGS else Fraction(marks[index].value, 100)
        late = round(tick - offset + share * beat)
        return int(tick - offset), late if measure.start <= late < measure.end else tick

    straight = {
        (stroke.note.voice, place(tick)[0])
        for stroke in strokes
        for tick in (stroke.start, stroke.end)
        if place(tick)[1] is None
    }

    def swung(tick: int, voice: int) -> int:
        beat, late = place(tick)
        return tick if late is None or (voice, beat) in straight else late

    for stroke in strokes:
        stroke.start, stroke.end = (
            swung(stroke.start, stroke.note.voice),
            swung(stroke.end, stroke.note.voice),
        )

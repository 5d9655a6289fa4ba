"""A piece from an analysis that has no notes, and gives its times in quarter notes."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from ..storage import limits
from . import Meter, Piece
from .timeline import usable_resolution


def empty_piece(times: Iterable[Fraction]) -> Piece:
    """A piece whose resolution holds all these times exactly."""
    exact = 1
    for time in times:
        exact = lcm(exact, time.denominator)
        limits.require_at_most(exact, limits.RESOLUTION, "divisions of a quarter note")
        limits.require_at_most(int(time), limits.QUARTERS, "quarter notes")
    return Piece(usable_resolution(exact))


def guess_meter(piece: Piece) -> None:
    """Give all measures the meter of the commonest length."""
    lengths = Counter(measure.length for measure in piece.measures[1:] or piece.measures)
    quarters = piece.quarters(lengths.most_common(1)[0][0])
    if quarters.denominator in (1, 2, 4) and quarters <= 16:
        for measure in piece.measures:
            measure.meter = Meter(quarters.numerator, 4 * quarters.denominator)

"""Pieces from analyses that have no notes, whose measures have to be worked out or assumed."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, lcm
from typing import Literal

from ..errors import Log, Notice
from ..storage import limits
from . import Measure, Meter, Piece
from .timeline import usable_resolution

Unit = Literal["quarters", "beats", "shares", "onsets", "seconds"]


@dataclass(slots=True)
class Outline(Piece):
    """An analysis that leaves its meter, tempo or key to the music that it is put into.

    On its own it is a piece like any other: a beat is a quarter, 120 to the minute.
    """

    unit: Unit = "quarters"
    """What its file counts in. Within a measure: quarters, beats, or equal shares of the measure.
    From the start of a performance, with no measures at all: onsets in quarters, or seconds."""
    cut: int = 0
    """The ticks that were left out before a pickup."""
    keyless: int = 0
    """Up to this tick no key is named, so numerals are read without a key signature."""
    open_end: bool = False
    """The file gives its last chord no end."""
    assumptions: list[Notice] = field(default_factory=list)
    """Warnings that hold only while it stands alone."""

    def assume(self, log: Log, warn: Callable[[], None]) -> None:
        """Give a warning that is taken back when the music settles the matter."""
        count = len(log.notices)
        warn()
        self.assumptions += log.notices[count:]

    def fill_with_measures(self, end: int) -> None:
        """Measures of 4/4 up to a tick, for a file that has none."""
        length = 4 * self.resolution
        count = max(ceil(end / length), 1)
        limits.require_at_most(count, limits.MEASURES, "measures")
        self.measures = [Measure(index * length, length, index + 1, str(index + 1)) for index in range(count)]
        self.addressing = "played"


def beat_length(meter: Meter, beats: Collection[Fraction]) -> tuple[Fraction, bool]:
    """The quarters in a beat, given all the beats (from 0) that a file names in a meter; and if that is sure.

    6/8 is counted in two, in six, or by sequencers in quarters; 2/2 in two or in four.
    """
    felt, written = meter.beat_quarters, Fraction(4, meter.unit)
    if felt == written <= 1:
        return felt, True
    later = [beat for beat in beats if beat]
    fitting = [unit for unit in (felt, written, Fraction(1)) if max(later, default=0) * unit < meter.quarters]

    def mostly_on(grid: Fraction, unit: Fraction) -> bool:
        return 2 * sum(beat * unit % grid == 0 for beat in later) >= len(later)

    for unit in fitting:
        if mostly_on(felt, unit):
            return unit, True
    unit = next((unit for unit in fitting if mostly_on(min(written, Fraction(1)), unit)), (*fitting, felt)[0])
    return unit, unit == felt


def beat_doubt(meter: Meter, length: Fraction) -> str:
    return (
        f"a beat of {meter.beats}/{meter.unit} is taken as {length / 4} of a whole note; "
        "an offset column, in quarters, settles it"
    )


def on_beats(shares: Sequence[Fraction], meter: Meter) -> list[Fraction]:
    """Equal shares of a measure as they are played: three chords in 4/4 are on beats 1, 3 and 4."""
    beats = meter.quarters / meter.beat_quarters
    if all((2 * share * beats).denominator == 1 for share in shares) and beats != 3:
        return list(shares)
    moved = [ceil(share * beats) / beats for share in shares]
    return moved if len({*moved, 1}) > len(shares) else list(shares)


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

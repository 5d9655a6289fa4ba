"""Measures, with the signs that decide the order in which they are played."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


class Meter(NamedTuple):
    beats: int = 4
    unit: int = 4

    @property
    def quarters(self) -> Fraction:
        return Fraction(4 * self.beats, self.unit)

    @property
    def beat_quarters(self) -> Fraction:
        """The felt beat: a dotted quarter in 6/8."""
        compound = self.beats > 3 and self.beats % 3 == 0
        return Fraction(12 if compound else 4, self.unit)


COMMON_TIME = Meter()


@dataclass(slots=True)
class Measure:
    """`start` and `length` are ticks. A pickup has its real, short length."""

    start: int
    length: int
    mc: int
    """Which written measure this is, from 1. In a played-out piece a value can come again."""
    number: str
    meter: Meter = COMMON_TIME
    repeat_start: bool = False
    repeat_times: int = 0
    """How often the passage that ends here is played in all; 0 where no repeat ends."""
    endings: tuple[int, ...] = ()
    """The passes that play this measure, if it is under a volta bracket."""
    segno: str = ""
    coda: str = ""
    """Segno and coda signs have names, which `dal_segno` and `to_coda` refer to."""
    dal_segno: str = ""
    to_coda: str = ""
    da_capo: bool = False
    fine: bool = False
    movement_start: bool = False
    """Repeats and a da capo go back no further than this."""

    @property
    def end(self) -> int:
        return self.start + self.length

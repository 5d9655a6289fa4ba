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
    """Repeats go back no further than this, nor does a jump that finds its signs after it."""
    jump_until: str = ""
    """Where this measure's D.C. or D.S. plays to: `fine`, `coda`, or `end`, which passes both signs.
    If it is empty, the Fine or To Coda that comes first."""
    jump_leaves_at: str = ""
    """For `coda`: the `to_coda` of the sign that it plays to; if empty, the first not yet used."""
    jump_continues_at: str = ""
    """For `coda`: the `coda` where it goes on; if empty, the one that the To Coda sign names."""
    jump_repeats: bool = False
    """After this measure's D.C. or D.S., all repeats are played again."""
    repeat_after_jump: bool = False
    """The repeat that ends here is played again after any D.C. or D.S."""
    jump_passes: tuple[int, ...] = ()
    """The times through on which the D.C. or D.S. is taken, if the score says so."""
    exit_passes: tuple[int, ...] = ()
    """The same for this measure's Fine or To Coda."""
    split: bool = False
    """The file has this and the measure before it as one, with a repeat sign or the like inside."""

    @property
    def end(self) -> int:
        return self.start + self.length

    @property
    def jumps_back(self) -> bool:
        return self.da_capo or bool(self.dal_segno)

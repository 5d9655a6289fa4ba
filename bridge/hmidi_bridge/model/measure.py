"""Measures, with the signs that decide the order in which they are played."""

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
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
_FINEST, _LONGEST = 48, 10_000


class Moment(NamedTuple):
    """A place in a measure that was played freely."""

    ticks: int
    """From the measure's start."""
    quarters: Fraction
    """From the start of the written measure."""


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
    pulse: tuple[Moment, ...] = ()
    """In a performance that knows its score: the measure's start, places within it, and its end."""
    pulse_lead: Fraction = Fraction()
    """With a pulse: the quarters that the written measure lacks before its start, as a pickup does."""

    @property
    def end(self) -> int:
        return self.start + self.length

    def written_offset(self, tick: int) -> Fraction:
        """By its pulse, the quarters from the start of the written measure."""
        pulse, ticks = self.pulse, tick - self.start
        index = bisect_right(pulse, ticks, key=lambda moment: moment.ticks)
        before = pulse[max(index - 1, 0)]
        if index in (0, len(pulse)) or ticks == before.ticks:
            return before.quarters
        after = pulse[index]
        between = (after.quarters - before.quarters) * (ticks - before.ticks) / (after.ticks - before.ticks)
        return before.quarters + Fraction(int(between * _FINEST), _FINEST)

    @property
    def jumps_back(self) -> bool:
        return self.da_capo or bool(self.dal_segno)


def fault_of_pulse(measure: Measure) -> str:
    """What is wrong with a pulse that was read from a file, if anything."""
    pulse = measure.pulse
    rises = all(a.ticks < b.ticks and a.quarters < b.quarters for a, b in pairwise(pulse))
    is_inside = pulse[0].ticks >= 0 and pulse[-1].ticks <= measure.length and pulse[0].quarters >= 0
    if len(pulse) > 1 and rises and is_inside and 0 <= measure.pulse_lead <= _LONGEST >= pulse[-1].quarters:
        return ""
    return "a pulse needs two or more moments, in order and inside their measure"

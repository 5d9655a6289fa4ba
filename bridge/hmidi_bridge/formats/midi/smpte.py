"""Files that count SMPTE time, in frames a second, put on a grid of quarter notes by their tempo events."""

from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from ...errors import InputError
from ...model.piece import USUAL_MICROSECONDS
from .smf import Smf
from .timing import read_tempos

RESOLUTION = 960
_FRAME_RATES = {24: Fraction(24), 25: Fraction(25), 29: Fraction(30000, 1001), 30: Fraction(30)}
_GRIDS = [RESOLUTION // parts for parts in (1, 2, 4, 3, 6, 8, 12, 16)]


class _Stretch(NamedTuple):
    """From one change of tempo to the next."""

    file_tick: int
    tick: int
    step: Fraction
    """Our ticks in one of the file's."""

    def tick_at(self, file_tick: int) -> int:
        """A beat seldom falls on a tick of the file, so the simplest time within one such tick is meant."""
        step, scale = self.step.as_integer_ratio()
        exact = self.tick * scale + (file_tick - self.file_tick) * step
        for grid in _GRIDS:
            nearest = (2 * exact + grid * scale) // (2 * grid * scale) * grid
            if abs(nearest * scale - exact) < step:
                return max(nearest, self.tick)
        return (2 * exact + scale) // (2 * scale)


def is_smpte(smf: Smf) -> bool:
    return bool(smf.division & 0x8000)


class Clock:
    """Between the ticks of an SMPTE file and ours, of which a quarter note has RESOLUTION."""

    def __init__(self, smf: Smf) -> None:
        frames, ticks = 256 - (smf.division >> 8), smf.division & 0xFF
        if frames not in _FRAME_RATES:
            raise InputError(f"SMPTE time has 24, 25, 29.97 or 30 frames a second, not {frames}", "byte 12")
        if not ticks:
            raise InputError("the header gives zero ticks to a frame", "byte 13")
        scale = RESOLUTION * 10**6 / (_FRAME_RATES[frames] * ticks)
        self._stretches = [_Stretch(0, 0, scale / USUAL_MICROSECONDS)]
        for at, microseconds in read_tempos(smf):
            self._stretches.append(_Stretch(at, self._stretches[-1].tick_at(at), scale / microseconds))

    def tick(self, file_tick: int) -> int:
        index = bisect_right(self._stretches, file_tick, key=attrgetter("file_tick"))
        tick = self._stretches[index - 1].tick_at(file_tick)
        return min(tick, self._stretches[index].tick) if index < len(self._stretches) else tick

    def file_tick(self, tick: int) -> int:
        index = bisect_right(self._stretches, tick, key=attrgetter("tick"))
        stretch = self._stretches[index - 1]
        at = stretch.file_tick + round((tick - stretch.tick) / stretch.step)
        return min(at, self._stretches[index].file_tick) if index < len(self._stretches) else at

    def metrical(self, smf: Smf) -> Smf:
        """The same events in the same order, at our ticks."""
        tick = cache(self.tick)
        tracks = [
            replace(track, events=[event._replace(tick=tick(event.tick)) for event in track.events])
            for track in smf.tracks
        ]
        return replace(smf, division=RESOLUTION, tracks=tracks)


def metrical(smf: Smf) -> Smf:
    """Any file, with its time in parts of a quarter note."""
    if is_smpte(smf):
        return Clock(smf).metrical(smf)
    if not smf.division:
        raise InputError("the header gives zero ticks to a quarter note", "byte 12")
    return smf

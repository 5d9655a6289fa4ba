"""Crescendo and diminuendo, as a change to the velocities of the notes that start under them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from ..model import Mark
from .dynamics import LEVELS, Dynamics
from .strokes import Stroke

_STEP = 16
"""From one dynamic to the next: how far a hairpin goes that leads to none."""
_NEAR = 4
"""In quarters."""
_SOFTEST = LEVELS["pppp"]


class _Ramp(NamedTuple):
    """From `start` to `end` the change goes from `first` to `last`, which then holds up to `until`."""

    start: int
    end: int
    until: int
    first: int
    last: int


def play_hairpins(strokes: Sequence[Stroke], marks: Sequence[Mark], resolution: int) -> None:
    starts = [stroke.start for stroke in strokes]
    for start, end, until, first, last in _ramps(sorted(marks, key=attrgetter("start")), resolution):
        for stroke in strokes[bisect_left(starts, start) : bisect_left(starts, until)]:
            change = first + (last - first) * (min(stroke.start, end) - start) // (end - start)
            stroke.velocity = min(max(stroke.velocity + change, min(stroke.velocity, _SOFTEST)), 127)


def _ramps(marks: list[Mark], resolution: int) -> Iterator[_Ramp]:
    dynamics = Dynamics()
    for mark in marks:
        if mark.kind == "dynamic":
            dynamics.mark(mark.start, mark.text, mark.value)
    ticks = [tick for tick, _ in dynamics.levels]
    levels = [LEVELS["mf"], *(level for _, level in dynamics.levels)]
    hairpins = list(_stretches(marks, ticks))
    held, held_until = 0, -1
    for (start, end, way), following in zip(hairpins, [*hairpins[1:], None], strict=False):
        index = bisect_right(ticks, start)
        first = held if held_until == start and start not in ticks[index - 1 : index] else 0
        onward = [
            tick
            for tick in (*ticks[index : index + 1], *(following or ())[:1])
            if tick <= end + _NEAR * resolution
        ]
        until = min(onward, default=end)
        last = min(max(first + way * _STEP, -2 * _STEP), 2 * _STEP)
        if until in ticks[index : index + 1] and way * (levels[index + 1] - levels[index] - first) > 0:
            last = levels[index + 1] - levels[index]
        elif following and following[0] == until > end and following[2] == way:
            until = end  # A row of like hairpins shapes each figure anew.
        yield _Ramp(start, end, until, first, last)
        held, held_until = last, until


def _stretches(marks: list[Mark], dynamics: list[int]) -> Iterator[tuple[int, int, int]]:
    """From, to and 1 or -1. They do not overlap, and one that passes a dynamic goes on from it."""
    hairpins = [mark for mark in marks if mark.kind in ("crescendo", "diminuendo") and mark.end > mark.start]
    for mark, following in zip(hairpins, [*hairpins[1:], None], strict=False):
        start, end = mark.start, min(mark.end, following.start) if following else mark.end
        for tick in [*dynamics[bisect_right(dynamics, start) : bisect_left(dynamics, end)], end]:
            if tick > start:
                yield start, tick, 1 if mark.kind == "crescendo" else -1
            start = tick

"""A ritardando or accelerando as a row of tempos."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from operator import attrgetter

from ..model import Piece, Tempo
from ..storage import limits
from .changes import microseconds_at, settled

_MOST_STEPS = 64
_SLOWEST, _FASTEST = 0.25, 2.5
"""Of the written tempo, however many marks follow one another."""
_NEAR = 4
"""In measures."""


def with_played_tempos(piece: Piece) -> Piece:
    """Give it the piece as written, so that a repeat goes back to the tempo of its start.

    What a mark reaches holds up to the next tempo or tempo word. A slowing that no such sign follows
    soon ends with its mark, since composers leave out many an "a tempo".
    """
    marks = sorted((m for m in piece.marks if m.kind == "gradual-tempo"), key=attrgetter("start"))
    if piece.tempos_as_played or not marks:
        return piece
    stated = [tempo.tick for tempo in piece.tempos]
    worded = {mark.start for mark in piece.marks if mark.kind == "tempo"}
    stops = sorted({*stated, *worded, *(m.start for m in piece.measures if m.movement_start), piece.end})
    tempos = dict(piece.tempos)
    held, held_until = 1.0, 0
    for mark, following in zip(marks, [*marks[1:], None], strict=True):
        start, onward = mark.start, following.start if following else piece.end
        if not start < min(mark.end, onward, piece.end):
            continue
        stop = stops[bisect_right(stops, start)]
        end = min(mark.end, onward, stop)
        # Tempos inside it are how the score itself plays it.
        if bisect_left(stated, start + (start in worded or not start)) < bisect_left(
            stated, min(mark.end, onward)
        ):
            continue
        written, first = microseconds_at(piece.tempos, start), held if start < held_until else 1.0
        held = min(
            max(first * mark.value / 100, min(_SLOWEST, mark.value / 100)), max(_FASTEST, mark.value / 100)
        )
        is_near = piece.measure_index(stop - 1) - piece.measure_index(end) < _NEAR
        held_until = stop if held > 1 or is_near or onward == end else end
        count = min(max(4 * (end - start) // piece.resolution, 2), _MOST_STEPS)
        for turn in range(1, count + (end < held_until)):
            speed = first + (held - first) * turn / count
            tempos[start + turn * (end - start) // count] = min(max(round(written / speed), 1), 0xFFFFFF)
        if held_until < piece.end:
            tempos.setdefault(held_until, written)
        limits.require_at_most(len(tempos), limits.SECTIONS, "changes of tempo", piece.place(start))
    return replace(piece, tempos=settled(Tempo(*item) for item in tempos.items()), tempos_as_played=True)

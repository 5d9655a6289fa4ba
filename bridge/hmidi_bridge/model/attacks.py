"""Notes as a player strikes them: those of a chord nearly at once, and with or without a click."""

from cmath import exp, pi
from collections.abc import Sequence
from itertools import pairwise
from math import inf, sqrt
from operator import attrgetter
from typing import NamedTuple

from .clock import Clock
from .note import Note, join_ties
from .piece import Piece

_TOGETHER, _WIDEST = 0.035, 0.07
"""Seconds from one note of a chord to the next, and from its first to its last."""
_FEWEST_ONSETS = 8
_ON_GRID, _PULL = 0.5, 0.35


class Attack(NamedTuple):
    tick: int
    seconds: float
    notes: list[Note]


def struck_notes(piece: Piece) -> list[Note]:
    """In order, without drums and grace notes, and with ties joined."""
    parts = (part for part in piece.parts if not part.percussion)
    notes = (note for part in parts for note in join_ties(part.notes) if note.duration)
    return sorted(notes, key=attrgetter("start"))


def gathered(times: Sequence[float]) -> list[int]:
    """Of sorted seconds, the index of the first in each group that is heard as one."""
    firsts: list[int] = []
    first = last = -inf
    for index, time in enumerate(times):
        if time - last > _TOGETHER or time - first > _WIDEST:
            firsts.append(index)
            first = time
        last = time
    return firsts


def attacks(piece: Piece) -> list[Attack]:
    notes, clock = struck_notes(piece), Clock(piece)
    times = [clock.seconds(note.start) for note in notes]
    groups = pairwise([*gathered(times), len(notes)])
    return [Attack(notes[first].start, times[first], notes[first:stop]) for first, stop in groups]


def is_freely_played(piece: Piece) -> bool:
    """Whether the file's beats say nothing about its notes, as in a recording made without a click."""
    return piece.has_pulse or (piece.addressing == "played" and not _follows_beats(piece))


def _follows_beats(piece: Piece) -> bool:
    """In any phase, since a lead-in moves all notes alike."""
    ticks = sorted({note.start for part in piece.parts for note in part.notes})
    if len(ticks) < _FEWEST_ONSETS:
        return True
    quarter = piece.resolution
    gaps = [later - tick for tick, later in pairwise(ticks)]
    # A sequencer's notes lie whole values apart. By chance a fifth do, or more if the ticks are coarse.
    leeway = 1 if quarter > 200 else 0
    grids = (8, 6) if quarter > 48 else (4, 3)
    exact = sum(
        any(min(gap * grid % quarter, -gap * grid % quarter) <= grid * leeway for grid in grids)
        for gap in gaps
        if gap * 10 > quarter
    )
    if exact >= max(_ON_GRID * sum(gap * 10 > quarter for gap in gaps), 4):
        return True
    # Playing to a click keeps one phase throughout, however steady the playing without one is.
    places = [2j * pi * (tick - piece.measure_at(tick).start) / quarter for tick in ticks]
    pulls = [sum(exp(place * grid) for place in places) / len(ticks) for grid in (1, 2, 3, 4)]
    chance = 1 / sqrt(len(gathered(list(map(Clock(piece).seconds, ticks)))))
    # Chance gives some phase more often than the file's own.
    return any(pull.real >= max(_PULL, 1.7 * chance) or abs(pull) >= max(_PULL, 3 * chance) for pull in pulls)

"""The bar lines of a sequenced file whose music starts off them, after a lead-in or with a pickup."""

from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from ...model import Measure, Piece
from ...model.attacks import struck_notes
from ...model.timeline import retimed
from .features import Ints, Playing, Reals, extract
from .network import COUNTS, beliefs

_FEWEST_MEASURES, _MOST_NOTES = 4, 2000
_CLEARLY, _EVIDENCE = 1.5, 1.5
"""Other bar lines must hold so many times the downbeats that the file's do, and so many more."""
_VERY_CLEARLY = 4
"""The same where the file declares a pickup, or where they lie half a measure off, which changes little."""
_FIRST_COUNTS = [index for index, (_, count) in enumerate(COUNTS) if count == 0]


def offsets(piece: Piece) -> list[tuple[list[Measure], int]]:
    """Each run of equal measures, and the ticks after their bar lines at which the downbeats are heard."""
    ticks, playing = np.array([note.start for note in struck_notes(piece)], np.int64), None
    found = []
    for length, group in groupby(piece.measures, lambda measure: measure.length):
        run, offset = list(group), 0
        first, stop = np.searchsorted(ticks, (run[0].start, run[-1].end))
        if first < stop and ticks[stop - 1] - ticks[first] >= (_FEWEST_MEASURES - 1) * length:
            playing = playing or Playing.of(piece)
            window = slice(first, min(stop, first + _MOST_NOTES))
            heard = playing.part(window)
            firsts = heard.firsts()
            believed = beliefs(extract(heard, firsts))
            weights = np.exp(believed.phase[:, 0]) * (0.1 + np.exp(believed.beat[:, _FIRST_COUNTS]).sum(1))
            offset = _offset((ticks[window][firsts] - run[0].start) % length, weights, length, piece)
        found.append((run, offset))
    return found


def _offset(places: Ints, weights: Reals, length: int, piece: Piece) -> int:
    candidates = np.unique([0, *places])
    apart = (places - candidates[:, None] + length // 2) % length - length // 2
    near = abs(apart) <= piece.resolution // 10
    held = near @ weights
    best = held.argmax()
    has_pickup = piece.measures[0].length < piece.measures[1].length
    is_trusted = has_pickup or 2 * candidates[best] == length
    if held[best] < (_VERY_CLEARLY if is_trusted else _CLEARLY) * held[0] + _EVIDENCE:
        return 0
    return int(candidates[best] + np.median(apart[best, near[best]])) % length


def rebarred(piece: Piece, runs: list[tuple[list[Measure], int]]) -> tuple[Piece, int]:
    """The piece on those bar lines, and the ticks by which it is later, so that its first measure is full."""
    measures: list[Measure] = []
    for run, offset in runs:
        edges = sorted({run[0].start, *(measure.start + offset for measure in run), run[-1].end})
        for start, end in pairwise(edges):
            count = len(measures) + 1
            measures.append(Measure(start, end - start, count, str(count), run[0].meter))
            measures[-1].movement_start = bool(offset) and start == edges[0]
    delay = -runs[0][1] % piece.measures[0].length
    moved = retimed(replace(piece, measures=measures), lambda tick: tick + delay)
    moved.measures[0] = replace(moved.measures[0], start=0, length=moved.measures[0].end)
    return moved, delay

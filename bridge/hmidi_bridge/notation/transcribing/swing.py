"""Eighths that were played with swing are written straight, under the word."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from ...model import Mark, Note, Piece
from .grids import cell_edges

_FEWEST_SWUNG = 16
_SWUNG, _STRAIGHT = (0.57, 0.71), (0.2, 0.55)
"""Shares of a quarter. Anything in the second range speaks of even eighths, sixteenths or real triplets."""


def straightened(piece: Piece) -> Piece:
    if any(measure.meter.unit > 4 for measure in piece.measures) or any(p.notated for p in piece.parts):
        return piece
    edges = cell_edges(piece)
    shares = [
        [(cell, (tick - edges[cell]) / piece.resolution) for tick in {note.start for note in part.notes}
         for cell in (bisect_right(edges, tick) - 1,)]
        for part in piece.parts
    ]  # fmt: skip
    swung = [share for found in shares for _, share in found if _SWUNG[0] < share < _SWUNG[1]]
    even = [{cell for cell, share in found if _STRAIGHT[0] < share < _STRAIGHT[1]} for found in shares]
    if len(swung) < max(_FEWEST_SWUNG, 5 * sum(map(len, even))):
        return piece
    share = median(swung)
    parts = [
        replace(part, notes=[_moved(note, edges, cells, share, piece.resolution) for note in part.notes])
        for part, cells in zip(piece.parts, even, strict=True)
    ]
    return replace(piece, parts=parts, marks=[Mark(0, 0, "swing", "8", round(100 * share)), *piece.marks])


def _moved(note: Note, edges: Sequence[int], even: set[int], swing: float, quarter: int) -> Note:
    def straight(tick: int) -> int:
        cell = bisect_right(edges, tick) - 1
        share = (tick - edges[cell]) / quarter
        if cell in even or cell + 1 == len(edges) or edges[cell + 1] - edges[cell] != quarter:
            return tick
        share = share / swing / 2 if share < swing else 1 - (1 - share) / (1 - swing) / 2
        return edges[cell] + round(share * quarter)

    start = straight(note.start)
    return note.moved(start, max(straight(note.start + note.duration) - start, min(note.duration, 1)))

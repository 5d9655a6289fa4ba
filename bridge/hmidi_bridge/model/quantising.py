"""Notes as they were played, moved onto the simplest grid that fits each beat."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from .. import limits
from .note import GRACES_PER_QUARTER, Note, Part, join_ties
from .piece import Piece

_EXACT_GRIDS = (1, 2, 4, 3, 8, 6, 16, 12, 5, 7, 32, 24, 10)
_PENALTIES = {1: 0.0, 2: 0.02, 4: 0.045, 3: 0.06, 6: 0.1, 8: 0.12}
"""For notes played by hand: what a finer grid must save in distance, in beats."""
GRID_TICKS = 32 * 3 * 5 * 7 * 4
"""A resolution at which every grid has whole ticks."""


def cell_edges(piece: Piece) -> list[int]:
    """The starts of quarter notes, or of the meter's unit if that is shorter, and then the piece's end."""
    edges = []
    for index, measure in enumerate(piece.measures):
        cell = max(4 * piece.resolution // min(max(measure.meter.unit, 4), 16), 1)
        first = measure.start + (-piece.lead_in(index) % cell or cell)
        edges += [measure.start, *range(first, measure.end, cell)]
        limits.require_at_most(len(edges), 4 * limits.QUARTERS, "beats")
    return [*edges, piece.end]


def quantised(piece: Piece) -> list[list[Note]]:
    """Each part's notes on a grid, in order. Very short notes that lead to another become grace notes."""
    edges = cell_edges(piece)
    return [_quantised_notes(part.notes, edges, piece.resolution) for part in piece.parts]


def quantised_parts(piece: Piece) -> list[Part]:
    """With ties joined."""
    joined = replace(piece, parts=[replace(part, notes=join_ties(part.notes)) for part in piece.parts])
    return [replace(part, notes=notes) for part, notes in zip(joined.parts, quantised(joined), strict=True)]


def _with_graces(notes: list[Note], resolution: int) -> list[Note]:
    leads_to: dict[int, tuple[int, int]] = {}
    starts = {note.start for note in notes}
    result = list(notes)
    for index, note in reversed(list(enumerate(notes))):
        end = note.start + note.duration
        short = 0 < note.duration <= resolution // GRACES_PER_QUARTER
        if short and end in starts and (note.start * 48 % resolution or note.duration * 48 % resolution):
            goal, rank = leads_to[note.start] = (
                (leads_to[end][0], leads_to[end][1] - 1) if end in leads_to else (end, 99)
            )
            result[index] = replace(note, start=goal, duration=0, grace=max(rank, 1))
    return result


def _grid(offsets: set[int], size: int, tolerance: int) -> int:
    def error(grid: int) -> float:
        return sum(abs(offset * grid / size - round(offset * grid / size)) for offset in offsets) / grid

    exact = next(
        (grid for grid in _EXACT_GRIDS if error(grid) * size <= tolerance * len(offsets) + 1e-6), None
    )
    return exact or min(_PENALTIES, key=lambda grid: error(grid) + _PENALTIES[grid])


def _quantised_notes(notes: list[Note], edges: list[int], resolution: int) -> list[Note]:
    notes = _with_graces(notes, resolution)
    starts: defaultdict[int, set[int]] = defaultdict(set)
    for note in notes:
        cell = min(bisect_right(edges, note.start), len(edges) - 1) - 1
        starts[cell].add(note.start - edges[cell])
    sizes = [end - start for start, end in pairwise(edges)]
    grids = {cell: _grid(offsets, sizes[cell], resolution // 400) for cell, offsets in starts.items()}

    def snapped(tick: int, is_end: bool, coarsest: int = 1) -> int:
        cell = min(bisect_right(edges, tick), len(edges) - 1) - 1
        offset, size, grid = min(tick, edges[-1]) - edges[cell], sizes[cell], grids.get(cell, 1)
        if is_end:
            # A release is less exact than an attack: it may only halve the grid, unless it fits exactly.
            finer = [g for g in _EXACT_GRIDS if g % grid == 0 and g not in (5, 7, 10, 24, 32)] or [grid]
            grid = next(
                (g for g in finer if offset * g % size == 0), max(grid, coarsest) if grid in (1, 2) else grid
            )
        return edges[cell] + round(offset * grid / size) * size // grid

    onsets = sorted({snapped(note.start, False) for note in notes})
    result = []
    for note in notes:
        start, end = snapped(note.start, False), note.start + note.duration
        if note.grace:
            result.append(note.moved(start, 0))
            continue
        start = min(start, edges[-2]) if start >= edges[-1] else start
        following = onsets[index] if (index := bisect_left(onsets, end)) < len(onsets) else edges[-1]
        gap = following - end
        legato = 0 < gap < min(note.duration / 7, resolution / 2) and end * 8 % resolution != 0
        end = following if legato else snapped(end, True, 2 if note.duration > resolution * 0.4 else 4)
        if end <= start:
            cell = bisect_right(edges, start) - 1
            grid = grids.get(cell, 1)
            end = min(start + max(sizes[cell] // (4 if grid < 3 else grid), 1), edges[-1])
        result.append(note.moved(start, end - start))
    return result

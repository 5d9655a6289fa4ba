"""Notes as they were played, moved onto the simplest grid that fits each beat."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import replace

from ..model.note import GRACES_PER_QUARTER, Note, Part, join_ties
from ..model.piece import Piece
from ..storage import limits

_EXACT_GRIDS = (1, 2, 4, 3, 8, 6, 16, 12, 5, 7, 32, 24, 10)
_PENALTIES = {1: 0.0, 2: 0.02, 4: 0.045, 3: 0.06, 6: 0.1, 8: 0.12}
"""For notes played by hand: what a finer grid must save in distance, in beats."""
_STRICT_SHARE = 0.9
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


def _exact_grid(offsets: set[int], size: int, grids: tuple[int, ...]) -> int | None:
    """The simplest grid that has all these places, to the nearest tick."""
    return next(
        (g for g in grids if all(min(o * g % size, -o * g % size) <= g * (size > 100) for o in offsets)), None
    )


def _nearest_grid(offsets: set[int], size: int) -> int:
    def cost(grid: int) -> float:
        return sum(abs(o * grid / size - round(o * grid / size)) for o in offsets) / grid + _PENALTIES[grid]

    return min(_PENALTIES, key=cost)


class _Grid:
    """A grid for each beat of one part, chosen by its attacks."""

    def __init__(self, onsets: list[int], edges: list[int]) -> None:
        self.edges = edges
        offsets: defaultdict[int, set[int]] = defaultdict(set)
        for tick in onsets:
            offsets[self._cell(tick)].add(tick - edges[self._cell(tick)])
        exact = {cell: _exact_grid(found, self._size(cell), _EXACT_GRIDS) for cell, found in offsets.items()}
        # In a part that was played by hand, a fine grid fits only by chance.
        self.is_strict = sum(grid is not None for grid in exact.values()) >= _STRICT_SHARE * len(exact)
        self.grids = {
            cell: (self.is_strict and exact[cell]) or _nearest_grid(found, self._size(cell))
            for cell, found in offsets.items()
        }

    def _cell(self, tick: int) -> int:
        return min(bisect_right(self.edges, tick), len(self.edges) - 1) - 1

    def _size(self, cell: int) -> int:
        return self.edges[cell + 1] - self.edges[cell]

    def _snapped(self, tick: int, grid: int) -> int:
        cell = self._cell(tick)
        origin, size = self.edges[cell], self._size(cell)
        return origin + round(min(tick - origin, size) * grid / size) * size // grid

    def attack(self, tick: int) -> int:
        return self._snapped(tick, self.grids[self._cell(tick)])

    def release(self, tick: int, coarsest: int) -> int:
        """A release is less exact than an attack: it makes a grid finer only if it fits exactly."""
        cell = self._cell(tick)
        grid = self.grids.get(cell, 1)
        finer = tuple(g for g in _EXACT_GRIDS[:8] if g % grid == 0 and self.is_strict)
        exact = _exact_grid({tick - self.edges[cell]}, self._size(cell), finer)
        return self._snapped(tick, exact or (max(grid, coarsest) if grid <= 2 else grid))

    def step_after(self, tick: int) -> int:
        cell = self._cell(tick)
        grid = self.grids.get(cell, 1)
        return min(tick + max(self._size(cell) // (4 if grid <= 2 else grid), 1), self.edges[-1])


def _quantised_notes(notes: list[Note], edges: list[int], resolution: int) -> list[Note]:
    notes = _with_graces(notes, resolution)
    grid = _Grid([note.start for note in notes], edges)
    attacks = {tick: grid.attack(tick) for tick in {note.start for note in notes}}
    onsets = sorted({*attacks.values(), edges[-1]})
    result = []
    for note in notes:
        start, end = attacks[note.start], note.start + note.duration
        if note.grace:
            result.append(note.moved(start, 0))
            continue
        start = min(start, edges[-2]) if start >= edges[-1] else start
        following = onsets[min(bisect_left(onsets, end), len(onsets) - 1)]
        gap = following - end
        is_legato = 0 < gap < min(note.duration / 7, resolution / 2) and end * 8 % resolution != 0
        if gap:
            end = following if is_legato else grid.release(end, 2 if note.duration > resolution * 0.4 else 4)
        result.append(note.moved(start, (end if end > start else grid.step_after(start)) - start))
    return result

"""The places in a beat where notes can be written, and the simplest grid of them that fits each beat."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from math import gcd, inf, lcm

from ...model import Piece
from ...storage import limits

FINER = 2**6 * 9 * 5 * 7 * 11 * 13 * 17 * 19 * 23
"""With so many ticks for one, every grid has whole ticks."""
PLAIN = (1, 2, 4, 3, 8, 6, 16, 12)
_USUAL = (*PLAIN, 5, 7, 32, 24, 10)
_RARE = (9, 11, 13, 14, 15, 17, 18, 19, 20, 21, 22, 23, 26, 28, 30, 36, 40, 48, 64)
_PENALTIES = {1: 0.0, 2: 0.02, 4: 0.045, 3: 0.07, 6: 0.2, 8: 0.3}
"""For notes played by hand: what a finer grid must save in distance, in beats."""
_STRAY_TRIPLET_PENALTY, _MERGING_PENALTY = 0.12, 0.15
_STRICT_SHARE = 0.9


def cell_edges(piece: Piece) -> list[int]:
    """The starts of quarter notes, or of the meter's unit if that is shorter, and then the piece's end."""
    edges = []
    for index, measure in enumerate(piece.measures):
        cell = max(4 * piece.resolution // min(max(measure.meter.unit, 4), 16), 1)
        first = measure.start + (-piece.lead_in(index) % cell or cell)
        edges += [measure.start, *range(first, measure.end, cell)]
        limits.require_at_most(len(edges), 4 * limits.QUARTERS, "beats")
    return [*edges, piece.end]


def _fitting(offsets: Collection[int], size: int, grids: Iterable[int], leeway: float) -> int | None:
    """The first grid that has all these places, give or take some ticks."""
    for grid in grids:
        if all(min(offset * grid % size, -offset * grid % size) <= grid * leeway for offset in offsets):
            return grid
    return None


class Grid:
    """A grid for each cell. Ticks come in as the piece has them, and leave multiplied by `scale`."""

    def __init__(self, edges: Sequence[int], scale: int) -> None:
        self.edges, self.scale = edges, scale
        self.grids: dict[int, int] = {}
        self.places: dict[int, int] = {}
        """Of the ticks that it was fitted to."""
        self._attacks: list[float] = [inf]
        self.is_strict = True
        """The notes were put on a grid by a program, and not played by hand."""
        self.rounded: list[int] = []
        """The starts of the cells that no grid fits."""

    def cell(self, tick: int) -> int:
        return max(min(bisect_right(self.edges, tick), len(self.edges) - 1) - 1, 0)

    def size(self, cell: int) -> int:
        return self.edges[cell + 1] - self.edges[cell]

    def snapped(self, tick: float, grid: int) -> int:
        cell = self.cell(int(tick))
        origin, size = self.edges[cell], self.size(cell)
        return origin * self.scale + round(min(tick - origin, size) * grid / size) * size * self.scale // grid

    def _by_cell(self, ticks: Iterable[int]) -> dict[int, set[int]]:
        offsets: defaultdict[int, set[int]] = defaultdict(set)
        for tick in ticks:
            cell = self.cell(tick)
            offsets[cell].add(tick - self.edges[cell])
        return offsets

    def _place(self, cell: int, offsets: Iterable[int], grid: int) -> None:
        self.grids[cell] = lcm(self.grids.get(cell, 1), grid)
        for offset in offsets:
            self.places[self.edges[cell] + offset] = self.snapped(self.edges[cell] + offset, grid)

    def fit_written(self, ticks: Iterable[int]) -> None:
        """A score's times are exact, but for tuplets that its divisions could only come close to."""
        for cell, offsets in self._by_cell(ticks).items():
            size = self.size(cell)
            grids, exact = (*_USUAL, *_RARE), size // gcd(size, *offsets)
            # Divisions have the factors 2, 3 and 5 anyway, but no other by chance.
            is_meant = exact in grids or exact == 96 or (exact < 200 and 30**8 % exact != 0)
            near = (_fitting(offsets, size, (g for g in grids if g < 32), size / part) for part in (100, 50))
            grid = exact if is_meant else next(filter(None, near), _fitting(offsets, size, grids, size / 200))
            self._place(cell, offsets, grid or 32)
            self.rounded += [self.edges[cell]] * (not grid)

    def fit_played(self, attacks: Collection[int], usual: Sequence[int] = _USUAL) -> None:
        """With other `usual` grids, no further one is believed."""
        self._attacks = [*sorted(attacks), inf]
        cells = self._by_cell(attacks)
        exact = {cell: self._exact(cell, offsets, usual) for cell, offsets in cells.items()}
        if not all(exact.values()):
            # Where some notes fit no grid, one or two that fit a fine one may do so by chance.
            exact = {cell: {} if self._is_thin(cell, found) else found for cell, found in exact.items()}
        # In a part that was played by hand, a fine grid fits only by chance.
        self.is_strict = sum(map(bool, exact.values())) >= _STRICT_SHARE * len(exact)
        loose = {cell: offsets for cell, offsets in cells.items() if not (self.is_strict and exact[cell])}
        nearest = {cell: self._nearest(cell, offsets, 0) for cell, offsets in loose.items()}
        chosen = [*nearest.values(), *(max(exact[cell]) for cell in cells if cell not in loose)]
        if 6 * sum(grid % 3 == 0 for grid in chosen) < len(chosen):
            nearest = {cell: self._nearest(cell, loose[cell], _STRAY_TRIPLET_PENALTY) for cell in loose}
        for cell, offsets in cells.items():
            for grid, members in {nearest[cell]: offsets}.items() if cell in loose else exact[cell].items():
                self._place(cell, members, grid)
        self.rounded += sorted(self.edges[cell] for cell in loose)

    def _exact(self, cell: int, offsets: set[int], usual: Sequence[int]) -> dict[int, set[int]]:
        """One grid, or that of an unusual tuplet beside a plain one, each with its offsets."""
        size = self.size(cell)
        leeway = size > 100
        if grid := _fitting(offsets, size, usual, leeway):
            return {grid: offsets}
        if usual is not _USUAL:
            return {}
        odd = {offset for offset in offsets if not _fitting((offset,), size, (4, 3), leeway)}
        grid = _fitting(odd, size, (5, 7, 10, *_RARE), leeway) or _fitting(odd, size, (60, 96), 0)
        is_believed = grid and (len(odd) > 2 or grid < 10 or _fitting(odd, size, (grid,), 0))
        return {12: offsets - odd, grid: odd} if grid and is_believed else {}

    def _is_thin(self, cell: int, found: dict[int, set[int]]) -> bool:
        size = self.size(cell)
        odd = sum(
            not _fitting((at,), size, (4, 3), size > 100) for offsets in found.values() for at in offsets
        )
        return any(grid not in PLAIN[:6] and 0 < odd < 2 + (grid > 12) for grid in found)

    def _nearest(self, cell: int, offsets: set[int], triplet_penalty: float) -> int:
        size = self.size(cell)
        # The notes of one chord count once.
        shares = [offset / size for offset in sorted(offsets)]
        shares = [share for share, last in zip(shares, [-1, *shares], strict=False) if share - last > 0.07]

        def cost(grid: int) -> float:
            distance = sum(abs(share * grid - round(share * grid)) for share in shares) / grid
            merged = len(shares) - len({round(share * grid) for share in shares})
            return distance + _PENALTIES[grid] + triplet_penalty * (grid % 3 == 0) + _MERGING_PENALTY * merged

        return min(_PENALTIES, key=cost)

    def exact_place(self, tick: float, leeway: float) -> int | None:
        """Where a release is written, if it is this near to an attack or to a place that suits its cell."""
        for near in range(round(tick - leeway), round(tick + leeway) + 1):
            if near in self.places:
                return self.places[near]
        cell = self.cell(round(tick))
        size, offset = self.size(cell), tick - self.edges[cell]
        for grid in (*PLAIN[:4], self.grids.get(cell, 1), *PLAIN[4:], 5, 32, 24):
            if abs(offset - round(offset * grid / size) * size / grid) <= leeway:
                return self.snapped(max(tick, self.edges[cell]), grid)
        return None

    def is_clear(self, tick: int, end: int) -> bool:
        """Whether the place `end` is within a beat or two of this attack, with no other between."""
        stop = end // self.scale - 1
        return (
            self.cell(stop) - self.cell(tick) < 2 and self._attacks[bisect_right(self._attacks, tick)] >= stop
        )

    def step_after(self, place: int) -> int:
        """The end of the shortest note that suits a place."""
        cell = self.cell(place // self.scale)
        grid = self.grids.get(cell, 1)
        step = max(self.size(cell) * self.scale // (grid if grid in _USUAL[2:] else 4), 1)
        return min(place + step, self.edges[cell + 1] * self.scale)

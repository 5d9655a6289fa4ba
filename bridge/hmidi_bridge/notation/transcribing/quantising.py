"""Notes moved to the times at which they are written."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ...model import Note, Part, Piece
from ...model.timeline import nearest_tick
from .grids import Grid, cell_edges
from .ornaments import mark_crushed, with_graces, with_trills

_SHORTEST_GATE = 0.78
_EXACT_SHARE = 0.8
_End = tuple[int, bool]
"""A note's written end, and whether it is staccato: programs play half of such a note."""


class Quantised(NamedTuple):
    notes: list[Note]
    """The same notes in the same order. Those that only play another's ornament have no duration."""
    rounded: list[int]
    """The ticks, as the piece has them, at which notes fit no grid."""
    has_lengths: bool = True
    """The notes were released by a rule, so their lengths are known. A player's are not."""


class Gate(NamedTuple):
    """How a program shortens its notes: to a share of their length, less some ticks."""

    share: float = 1
    gap: int = 0


def quantised(piece: Piece) -> list[list[Note]]:
    """Each part's notes on a grid, in order, to the piece's nearest tick."""
    edges = cell_edges(piece)
    return [quantised_part(part, piece, edges, 1).notes for part in piece.parts]


def quantised_part(part: Part, piece: Piece, edges: Sequence[int], scale: int) -> Quantised:
    """With its times multiplied by `scale`."""
    notes, gate = part.notes, Gate() if part.notated else _gate_of(part.notes, piece.resolution)
    if not (part.notated or part.percussion):
        notes = with_trills(notes, piece, gate.share) if piece.addressing == "played" else notes
        notes = with_graces(notes, piece)
    is_played = piece.addressing == "played" and not part.notated
    is_gated = is_played and (gate != Gate() or _ends_in_stray_triplets(notes, piece.resolution))
    if not is_gated and is_exact(notes, piece, part.notated):
        return Quantised([note.moved(note.start * scale, note.duration * scale) for note in notes], [])
    if part.notated:
        return _written(notes, edges, scale)
    grid = Grid(edges, scale)
    starts = {note.start for note in notes if note.duration or note.grace}
    grid.fit_played(starts)
    ends = [_exact_end(note, gate, grid) if note.duration and grid.is_strict else None for note in notes]
    if is_played:
        ends = _only_values(notes, ends, grid, piece.resolution * scale)
    has_lengths = sum(map(bool, ends)) >= _EXACT_SHARE * sum(note.duration > 0 for note in notes)
    if grid.is_strict and not has_lengths:
        grid = Grid(edges, scale)
        grid.fit_played(starts, usual=(1, 2, 4, 3))
    attacks = sorted({*grid.places.values(), piece.end * scale})
    result = []
    for note, found in zip(notes, ends, strict=True):
        start = grid.places.get(note.start, note.start * scale)
        if not note.duration:
            result.append(note.moved(start, 0))
            continue
        start = min(start, edges[-2] * scale) if start >= attacks[-1] else start
        end, is_staccato = (has_lengths and found) or (
            _near_end(note, grid, attacks, piece.resolution),
            False,
        )
        result.append(note.moved(start, (end if end > start else grid.step_after(start)) - start))
        if is_staccato:
            result[-1].articulations = ("staccato",)
    if grid.rounded and not part.percussion:
        mark_crushed(notes, result)
    inexact = [
        n.start for n, found in zip(notes, ends, strict=True) if n.duration and not (found or part.percussion)
    ]
    return Quantised(result, sorted(grid.rounded + inexact), has_lengths)


def is_exact(notes: list[Note], piece: Piece, is_notated: bool) -> bool:
    """Whether all of them stand where ordinary values and tuplets put notes, so that none needs to move."""
    quarter, piece_end = piece.resolution, piece.end
    grids = (48, 32, 5, 7) if is_notated else (16, 12, 5, 7)

    @cache
    def fits(tick: int) -> bool:
        return any(tick * grid % quarter == 0 for grid in grids)

    return all(
        note.start + note.duration <= piece_end
        and fits(note.start % quarter)
        and (fits(note.duration % quarter) or fits((note.start + note.duration) % quarter))
        for note in notes
    )


def _ends_in_stray_triplets(notes: list[Note], quarter: int) -> bool:
    """Many more end on a triplet than start on one, so they were only shortened."""
    starting = sum(note.start * 16 % quarter != 0 for note in notes)
    return sum((note.start + note.duration) * 16 % quarter != 0 for note in notes) > 2 * starting + 8


def _only_values(notes: list[Note], ends: list[_End | None], grid: Grid, quarter: int) -> list[_End | None]:
    """A sequencer may round a player's releases to a fine grid, which does not make them note values."""
    attacks = set(grid.places.values())

    def is_value(start: int, end: int) -> bool:
        cells = (grid.cell(tick // grid.scale) for tick in (start, end))
        finest = 6 if any(grid.grids.get(cell, 1) % 3 == 0 for cell in cells) else 8
        return end in attacks or any(
            time % quarter == 0 for time in (finest * (end - start), 8 * (end - start), 4 * end)
        )

    return [
        found if found and is_value(grid.places[n.start], found[0]) else None
        for n, found in zip(notes, ends, strict=True)
    ]


def _written(notes: list[Note], edges: Sequence[int], scale: int) -> Quantised:
    times: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    for note in notes:
        times[note.staff, note.voice] |= {note.start, note.start + note.duration}
    grids = {voice: Grid(edges, scale) for voice in times}
    for voice, grid in grids.items():
        grid.fit_written(times[voice])
    result = []
    for note in notes:
        grid = grids[note.staff, note.voice]
        start, end = grid.places[note.start], grid.places[note.start + note.duration]
        result.append(
            note.moved(start, (grid.step_after(start) if note.duration and end == start else end) - start)
        )
    return Quantised(result, sorted(tick for grid in grids.values() for tick in grid.rounded))


def _gate_of(notes: list[Note], resolution: int) -> Gate:
    attacks = sorted({note.start for note in notes})
    votes: Counter[Gate] = Counter()
    for note in notes:
        end = note.start + note.duration
        index = bisect_left(attacks, end)
        room = attacks[index] - note.start if index < len(attacks) else 0
        if room == note.duration or end * 8 % resolution == 0 or end * 6 % resolution == 0:
            votes[Gate()] += 1
        elif note.duration >= _SHORTEST_GATE * room > 0:
            share = round((note.duration + 0.5) / room * 40) / 40
            votes.update({Gate(1, room - note.duration), Gate(share)})
    best = max(votes, key=lambda gate: (votes[gate], gate.share < 1), default=Gate())
    return best if 4 * votes[best] > len(notes) else Gate()


def _exact_end(note: Note, gate: Gate, grid: Grid) -> _End | None:
    leeway = grid.size(grid.cell(note.start)) > 100
    if gate == Gate():
        end = grid.exact_place(note.start + note.duration, leeway)
        return None if end is None else (end, False)
    played = note.duration + (gate.gap or 0.5 * (gate.share < 1))
    for share in (gate.share, 0.5, 1) if gate.share < 1 else (1,):
        end = grid.exact_place(note.start + played / share, 1.1 * (leeway or share < 1) / share)
        if end is not None and (share != 0.5 or grid.is_clear(note.start, end)):
            return end, share == 0.5
    return None


def _near_end(note: Note, grid: Grid, attacks: Sequence[int], resolution: int) -> int:
    end = note.start + note.duration
    nearest = nearest_tick(attacks, end * grid.scale)
    if abs(nearest / grid.scale - end) < min(note.duration / 7, resolution / 2):
        return nearest
    own = grid.grids.get(grid.cell(end), 1)
    size = grid.size(grid.cell(end))
    return grid.snapped(
        end, own if own > 2 else 1 if note.duration > 2 * size else 2 if note.duration > size * 0.4 else 4
    )

"""Dynamic marks for notes that have only velocities."""

from itertools import groupby, pairwise
from operator import attrgetter
from statistics import median_low

from ...model import Mark, Part, Piece
from .paths import cheapest_path

_LEVELS = {"pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112}
_CHANGE_BY_HAND, _CHANGE_BY_PROGRAM = 35, 20
"""What a new mark must save, in velocity summed over measures or over chords."""


def dynamic_marks(part: Part, piece: Piece) -> list[Mark]:
    """None where all notes are alike, since such a velocity is only a program's default."""
    if len({note.velocity for note in part.notes}) < 2:
        return []
    steps = [
        (start, max(n.velocity for n in chord)) for start, chord in groupby(part.notes, attrgetter("start"))
    ]
    is_by_hand = 2 * sum(before[1] == after[1] for before, after in pairwise(steps)) <= len(steps)
    if is_by_hand:
        measures = (list(found) for _, found in groupby(steps, lambda step: piece.measure_index(step[0])))
        steps = [(found[0][0], median_low(velocity for _, velocity in found)) for found in measures]
    costs = [[abs(velocity - level) for level in _LEVELS.values()] for _, velocity in steps]
    path = cheapest_path(costs, _CHANGE_BY_HAND if is_by_hand else _CHANGE_BY_PROGRAM)
    names = list(_LEVELS)
    return [
        Mark(start, start, "dynamic", names[choice])
        for index, ((start, _), choice) in enumerate(zip(steps, path, strict=True))
        if not index or choice != path[index - 1]
    ]

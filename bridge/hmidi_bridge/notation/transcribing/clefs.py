"""Clefs and octave lines that keep a staff's notes near to it."""

from collections.abc import Sequence
from itertools import groupby

from ...model import Mark, Note, Piece
from ..staff_lines import middle_line
from .paths import cheapest_path

_CHANGE = 7
_AWAY = 0.6
"""What each note costs in a clef that is not the staff's usual one, in ledger lines."""


def clef_marks(notes: Sequence[Note], piece: Piece, staff: int, clefs: str, semitones: int) -> list[Mark]:
    """`clefs` has the usual one first; after one, `-` is an 8 below it, and `^` an 8va line."""
    choices = clefs.split()
    shifts = [{"-": -1, "^": 1}.get(choice[2:], 0) for choice in choices]
    middles = [middle_line(choice[:2]) + 7 * shift for choice, shift in zip(choices, shifts, strict=True)]
    prices = [_AWAY * (choice[:2] != choices[0][:2]) + 2 * (choice[2:] == "^") for choice in choices]
    by_key = [
        [
            _ledger_cost(abs((key - semitones - 12) * 7 / 12 - middle)) + price
            for middle, price in zip(middles, prices, strict=True)
        ]
        for key in range(128)
    ]
    stretches = [list(found) for _, found in groupby(notes, lambda note: piece.measure_index(note.start))]
    costs = [
        [sum(column) for column in zip(*(by_key[n.midi] for n in found), strict=True)] for found in stretches
    ]
    # A singer keeps one clef.
    path = cheapest_path(costs, len(notes) + _CHANGE if "G2-" in choices else _CHANGE)
    marks: list[Mark] = []
    shown = None
    for choice, run in groupby(zip(path, stretches, strict=True), lambda pair: pair[0]):
        inside = [note for _, found in run for note in found]
        clef, octaves = choices[choice][:2], -(choices[choice][2:] == "-")
        if (clef, octaves) != shown:
            start = piece.measure_at(inside[0].start).start if shown else 0
            marks.append(Mark(start, start, "clef", clef, octaves, staff))
            shown = clef, octaves
        if shifts[choice] != octaves:
            barline = piece.measure_at(inside[-1].start).end
            end = min(max(note.start + note.duration for note in inside), barline)
            marks.append(Mark(inside[0].start, end, "octave", "", shifts[choice], staff))
    return marks or [Mark(0, 0, "clef", choices[0][:2], shifts[0], staff)]


def _ledger_cost(steps_from_middle: float) -> float:
    """Two ledger lines are read at a glance; further ones are ever harder, and five must be counted."""
    lines = max((steps_from_middle - 4.5) / 2, 0)
    return lines * (1 + lines) / 3 + 3 * max(lines - 4, 0) ** 2

"""A labelled piece as the arrays that training needs."""

from typing import NamedTuple

import numpy as np

from ...errors import InputError, Log
from ...model import Piece
from ..features import forces_of
from ..frames import Bars, Notes, sounding_notes
from ..hearing import on_the_grid
from ..vocabulary import CADENCES, Ints, chord_number, key_number


class Example(NamedTuple):
    notes: Notes
    bars: Bars
    labels: Ints
    """Rows of start, end, key and chord."""
    cadences: Ints
    """Rows of tick and kind. A piece with none is taken to be one whose analyst did not mark them."""
    style: str
    forces: tuple[float, float]
    is_dcml: bool
    """Labelled in a table's `dcml` column. Those analysts stay longer in a key than others."""


def example_of(piece: Piece, style: str = "auto", is_dcml: bool = False) -> Example:
    """With `auto`, Roman numerals are taken to follow classical conventions, and other labels pop's."""
    own = [section for section in piece.sections if not section.automatic]
    rows = [(s.start, s.end, key_number(s.key), chord_number(s.chord)) for s in own if s.key or s.chord]
    heard = on_the_grid(piece, Log())
    notes = Notes.of([note for note in sounding_notes(heard) if note.start < piece.end])
    if not len(notes.midi):
        raise InputError("it has no pitched notes", file=piece.source)
    if not any(section.chord for section in own):
        raise InputError("it has no chord labels, in it or in a file of the same name", file=piece.source)
    # DCML adds a subtype, as in HC.SIM.
    kinds = ((s.start, s.cadence.partition(".")[0]) for s in own if s.cadence)
    cadences = [(tick, CADENCES.index(kind)) for tick, kind in kinds if kind in CADENCES]
    if style == "auto":
        style = "classical" if is_dcml or any(s.numeral for s in own) else "pop"
    return Example(
        notes.as_midi() if np.isnan(notes.fifths).any() else notes,
        Bars.of(heard),
        np.array(rows, np.int64),
        np.array(cadences, np.int64).reshape(-1, 2),
        style,
        forces_of(piece),
        is_dcml,
    )

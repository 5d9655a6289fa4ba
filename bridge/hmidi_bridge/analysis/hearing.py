"""What the analyser listens to: a piece's notes on the beat grid, and the chords of its own labels."""

from dataclasses import replace

import numpy as np

from ..errors import Log
from ..model import Note, Piece
from ..model.timeline import cut_at_barlines
from ..notation.transcribing.quantising import quantised
from .frames import Bars, Notes

_OFF_GRID = 0.5
_LONGEST_BRIDGED_QUARTERS = 1


def is_performance(piece: Piece) -> bool:
    """Whether the notes are as played and not as written: MIDI, which has no grace notes, ties or voices."""
    notes = [note for part in piece.parts if not part.percussion for note in part.notes]
    return piece.addressing == "played" or not all(note.pitch for note in notes)


def on_the_grid(piece: Piece, log: Log) -> Piece:
    """The same notes in the same order, as they would be written."""
    if not is_performance(piece):
        return piece
    onsets = np.unique([note.start for part in piece.parts if not part.percussion for note in part.notes])
    if len(onsets) >= 8:
        bars = Bars.of(piece)
        quarters = (onsets - bars.downbeat[bars.holding(onsets)]) / piece.resolution
        # By chance, a fifth of the onsets lie this near to a sixteenth; exact tuplets count as well.
        near = (abs(quarters * 4 - np.rint(quarters * 4)) < 0.1) | (
            abs(quarters * 24 - np.rint(quarters * 24)) < 0.03
        )
        pull = abs(np.exp(2j * np.pi * np.outer(quarters, (1, 2, 3, 4))).mean(0)).max()
        if near.mean() < _OFF_GRID and pull < max(0.35, 1.9 / np.sqrt(len(onsets))):
            message = (
                "the notes do not follow the file's beats, as if played without a click; "
                "measures, beats and chord changes are not reliable"
            )
            log.warn("unreliable-beats", message)
    return replace(
        piece, parts=[replace(p, notes=n) for p, n in zip(piece.parts, quantised(piece), strict=True)]
    )


def label_notes(piece: Piece) -> list[Note]:
    """The chords of the labels as an accompaniment, so that a lead sheet sounds as it is meant."""
    notes: list[Note] = []
    for section in piece.sections:
        if chord := section.chord:
            keys = {36 + chord.bass.pitch_class: chord.bass} | {
                48 + p.pitch_class: p for p in chord.pitches[:4]
            }
            for start, end in cut_at_barlines(piece, section):
                notes += (Note(start, end - start, midi, pitch) for midi, pitch in keys.items())
    return notes


def silences(notes: Notes, piece: Piece) -> list[tuple[int, int]]:
    """Where nothing sounds, other than for the breath between detached notes."""
    order = np.argsort(notes.start)
    starts = np.append(notes.start[order], piece.end)
    reach = np.concatenate([[0], np.maximum.accumulate(notes.end[order])])
    gap = starts - reach
    is_edge = (reach == 0) | (starts == piece.end)
    long = (gap >= _LONGEST_BRIDGED_QUARTERS * piece.resolution) | (is_edge & (gap > 0))
    return list(zip(reach[long].tolist(), starts[long].tolist(), strict=True))

"""The network's reading of a whole piece, steered by the labels that it has."""

from typing import NamedTuple

import numpy as np

from ..errors import Log
from ..model import Note, Piece
from ..storage import limits
from . import network, styles
from .decoding import Guide, Run, decode
from .features import extract, forces_of
from .frames import Bars, Notes, frame_edges
from .hearing import label_notes
from .models import Model
from .vocabulary import UNKNOWN, Floats, Ints, chord_number, key_number

_MOST_FRAMES = 200_000


class Heard(NamedTuple):
    notes: Notes
    edges: Ints
    quarters: Floats
    """The length of each frame."""
    scores: network.Scores
    runs: list[Run]
    style: str
    is_tune: bool


def _guide(piece: Piece, edges: Ints) -> Guide:
    rows = np.full((3, len(edges) - 1), UNKNOWN)
    for section in piece.sections:
        frames = slice(*np.searchsorted(edges, (section.start, section.end)))
        rows[0 if section.numeral or not section.symbol else 2, frames] = key_number(section.key)
        rows[1, frames] = chord_number(section.chord)
    return Guide(*rows)


def listen(piece: Piece, played: list[Note], model: Model, style: str, log: Log) -> Heard:
    notes = Notes.of(played + label_notes(piece))
    is_midi = np.isnan(notes.fifths).any()
    if is_midi:
        # A MIDI file's spellings are only its key signature, which is often wrong.
        notes.fifths[: len(played)] = np.nan
    bars = Bars.of(piece)
    edges = frame_edges(
        notes, bars, [tick for section in piece.sections for tick in (section.start, section.end)]
    )
    limits.require_at_most(len(edges), _MOST_FRAMES, "beats and onsets to analyse")
    forces = forces_of(piece)
    features = extract(notes.as_midi() if is_midi else notes, bars, edges, forces)
    is_tune = not model.is_first and styles.is_bare_tune(notes)
    if style == "auto":
        style = styles.found_style(piece, features, is_tune, model, log)
    features.set_style(style, styles.habit_of(style, forces))
    scores = network.scores(model.networks, features)
    quarters = (np.diff(edges) / piece.resolution).astype(np.float32)
    may_change = styles.strong_beats(edges[:-1], bars) if is_tune else np.ones(len(quarters), bool)
    runs = decode(scores, quarters, _guide(piece, edges), styles.manner_of(style, is_tune, model), may_change)
    return Heard(notes, edges, quarters, scores, runs, style, is_tune)

"""A piece as arrays, cut into the frames at whose starts the harmony may change. Times are ticks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.note import Note, join_ties
from ..model.piece import Piece
from .vocabulary import Flags, Floats, Ints

FERMATA, ORNAMENT = 1, 2
_LONGEST_HOLD_QUARTERS = 8


class Notes(NamedTuple):
    start: Ints
    end: Ints
    midi: Ints
    fifths: Floats
    """The spelling on the line of fifths; NaN where there is none."""
    velocity: Ints
    signs: Ints
    """The sum of FERMATA and ORNAMENT, where the note has them."""

    def select(self, which: Flags | Ints) -> "Notes":
        return Notes._make(column[which] for column in self)

    def as_midi(self) -> "Notes":
        """Without what only a score says."""
        return self._replace(fifths=self.fifths * np.nan, signs=self.signs * 0)

    @staticmethod
    def of(notes: Sequence[Note]) -> "Notes":
        rows = [
            (n.start, n.duration, n.midi, n.velocity, FERMATA * n.fermata + ORNAMENT * bool(n.ornament))
            for n in notes
        ]
        start, duration, midi, velocity, signs = np.array(rows, np.int64).reshape(-1, 5).T
        fifths = np.array([note.pitch.fifths if note.pitch else np.nan for note in notes], np.float32)
        return Notes(start, start + duration, midi, fifths, velocity, signs)


class Bars(NamedTuple):
    """One entry for each measure."""

    resolution: int
    end: int
    start: Ints
    downbeat: Ints
    """Before `start` in a pickup."""
    beat: Ints
    beats: Ints
    compound: Flags
    sharps: Floats
    """The key signature; NaN where there is none."""
    closing: Flags
    """A repeat sign, a Fine or the end of a movement follows."""

    def holding(self, ticks: Ints) -> Ints:
        return np.maximum(np.searchsorted(self.start, ticks, "right") - 1, 0)

    @staticmethod
    def of(piece: Piece) -> "Bars":
        rows = []
        for index, measure in enumerate(piece.measures):
            meter = measure.meter
            beat = meter.beat_quarters
            rows.append(
                (
                    measure.start,
                    measure.start - piece.lead_in(index),
                    max(int(beat * piece.resolution), 1),
                    max(int(meter.quarters / beat), 1),
                    beat.numerator == 3 or beat == 6,
                )
            )
        start, downbeat, beats_ticks, beats, compound = np.array(rows, np.int64).T
        signatures = (piece.signature_at(measure.end - 1) for measure in piece.measures)
        sharps = np.array([sign.sharps if sign else np.nan for sign in signatures], np.float32)
        closing = np.array([bool(m.repeat_times or m.fine or m.jumps_back) for m in piece.measures])
        closing[:-1] |= np.array([m.repeat_start or m.movement_start for m in piece.measures[1:]], bool)
        return Bars(
            piece.resolution, piece.end, start, downbeat, beats_ticks, beats, compound > 0, sharps, closing
        )


def sounding_notes(piece: Piece) -> list[Note]:
    """The notes that make harmony: no drums and no grace notes, and ties joined."""
    parts = (part for part in piece.parts if not part.percussion)
    return [note for part in parts for note in join_ties(part.notes) if note.duration]


def runs(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Every value of the ranges that start at `first`, and before it which range each is from."""
    owner = np.repeat(np.arange(len(count)), count)
    return owner, np.arange(len(owner)) - (np.cumsum(count) - count - first)[owner]


def frame_edges(notes: Notes, bars: Bars, also: Sequence[int] = ()) -> Ints:
    """Frame starts, then the end: beats, onsets on half beats or eighths, and any newly struck chord.

    Faster figuration shares a frame, which keeps the network's view long and its work small.
    """
    onsets, which = np.unique(notes.start, return_inverse=True)
    bar = bars.holding(onsets)
    offset = onsets - bars.downbeat[bar]
    on_grid = (offset * np.where(bars.compound[bar], 3, 2) % bars.beat[bar] == 0) | (
        offset * 2 % bars.resolution == 0
    )
    struck = np.zeros((len(onsets), 12), bool)
    struck[which, notes.midi % 12] = True
    new_chord = (struck.sum(1) >= 3) & (struck != np.roll(struck, 1, 0)).any(1)

    # Beats are counted from each onset, so that a very long note or rest costs nothing.
    reach = np.minimum(np.append(onsets[1:], bars.end), onsets + _LONGEST_HOLD_QUARTERS * bars.resolution)
    first = offset // bars.beat[bar]
    count = np.clip((reach - bars.downbeat[bar]) // bars.beat[bar] - first + 1, 0, 16)
    owner, number = runs(first, count)
    beats = bars.downbeat[bar[owner]] + number * bars.beat[bar[owner]]
    beat_bar = bars.holding(beats)
    beats = beats[(beats - bars.downbeat[beat_bar]) % bars.beat[beat_bar] == 0]

    ends = np.array([0, bars.end, *also], np.int64)
    edges = np.concatenate([onsets[on_grid | new_chord], beats, bars.start[bar], ends])
    return np.unique(np.clip(edges, 0, bars.end))


def overlaps(notes: Notes, edges: Ints) -> tuple[Ints, Ints]:
    """Each pair of a note and a frame in which it sounds."""
    first = np.searchsorted(edges, notes.start, "right") - 1
    stop = np.minimum(np.searchsorted(edges, notes.end), len(edges) - 1)
    return runs(first, np.maximum(stop - first, 0))


def without_unisons(notes: Notes) -> Notes:
    """The same sound with one note at a time on each key, in order of pitch and then time."""
    notes = notes.select(np.lexsort((notes.end, notes.start, notes.midi)))
    end = notes.end.copy()
    for one_key in np.split(end, np.flatnonzero(np.diff(notes.midi)) + 1):
        np.maximum.accumulate(one_key, out=one_key)
    same = np.flatnonzero(np.diff(notes.midi) == 0)
    end[same] = np.minimum(end[same], notes.start[same + 1])
    return notes._replace(end=end).select(end > notes.start)

"""Pairs to learn from: an ensemble score, an arranger's piano version, and perhaps the marked melody."""

import os
from typing import NamedTuple

import numpy as np

from ..errors import Log, MismatchError
from ..model import Piece
from ..model.note import join_ties
from ..model.timeline import unfolded
from .source import analysed, as_written, pitched_parts
from .tones import KEYS, Flags, Floats, Ints, Tones

_NEAR = 1 / 20
"""In quarters: two onsets this close are one."""
_FITS, _MEASURE_FITS = 0.75, 0.6
"""Of the piano's notes, the share whose pitch class must be sounding in the ensemble."""


class Strokes(NamedTuple):
    quarters: Floats
    key: Ints


class Example(NamedTuple):
    tones: Tones
    played: Flags
    """By frame and key."""
    is_usable: Flags
    """Of each frame: the two versions agree in its measure."""
    is_melody: Flags | None = None
    """Of each tone."""


def example_of(ensemble: Piece, piano: Piece, melody: Strokes | None, log: Log) -> Example:
    """Raises MismatchError, with the likely cause, for a pair that does not line up."""
    for piece in (ensemble, piano):
        with log.about(piece.source):
            pitched_parts(piece)
    written = as_written(analysed(ensemble, Log()), Log())
    tones, strokes = Tones(written, pitched_parts(written)), _strokes(piano)
    # A MIDI file has its repeats played out.
    if _agreement(tones, strokes).mean() < _FITS and melody is None and (ensemble.order or piano.order):
        played = Tones(unfolded(written), pitched_parts(written)), _strokes(unfolded(piano))
        if _agreement(*played).mean() >= _FITS:
            tones, strokes = played
    agrees = _agreement(tones, strokes)
    starts = np.array([measure.start for measure in tones.piece.measures]) / tones.piece.resolution
    bars = np.searchsorted(starts, strokes.quarters + _NEAR, "right") - 1
    counts = np.bincount(bars, minlength=len(starts))
    is_wrong = np.bincount(bars, agrees, len(starts)) < _MEASURE_FITS * counts
    with log.about(piano.source):
        if agrees.mean() < _FITS:
            raise _mismatch(tones, strokes, is_wrong, piano)
        is_usable = (~is_wrong & (counts > 0))[tones.bar]
        if is_usable.mean() < 0.9:
            message = (
                f"{1 - is_usable.mean():.0%} of {os.path.basename(ensemble.source) or 'the ensemble'} is in "
                "measures where the piano has nothing or other notes; those are not learned from"
            )
            log.warn("pair-partly-used", message, tones.piece.place(int(tones.onsets[is_usable.argmin()])))
    is_melody = None
    if melody is not None:
        marked = _on_frames(tones, melody._replace(key=melody.key % 12))
        is_melody = _on_frames(tones, melody)[tones.frame, tones.key]
        is_melody = _with_doublings(tones, is_melody, marked[tones.frame, tones.key % 12])
        # A tremolo is marked once.
        is_melody = is_melody[np.maximum.accumulate(np.where(tones.is_echo, 0, tones.index))]
    return Example(tones, _on_frames(tones, strokes), is_usable, is_melody)


def _with_doublings(tones: Tones, is_marked: Flags, has_class: Flags) -> Flags:
    """The table has one instrument. Another has the melody too where it keeps to it for three notes."""
    earlier, later = has_class[tones.before], has_class[tones.after]
    is_in_run = (earlier & later) | (earlier & earlier[tones.before]) | (later & later[tones.after])
    return np.asarray(is_marked | (has_class & is_in_run))


def _strokes(piano: Piece) -> Strokes:
    piano = as_written(piano, Log())
    notes = [n for part in piano.parts if not part.percussion for n in join_ties(part.notes) if n.duration]
    return Strokes(np.array([n.start / piano.resolution for n in notes]), np.array([n.midi for n in notes]))


def _frames(tones: Tones, quarters: Floats) -> Ints:
    return np.maximum(np.searchsorted(tones.onsets / tones.piece.resolution, quarters + _NEAR) - 1, 0)


def _on_frames(tones: Tones, strokes: Strokes) -> Flags:
    frame = _frames(tones, strokes.quarters)
    is_near = abs(tones.onsets[frame] / tones.piece.resolution - strokes.quarters) < _NEAR
    grid = np.zeros((len(tones.onsets), KEYS), bool)
    grid[frame[is_near], strokes.key[is_near]] = True
    return grid


def _agreement(tones: Tones, strokes: Strokes) -> Flags:
    classes = np.zeros((len(tones.onsets), 12), bool)
    tone, frame = tones.sounding
    classes[frame, tones.key[tone] % 12] = True
    is_inside = (strokes.quarters > -_NEAR) & (strokes.quarters * tones.piece.resolution < tones.piece.end)
    return np.asarray(classes[_frames(tones, strokes.quarters), strokes.key % 12] & is_inside)


def _mismatch(tones: Tones, strokes: Strokes, is_wrong: Flags, piano: Piece) -> MismatchError:
    def share(semitones: int, quarters: float) -> float:
        return float(_agreement(tones, Strokes(strokes.quarters - quarters, strokes.key - semitones)).mean())

    piece, place = tones.piece, ""
    semitones = max(range(-5, 7), key=lambda step: share(step, 0))
    quarters = max((step / 2 for step in range(-64, 65)), key=lambda step: (share(0, step), -abs(step)))
    # Where most of the measures that follow are wrong too.
    ahead = np.convolve(is_wrong, np.ones(8))[7:]
    first = int((is_wrong & (ahead >= np.minimum(4, np.arange(len(ahead), 0, -1) / 2))).argmax())
    if share(semitones, 0) >= _FITS:
        cause = f"it is {abs(semitones)} semitones {'higher' if semitones > 0 else 'lower'}; transpose it"
    elif share(0, quarters) >= _FITS:
        when = f"{abs(quarters):g} quarters {'later' if quarters > 0 else 'earlier'}"
        cause = f"it starts {when}; add or remove that much at the start"
    elif first > 1:
        place = f"measure {piece.measures[first].number}"
        cause = "they part here, perhaps at a cut, an added measure or a repeat that one writes out"
    else:
        cause = "it may be another piece"
    name = os.path.basename(piece.source) or "the ensemble"
    sizes = f"{len(piano.measures)} measures against {len(piece.measures)}"
    message = f"does not line up with {name}: only {share(0, 0):.0%} of its notes sound there ({sizes})"
    return MismatchError(f"{message}; {cause}", place)

"""What the network sees of a run of notes. Times are quarters, and notes go by their start, then upward."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Note, Piece

Floats = NDArray[np.float32]
Ints = NDArray[np.int64]
Times = NDArray[np.float64]
_REACH = 24
"""How many notes away a note's neighbour in its line is looked for."""
_NEAR = 0.02


class Run(NamedTuple):
    start: Times
    end: Times
    midi: Ints
    sharps: Ints
    """Of the key signature at each note."""
    into_measure: Times

    @staticmethod
    def of(notes: Sequence[Note], piece: Piece) -> "Run":
        quarter = piece.resolution
        start, length = np.array([(note.start / quarter, note.duration / quarter) for note in notes]).T
        starts = np.array([measure.start / quarter for measure in piece.measures])
        downbeats = starts - [piece.lead_in(index) / quarter for index in range(len(starts))]
        downbeat = downbeats[np.searchsorted(starts, start, "right") - 1]
        sharps = np.clip([0, *(signature.sharps for signature in piece.signatures)], -7, 7)
        in_force = np.searchsorted([sign.tick / quarter for sign in piece.signatures], start, "right")
        midi = np.array([note.midi for note in notes])
        return Run(start, start + np.maximum(length, 1 / 16), midi, sharps[in_force], start - downbeat)


class Graph(NamedTuple):
    features: Floats
    before: Ints
    after: Ints
    """The note that most likely comes before and after each in its melodic line; itself if there is none."""


def neighbours(count: int, distance: int) -> Ints:
    return np.clip(np.arange(count) + distance, 0, count - 1)


def graph_of(run: Run) -> Graph:
    start, end, midi, sharps, into_measure = run
    count, length = len(midi), end - start
    before, after = _in_line(run, -1), _in_line(run, 1)
    onsets, onset, sizes = np.unique(start, return_inverse=True, return_counts=True)
    gaps = np.diff(onsets, prepend=onsets[0] - 1, append=onsets[-1] + 1)
    columns = [
        (midi - 60) / 12,
        sharps / 5,
        np.log2(length) / 2,
        np.log2(gaps[onset]) / 2,
        np.log2(gaps[onset + 1]) / 2,
        np.log2(sizes[onset]),
        *(abs(into_measure * grid - np.rint(into_measure * grid)) < _NEAR for grid in (1, 2, 8)),
        into_measure < _NEAR,
        *_sounding_with(run),
    ]
    for other in (neighbours(count, -1), neighbours(count, 1), before, after):
        step = midi[other] - midi
        columns += (
            np.clip(step / 12, -3, 3),
            abs(step) > 12,
            *(step == size for size in (-1, 1)),
            abs(step) == 12,
            (start[other] == start) & (step != 0),
            abs(end[other] - end) < _NEAR,
            abs(length[other] - length) < _NEAR,
            (abs(start[other] - end) < _NEAR) | (abs(end[other] - start) < _NEAR),
        )
    columns += ((midi - _mean_around(midi[:, None], reach)[:, 0]) / 12 for reach in (4, 16, 64))
    classes = np.eye(12)[(midi * 7 - sharps) % 12]
    heights = np.eye(12)[np.clip((midi - 27) // 6, 0, 11)]
    blocks = (np.column_stack(columns), heights, classes, 4 * _mean_around(classes, 24))
    return Graph(np.concatenate(blocks, axis=1, dtype=np.float32), before, after)


def _in_line(run: Run, direction: int) -> Ints:
    count = len(run.midi)
    best, lowest = np.arange(count), np.full(count, 60.0)
    for distance in range(1, _REACH):
        other = neighbours(count, direction * distance)
        gap = run.start[other] - run.end if direction > 0 else run.start - run.end[other]
        cost = abs(run.midi[other] - run.midi) + 4 * np.sqrt(abs(gap)) + 4 * (abs(gap) > _NEAR)
        better = (cost < lowest) & (run.start[other] != run.start)
        best, lowest = np.where(better, other, best), np.where(better, cost, lowest)
    return best


def _sounding_with(run: Run) -> list[Times]:
    """How many notes sound above and below each as it starts, and how far the outer ones are."""
    count = len(run.midi)
    above, below, top, bottom = np.zeros((4, count))
    for distance in range(-_REACH, _REACH // 3):
        other = neighbours(count, distance)
        sounds = (run.start[other] <= run.start) & (run.end[other] > run.start + _NEAR)
        step = (run.midi[other] - run.midi) * (sounds & (other - np.arange(count) == distance))
        above, below = above + (step > 0), below + (step < 0)
        top, bottom = np.maximum(top, step), np.maximum(bottom, -step)
    return [np.sqrt(above), np.sqrt(below), top / 12, bottom / 12]


def _mean_around(values: Ints | Times, reach: int) -> Times:
    sums = np.concatenate([np.zeros((1, values.shape[1])), np.cumsum(values, axis=0)])
    first, stop = neighbours(len(values), -reach), neighbours(len(values), reach) + 1
    return np.asarray((sums[stop] - sums[first]) / (stop - first)[:, None])

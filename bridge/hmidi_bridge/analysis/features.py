"""What the network sees of each frame. Nothing here names a pitch, so a transposition only rotates it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .frames import Bars, Notes, overlaps, without_unisons
from .vocabulary import Flags, Floats, Ints

PITCH_FEATURES = 24
TIME_FEATURES = 16
_NO_NOTE = 1000


class Features(NamedTuple):
    pitch: Floats
    """Frames by pitch classes by PITCH_FEATURES."""
    time: Floats
    """Frames by TIME_FEATURES."""

    @staticmethod
    def blank() -> "Features":
        return Features(
            np.zeros((2, 12, PITCH_FEATURES), np.float32), np.zeros((2, TIME_FEATURES), np.float32)
        )


def extract(notes: Notes, bars: Bars, edges: Ints) -> Features:
    notes = without_unisons(notes)
    note, frame = overlaps(notes, edges)
    count = len(edges) - 1
    starts, lengths = edges[:-1], np.diff(edges)
    quarters = lengths / bars.resolution
    bar = bars.holding(starts)
    beat = np.cumsum(((starts - bars.downbeat[bar]) % bars.beat[bar] == 0) | (np.diff(bar, prepend=-1) > 0))

    midi, start, end = notes.midi[note], notes.start[note], notes.end[note]
    cell = frame * 12 + midi % 12
    at_start, at_end = start <= starts[frame], end >= edges[frame + 1]
    struck = start >= starts[frame]
    share = (np.minimum(end, edges[frame + 1]) - np.maximum(start, starts[frame])) / lengths[frame]

    def largest(values: ArrayLike) -> Floats:
        plane = np.zeros(count * 12, np.float32)
        np.maximum.at(plane, cell, np.asarray(values, np.float32))
        return plane.reshape(count, 12)

    def total(values: ArrayLike) -> Floats:
        return np.bincount(cell, np.asarray(values, float), count * 12).reshape(count, 12).astype(np.float32)

    def above_lowest(group: Ints, heights: Ints, among: Flags | bool = True) -> Ints:
        lowest = np.full(group.max(initial=0) + 1, _NO_NOTE)
        np.minimum.at(lowest, group, np.where(among, heights, _NO_NOTE))
        return np.where(among, heights - lowest[group], _NO_NOTE)

    amount = total(share)
    sounding = np.minimum(amount, 1)
    heard = sounding * quarters[:, None]
    in_bar = np.zeros((len(bars.start), 12))
    np.add.at(in_bar, bar, heard)
    over_bass = above_lowest(frame, midi)
    from_step, to_step, to_semitone_above = _steps(notes, bars.resolution)
    spelled = ~np.isnan(notes.fifths[note])
    signature = np.where(spelled.any(), bars.sharps[bar], np.nan)
    planes = [
        largest(at_start),
        largest(at_start & struck),
        largest(~at_start),
        largest(at_end),
        sounding,
        np.log1p(amount),
        largest(above_lowest(frame, midi, at_start) == 0),
        largest(over_bass == 0),
        largest(above_lowest(beat[frame], midi) == 0),
        largest(above_lowest(bar[frame], midi) == 0),
        largest(above_lowest(frame, -midi, at_start) == 0),
        largest(np.exp(-over_bass / 12)),
        largest(np.clip((72 - midi) / 24, 0, 2)),
        largest(np.log1p(np.minimum((end - start) / bars.resolution, 8))),
        largest(from_step[note] & struck),
        largest(to_step[note]),
        largest(to_semitone_above[note]),
        largest(~to_step[note] & ~from_step[note]),
        _scaled(in_bar[bar]),
        *(_scaled(_around(heard, starts, reach * bars.resolution)) for reach in (8, 32, 256)),
        signature[:, None] * 7 % 12 == np.arange(12),
        _sharpness(total(np.nan_to_num(notes.fifths[note])), total(spelled), starts, bars.resolution),
    ]
    time = [
        *_metre(starts, bars, bar),
        np.log2(np.clip(quarters, 1 / 8, 4)) / 2,
        np.log1p(total(struck).sum(1)) / 2,
        amount.sum(1) == 0,
        ~np.isnan(signature),
        np.exp(-starts / bars.resolution / 8),
        np.exp((starts - bars.end) / bars.resolution / 8),
    ]
    return Features(np.stack(planes, -1, dtype=np.float32), np.stack(time, -1, dtype=np.float32))


def _metre(starts: Ints, bars: Bars, bar: Ints) -> list[ArrayLike]:
    offset, beat, beats = starts - bars.downbeat[bar], bars.beat[bar], bars.beats[bar]
    phase = 2 * np.pi * offset / (beat * beats)
    return [
        offset == 0,
        offset * 2 == beat * beats,
        offset % beat == 0,
        offset * np.where(bars.compound[bar], 3, 2) % beat == 0,
        np.sin(phase),
        np.cos(phase),
        beats == 3,
        bars.compound[bar],
        np.log2(np.clip(beat / bars.resolution, 1 / 4, 4)),
        np.log2(np.clip(beat * beats / bars.resolution, 1, 12)) - 1.5,
    ]


def _steps(notes: Notes, resolution: int) -> tuple[Flags, Flags, Flags]:
    """Whether each note comes from a step, goes to one, and rises by a semitone. MIDI has no voices."""
    # Coarse enough that a note released a little early still meets the next.
    start = np.rint(notes.start / resolution * 12).astype(np.int64) * 512 + notes.midi
    onsets = np.unique(notes.start)
    early = np.minimum((notes.end - notes.start) // 8, resolution // 8)
    following = onsets[np.minimum(np.searchsorted(onsets, notes.end - early), len(onsets) - 1)]
    meets = np.where(abs(following - notes.end) <= resolution // 2, following, notes.end)
    end = np.rint(meets / resolution * 12).astype(np.int64) * 512 + notes.midi
    steps = np.array([1, -1, 2, -2])[:, None]
    leaves = np.isin(end + steps, start)
    return np.isin(start + steps, end).sum(0) > 0, leaves.sum(0) > 0, leaves[0]


def _around(values: NDArray[Any], starts: Ints, reach: int) -> Floats:
    """The sums over the frames within `reach` of each."""
    sums = np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, 0, dtype=float)])
    window = sums[np.searchsorted(starts, starts + reach)] - sums[np.searchsorted(starts, starts - reach)]
    return np.asarray(window, np.float32)


def _scaled(weights: ArrayLike) -> Floats:
    rows = np.maximum(np.asarray(weights, np.float32), 0)
    return np.asarray(np.sqrt(rows / (rows.max(1, keepdims=True) + 1e-6)), np.float32)


def _sharpness(fifths: Floats, spelled: Floats, starts: Ints, resolution: int) -> Floats:
    """How far each written note lies to the sharp side of the music around it."""
    sums = _around(np.stack([fifths.sum(1), spelled.sum(1)], 1), starts, 8 * resolution)
    centre = sums[:, :1] / np.maximum(sums[:, 1:], 1)
    return np.asarray(
        np.clip((fifths / np.maximum(spelled, 1) - centre) / 5, -2, 2) * (spelled > 0), np.float32
    )

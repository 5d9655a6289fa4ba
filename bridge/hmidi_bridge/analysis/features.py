"""What the network sees of each frame. Nothing here names a pitch, so a transposition only rotates it."""

from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model import Piece
from .frames import FERMATA, ORNAMENT, Bars, Notes, overlaps, without_unisons
from .vocabulary import STYLES, Flags, Floats, Ints

PITCH_FEATURES = 36
TIME_FEATURES = 31
"""New features go after the others, where an older model gives them no weight."""
METRIC_PITCH_FEATURES = [8, 9, 18, 29, 31]
METRIC_TIME_FEATURES = slice(10)
_OF_SCORES_PITCH_FEATURES = slice(22, 26)
_OF_SCORES_TIME_FEATURES = [13, 16, 17, 18]
_STYLE, _HABIT = slice(26, 28), 28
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

    def set_style(self, style: str, habit: float) -> None:
        """`habit` is how readily the analyst hears a new key and not applied chords, from about -2 to 2."""
        self.time[:, _STYLE] = [style == name for name in STYLES]
        self.time[:, _HABIT] = habit

    def hide_source(self) -> None:
        """Blank what tells a score from MIDI, spellings, signs and velocities, and leave the music."""
        self.pitch[..., _OF_SCORES_PITCH_FEATURES] = 0
        self.time[..., _OF_SCORES_TIME_FEATURES] = 0


def forces_of(piece: Piece) -> tuple[float, float]:
    """The share of the notes in parts with a single line, and the logarithm of the number of parts."""
    parts = [part.notes for part in piece.parts if part.notes and not part.percussion]
    single = sum(len(notes) for notes in parts if len({note.start for note in notes}) > 0.75 * len(notes))
    return (single / sum(map(len, parts)), min(log(len(parts)), 2)) if len(parts) > 1 else (0, 0)


def extract(notes: Notes, bars: Bars, edges: Ints, forces: tuple[float, float]) -> Features:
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
    is_bass, is_top = largest(over_bass == 0), above_lowest(frame, -midi) == 0
    low = is_bass * largest(np.clip((66 - midi) / 18, 0.1, 1))
    length = np.minimum((end - start) / bars.resolution, 8)
    top_length = largest(is_top * struck * length)
    accent = _accents(notes, bars.resolution)[note] * ~spelled
    half = 2 * bar + ((starts - bars.downbeat[bar]) * 2 >= bars.beat[bar] * bars.beats[bar])
    under_top = largest(~is_top * share)
    in_half = np.zeros((2 * len(bars.start), 12))
    np.add.at(in_half, half, under_top * quarters[:, None])
    last = frame.max(initial=0)
    planes = [
        largest(at_start),
        largest(at_start & struck),
        largest(~at_start),
        largest(at_end),
        sounding,
        np.log1p(amount),
        largest(above_lowest(frame, midi, at_start) == 0),
        is_bass,
        largest(above_lowest(beat[frame], midi) == 0),
        largest(above_lowest(bar[frame], midi) == 0),
        largest(above_lowest(frame, -midi, at_start) == 0),
        largest(np.exp(-over_bass / 12)),
        largest(np.clip((72 - midi) / 24, 0, 2)),
        largest(np.log1p(length)),
        largest(from_step[note] & struck),
        largest(to_step[note]),
        largest(to_semitone_above[note]),
        largest(~to_step[note] & ~from_step[note]),
        _scaled(in_bar[bar]),
        *(_scaled(_around(heard, starts, reach * bars.resolution)) for reach in (8, 32, 256)),
        signature[:, None] * 7 % 12 == np.arange(12),
        _sharpness(total(np.nan_to_num(notes.fifths[note])), total(spelled), starts, bars.resolution),
        largest(accent),
        largest(-accent),
        under_top,
        np.log1p(top_length),
        largest(above_lowest(frame, midi, struck) == 0),
        _scaled(in_half[half]),
        _scaled(_around(low * quarters[:, None], starts, 32 * bars.resolution)),
        _scaled(_around(low * (starts == bars.downbeat[bar])[:, None], starts, 256 * bars.resolution)),
        _scaled(_around(top_length**2, starts, 256 * bars.resolution)),
        np.broadcast_to(_scaled(low[max(last - 5, 0) : last + 1].sum(0, keepdims=True)), low.shape),
        largest(np.clip((midi - 66) / 18, 0, 2)),
        np.log1p(total(struck)),
    ]
    onsets = np.unique(notes.start)
    next_onset = np.append(onsets, bars.end)[np.searchsorted(onsets, starts, "right")]
    earlier, now, later = (np.searchsorted(onsets, starts + n * bars.resolution) for n in (-2, 0, 2))
    time = [
        *_metre(starts, bars, bar),
        np.log2(np.clip(quarters, 1 / 8, 4)) / 2,
        np.log1p(total(struck).sum(1)) / 2,
        amount.sum(1) == 0,
        ~np.isnan(signature),
        np.exp(-starts / bars.resolution / 8),
        np.exp((starts - bars.end) / bars.resolution / 8),
        largest(notes.signs[note] & FERMATA > 0).max(1),
        largest(notes.signs[note] & ORNAMENT > 0).max(1),
        bars.closing[bar] & spelled.any(),
        np.log1p(np.clip((next_onset - starts) / bars.resolution, 0, 8)),
        np.log1p(now - earlier) / 2,
        np.log1p(later - now) / 2,
        np.log1p(top_length.max(1)),
        largest(midi / 24).max(1).clip(1.5) - 3,
        largest((128 - midi) / 24).max(1).clip(2) - 3,
        _around(amount.sum(1) > 1.2, starts, 16 * bars.resolution)
        / _around(np.ones(count), starts, 16 * bars.resolution),
        *np.zeros((len(STYLES) + 1, count)),
        *np.outer(forces, np.ones(count)),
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


def _accents(notes: Notes, resolution: int) -> Floats:
    """How much louder each note is than those around it, which often tells the tune from its chords."""
    order = np.argsort(notes.start, kind="stable")
    velocity = notes.velocity[order]
    sums = _around(np.stack([velocity, np.ones(len(order))], 1), notes.start[order], 4 * resolution)
    accents = np.empty(len(order), np.float32)
    accents[order] = np.clip((velocity - sums[:, 0] / sums[:, 1]) / 20, -2, 2)
    return accents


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

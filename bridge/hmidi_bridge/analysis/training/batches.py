"""Examples as the network's input and targets."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from ..features import METRIC_PITCH_FEATURES, METRIC_TIME_FEATURES, extract
from ..frames import frame_edges
from ..styles import habit_of
from ..vocabulary import STYLES, UNKNOWN, Floats, Ints
from .corpus import Example
from .variations import retextured, varied

EXCERPT_FRAMES = 160
EXCERPTS = 6
PLENTY = 100
"""With more pieces than this, a corpus is a large one."""
_PIECES_AT_ONCE = 200
_PASSES = ({"pop": 0.35, "dcml": 0.8, "other": 1}, {"pop": 0.2, "dcml": 0.5, "other": 2})
"""How often a piece is in an epoch, usually and midway. Pop repeats itself, and DCML's corpus is so large
that its way with keys would drown the other analysts'."""
_HABIT = 0.8
_UNTOLD_SHARE, _MIDI_SHARE, _NO_METRE_SHARE = 0.1, 0.3, 0.08
_MISSING_FEATURES, _MISSING_FRAMES = 0.02, 0.01


class Frames(NamedTuple):
    pitch: Floats
    time: Floats
    key: Ints
    chord: Ints
    cadence: Ints
    style: Ints
    """UNKNOWN unless the network is to find it."""
    quarters: Floats


def frames_of(example: Example, untold: bool = False, habit: float | None = None) -> Frames:
    """If the style is `untold`, it is a target and not a feature."""
    notes, bars = example.notes, example.bars
    edges = frame_edges(notes, bars)
    middles = (edges[:-1] + edges[1:]) // 2
    row = example.labels[np.maximum(np.searchsorted(example.labels[:, 0], middles, "right") - 1, 0)]
    targets = np.where(((row[:, 0] <= middles) & (middles < row[:, 1]))[:, None], row[:, 2:], UNKNOWN)
    cadence = np.full(len(middles), 0 if len(example.cadences) else UNKNOWN)
    cadence[np.searchsorted(edges[:-1], example.cadences[:, 0], "right") - 1] = example.cadences[:, 1]
    features = extract(notes, bars, edges, example.forces)
    if untold:
        features.hide_source()
    else:
        features.set_style(example.style, habit_of(example.style, example.forces) if habit is None else habit)
    style = np.full(len(middles), STYLES.index(example.style) if untold else UNKNOWN)
    quarters = (np.diff(edges) / bars.resolution).astype(np.float32)
    return Frames(*features, targets[:, 0], targets[:, 1], cadence, style, quarters)


def _varied_frames(example: Example, random: np.random.Generator, has_both_styles: bool) -> Frames:
    example, texture = retextured(example, random)
    share = _UNTOLD_SHARE * (1 if texture == "own" else 3) * has_both_styles
    untold = texture != "tune" and random.random() < share
    as_midi = untold or example.style == "pop" or random.random() < _MIDI_SHARE
    # With noise on it, the network takes the habit for a hint, and any value between has a meaning.
    habit = random.normal(-_HABIT if example.is_dcml else _HABIT) if example.style == "classical" else 0
    frames = frames_of(varied(example, random, as_midi), untold, habit)
    if as_midi and random.random() < _NO_METRE_SHARE:
        frames.pitch[..., METRIC_PITCH_FEATURES] = frames.time[:, METRIC_TIME_FEATURES] = 0
    return frames


def epoch(
    examples: list[Example], random: np.random.Generator, is_midway: bool
) -> Iterator[tuple[float, Frames]]:
    """Batches of excerpts from the pieces laid end to end, each with the share of the epoch that it ends.

    Axes start with frames, then excerpts.
    """
    chosen = [examples[index] for index in random.permutation(len(examples))]
    if len(chosen) > PLENTY:
        kinds = ["pop" if e.style == "pop" else "dcml" if e.is_dcml else "other" for e in chosen]
        counts = [ceil(_PASSES[is_midway][kind] - random.random()) for kind in kinds]
        if len(set(kinds)) > 1:
            chosen = [example for example, count in zip(chosen, counts, strict=True) for _ in range(count)]
    has_both_styles = len({example.style for example in examples}) > 1
    groups = -(-len(chosen) // _PIECES_AT_ONCE)
    for group in range(groups):
        pieces = [_varied_frames(example, random, has_both_styles) for example in chosen[group::groups]]
        joined = [np.concatenate(arrays) for arrays in zip(*pieces, strict=True)]
        total = len(joined[0])
        starts = random.permutation(np.arange(0, total, EXCERPT_FRAMES)) + random.integers(EXCERPT_FRAMES)
        parts = np.array_split(starts, -(-len(starts) // EXCERPTS))
        for number, part in enumerate(parts, 1):
            index = (np.arange(EXCERPT_FRAMES)[:, None] + part) % total
            batch = Frames._make(array[index] for array in joined)
            # Whole features, and single frames, go missing, so that none is relied on alone.
            batch.pitch[:] *= random.random((1, len(part), 1, batch.pitch.shape[-1])) >= _MISSING_FEATURES
            batch.pitch[:] *= random.random((*index.shape, 1, 1)) >= _MISSING_FRAMES
            yield (group + number / len(parts)) / groups, batch

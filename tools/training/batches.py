"""Examples as the network's input and targets, varied at random so that it does not learn them by heart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hmidi_bridge.analysis.features import extract
from hmidi_bridge.analysis.frames import frame_edges
from hmidi_bridge.analysis.vocabulary import UNKNOWN, Floats, Ints

from .corpus import Example
from .textures import retextured, tune_alone

EXCERPT_FRAMES = 160
EXCERPTS = 8
_SHORT_PIECE_FRAMES = 200
_SHORT_PIECE_SHARE = 0.5
_RETEXTURED_SHARE, _TUNE_SHARE = 0.1, 0.07
_MISSING_FEATURES, _MISSING_FRAMES = 0.06, 0.04


class Frames(NamedTuple):
    pitch: Floats
    time: Floats
    key: Ints
    chord: Ints
    quarters: Floats


def frames_of(example: Example, spelled: bool = True) -> Frames:
    notes, bars = example.notes, example.bars
    if not spelled:
        notes = notes._replace(fifths=notes.fifths * np.nan)
    edges = frame_edges(notes, bars)
    middles = (edges[:-1] + edges[1:]) // 2
    row = example.labels[np.maximum(np.searchsorted(example.labels[:, 0], middles, "right") - 1, 0)]
    targets = np.where(((row[:, 0] <= middles) & (middles < row[:, 1]))[:, None], row[:, 2:], UNKNOWN)
    quarters = (np.diff(edges) / bars.resolution).astype(np.float32)
    return Frames(*extract(notes, bars, edges), targets[:, 0], targets[:, 1], quarters)


def _varied(example: Example, random: np.random.Generator) -> Frames:
    """With notes left out or cut short, in another register, in other note values, or as bare MIDI."""
    bars = example.bars
    if random.random() < _RETEXTURED_SHARE:
        example = retextured(example, random)
    elif random.random() < _TUNE_SHARE:
        example = tune_alone(example)
    notes = example.notes
    notes = notes.select(random.random(len(notes.midi)) >= random.choice([0, 0.03, 0.08]))
    if random.random() < 0.2:
        length = notes.end - notes.start
        cut = random.random(len(length)) < 0.3
        notes = notes._replace(end=np.where(cut, notes.start + (length + 1) // 2, notes.end))
    notes = notes._replace(midi=notes.midi + 12 * random.choice([-1, 0, 1], p=[0.08, 0.84, 0.08]))
    resolution = int(bars.resolution * random.choice([0.5, 1, 2], p=[0.15, 0.7, 0.15]))
    varied = example._replace(notes=notes, bars=bars._replace(resolution=resolution))
    return frames_of(varied, spelled=random.random() < 0.55)


def epoch(examples: list[Example], random: np.random.Generator) -> Iterator[Frames]:
    """Batches of excerpts from the pieces laid end to end; axes start with frames, then excerpts.

    Short pieces, which are mostly chorales, sit out some epochs so that they do not drown the rest.
    """
    pieces = [_varied(examples[index], random) for index in random.permutation(len(examples))]
    plenty = len(pieces) > 100
    pieces = [
        piece
        for piece in pieces
        if not plenty or len(piece.key) > _SHORT_PIECE_FRAMES or random.random() < _SHORT_PIECE_SHARE
    ]
    joined = [np.concatenate(arrays) for arrays in zip(*pieces, strict=True)]
    total = len(joined[0])
    starts = random.permutation(np.arange(0, total, EXCERPT_FRAMES)) + random.integers(EXCERPT_FRAMES)
    for first in range(0, len(starts), EXCERPTS):
        index = (np.arange(EXCERPT_FRAMES)[:, None] + starts[first : first + EXCERPTS]) % total
        batch = Frames(*(array[index] for array in joined))
        # Whole features, and single frames, go missing, so that none is relied on alone.
        batch.pitch[:] *= random.random((1, index.shape[1], 1, batch.pitch.shape[-1])) >= _MISSING_FEATURES
        batch.pitch[:] *= random.random((*index.shape, 1, 1)) >= _MISSING_FRAMES
        yield batch

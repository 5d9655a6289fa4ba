"""A piece in textures that the corpus lacks: block or broken chords, as in exercises, and the bare tune."""

import numpy as np

from hmidi_bridge.analysis.frames import Notes
from hmidi_bridge.analysis.vocabulary import SHAPES, UNKNOWN, Ints, basses, members
from hmidi_bridge.model import Tone

from .corpus import Example

_PATTERNS = ((), (), (0, 1, 2, 3), (0, 2, 1, 3), (0, 1, 2, 3, 4, 2, 3, 4), (0, 3, 2, 1), (0, 2, 3, 2, 1, 2))
"""Which voice sounds in turn, from the bass up; none means all together."""
_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_LOWEST_TUNE_NOTE = 55


def _with_sevenths(labels: Ints, random: np.random.Generator) -> Ints:
    """Some triads get their key's seventh, as in popular music, so that a seventh that sounds is named."""
    labels = labels.copy()
    for row in labels:
        root, shape = divmod(row[3], len(SHAPES))
        tones, inversion = SHAPES[shape]
        is_major = (root + 11 - row[2] // 2 - 3 * (row[2] % 2)) % 12 in _MAJOR_SCALE
        wanted = ((*tones, Tone(7, 0 if is_major else -1)), inversion)
        if len(tones) == 3 and wanted in SHAPES and random.random() < 0.5:
            row[3] = root * len(SHAPES) + SHAPES.index(wanted)
    return labels


def retextured(example: Example, random: np.random.Generator) -> Example:
    resolution = example.bars.resolution
    pattern = _PATTERNS[random.integers(len(_PATTERNS))]
    holds_bass, restrikes, has_sevenths = random.random(3) < 0.5
    step = resolution // int(random.choice([2, 4]))
    labels = example.labels[example.labels[:, 3] != UNKNOWN]
    labels = _with_sevenths(labels, random) if has_sevenths else labels
    rows = []
    for start, end, _, chord in labels:
        bass = 36 + basses()[chord] + 12 * (basses()[chord] < 4)
        tones, lowest = np.flatnonzero(members()[chord]), random.integers(50, 63)
        above = tones[tones != bass % 12] if len(tones) > 3 and (pattern or random.random() < 0.5) else tones
        upper = sorted(lowest + (above - lowest) % 12)
        voices = [bass, *upper, upper[0] + 12]
        if pattern and end - start >= 4 * step:
            for turn, tick in enumerate(range(start, end, step)):
                place = pattern[turn % len(pattern)]
                rows.append((tick, end if holds_bass and not place else min(tick + step, end), voices[place]))
        else:
            length = resolution if restrikes else end - start
            rows += [
                (tick, min(tick + length, end), midi)
                for tick in range(start, end, length)
                for midi in voices[:-1]
            ]
    if not rows:
        return example
    start, end, midi = np.array(rows, np.int64).T
    return Example(Notes(start, end, midi, np.full(len(midi), np.nan, np.float32)), example.bars, labels)


def tune_alone(example: Example) -> Example:
    """The top line. With no bass to tell an inversion, its chords are in root position."""
    notes, labels = example.notes, example.labels.copy()
    kept = np.zeros(len(notes.midi), bool)
    free_from = 0
    for index in np.lexsort((-notes.midi, notes.start)):
        if notes.start[index] >= free_from and notes.midi[index] >= _LOWEST_TUNE_NOTE:
            kept[index], free_from = True, notes.end[index]
    inversions = np.array([shape.inversion for shape in SHAPES])
    labels[:, 3] -= inversions[labels[:, 3] % len(SHAPES)] * (labels[:, 3] != UNKNOWN)
    return Example(notes.select(kept), example.bars, labels) if kept.sum() >= 8 else example

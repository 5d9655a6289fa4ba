"""A piece in textures that the corpora lack: the block or broken chords of exercises, and the bare tune."""

from collections.abc import Sequence

import numpy as np

from ...model.chord import Tone, parse_tones
from ..frames import Notes
from ..vocabulary import SHAPES, UNKNOWN, Ints, Shape, basses, members
from .corpus import Example

_PATTERNS = ((), (), (0, 1, 2, 3), (0, 2, 1, 3), (0, 1, 2, 3, 4, 2, 3, 4), (0, 3, 2, 1), (0, 2, 3, 2, 1, 2))
"""Which voice sounds in turn, from the bass up; none means all together."""
_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_LOWEST_TUNE_NOTE = 55
_MAJOR, _DOMINANT = map(parse_tones, ("1 3 5", "1 3 5 b7"))


def in_scale(pitch: int, key: int) -> bool:
    return (pitch - key // 2 - 3 * (key % 2)) % 12 in _MAJOR_SCALE


def with_notes(example: Example, rows: Sequence[tuple[int, int, int]], labels: Ints) -> Example:
    """`rows` are start, end and pitch. Whether the cadences are still heard as such is not known."""
    start, end, midi = np.array(rows, np.int64).reshape(-1, 3).T
    notes = Notes(start, end, midi, np.full(len(midi), np.nan, np.float32), midi * 0 + 80, midi * 0)
    notes = notes.select((start >= 0) & (start < end) & (end <= example.bars.end))
    if not len(notes.midi):
        return example
    return example._replace(notes=notes, labels=labels, cadences=example.cadences[:0])


def with_sevenths(labels: Ints, share: float, random: np.random.Generator) -> Ints:
    """Some triads get their key's seventh, as in popular music, so that a seventh that sounds is named."""
    labels = labels.copy()
    for row in labels:
        root, shape = divmod(row[3], len(SHAPES))
        tones, inversion = SHAPES[shape]
        is_major = in_scale(root + 11, row[2]) and Tone(3) in tones
        wanted = Shape((*tones, Tone(7, 0 if is_major else -1)), inversion)
        if len(tones) == 3 and random.random() < share and wanted in SHAPES:
            row[3] = root * len(SHAPES) + SHAPES.index(wanted)
    return labels


def as_exercise(example: Example, random: np.random.Generator) -> Example:
    resolution = example.bars.resolution
    pattern = _PATTERNS[random.integers(len(_PATTERNS))]
    holds_bass, restrikes, has_sevenths = random.random(3) < 0.5
    step = max(resolution // int(random.choice([2, 4])), 1)
    labels = with_sevenths(example.labels[example.labels[:, 3] != UNKNOWN], 0.5 * has_sevenths, random)
    rows = []
    for start, end, _, chord in labels.tolist():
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
    return with_notes(example, rows, labels)


def tune_of(example: Example) -> list[tuple[int, int, int]]:
    """The top line; in MIDI, that of the louder notes."""
    notes = example.notes
    if np.isnan(notes.fifths).all():
        notes = notes.select(notes.velocity >= np.quantile(notes.velocity, 0.6))
    notes = notes.select(np.lexsort((-notes.midi, notes.start)))
    rows: list[tuple[int, int, int]] = []
    for start, end, midi in zip(notes.start.tolist(), notes.end.tolist(), notes.midi.tolist(), strict=True):
        if midi < _LOWEST_TUNE_NOTE:
            continue
        if rows and start < rows[-1][1]:
            if start == rows[-1][0] or midi < rows[-1][2] - 2:
                continue
            rows[-1] = (rows[-1][0], start, rows[-1][2])
        rows.append((start, end, midi))
    return rows


def strummed(example: Example) -> Ints:
    """The labels as a guitarist has them: in root position, and one to a measure or its half."""
    bars, labels = example.bars, example.labels[example.labels[:, 3] != UNKNOWN]
    halves = (bars.downbeat + bars.beat * bars.beats // 2)[bars.beats % 2 == 0]
    edges = np.unique(np.clip([*bars.start, *halves, bars.end], 0, bars.end))
    rows: list[list[int]] = []
    for start, end in zip(edges.tolist(), edges[1:].tolist(), strict=False):
        inside = labels[np.searchsorted(labels[:, 1], start, "right") : np.searchsorted(labels[:, 0], end)]
        if not len(inside):
            continue
        time = np.minimum(inside[:, 1], end) - np.maximum(inside[:, 0], start)
        _, _, key, chord = inside[time.argmax()].tolist()
        chord -= SHAPES[chord % len(SHAPES)].inversion
        if rows and rows[-1][1:] == [start, key, chord]:
            rows[-1][1] = end
        else:
            rows.append([start, end, key, chord])
    return np.array(rows, np.int64).reshape(-1, 4)


def tune_alone(example: Example) -> Example:
    """With no accompaniment to tell more, its chords are triads and dominant sevenths."""
    tune, labels = tune_of(example), strummed(example)
    for row in labels:
        root, shape = divmod(row[3], len(SHAPES))
        tones = SHAPES[shape].tones
        if not any(tone.degree == 3 for tone in tones):
            tones = _MAJOR if in_scale(root + 4, row[2]) else parse_tones("1 b3 5")
        plain = Shape(tones if tones == _DOMINANT else tones[:3], 0)
        row[3] = root * len(SHAPES) + SHAPES.index(plain) if plain in SHAPES else UNKNOWN
    return with_notes(example, tune, labels) if len(tune) >= 8 and len(labels) else example

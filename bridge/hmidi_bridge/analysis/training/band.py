"""A piece's chords as a band plays them: a bass line, comping with its added tones, and the tune."""

from collections.abc import Iterator

import numpy as np

from ...model.chord import Tone, parse_tones
from ..vocabulary import SHAPES, UNKNOWN, Ints, Shape, basses, members
from .corpus import Example
from .textures import in_scale, strummed, tune_of, with_notes, with_sevenths

Row = tuple[int, int, int]
_COMPING = (
    (),
    (),
    ((0, 2), (2, 2), (4, 2), (6, 2)),
    ((2, 1), (6, 1)),
    ((1, 1), (3, 1), (5, 1), (7, 1)),
    ((0, 2), (3, 3)),
    ((0, 3), (3, 3), (6, 2)),
    ((0, 2), (2, 1), (3, 2), (5, 1), (6, 1), (7, 1)),
    ((-1, 3), (3, 2)),
)
"""The start and length of each stroke in four beats, in half beats; none means a held chord."""
_BORROWED = {2: (10, "1 3 5"), 9: (8, "1 3 5"), 4: (3, "1 3 5"), 7: (10, "1 3 5"), 5: (5, "1 b3 5")}
"""In a major key, by semitones over the tonic: the chord from the minor that can stand in."""
_DOMINANT = "1 3 5 b7"


def _number(root: int, formula: str) -> int:
    return root % 12 * len(SHAPES) + SHAPES.index(Shape(parse_tones(formula), 0))


def _reharmonised(labels: Ints, kind: str, random: np.random.Generator) -> Ints:
    labels = with_sevenths(labels, {"jazz": 0.9, "pop": 0.15}.get(kind, 0), random)
    for row in labels:
        root, shape = divmod(row[3], len(SHAPES))
        step, is_major = (root - row[2] // 2) % 12, row[2] % 2 == 0
        if kind == "blues" and is_major and step in (0, 5, 7):
            row[3] = _number(root, _DOMINANT)
        elif kind == "rock" and is_major and step in _BORROWED and random.random() < 0.35:
            row[3] = _number(row[2] // 2 + _BORROWED[step][0], _BORROWED[step][1])
        elif SHAPES[shape] == (parse_tones(_DOMINANT), 0) and random.random() < 0.12:
            row[3] = _number(root, "1 4 5 b7")
        elif SHAPES[shape] == (parse_tones("1 3 5"), 0) and random.random() < 0.06:
            row[3] = _number(root, "1 4 5" if in_scale(root + 5, row[2]) else "1 2 5")
    return labels


def _voicing(key: int, chord: int, kind: str, lowest: int, random: np.random.Generator) -> list[int]:
    root, shape = divmod(chord, len(SHAPES))
    tones = SHAPES[shape].tones
    steps = [tone.semitones for tone in tones]
    if kind == "power" and len(tones) == 3 and Tone(5) in tones:
        return [40 + (root - 4) % 12 + step for step in (0, 7, 12)]
    if Tone(5) in tones and tones[1].degree == 3 and random.random() < (0.6 if kind == "jazz" else 0.1):
        colours = [step for step in (2, 2, 9) if in_scale(root + step, key)]
        if tones == parse_tones(_DOMINANT):
            colours += [1, 2, 3, 8, 9]
        if colours:
            steps.append(colours[random.integers(len(colours))])
        # The bass has the root, and the fifth is the first to go.
        if len(tones) > 3:
            steps = [step for step in steps[1:] if step != 7 or random.random() < 0.6]
    return [lowest + (root + step - lowest) % 12 for step in steps]


def _bass_line(
    label: list[int], goal: int, beat: int, manner: str, random: np.random.Generator
) -> Iterator[Row]:
    start, end, key, chord = label
    bass = 31 + (int(basses()[chord]) - 7) % 12
    inside = [pitch for pitch in range(bass - 5, bass + 10) if members()[chord, pitch % 12]]
    near = [pitch for pitch in range(bass - 3, bass + 8) if in_scale(pitch, key)]
    step = {"held": end - start, "eighths": max(beat // 2, 1), "fifths": 2 * beat}.get(manner, beat)
    for turn, tick in enumerate(range(start, end, step)):
        pitch = bass
        if manner in ("fifths", "quick fifths") and turn % 2 and bass - 5 in inside:
            pitch = bass - 5
        elif manner == "walking" and turn:
            choices = [goal - 1, goal + 1, goal + 2, *inside[:2]] if tick + step >= end else inside * 2 + near
            pitch = choices[random.integers(len(choices))]
        yield tick, min(tick + step, end), pitch


def as_band(example: Example, random: np.random.Generator) -> Example:
    is_pop = example.style == "pop"
    kind = str(
        random.choice(["jazz", "pop", "rock", "blues", "power"] if is_pop else ["jazz", "jazz", "pop"])
    )
    labels = example.labels[example.labels[:, 3] != UNKNOWN] if is_pop else strummed(example)
    labels = _reharmonised(labels, kind, random)
    manners = ["held", "fifths", "quick fifths", "beats", "eighths"] + ["walking"] * (
        5 if kind in ("jazz", "blues") else 1
    )
    manner = manners[random.integers(len(manners))]
    strokes, lowest = _COMPING[random.integers(len(_COMPING))], int(random.integers(50, 61))
    rows = tune_of(example) if kind not in ("rock", "blues") and random.random() < 0.8 else []
    goals = np.roll(31 + (basses()[labels[:, 3]] - 7) % 12, -1).tolist()
    beats = example.bars.beat[example.bars.holding(labels[:, 0])].tolist()
    for label, goal, beat in zip(labels.tolist(), goals, beats, strict=True):
        start, end, key, chord = label
        rows += _bass_line(label, goal, beat, manner, random)
        times = [
            (first + at * beat // 2, min(first + (at + length) * beat // 2, end))
            for first in range(start, end, 4 * beat)
            for at, length in strokes
            if first + at * beat // 2 < end
        ]
        voicing = _voicing(key, chord, kind, lowest, random)
        rows += [(low, high, pitch) for low, high in times or [(start, end)] for pitch in voicing]
    band = with_notes(example, rows, labels)
    return band if band is example else band._replace(style="pop")

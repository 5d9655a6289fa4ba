"""A whole model: its networks trained, and its confidence calibrated on other pieces."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from .. import calibration, network
from ..decoding import Guide, decode
from ..features import Features
from ..models import Model
from ..styles import manner_of
from ..vocabulary import STYLES, UNKNOWN, Floats, basses, members
from .batches import frames_of
from .corpus import Example
from .fitting import fit
from .settings import Settings

_ENOUGH_CADENCES = 300
"""With fewer to learn from, the rules do better."""


def _calibration(model: Model, examples: list[Example], style: str) -> Floats:
    rows, right = [], []
    for example in examples:
        frames = frames_of(example)
        count = len(frames.key)
        scores = network.scores(model.networks, Features(frames.pitch, frames.time))
        guide = Guide(*np.full((3, count), UNKNOWN))
        runs = decode(scores, frames.quarters, guide, manner_of(style, False, model), np.ones(count, bool))
        key, chord = np.repeat([(r.key, r.chord) for r in runs], [r.stop - r.first for r in runs], 0).T
        agrees = (members()[chord] == members()[frames.chord]).all(1)
        agrees &= (basses()[chord] == basses()[frames.chord]) & ((key == frames.key) | (frames.key < 0))
        time = frames.quarters * (frames.chord != UNKNOWN)
        agreed, scored = np.add.reduceat([time * agrees, time], [run.first for run in runs], 1)
        rows.append(calibration.evidence(runs, frames.quarters)[scored > 0])
        right.append(agreed[scored > 0] / scored[scored > 0])
    return calibration.fitted(np.concatenate(rows), np.concatenate(right))


def calibrated(model: Model, held_out: list[Example]) -> Model:
    rows = model.calibration.copy()
    for index, style in enumerate(STYLES):
        if examples := [example for example in held_out if example.style == style]:
            rows[index] = _calibration(model, examples, style)
    return model._replace(calibration=rows)


def trained_model(
    examples: list[Example],
    held_out: list[Example],
    runs: dict[Path, Settings],
    start: Model | None,
    report: Callable[[str], None] | None,
) -> Model:
    """One network for each of `runs`, which are by the path of their checkpoint."""
    networks = []
    for number, (checkpoint, settings) in enumerate(runs.items()):
        weights = start.networks[number % len(start.networks)].weights if start else None
        networks.append(network.Network(fit(examples, held_out, settings, checkpoint, weights, report)))
    known = {example.style for example in examples} | set(start.styles if start else ())
    knows_cadences = sum(len(example.cadences) for example in examples) >= _ENOUGH_CADENCES
    model = Model(
        networks,
        tuple(style for style in STYLES if style in known),
        knows_cadences or bool(start and start.knows_cadences),
        start.calibration if start else calibration.UNCALIBRATED,
    )
    return calibrated(model, held_out)

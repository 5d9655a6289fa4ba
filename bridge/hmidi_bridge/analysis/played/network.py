"""A small recurrent network that tells where in its beat and measure each attack may be.

docs/performances.md says how it was trained.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .features import Floats

SHIPPED = Path(__file__).with_name("weights.npz")
PARTS = 24
"""Of a beat."""
LONGEST_STEP = 2 * PARTS + 1
PERIODS = np.linspace(np.log(0.22), np.log(2.6), 24)
"""The logarithms of seconds for a beat."""
COUNTS = tuple((beats, count) for beats in (2, 3, 4) for count in range(beats))
"""The beats in a measure, and which of them this is, from 0."""
SIZES = (PARTS, LONGEST_STEP + 1, len(PERIODS), len(COUNTS), 2)
LAYERS, WINDOW, _MARGIN = 2, 256, 48


class Beliefs(NamedTuple):
    """Logarithms of probabilities, with a row for each attack."""

    phase: Floats
    """Its part of the beat."""
    step: Floats
    """The parts until the next attack; the last column is for all that are longer."""
    period: Floats
    beat: Floats
    """Which of COUNTS its beat is."""
    compound: Floats
    """No and yes: whether the beat divides in three."""


@cache
def _weights() -> dict[str, Floats]:
    with np.load(SHIPPED, allow_pickle=False) as file:
        return {name: file[name].astype(np.float32) for name in file.files}


def _lstm(inputs: Floats, name: str) -> Floats:
    """Over steps by windows by features."""
    weights = _weights()
    given = inputs @ weights[f"lstm.weight_ih_{name}"].T
    given += weights[f"lstm.bias_ih_{name}"] + weights[f"lstm.bias_hh_{name}"]
    recurrent = np.ascontiguousarray(weights[f"lstm.weight_hh_{name}"].T)
    width = len(recurrent)
    hidden = cell = np.zeros((inputs.shape[1], width), np.float32)
    outputs = np.empty((*inputs.shape[:2], width), np.float32)
    for step, gates in enumerate(given):
        gates += hidden @ recurrent
        opened = 0.5 + 0.5 * np.tanh(0.5 * gates)
        cell = opened[:, width : 2 * width] * cell + opened[:, :width] * np.tanh(
            gates[:, 2 * width : 3 * width]
        )
        outputs[step] = hidden = opened[:, 3 * width :] * np.tanh(cell)
    return outputs


def _outputs(windows: Floats) -> Floats:
    weights = _weights()
    first = state = np.maximum(windows @ weights["first.weight"].T + weights["first.bias"], 0)
    for layer in range(LAYERS):
        backward = _lstm(state[::-1], f"l{layer}_reverse")[::-1]
        state = np.concatenate([_lstm(state, f"l{layer}"), backward], 2)
    state = np.concatenate([state, first], 2) @ weights["mixer.weight"].T + weights["mixer.bias"]
    return np.asarray(np.maximum(state, 0) @ weights["last.weight"].T + weights["last.bias"])


def beliefs(features: Floats) -> Beliefs:
    """Windows of the length that it was trained on run side by side, and their middles count."""
    count = len(features)
    size = min(WINDOW, count)
    starts = [*range(0, count - size, WINDOW - 2 * _MARGIN), count - size]
    outputs = np.empty((count, sum(SIZES)), np.float32)
    for index in range(0, len(starts), 32):
        batch = starts[index : index + 32]
        found = _outputs(features[np.arange(size)[:, None] + batch])
        for column, start in enumerate(batch):
            skipped = _MARGIN * bool(start)
            outputs[start + skipped : start + size] = found[skipped:, column]
    heads = (head - head.max(1, keepdims=True) for head in np.hsplit(outputs, np.cumsum(SIZES)[:-1]))
    return Beliefs(*(head - np.log(np.exp(head).sum(1, keepdims=True)) for head in heads))

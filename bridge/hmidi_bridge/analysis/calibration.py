"""From the network's belief in a run to the chance that an analyst agrees on its key, chord and bass."""

from collections.abc import Sequence

import numpy as np

from .decoding import Run
from .vocabulary import STYLES, Floats

UNCALIBRATED = np.array([[1, 0, 0, 0]] * len(STYLES), np.float32)
"""A logistic model's weights, for the columns of `evidence`."""
_PULL = 5
"""Towards no change, so that a few pieces cannot move it far."""


def evidence(runs: Sequence[Run], quarters: Floats) -> Floats:
    beliefs = np.clip([(run.belief, run.key_belief) for run in runs], 1e-3, 1 - 1e-3)
    lengths = np.add.reduceat(quarters, [run.first for run in runs])
    columns = [*np.log(beliefs / (1 - beliefs)).T, np.log(lengths.clip(0.25, 8)), np.ones(len(runs))]
    return np.stack(columns, 1, dtype=np.float32)


def confidences(rows: Floats, weights: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(rows @ weights / 2), np.float32)


def fitted(rows: Floats, right: Floats) -> Floats:
    """Newton's method. `right` is the share of each run's time in which the analyst agrees."""
    weights: Floats = UNCALIBRATED[0].copy()
    for _ in range(20):
        chances = confidences(rows, weights)
        slope = rows.T @ (chances - right) + _PULL * (weights - UNCALIBRATED[0])
        curve = rows.T * (chances * (1 - chances)) @ rows + _PULL * np.eye(len(weights))
        weights -= 0.5 * np.linalg.solve(curve, slope)
    return weights

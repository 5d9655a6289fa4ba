"""The weights of a model of release 1.0, laid out as today's. What it never knew gets no weight."""

import numpy as np

from .features import PITCH_FEATURES, TIME_FEATURES
from .vocabulary import CADENCES, CLASSICAL_SHAPES, SHAPES, Floats


def upgraded(weights: dict[str, Floats]) -> dict[str, Floats]:
    def widened(name: str, groups: int, size: int) -> Floats:
        grouped = weights[name].reshape(*weights[name].shape[:-1], groups, -1)
        padding = [(0, 0)] * (grouped.ndim - 1) + [(0, size - grouped.shape[-1])]
        return np.pad(grouped, padding).reshape(*grouped.shape[:-2], -1)

    new_rows = [CLASSICAL_SHAPES] * (len(SHAPES) - CLASSICAL_SHAPES) + [CLASSICAL_SHAPES + 6] * len(CADENCES)
    return weights | {
        "pitch.weight": widened("pitch.weight", 12, PITCH_FEATURES),
        "time.weight": widened("time.weight", 1, TIME_FEATURES),
        "degrees": widened("degrees", 24, len(SHAPES)),
        "head.weight": np.insert(weights["head.weight"], new_rows, 0, 0),
        "head.bias": np.insert(weights["head.bias"], new_rows, 0, 0),
    }

"""The cadences that the network hears, each at the frame where it arrives."""

from typing import NamedTuple

import numpy as np

from .decoding import probabilities
from .vocabulary import CADENCES, Floats, Ints

_LEAST_CHANCE = 0.3
_LEAST_PEAK = 0.08


class Arrival(NamedTuple):
    tick: int
    chances: dict[str, float]
    """For each kind of cadence."""


def arrivals(scores: Floats, edges: Ints, resolution: int) -> list[Arrival]:
    """A suspension leaves it open which frame is the arrival, so each peak takes the chances around it."""
    chances, starts = probabilities(scores)[:, 1:], edges[:-1]
    anything = chances.sum(1)
    found = []
    for frame in np.argsort(-anything)[: np.count_nonzero(anything > _LEAST_PEAK)].tolist():
        tick = int(starts[frame])
        near = slice(*np.searchsorted(starts, (tick - resolution, tick + resolution + 1)))
        kinds = chances[near].sum(0)
        if chances[frame].any() and (total := kinds.sum()) >= _LEAST_CHANCE:
            found.append(
                Arrival(tick, dict(zip(CADENCES[1:], (kinds / max(total, 1)).tolist(), strict=True)))
            )
            chances[near] = 0
    return sorted(found, key=lambda arrival: arrival.tick)

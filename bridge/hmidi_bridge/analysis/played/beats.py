"""From the network's beliefs about each attack to one rhythm, in beats and measures."""

from typing import NamedTuple

import numpy as np

from .features import Floats, Ints, Playing, Reals, extract
from .network import COUNTS, LONGEST_STEP, PARTS, PERIODS, Beliefs, beliefs

_STEP_WEIGHT, _PACE_WEIGHT, _JITTER = 0.5, 2.5, 0.04
_PERIOD_CHANGE, _PERIOD_JUMP = 3.0, 40.0
_LONGEST_REST = 8
"""In beats. A longer silence is shortened."""
_ODD_MEASURE, _OTHER_METER, _DIVISION = 5.0, 14.0, 1.5
_BLOCK = 512


class Rhythm(NamedTuple):
    places: list[int]
    """Of each attack, in PARTS of a beat. The first lies in beat 0."""
    counts: list[tuple[int, int, bool]]
    """For each beat: how many make its measure, which it is from 0, and whether it divides in three."""


def find_rhythm(playing: Playing) -> Rhythm:
    firsts = playing.firsts()
    believed = beliefs(extract(playing, firsts))
    periods = _periods(believed.period)
    places = _places(believed, np.diff(playing.start[firsts]), periods)
    last = round(min((playing.end.max() - playing.start[-1]) / periods[-1], _LONGEST_REST))
    return Rhythm(places.tolist(), _counts(believed, places, int(places[-1]) // PARTS + max(last, 1)))


def _best_path(gains: Floats | Reals, costs: Reals) -> Ints:
    """`costs` are those of going to the state of a row from that of a column."""
    total, origins = gains[0], np.zeros(gains.shape, np.int8)
    rows = np.arange(gains.shape[1])
    for step in range(1, len(gains)):
        ways = total - costs
        origins[step] = best = ways.argmax(1)
        total = ways[rows, best] + gains[step]
    return _traced(origins, int(total.argmax()))


def _traced(origins: np.typing.NDArray[np.int8], state: int) -> Ints:
    path = np.empty(len(origins), np.int64)
    for step in range(len(origins) - 1, -1, -1):
        path[step] = state
        state = origins[step, state]
    return path


def _periods(believed: Floats) -> Reals:
    """Seconds for a beat at each attack. One note value is kept as the beat, where two would do."""
    pooled = np.add.reduceat(np.maximum(believed, -5), np.arange(0, len(believed), 4))
    distance = abs(np.arange(len(PERIODS)) - np.arange(len(PERIODS))[:, None])
    path = _best_path(pooled, np.minimum(_PERIOD_CHANGE * distance**1.5, _PERIOD_JUMP))
    chosen = PERIODS[np.repeat(path, 4)[: len(believed)]]
    near = np.exp(believed - ((PERIODS - chosen[:, None]) / 0.2) ** 2) + 1e-30
    return np.asarray(np.exp((near @ PERIODS / near.sum(1) + chosen) / 2))


def _places(believed: Beliefs, gaps: Reals, periods: Reals) -> Ints:
    phases, rows = believed.phase, np.arange(PARTS)
    total, origins = phases[0], np.zeros(phases.shape, np.int8)
    steps = np.zeros((len(gaps), PARTS), np.int16)
    ahead = (rows[:, None] - rows) % PARTS
    for first in range(0, len(gaps), _BLOCK):
        block = slice(first, min(first + _BLOCK, len(gaps)))
        gains, steps[block] = _step_gains(believed.step[block], gaps[block], periods[block])
        for index, ways in enumerate(gains[:, ahead], first + 1):
            ways += total
            origins[index] = best = ways.argmax(1)
            total = ways[rows, best] + phases[index]
    path = _traced(origins, int(total.argmax()))
    return np.cumsum([path[0], *steps[np.arange(len(gaps)), np.diff(path) % PARTS]], dtype=np.int64)


def _step_gains(believed: Floats, gaps: Reals, periods: Reals) -> tuple[Reals, Ints]:
    """For each move within the beat, the gain and length of its best number of whole beats."""
    steps = np.arange(_LONGEST_REST * PARTS)
    seconds = steps / PARTS * periods[:, None]
    surprise = np.log((np.minimum(gaps, _LONGEST_REST * periods)[:, None] + _JITTER) / (seconds + _JITTER))
    gains = _STEP_WEIGHT * believed[:, np.minimum(steps, LONGEST_STEP)] - _PACE_WEIGHT * surprise**2
    gains = gains.reshape(len(gaps), _LONGEST_REST, PARTS)
    return gains.max(1), gains.argmax(1) * PARTS + np.arange(PARTS)


def _in_thirds(places: Ints, length: int) -> Reals:
    """For each beat, 1 if it is divided in three, -1 if only in two, and else 0."""
    struck = np.zeros((length, PARTS), bool)
    struck[places // PARTS, places % PARTS] = True
    return np.where(struck[:, 2 * PARTS // 3], 1.0, -1.0 * struck[:, PARTS // 2])


def _counts(believed: Beliefs, places: Ints, length: int) -> list[tuple[int, int, bool]]:
    states = [(beats, count, compound) for compound in (False, True) for beats, count in COUNTS]
    heard = np.concatenate([believed.beat + believed.compound[:, [kind]] for kind in (0, 1)], 1)
    gains = np.zeros((length, len(states)))
    np.add.at(gains, places // PARTS, np.maximum(heard, -6))
    gains /= np.maximum(np.bincount(places // PARTS, minlength=length), 1)[:, None]
    gains[:, len(COUNTS) :] += _DIVISION * _in_thirds(places, length)[:, None]
    costs = np.full((len(states), len(states)), np.inf)
    for row, (beats, count, compound) in enumerate(states):
        for column, (old_beats, old_count, old_compound) in enumerate(states):
            is_same = (beats, compound) == (old_beats, old_compound)
            if is_same and count == old_count + 1:
                costs[row, column] = 0
            elif count == 0:
                costs[row, column] = _ODD_MEASURE * (old_count + 1 < old_beats) + _OTHER_METER * (not is_same)
    return [states[state] for state in _best_path(gains, costs)]

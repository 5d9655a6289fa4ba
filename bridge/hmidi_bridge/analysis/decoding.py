"""From the network's scores to runs of frames with one key and one chord."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .network import Scores
from .vocabulary import CADENCES, SHAPES, UNKNOWN, Flags, Floats, Ints, basses, members

_SCALES = ((0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 10, 11))
_FORBIDDEN = np.float32(1e4)
_GUIDED = np.float32(12)


class Manner(NamedTuple):
    chord_change: tuple[float, float]
    key_change: tuple[float, float]
    """The cost of a change: a weight for the network's odds against it, and a constant."""
    shapes: Floats
    """What is added to the score of each of SHAPES."""
    cadence_pull: float = 0
    """What a key gains from a cadence in it."""


class Run(NamedTuple):
    first: int
    stop: int
    key: int
    chord: int
    belief: float
    """In the key and chord together, before calibration."""
    key_belief: float


class Guide(NamedTuple):
    """For each frame, what the user's own labels say, or UNKNOWN."""

    keys: Ints
    chords: Ints
    likely_keys: Ints


def probabilities(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(-1, keepdims=True))
    return np.asarray(odds / odds.sum(-1, keepdims=True))


def best_path(gains: Floats, costs: Floats) -> Ints:
    """The states with the most gain, where changing state on entering a step has that step's cost."""
    total = gains[0].copy()
    stays = np.zeros(gains.shape, bool)
    leaders = [0]
    for floor, stay, gain in zip(-costs[1:, None], stays[1:], gains[1:], strict=True):
        leaders.append(leader := int(total.argmax()))
        total -= total[leader]
        np.greater_equal(total, floor, stay)
        np.maximum(total, floor, out=total)
        total += gain
    path = np.empty(len(gains), np.int64)
    state = int(total.argmax())
    for step in range(len(gains) - 1, -1, -1):
        path[step] = state
        state = state if stays[step, state] else leaders[step]
    return path


def _costs(odds: Floats, weights: tuple[float, float]) -> Floats:
    return np.asarray(np.maximum(weights[1] - weights[0] * odds, 0.02), np.float32)


def _favour(scores: Floats, wanted: Ints, amount: np.float32) -> None:
    known = np.flatnonzero(wanted != UNKNOWN)
    scores[known, wanted[known]] += amount


def _without_idle_keys(keys: Ints, chords: Ints, given: Ints) -> Ints:
    """A stretch with no dominant of its own stays in the key beside it, if all its chords belong there."""
    keys = keys.copy()
    for first, stop in pairwise([0, *np.flatnonzero(np.diff(keys)) + 1, len(keys)]):
        heard = members()[np.unique(chords[first:stop])]
        tonic = keys[first] // 2
        has_dominant = (
            heard[:, (tonic + 11) % 12] * heard[:, (tonic + 2) % 12] * (1 - heard[:, (tonic + 6) % 12])
        ).any()
        if has_dominant or (given[first:stop] != UNKNOWN).any():
            continue
        for other in (*keys[max(first - 1, 0) : first], *keys[stop : stop + 1]):
            if not np.delete(heard, (np.array(_SCALES[other % 2]) + other // 2) % 12, 1).any():
                keys[first:stop] = other
                break
    return keys


def _with_home_key(keys: Ints, chords: Ints, quarters: Floats, given: Ints) -> Ints:
    """A blues or mixolydian song sounds like an unresolved dominant, but dwells and ends on its tonic."""
    roots = chords // len(SHAPES)
    home = roots[-1]
    is_major = members()[chords[[0, -1]]][:, [(home + 4) % 12, (home + 7) % 12]].all()
    dwells = roots[0] == basses()[chords[-1]] == home == np.bincount(roots, quarters).argmax()
    tonics = set(keys // 2)
    # With a minor key on the subdominant, it is a Phrygian ending.
    if (
        not (is_major and dwells)
        or home in tonics
        or 2 * ((home + 5) % 12) + 1 in keys
        or (given != UNKNOWN).any()
    ):
        return keys
    return np.where(np.isin((keys // 2 - home) % 12, (5, 10)), 2 * home, keys)


def _closing_keys(cadences: Floats, chords: Ints) -> Floats:
    """Frames by keys: the chance of an authentic cadence on the tonic, or a half cadence on the dominant."""
    chances = dict(zip(CADENCES, probabilities(cadences).T, strict=True))
    frames, roots = np.arange(len(chords)), chords // len(SHAPES)
    tonics = np.zeros((len(chords), 12), np.float32)
    tonics[frames, roots] = chances["PAC"] + chances["IAC"] / 2
    tonics[frames, (roots + 5) % 12] = chances["HC"] / 2
    return np.repeat(tonics, 2, 1)


def decode(scores: Scores, quarters: Floats, guide: Guide, manner: Manner, may_change: Flags) -> list[Run]:
    """Chords over all keys; then keys, which change only with a chord; then chords again in their key.

    The guide and the manner are left in `scores`.
    """
    scores.chords[:] += np.tile(manner.shapes, 12)
    _favour(scores.keys, guide.keys, _GUIDED)
    _favour(scores.keys, guide.likely_keys, _GUIDED / 4)
    _favour(scores.chords, guide.chords, _GUIDED)
    keys, chords, fit = probabilities(scores.keys), probabilities(scores.chords), np.exp(scores.fit)
    weight = np.sqrt(np.minimum(quarters, 2))[:, None]
    key_belief = keys * (chords @ fit.T)
    key_belief /= key_belief.sum(1, keepdims=True) + 1e-30
    chord_costs = _costs(scores.changes[:, 1], manner.chord_change)
    chord_costs[~may_change] = _FORBIDDEN

    def chord_path(belief: Floats) -> tuple[Ints, Floats]:
        belief *= chords
        belief /= belief.sum(1, keepdims=True) + 1e-30
        gains = belief + np.float32(1e-4)
        np.log(gains, out=gains)
        gains *= weight
        return best_path(gains, chord_costs), belief

    path, _ = chord_path(keys @ fit)
    costs = _costs(scores.changes[:, 0], manner.key_change)
    costs[1:] += _FORBIDDEN * ((path[1:] == path[:-1]) & (guide.keys[1:] == guide.keys[:-1]))
    key_gains = np.log(key_belief + 1e-4) * weight
    _favour(key_gains, guide.keys, _GUIDED)
    key_gains += manner.cadence_pull * _closing_keys(scores.cadences, path)
    key_path = _without_idle_keys(best_path(key_gains, costs), path, guide.keys)
    path, belief = chord_path(fit[key_path])
    key_path = _with_home_key(key_path, path, quarters, guide.keys)
    frames = np.arange(len(path))
    cuts = np.flatnonzero(np.diff(path, prepend=-1) | np.diff(key_path, prepend=-1))
    in_key = key_belief[frames, key_path] * quarters.astype(float)
    both, in_key, time = np.add.reduceat([belief[frames, path] * in_key, in_key, quarters], cuts, 1)
    columns = (cuts, np.append(cuts[1:], len(path)), key_path[cuts], path[cuts], both / time, in_key / time)
    return list(map(Run._make, zip(*(column.tolist() for column in columns), strict=True)))


def second_choice(scores: Scores, fit: Floats, quarters: Floats, run: Run) -> tuple[int, int, float]:
    """The next best key and chord for a run, and their share of the belief that the run does not have.

    `fit` is the exponential of the scores' own.
    """
    frames = slice(run.first, run.stop)
    keys, chords = probabilities(scores.keys[frames]), probabilities(scores.chords[frames])
    keys *= (quarters[frames] / (((keys @ fit) * chords).sum(1) + 1e-30))[:, None]
    pairs = keys.T @ chords * fit
    pairs[run.key, run.chord] = -1e-30
    key, chord = divmod(int(pairs.argmax()), pairs.shape[1])
    return key, chord, float(pairs[key, chord] / max(pairs.sum(), 1e-20))

"""The trained network, run with numpy. training/network.py has the same layers in PyTorch."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from . import vocabulary
from .circular import transforms
from .features import Features
from .vocabulary import Floats, Ints

SHIPPED = os.path.join(os.path.dirname(__file__), "weights.npz")
HEADS = (len(vocabulary.SHAPES), 2, 1, 1, 2, len(vocabulary.CADENCES) - 1, 1)
"""What each pitch class scores: chords on it, its keys, being a chord tone, being the bass, a change of
key and of chord, cadences, and the pop style."""
OVERVIEW_FRAMES = 4
"""The last LSTM takes so many frames at a step, and so sees further."""
_WINDOW, _MARGIN = 448, 16
"""Frames that are run at once, and those at each side that only give context."""
_FIRST_MARGIN = 32
"""A model of release 1.0 keeps its windows, and so its results."""
_WINDOWS_AT_ONCE = 5
_BLOCK_FRAMES = 160
_SAMPLES, _SAMPLE_FRAMES = 4, 80


class Scores(NamedTuple):
    """Logarithms. A key's, a chord's and their fit add up to the score of the pair."""

    keys: Floats
    chords: Floats
    changes: Floats
    """The odds that the key, and the chord, changes at the start of each frame."""
    cadences: Floats
    """Frames by CADENCES."""
    fit: Floats
    """Keys by chords."""


class Network:
    def __init__(self, weights: dict[str, Floats]) -> None:
        self.weights = weights
        self.depth = sum(name.startswith("layers.") and name.endswith(".out.bias") for name in weights)
        self.circular = {
            name[:-7]: np.tensordot(transforms().weights, w.T.reshape(12, -1, len(w)), 1)
            for name, w in weights.items()
            if name.endswith(("pitch.weight", "others.weight"))
        }

    def _linear(self, name: str, x: Floats) -> Floats:
        result: Floats = x.reshape(-1, x.shape[-1]) @ self.weights[f"{name}.weight"].T
        result += self.weights[f"{name}.bias"]
        return result.reshape(*x.shape[:-1], -1)

    def _circular(self, name: str, x: Floats) -> Floats:
        spectrum = transforms().inputs @ x.reshape(-1, 12, x.shape[-1])
        products = spectrum.swapaxes(0, 1) @ self.circular[name]
        result: Floats = transforms().back @ products.swapaxes(0, 1)
        result += self.weights[f"{name}.bias"]
        return result.reshape(*x.shape[:-1], -1)

    def _norm(self, name: str, x: Floats) -> Floats:
        mean = np.full(x.shape[-1], 1 / x.shape[-1], np.float32)
        rows = x.reshape(-1, x.shape[-1])
        result: Floats = rows - (rows @ mean)[:, None]
        result *= (1 / np.sqrt(np.einsum("ij,ij->i", result, result) * mean[0] + np.float32(1e-5)))[:, None]
        result *= self.weights[f"{name}.weight"]
        result += self.weights[f"{name}.bias"]
        return result.reshape(x.shape)

    def _mix(self, name: str, x: Floats) -> None:
        """Adds to `x`. Each block needs the frame before it as that was, so the sum is made a block later."""
        waiting = None
        for block in _blocks(x):
            low = max(block.start - 1, 0)
            normal = self._norm(f"{name}.norm", x[low : block.stop + 1])
            if waiting:
                x[waiting[0]] += waiting[1]
            shared = self._linear(f"{name}.share", normal)
            size = shared.shape[-1] // 3
            before, after = shared[..., :size], shared[..., -size:]
            before[1:], after[:-1] = before[:-1].copy(), after[1:].copy()
            before[0] = after[-1] = 0
            inner = slice(block.start - low, block.stop - low)
            hidden = self._linear(f"{name}.own", normal[inner])
            hidden += self._circular(f"{name}.others", shared[inner])
            waiting = block, self._linear(f"{name}.out", np.maximum(hidden, 0, out=hidden))
        if waiting:
            x[waiting[0]] += waiting[1]

    def _remember(self, name: str, x: Floats, stride: int) -> None:
        """Adds to `x`."""
        steps = x[::stride].copy()
        for phase in range(1, stride):
            steps[: len(x[phase::stride])] += x[phase::stride]
        for block in _blocks(steps):
            steps[block] = self._norm(f"{name}.norm", steps[block])
        hidden = self._memory(name, steps)
        for block in _blocks(hidden):
            change = self._linear(f"{name}.out", hidden[block])
            for phase in range(stride):
                frames = x[phase::stride][block]
                frames += change[: len(frames)]

    def _memory(self, name: str, x: Floats) -> Floats:
        """An LSTM in both directions at once. A sigmoid is a scaled tanh, so one call serves all gates."""
        frames, size = len(x), x.shape[-1] // 2
        rows = x.reshape(frames, -1, x.shape[-1])
        scale = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), size)

        def both(part: str) -> Floats:
            pair = (self.weights[f"{name}.lstm.{part}_l0{side}"].T * scale for side in ("", "_reverse"))
            return np.stack([np.moveaxis(w.reshape(-1, 4, size), 1, 0) for w in pair], 1)

        weight = np.concatenate([both("weight_ih"), both("weight_hh"), both("bias_ih") + both("bias_hh")], 2)
        given = np.ones((2, rows.shape[1], 3 * size + 1), np.float32)
        hidden = given[..., 2 * size : -1]
        hidden[:] = 0
        cell = np.zeros_like(hidden)
        result = np.empty_like(rows)
        for step in range(frames):
            given[0, :, : 2 * size], given[1, :, : 2 * size] = rows[step], rows[-1 - step]
            gates = given @ weight
            np.tanh(gates, out=gates)
            cell *= gates[1] + 1
            cell += (gates[0] + 1) * gates[2]
            cell *= 0.5
            np.multiply(np.tanh(cell), gates[3] * 0.5 + 0.5, out=hidden)
            result[step, :, :size], result[-1 - step, :, size:] = hidden
        return result.reshape(x.shape)

    def outputs(self, pitch: Floats, time: Floats) -> Floats:
        """Axes start with frames, then windows, then pitch classes."""
        x = np.empty((*pitch.shape[:-1], len(self.weights["norm.bias"])), np.float32)
        for block in _blocks(x):
            x[block] = self._circular("pitch", pitch[block]) + self._linear("time", time[block])[:, :, None]
        for index in range(self.depth):
            if index % 2:
                stride = OVERVIEW_FRAMES if index == self.weights.get("overview") else 1
                self._remember(f"layers.{index}", x, stride)
            else:
                self._mix(f"layers.{index}", x)
        return np.concatenate([self._linear("head", self._norm("norm", x[block])) for block in _blocks(x)])


def _blocks(x: Floats) -> list[slice]:
    """Frames few enough that their work stays in the processor's cache."""
    size = max(_BLOCK_FRAMES // x.shape[1], 1)
    return [slice(first, first + size) for first in range(0, len(x), size)]


def pop_odds(networks: list[Network], features: Features) -> float:
    """The logarithm of the odds that the music is pop, from a few stretches of it."""
    count = len(features.time)
    size = min(count, _SAMPLE_FRAMES)
    samples = min(-(-count // size), _SAMPLES)
    starts = ((np.arange(samples) + 0.5) / samples * (count - size)).astype(np.int64)
    index = np.arange(size)[:, None] + starts
    heard = Features(features.pitch[index], features.time[index])
    heard.hide_source()
    return float(np.mean([network.outputs(*heard)[..., -1] for network in networks]))


def _pooled(streams: Floats) -> Floats:
    """The logarithm of the summed odds of the twelve pitch classes."""
    top = streams.max(1)
    return np.asarray(top + np.log(np.exp(streams - top[:, None]).sum(1)))


def scores(networks: list[Network], features: Features) -> Scores:
    count = len(features.time)
    # Windows are spread evenly, and each gives the frames that are nearer to its middle than to another's.
    margin = _FIRST_MARGIN if "overview" not in networks[0].weights else _MARGIN
    size = min(count, _WINDOW)
    windows = 1 + -(-(count - size) // (_WINDOW - 2 * margin))
    if margin == _MARGIN:
        size = min(size, -(-(count - 2 * margin) // windows) + 2 * margin)
    starts = np.linspace(0, count - size, windows).astype(np.int64)
    cuts = [0, *(starts[1:] + starts[:-1] + size) // 2, count]
    out = np.zeros((count, 12, sum(HEADS)), np.float32)

    def run(group: Ints) -> None:
        index = np.arange(size)[:, None] + starts[group]
        for network in networks:
            result = network.outputs(features.pitch[index], features.time[index])
            for column, window in enumerate(group):
                low, high = cuts[window], cuts[window + 1]
                out[low:high] += result[low - starts[window] : high - starts[window], column] / len(networks)

    # numpy lets go of the interpreter while it computes, so two threads nearly halve the wait.
    groups = np.array_split(np.arange(windows), min(2 * -(-windows // (2 * _WINDOWS_AT_ONCE)), windows))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, groups))
    shapes, keys, member, bass, changes, cadences, _ = np.split(out, np.cumsum(HEADS[:-1]), -1)
    chords = shapes.reshape(count, -1)
    chords += member[..., 0].copy() @ vocabulary.members().T + bass[..., 0][:, vocabulary.basses()]
    degrees = np.mean([network.weights["degrees"] for network in networks], 0)
    return Scores(
        keys.reshape(count, -1),
        chords,
        _pooled(changes) - 3,
        np.pad(_pooled(cadences) - 8, ((0, 0), (1, 0))),
        4 * degrees[vocabulary.degree_index()],
    )

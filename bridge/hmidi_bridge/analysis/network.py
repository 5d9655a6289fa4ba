"""The trained network, run with numpy. tools/training/network.py has the same layers in PyTorch."""

import io
import os
import zipfile
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Log
from ..storage import files, limits
from . import vocabulary
from .features import Features
from .vocabulary import Floats

SHIPPED = os.path.join(os.path.dirname(__file__), "weights.npz")
_FORMAT = 1
_WINDOW, _MARGIN = 448, 32
"""Frames that are run at once, and those at each side that only give context."""
_WINDOWS_AT_ONCE = 4


class Scores(NamedTuple):
    """Logarithms. A key's, a chord's and their fit add up to the score of the pair."""

    keys: Floats
    chords: Floats
    changes: Floats
    """The odds that the key, and the chord, changes at the start of each frame."""
    fit: Floats
    """Keys by chords."""


def _turned(weight: Floats) -> Floats:
    """One matrix that applies a weight to every pitch class, each seeing the others by interval."""
    step = weight.shape[1] // 12
    return np.concatenate([np.roll(weight, pitch * step, 1) for pitch in range(12)]).T.copy()


class Network:
    def __init__(self, weights: dict[str, Floats]) -> None:
        self.weights = weights
        self.depth = sum(name.startswith("layers.") and name.endswith(".out.bias") for name in weights)
        self.circular = {
            name[:-7]: _turned(w)
            for name, w in weights.items()
            if name.endswith(("pitch.weight", "others.weight"))
        }

    def _linear(self, name: str, x: Floats) -> Floats:
        result: Floats = x.reshape(-1, x.shape[-1]) @ self.weights[f"{name}.weight"].T
        result += self.weights[f"{name}.bias"]
        return result.reshape(*x.shape[:-1], -1)

    def _circular(self, name: str, x: Floats) -> Floats:
        result: Floats = (x.reshape(-1, 12 * x.shape[-1]) @ self.circular[name]).reshape(*x.shape[:-1], -1)
        result += self.weights[f"{name}.bias"]
        return result

    def _norm(self, name: str, x: Floats) -> Floats:
        mean = np.full(x.shape[-1], 1 / x.shape[-1], np.float32)
        rows = x.reshape(-1, x.shape[-1])
        result: Floats = rows - (rows @ mean)[:, None]
        result *= (1 / np.sqrt(np.einsum("ij,ij->i", result, result) * mean[0] + np.float32(1e-5)))[:, None]
        result *= self.weights[f"{name}.weight"]
        result += self.weights[f"{name}.bias"]
        return result.reshape(x.shape)

    def _mixing(self, name: str, x: Floats) -> Floats:
        shared = self._linear(f"{name}.share", x)
        before, _, after = np.split(shared, 3, -1)
        before[1:], after[:-1] = before[:-1].copy(), after[1:].copy()
        before[0] = after[-1] = 0
        hidden = self._linear(f"{name}.own", x)
        hidden += self._circular(f"{name}.others", shared)
        return np.maximum(hidden, 0, out=hidden)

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
        x = self._circular("pitch", pitch)
        x += self._linear("time", time)[:, :, None]
        for index in range(self.depth):
            name = f"layers.{index}"
            layer = self._memory if index % 2 else self._mixing
            x += self._linear(f"{name}.out", layer(name, self._norm(f"{name}.norm", x)))
        return self._linear("head", self._norm("norm", x))


@lru_cache(maxsize=2)
def load(path: str) -> list[Network]:
    """The networks of a model file, which vote."""
    with Log().about(path):
        try:
            with np.load(io.BytesIO(files.read_whole(path)), allow_pickle=False) as archive:
                limits.require_at_most(
                    sum(m.file_size for m in archive.zip.infolist()), limits.FILE_BYTES, "bytes unpacked"
                )
                if archive["format"] != _FORMAT:
                    raise InputError("the model is from a later release")
                members: dict[str, dict[str, Floats]] = {}
                for name in set(archive.files) - {"format"}:
                    member, _, part = name.partition(".")
                    members.setdefault(member, {})[part] = archive[name].astype(np.float32)
            networks = [Network(members[member]) for member in sorted(members)]
            scores(networks, Features.blank())
        except (ValueError, KeyError, TypeError, EOFError, ZeroDivisionError, IndexError, zipfile.BadZipFile):
            raise InputError("this is not a model that tools/train.py wrote") from None
    return networks


def scores(networks: list[Network], features: Features) -> Scores:
    count = len(features.time)
    size = min(count, _WINDOW)
    # Windows are spread evenly, and each gives the frames that are nearer to its middle than to another's.
    windows = 1 + -(-(count - size) // (_WINDOW - 2 * _MARGIN))
    starts = np.linspace(0, count - size, windows).astype(np.int64)
    cuts = [0, *(starts[1:] + starts[:-1] + size) // 2, count]
    shapes = len(vocabulary.SHAPES)
    out = np.zeros((count, 12, shapes + 6), np.float32)
    for first in range(0, windows, _WINDOWS_AT_ONCE):
        index = np.arange(size)[:, None] + starts[first : first + _WINDOWS_AT_ONCE]
        for network in networks:
            result = network.outputs(features.pitch[index], features.time[index])
            for column, window in enumerate(range(first, first + index.shape[1])):
                low, high = cuts[window], cuts[window + 1]
                out[low:high] += result[low - starts[window] : high - starts[window], column] / len(networks)
    chords = out[..., :shapes].reshape(count, -1)
    chords += out[..., shapes + 2] @ vocabulary.members().T + out[..., shapes + 3][:, vocabulary.basses()]
    changes = np.logaddexp.reduce(out[..., shapes + 4 :], 1) - 3
    degrees = np.mean([network.weights["degrees"] for network in networks], 0)
    return Scores(
        out[..., shapes : shapes + 2].reshape(count, -1),
        chords,
        changes,
        4 * degrees[vocabulary.degree_index()],
    )

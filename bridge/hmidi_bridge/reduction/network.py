"""A small network of dense layers that gives the chance of a yes, and its training, in numpy alone."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .tones import Floats, Ints

_BATCH, _DROPOUT, _DECAY = 512, 0.15, 0.05
_FEW_INPUTS = 20
"""With no more, each is needed, and none is dropped."""
_BLOCK = 8192


class Layer(NamedTuple):
    weights: Floats
    bias: Floats


Network = tuple[Layer, ...]
Rows = Callable[[Ints], Floats]
"""The features of the examples with these numbers, so that all need not be held at once."""


def chances(network: Network, rows: Rows, count: int) -> Floats:
    result = np.empty(count, np.float32)
    for first in range(0, count, _BLOCK):
        values = rows(np.arange(first, min(first + _BLOCK, count)))
        for layer in network[:-1]:
            values = np.maximum(values @ layer.weights + layer.bias, 0)
        result[first : first + _BLOCK] = _sigmoid(values @ network[-1].weights + network[-1].bias)[:, 0]
    return result


def _sigmoid(values: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(values / 2))


def untrained(widths: Sequence[int], random: np.random.Generator) -> Network:
    return tuple(
        Layer(
            random.normal(0, inputs**-0.5, (inputs, outputs)).astype(np.float32),
            np.zeros(outputs, np.float32),
        )
        for inputs, outputs in pairwise((*widths, 1))
    )


class Lesson(NamedTuple):
    rows: Rows
    answers: Floats
    weights: Floats
    """How often each example is drawn."""
    steps: int
    rate: float


def fitted(
    start: Network, lesson: Lesson, random: np.random.Generator, on_step: Callable[[], object]
) -> Network:
    """By AdamW, with a rate that falls to nothing."""
    network = tuple(Layer(layer.weights.copy(), layer.bias.copy()) for layer in start)
    arrays = [array for layer in network[::-1] for array in layer]
    means, squares = ([np.zeros_like(array) for array in arrays] for _ in range(2))
    shares = np.cumsum(lesson.weights, dtype=np.float64)
    for step in range(1, lesson.steps + 1):
        drawn = np.searchsorted(shares, np.sort(random.random(_BATCH)) * shares[-1])
        rate = lesson.rate * min(step / 20, 1) * (1 - (step - 1) / lesson.steps)
        slopes = list(_gradients(network, lesson.rows(drawn), lesson.answers[drawn], random))
        for array, mean, square, slope in zip(arrays, means, squares, slopes, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            spread = np.sqrt(square / (1 - 0.99**step)) + 1e-8
            array -= rate * (mean / (1 - 0.9**step) / spread + _DECAY * (array.ndim - 1) * array)
        on_step()
    return network


def _gradients(
    network: Network, rows: Floats, answers: Floats, random: np.random.Generator
) -> Iterator[Floats]:
    """Of each layer's weights and bias, from the last layer back."""
    scale = np.float32(1 / (1 - _DROPOUT))
    if rows.shape[1] > _FEW_INPUTS:
        rows = rows * (random.random(rows.shape, np.float32) > _DROPOUT) * scale
    inputs = [rows]
    for layer in network[:-1]:
        values = np.maximum(inputs[-1] @ layer.weights + layer.bias, 0)
        inputs.append(values * (random.random(values.shape, np.float32) > _DROPOUT) * scale)
    error = (_sigmoid(inputs[-1] @ network[-1].weights + network[-1].bias) - answers[:, None]) / len(rows)
    for layer, values in zip(network[::-1], inputs[::-1], strict=True):
        yield values.T @ error
        yield error.sum(0)
        if values is not rows:
            error = error @ layer.weights.T * (values > 0) * scale

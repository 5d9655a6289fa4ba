"""Training the beat network. It needs the `train` extra."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import nn

from ...notation.transcribing.learning import descend, save_weights
from .examples import UNKNOWN, Example, lessons, varied, with_rubato
from .features import Floats, Ints
from .network import LAYERS, SIZES, WINDOW

_WIDTH, _BATCH, _POOL = 64, 12, 2048
_REAL_SHARE = 0.25
_HEAD_WEIGHTS = (1, 0.5, 0.3, 0.7, 0.3)


class _Network(nn.Module):
    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.first = nn.Linear(inputs, _WIDTH)
        self.lstm = nn.LSTM(_WIDTH, _WIDTH, LAYERS, bidirectional=True)
        self.mixer = nn.Linear(3 * _WIDTH, 2 * _WIDTH)
        self.last = nn.Linear(2 * _WIDTH, sum(SIZES))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        first = torch.relu(self.first(features))
        outputs: torch.Tensor = self.last(torch.relu(self.mixer(torch.cat([self.lstm(first)[0], first], 2))))
        return outputs


def _windows(
    examples: Sequence[Example], change: Callable[[Example, np.random.Generator], Example], seed: int
) -> Iterator[tuple[Floats, Ints]]:
    """Without end, and well mixed. A short piece is padded with silence."""
    random = np.random.default_rng(seed)
    while True:
        pool: list[tuple[Floats, Ints]] = []
        while len(pool) < _POOL:
            features, classes = lessons(change(examples[int(random.integers(len(examples)))], random))
            missing = ((0, max(WINDOW - len(classes), 0)), (0, 0))
            features, classes = np.pad(features, missing), np.pad(classes, missing, constant_values=UNKNOWN)
            for start in random.integers(
                -32, len(classes) - WINDOW + 33, min(2 * len(classes) // WINDOW, 16)
            ):
                first = min(max(start, 0), len(classes) - WINDOW)
                pool.append((features[first : first + WINDOW], classes[first : first + WINDOW]))
        yield from (pool[index] for index in random.permutation(len(pool)))


def train(
    scores: Sequence[Example],
    performances: Sequence[Example],
    output: Path,
    steps: int,
    report: Callable[[int, float], None],
) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    real = round(_REAL_SHARE * _BATCH)
    sources = [_windows(performances, varied, 0)] * real + [_windows(scores, with_rubato, 1)] * (
        _BATCH - real
    )
    network = _Network(next(sources[0])[0].shape[1])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=steps, pct_start=0.08)
    for step in range(steps):
        features, classes = (torch.from_numpy(np.stack(x, 1)) for x in zip(*map(next, sources), strict=True))
        heads = network(features).flatten(0, 1).split(list(SIZES), 1)
        losses = map(nn.functional.cross_entropy, heads, classes.flatten(0, 1).T)
        loss = torch.stack(list(losses)) @ torch.tensor(_HEAD_WEIGHTS)
        descend(network, loss, schedule)
        report(step, loss.item())
        if step % 500 == 0 or step == steps - 1:
            save_weights(network, output)

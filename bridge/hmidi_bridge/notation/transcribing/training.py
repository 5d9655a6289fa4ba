"""Training the network of hands and spellings on engraved scores. It needs the `train` extra."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from ...model import Note, Piece
from ...model.note import join_ties
from .features import Graph, Ints, Run, graph_of
from .learning import descend, save_weights
from .network import DISTANCES, SPELLINGS, distinct, possible_spellings, senders

_WIDTH = 80
_WINDOW, _WINDOWS_A_STEP = 400, 8
_UNKNOWN = -1


class Example(NamedTuple):
    run: Run
    upper: Ints
    """1 for the upper staff, 0 for the lower, and -1 where these are not the notes of one keyboard."""
    fifths: Ints


def examples_of(piece: Piece) -> Iterator[Example]:
    """Each part on two staves, and all parts together."""
    parts = [part for part in piece.parts if part.notes and not part.percussion]
    keyboards = [part for part in parts if part.staves == 2]
    groups = [[part] for part in keyboards] + [parts] * (parts != keyboards)
    for group in groups:
        notes: list[Note] = distinct([note for part in group for note in join_ties(part.notes)])
        has_hands = len(group) == 1 and group[0].staves == 2
        upper = np.array([int(note.staff == 1) if has_hands else _UNKNOWN for note in notes])
        yield Example(
            Run.of(notes, piece), upper, np.array([n.pitch.fifths if n.pitch else 0 for n in notes])
        )


class _Network(nn.Module):
    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.first = nn.Linear(inputs, _WIDTH)
        self.layers = nn.ModuleList(nn.Linear(5 * _WIDTH, _WIDTH) for _ in DISTANCES)
        self.mixers = nn.ModuleList(nn.Linear(_WIDTH, _WIDTH, bias=False) for _ in DISTANCES)
        self.last = nn.Linear(_WIDTH, 1 + len(SPELLINGS))

    def forward(self, graphs: Sequence[Graph]) -> torch.Tensor:
        firsts = np.cumsum([0, *(len(graph.before) for graph in graphs)])
        state = self.first(torch.from_numpy(np.concatenate([graph.features for graph in graphs])))
        for layer, mixer, distance in zip(self.layers, self.mixers, DISTANCES, strict=True):
            rows = [
                np.stack(senders(g, distance), 1) + first for g, first in zip(graphs, firsts, strict=False)
            ]
            heard = nn.functional.layer_norm(state, (_WIDTH,))
            heard = heard.index_select(0, torch.from_numpy(np.concatenate(rows).ravel()))
            state = state + mixer(torch.relu(layer(heard.view(len(state), -1))))
        outputs: torch.Tensor = self.last(state)
        return outputs


def _varied(example: Example, random: np.random.Generator) -> Example:
    """A stretch of it in another key, perhaps with a player's note lengths or a signature that is off."""
    first = max(int(random.integers(-_WINDOW // 2, len(example.upper) - _WINDOW // 2 + 1)), 0)
    window = slice(first, first + _WINDOW)
    start, end, midi, sharps, into_measure = Run._make(column[window] for column in example.run)
    semitones = int(random.integers(-3, 4))
    fifths = (7 * semitones + int(sharps[0]) + 6) % 12 - 6 - int(sharps[0]) if semitones else 0
    if random.random() < 0.15:
        end = start + (end - start) * random.choice([0.5, 1, 1, 1.5, 2, 3], len(start))
    error = int(random.choice([-1, 0, 1], p=[0.08, 0.84, 0.08]))
    run = Run(start, end, midi + semitones, np.clip(sharps + fifths + error, -7, 7), into_measure)
    return Example(run, example.upper[window], example.fifths[window] + fifths)


def _loss(network: _Network, batch: Sequence[Example]) -> torch.Tensor:
    outputs = network([graph_of(example.run) for example in batch])
    upper = torch.from_numpy(np.concatenate([example.upper for example in batch]))
    hands = nn.functional.binary_cross_entropy_with_logits(outputs[:, 0], upper.float(), reduction="none")
    possible = np.concatenate([possible_spellings(example.run) for example in batch])
    right = possible & np.concatenate([(e.fifths - e.run.sharps)[:, None] == SPELLINGS for e in batch])
    spellings = outputs[:, 1:].masked_fill(torch.from_numpy(~possible), -1e4).log_softmax(1)
    loss: torch.Tensor = hands[upper != _UNKNOWN].sum() - 2 * spellings[torch.from_numpy(right)].sum()
    return loss / len(upper)


def train(
    examples: Sequence[Example], output: Path, steps: int, report: Callable[[int, float], None]
) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    random = np.random.default_rng(0)
    network = _Network(graph_of(examples[0].run).features.shape[1])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 3e-3, total_steps=steps, pct_start=0.1)
    # A long piece counts for more than a short one, but not for all of its length.
    shares = np.array([len(example.upper) ** 0.75 for example in examples])
    for step in range(steps):
        chosen = random.choice(len(examples), _WINDOWS_A_STEP, p=shares / shares.sum())
        loss = _loss(network, [_varied(examples[index], random) for index in chosen])
        descend(network, loss, schedule)
        report(step, loss.item())
    save_weights(network, output)

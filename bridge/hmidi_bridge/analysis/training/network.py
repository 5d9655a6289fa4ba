"""The network in PyTorch. analysis/network.py runs the same layers with numpy.

Inside it the axes are pitch classes, frames, excerpts and channels.
"""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from .. import vocabulary
from ..circular import transforms
from ..features import PITCH_FEATURES, TIME_FEATURES
from ..network import HEADS, OVERVIEW_FRAMES

SHARED_WIDTH = 12


class Outputs(NamedTuple):
    keys: Tensor
    chords: Tensor
    changes: Tensor
    cadences: Tensor
    pop: Tensor


class Circular(nn.Linear):
    """Gives each pitch class a view of all twelve, by their interval above it."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__(12 * inputs, outputs)

    def forward(self, input: Tensor) -> Tensor:
        inputs, weights, back = map(torch.from_numpy, transforms())
        weight = torch.einsum("fk,oki->fio", weights, torch.unflatten(self.weight, 1, (12, -1))).contiguous()
        products = (inputs @ input.flatten(1)).view(len(inputs), -1, input.shape[-1]) @ weight
        return (back @ products.flatten(1)).view(*input.shape[:-1], -1) + self.bias


class Layer(nn.Module):
    def __init__(self, width: int, hidden: int, dropout: float) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(width)
        self.out = nn.Linear(hidden, width)
        self.dropout = dropout

    def added(self, x: Tensor, hidden: Tensor) -> Tensor:
        """Dropout has one mask for all pitch classes, which costs a twelfth of the random numbers."""
        if self.training and self.dropout:
            hidden = hidden * ((torch.rand(hidden.shape[1:]) >= self.dropout) / (1 - self.dropout))
        change: Tensor = self.out(hidden)
        return x + change


class Mixing(Layer):
    """Joins each pitch class with the others and with the frames on either side."""

    def __init__(self, width: int, dropout: float) -> None:
        hidden = width * 3 // 2
        super().__init__(width, hidden, dropout)
        self.own = nn.Linear(width, hidden)
        self.share = nn.Linear(width, 3 * SHARED_WIDTH)
        self.others = Circular(3 * SHARED_WIDTH, hidden)

    def forward(self, x: Tensor) -> Tensor:
        normal = self.norm(x)
        before, now, after = self.share(normal).chunk(3, -1)
        edge = torch.zeros_like(now[:, :1])
        shared = torch.cat(
            [torch.cat([edge, before[:, :-1]], 1), now, torch.cat([after[:, 1:], edge], 1)], -1
        )
        return self.added(x, self.others(shared).add_(self.own(normal)).relu_())


class Memory(Layer):
    """Follows each pitch class through time, forwards and backwards, `stride` frames at a step."""

    def __init__(self, width: int, dropout: float, stride: int = 1) -> None:
        super().__init__(width, width, dropout)
        self.lstm = nn.LSTM(width, width // 2, bidirectional=True)
        self.stride = stride

    def forward(self, x: Tensor) -> Tensor:
        frames, steps = x.shape[1], x
        if self.stride > 1:
            padded = nn.functional.pad(x, (0, 0, 0, 0, 0, -frames % self.stride))
            steps = torch.unflatten(padded, 1, (-1, self.stride)).sum(2)
        hidden = self.lstm(self.norm(steps).transpose(0, 1).flatten(1, 2))[0]
        hidden = torch.unflatten(hidden, 1, (12, -1)).transpose(0, 1).contiguous()
        if self.stride == 1:
            return self.added(x, hidden)
        change = self.added(torch.zeros(()), hidden)
        return (torch.unflatten(padded, 1, (-1, self.stride)) + change[:, :, None]).flatten(1, 2)[:, :frames]


class Network(nn.Module):
    """Twelve streams with the same weights: each scores the keys and chords on its own pitch class."""

    def __init__(self, width: int, depth: int, dropout: float) -> None:
        super().__init__()
        self.pitch = Circular(PITCH_FEATURES, width)
        self.time = nn.Linear(TIME_FEATURES, width)
        self.layers = nn.ModuleList([Mixing(width, dropout)])
        for stride in [1] * depth + [OVERVIEW_FRAMES]:
            self.layers.extend([Memory(width, dropout, stride), Mixing(width, dropout)])
        self.register_buffer("overview", torch.tensor(len(self.layers) - 2.0))
        self.norm = nn.LayerNorm(width)
        self.head = nn.Linear(width, sum(HEADS))
        self.degrees = nn.Parameter(torch.zeros(2 * vocabulary.CHORDS))

    def forward(self, pitch: Tensor, time: Tensor) -> Outputs:
        """The axes of what goes in and comes out start with frames, then excerpts."""
        x = self.pitch(pitch.permute(2, 0, 1, 3).contiguous()) + self.time(time)
        for layer in self.layers:
            x = layer(x)
        shapes, keys, member, bass, changes, cadences, pop = (
            self.head(self.norm(x)).permute(1, 2, 0, 3).split(HEADS, -1)
        )
        tones = torch.cat([torch.from_numpy(vocabulary.members()), torch.eye(12)[vocabulary.basses()]], 1)
        chords = shapes.flatten(-2) + torch.cat([member, bass], -2)[..., 0] @ tones.T
        return Outputs(
            keys.flatten(-2),
            chords,
            changes.logsumexp(-2) - 3,
            nn.functional.pad(cadences.logsumexp(-2) - 8, (1, 0)),
            pop.mean((-2, -1)),
        )

    def fit(self) -> Tensor:
        """Keys by chords: how well each chord suits each key."""
        return 4 * self.degrees[torch.from_numpy(vocabulary.degree_index())]

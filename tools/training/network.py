"""The network in PyTorch. hmidi_bridge.analysis.network runs the same layers with numpy."""

import torch
from torch import Tensor, nn

from hmidi_bridge.analysis import vocabulary
from hmidi_bridge.analysis.features import PITCH_FEATURES, TIME_FEATURES

SHAPES = len(vocabulary.SHAPES)
SHARED_WIDTH = 8


class Circular(nn.Linear):
    """Gives each pitch class a view of all twelve, by their interval above it."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__(12 * inputs, outputs)

    def forward(self, x: Tensor) -> Tensor:
        weight = self.weight.to(x.dtype)
        turned = torch.cat([weight.roll(pitch * x.shape[-1], 1) for pitch in range(12)])
        flat = nn.functional.linear(x.flatten(-2), turned, self.bias.repeat(12).to(x.dtype))
        return flat.unflatten(-1, (12, -1))


class Layer(nn.Module):
    def __init__(self, width: int, dropout: float) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(width)
        self.out = nn.Linear(width, width)
        self.dropout = dropout

    def dropped(self, x: Tensor) -> Tensor:
        """Dropout with one mask for all pitch classes, which costs a twelfth of the random numbers."""
        if not self.training:
            return x
        keep = torch.rand(*x.shape[:2], 1, x.shape[-1]) >= self.dropout
        return x * (keep / (1 - self.dropout)).to(x.dtype)


class Mixing(Layer):
    """Joins each pitch class with the others and with the frames on either side."""

    def __init__(self, width: int, dropout: float) -> None:
        super().__init__(width, dropout)
        self.own = nn.Linear(width, width)
        self.share = nn.Linear(width, 3 * SHARED_WIDTH)
        self.others = Circular(3 * SHARED_WIDTH, width)

    def forward(self, x: Tensor) -> Tensor:
        normal = self.norm(x)
        before, now, after = self.share(normal).chunk(3, -1)
        edge = torch.zeros_like(now[:1])
        shared = torch.cat([torch.cat([edge, before[:-1]]), now, torch.cat([after[1:], edge])], -1)
        return x + self.out(self.dropped((self.own(normal) + self.others(shared)).relu()))


class Memory(Layer):
    """Follows each pitch class through time, forwards and backwards."""

    def __init__(self, width: int, dropout: float) -> None:
        super().__init__(width, dropout)
        self.lstm = nn.LSTM(width, width // 2, bidirectional=True)

    def forward(self, x: Tensor) -> Tensor:
        hidden, _ = self.lstm(self.norm(x).flatten(1, 2))
        return x + self.out(self.dropped(hidden.reshape(x.shape)))


class Network(nn.Module):
    """Twelve streams with the same weights: each scores the keys and chords on its own pitch class."""

    def __init__(self, width: int, depth: int, dropout: float) -> None:
        super().__init__()
        self.pitch = Circular(PITCH_FEATURES, width)
        self.time = nn.Linear(TIME_FEATURES, width)
        kinds = [Mixing, *[Memory, Mixing] * depth]
        self.layers = nn.ModuleList(kind(width, dropout) for kind in kinds)
        self.norm = nn.LayerNorm(width)
        self.head = nn.Linear(width, SHAPES + 6)
        self.degrees = nn.Parameter(torch.zeros(2 * vocabulary.CHORDS))

    def forward(self, pitch: Tensor, time: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Scores of keys, of chords, and of a change of each. Axes start with frames, then excerpts."""
        time = self.time(time)
        x = self.pitch(pitch.to(time.dtype)) + time[:, :, None]
        for layer in self.layers:
            x = layer(x)
        out = self.head(self.norm(x)).float()
        shapes, keys, member, bass, changes = out.split([SHAPES, 2, 1, 1, 2], -1)
        tones = torch.cat([torch.from_numpy(vocabulary.members()), torch.eye(12)[vocabulary.basses()]], 1)
        with torch.autocast("cpu", enabled=False):
            chords = shapes.flatten(-2) + torch.cat([member, bass], -2)[..., 0] @ tones.T
        return keys.flatten(-2), chords, changes.logsumexp(-2) - 3

    def fit(self) -> Tensor:
        """Keys by chords: how well each chord suits each key."""
        return 4 * self.degrees[torch.from_numpy(vocabulary.degree_index())]

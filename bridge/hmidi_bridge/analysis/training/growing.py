"""A network that starts where a trained one stands, also if that is the smaller one of release 1.0."""

import torch

from ..vocabulary import Floats
from .network import Network


def grown(weights: dict[str, Floats], dropout: float) -> Network:
    """New units and layers start at random, and what they pass on starts at zero."""
    memories = sum(name.endswith("lstm.weight_ih_l0") for name in weights)
    network = Network(len(weights["norm.bias"]), memories - int("overview" in weights), dropout)
    for name, new in network.state_dict().items():
        if ".out." in name or name == "time.weight":
            new.zero_()
        if name not in weights or name == "overview":
            continue
        old = torch.from_numpy(weights[name])
        # Shared channels come in threes: of the frame before, this one and the next.
        if ".share." in name:
            new, old = torch.unflatten(new, 0, (3, -1)), torch.unflatten(old, 0, (3, -1))
        elif name.endswith("others.weight"):
            new, old = torch.unflatten(new, 1, (36, -1)), torch.unflatten(old, 1, (36, -1))
            new[: len(old)] = 0
        new[tuple(map(slice, old.shape))] = old
    return network

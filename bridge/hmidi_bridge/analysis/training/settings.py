"""The choices of a training run."""

from typing import NamedTuple


class Settings(NamedTuple):
    epochs: int = 28
    width: int = 64
    depth: int = 2
    dropout: float = 0.2
    rate: float = 0.003
    seed: int = 1
    bfloat16: bool = False


ONWARD = Settings(epochs=10, rate=0.0005)
"""Gentle enough that a trained model keeps what it knows."""

"""The steps that the trainings of hands and of beats share. They need the `train` extra."""

from pathlib import Path

import numpy as np
import torch
from torch import nn


def descend(network: nn.Module, loss: torch.Tensor, schedule: torch.optim.lr_scheduler.LRScheduler) -> None:
    """One step of the schedule's optimiser."""
    schedule.optimizer.zero_grad()
    torch.autograd.backward(loss)
    nn.utils.clip_grad_norm_(network.parameters(), 1)
    schedule.optimizer.step()
    schedule.step()


def save_weights(network: nn.Module, output: Path) -> None:
    weights = {name: value.numpy().astype(np.float16) for name, value in network.state_dict().items()}
    np.savez_compressed(output, **weights)

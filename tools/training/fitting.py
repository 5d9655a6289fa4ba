"""The training loop, with a checkpoint after every epoch."""

import math
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from .batches import Frames, epoch, frames_of
from .corpus import Example
from .network import Network

_SMOOTHING = 0.03


class Settings(NamedTuple):
    epochs: int
    width: int
    depth: int
    dropout: float
    rate: float
    seed: int
    bfloat16: bool


def _log_posteriors(network: Network, keys: Tensor, chords: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The scores of key, chord and their fit add up; returns the log marginals and the log of the sum."""
    fit = network.fit().exp()
    key_marginal = keys + (chords.exp() @ fit.T + 1e-30).log()
    chord_marginal = chords + (keys.exp() @ fit + 1e-30).log()
    total = key_marginal.logsumexp(-1, keepdim=True)
    return key_marginal - total, chord_marginal - total, total[..., 0]


def _loss(network: Network, batch: Frames, bfloat16: bool) -> Tensor:
    pitch, timing, key, chord, quarters = map(torch.from_numpy, batch)
    with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
        keys, chords, changes = network(pitch, timing)
    keys, chords = keys.log_softmax(-1), chords.log_softmax(-1)
    key_marginal, chord_marginal, total = _log_posteriors(network, keys, chords)

    def at(scores: Tensor, target: Tensor) -> Tensor:
        return scores.gather(-1, target.clamp(min=0)[..., None])[..., 0]

    joint = at(keys, key) + at(chords, chord) + network.fit()[key, chord] - total
    likelihood = torch.where(chord >= 0, joint, at(key_marginal, key))
    likelihood = likelihood + 0.5 * at(chord_marginal, chord) * (chord >= 0)
    likelihood = likelihood + _SMOOTHING * key_marginal.mean(-1)
    weight = quarters.clamp(0.125, 2) ** 0.75 * (key >= 0)
    labels = torch.stack([key, chord], -1)
    known = (labels[1:] >= 0) & (labels[:-1] >= 0)
    changed = (labels[1:] != labels[:-1]).float()
    boundaries = binary_cross_entropy_with_logits(changes[1:], changed, known.float())
    return -(likelihood * weight).sum() / (weight.sum() + 1e-6) + 2 * boundaries


@torch.no_grad()
def agreement(network: Network, pieces: list[Frames]) -> str:
    """Frame by frame and without decoding, as a guide while training."""
    network.eval()
    right = np.zeros(4)
    for piece in pieces:
        keys, chords, _ = network(*(torch.from_numpy(array[:, None]) for array in piece[:2]))
        marginals = _log_posteriors(network, keys.log_softmax(-1), chords.log_softmax(-1))
        key, chord = (m[:, 0].argmax(-1).numpy() == t for m, t in zip(marginals, piece[2:4], strict=False))
        right += np.stack([piece.key >= 0, key, chord, key & chord]) @ piece.quarters
    return "key {:.1f}  chord {:.1f}  both {:.1f}".format(*(100 * right[1:] / right[0]))


def fit(examples: list[Example], held_out: list[Example], settings: Settings, checkpoint: Path) -> Network:
    """Train, or go on from the checkpoint. Returns the running average of the weights."""
    torch.manual_seed(settings.seed)
    network = Network(settings.width, settings.depth, settings.dropout)
    average = AveragedModel(network, multi_avg_fn=get_ema_multi_avg_fn(0.998 if len(examples) > 100 else 0.9))
    optimiser = torch.optim.AdamW(
        network.parameters(), settings.rate, (0.9, 0.98), weight_decay=0.2, fused=True
    )
    parts = {"network": network, "average": average, "optimiser": optimiser}
    done = 0
    if checkpoint.exists():
        state = torch.load(checkpoint)
        if state["settings"] != list(settings):
            raise SystemExit(f"{checkpoint} is from a run with other settings; remove it to start again")
        done = state["done"]
        for name, part in parts.items():
            part.load_state_dict(state[name])
    checks = [frames_of(example) for example in held_out]
    for number in range(done, settings.epochs):
        began = time.monotonic()
        torch.manual_seed(settings.seed * 1000 + number)
        batches = list(epoch(examples, np.random.default_rng([settings.seed, number])))
        network.train()
        losses = []
        for step, batch in enumerate(batches):
            progress = (number + (step + 1) / len(batches)) / settings.epochs
            # The rate stays high: the running average of the weights does the settling.
            rate = min(progress * settings.epochs, 1) * (0.64 + 0.36 * math.cos(math.pi * progress))
            optimiser.param_groups[0]["lr"] = settings.rate * rate
            optimiser.zero_grad()
            loss = _loss(network, batch, settings.bfloat16)
            loss.backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
            optimiser.step()
            average.update_parameters(network)
            losses.append(loss.item())
        state = {name: part.state_dict() for name, part in parts.items()}
        torch.save({**state, "done": number + 1, "settings": list(settings)}, checkpoint.with_suffix(".part"))
        checkpoint.with_suffix(".part").replace(checkpoint)
        report = agreement(average.module, checks) if checks and number % 4 == 3 else ""
        seconds = time.monotonic() - began
        print(f"epoch {number + 1}  loss {np.mean(losses):.3f}  {seconds:.0f} s  {report}", flush=True)
    return average.module

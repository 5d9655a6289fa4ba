"""What training minimises, and a quick measure of how far it has come."""

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from ..vocabulary import UNKNOWN
from .batches import Frames
from .network import Network

_SMOOTHING = 0.02
_BOUNDARY_WEIGHT, _CADENCE_WEIGHT, _STYLE_WEIGHT = 2, 10, 1


def _log_posteriors(fit: Tensor, keys: Tensor, chords: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The scores of key, chord and their fit add up; returns the log marginals and the log of the sum."""
    key_marginal = keys + (chords.exp() @ fit.exp().T + 1e-30).log()
    chord_marginal = chords + (keys.exp() @ fit.exp() + 1e-30).log()
    total = key_marginal.logsumexp(-1, keepdim=True)
    return key_marginal - total, chord_marginal - total, total[..., 0]


def _at(scores: Tensor, target: Tensor) -> Tensor:
    return scores.gather(-1, target.clamp(min=0)[..., None])[..., 0] * (target != UNKNOWN)


def loss_of(network: Network, batch: Frames, bfloat16: bool) -> Tensor:
    pitch, timing, key, chord, cadence, style, quarters = map(torch.from_numpy, batch)
    with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
        outputs = network(pitch, timing)
    keys, chords, changes, cadences, pop = (output.float() for output in outputs)
    keys, chords, fit = keys.log_softmax(-1), chords.log_softmax(-1), network.fit()
    key_marginal, chord_marginal, total = _log_posteriors(fit, keys, chords)
    joint = _at(keys, key) + _at(chords, chord) + fit[key, chord] - total
    alone = _at(key_marginal, key) + _at(chord_marginal, chord)
    likelihood = torch.where((key >= 0) & (chord >= 0), joint, alone)
    likelihood = likelihood + 0.5 * _at(chord_marginal, chord) + _SMOOTHING * key_marginal.mean(-1)
    weight = quarters.clamp(0.125, 2) ** 0.75 * ((key >= 0) | (chord >= 0))
    labels = torch.stack([key, chord], -1)
    known = (labels[1:] >= 0) & (labels[:-1] >= 0)
    changed = (labels[1:] != labels[:-1]).float()
    loss: Tensor = (
        -(likelihood * weight).sum() / (weight.sum() + 1e-6)
        + _BOUNDARY_WEIGHT * binary_cross_entropy_with_logits(changes[1:], changed, known.float())
        - _CADENCE_WEIGHT * _at(cadences.log_softmax(-1), cadence).mean()
        + _STYLE_WEIGHT * binary_cross_entropy_with_logits(pop, (style > 0).float(), (style >= 0).float())
    )
    return loss


@torch.no_grad()
def agreement(network: Network, pieces: list[Frames]) -> str:
    """Frame by frame and without decoding, as a guide while training."""
    network.eval()
    right = np.zeros(4)
    for piece in pieces:
        keys, chords, *_ = network(*(torch.from_numpy(array[:, None]) for array in piece[:2]))
        marginals = _log_posteriors(network.fit(), keys.log_softmax(-1), chords.log_softmax(-1))
        key, chord = (m[:, 0].argmax(-1).numpy() == t for m, t in zip(marginals, piece[2:4], strict=False))
        right += np.stack([piece.chord >= 0, key, chord, key & chord]) @ piece.quarters
    return "key {:.1f}  chord {:.1f}  both {:.1f}".format(*(100 * right[1:] / max(right[0], 1e-6)))

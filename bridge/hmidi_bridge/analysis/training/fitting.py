"""The training loop, with a checkpoint after every epoch."""

import io
import pickle
import time
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.optim.swa_utils import AveragedModel
from tqdm import tqdm

from ...errors import InputError
from ...storage import files
from ..vocabulary import STYLES, Floats
from .batches import PLENTY, epoch, frames_of
from .corpus import Example
from .growing import grown
from .muon import muon_step
from .network import Network
from .objective import agreement, loss_of
from .settings import Settings

_DECAY = 0.1
_AVERAGED = (0.45, 0.82)
"""A long run ends as the mean of its last weights and those at these stages, which learned less by heart."""
_MIDWAY = (0.375, 0.85)
_LAST_RATE = 0.08
"""As a share of the first. The running average of the weights does the rest of the settling."""


def _fingerprint(arrays: Iterable[Any]) -> int:
    total = 0
    for array in arrays:
        total = zlib.crc32(np.asarray(array).tobytes(), total)
    return total


def _resumed(checkpoint: Path, run: list[float]) -> dict[str, Any]:
    try:
        state: dict[str, Any] = torch.load(checkpoint, weights_only=True)
        if state["run"] == run and "stages" in state:
            return state
    except (pickle.UnpicklingError, RuntimeError, EOFError, KeyError, IndexError, TypeError, OSError):
        pass
    cause = "this is not from a run with these pieces and settings; remove it to start again"
    raise InputError(cause, file=str(checkpoint))


def fit(
    examples: list[Example],
    held_out: list[Example],
    settings: Settings,
    checkpoint: Path,
    start: dict[str, Floats] | None,
    report: Callable[[str], None] | None,
) -> dict[str, Floats]:
    """Train from `start` or from nothing, or go on from the checkpoint. Returns the weights."""
    torch.manual_seed(settings.seed)
    torch.set_flush_denormal(True)
    network = (
        grown(start, settings.dropout) if start else Network(settings.width, settings.depth, settings.dropout)
    )
    kept = 0.998 if len(examples) > PLENTY else 0.9
    average = AveragedModel(network, avg_fn=lambda mean, new, _: new.lerp(mean, kept))
    named = dict(network.named_parameters())
    matrices: list[torch.Tensor] = [
        named.pop(name)
        for name, p in list(named.items())
        if p.ndim == 2 and name.startswith(("lay", "pitch"))
    ]
    momenta = [torch.zeros_like(matrix) for matrix in matrices]
    adam = torch.optim.AdamW(named.values(), settings.rate, (0.9, 0.98), weight_decay=_DECAY / 2)
    parts: dict[str, Any] = {"network": network, "average": average, "adam": adam}
    data = (array for e in examples for array in (e.notes.midi, e.labels, e.cadences, e.style))
    run = [*settings, _fingerprint(data), _fingerprint(start[name] for name in sorted(start)) if start else 0]
    done, stages = 0, []
    averaged = {round(share * settings.epochs) for share in _AVERAGED if len(examples) > PLENTY and not start}
    if checkpoint.exists():
        state = _resumed(checkpoint, run)
        done, momenta, stages = state["done"], state["momenta"], state["stages"]
        for name, part in parts.items():
            part.load_state_dict(state[name])
    checks = {style: [frames_of(e) for e in held_out if e.style == style] for style in STYLES}
    for number in range(done, settings.epochs):
        began, losses = time.monotonic(), []
        torch.manual_seed(settings.seed * 1000 + number)
        network.train()
        form = "{desc} {bar} {percentage:3.0f}% {remaining}"
        hidden = None if report else True
        with tqdm(desc=f"epoch {number + 1}", total=1, bar_format=form, leave=False, disable=hidden) as bar:
            random = np.random.default_rng([settings.seed, number])
            for share, batch in epoch(examples, random, _MIDWAY[0] <= number / settings.epochs < _MIDWAY[1]):
                left = 1 - (number + share) / settings.epochs
                rate = settings.rate * min(5 * (number + share), 1, _LAST_RATE + 1.3 * left)
                adam.param_groups[0]["lr"] = rate
                network.zero_grad()
                loss = loss_of(network, batch, settings.bfloat16)
                torch.autograd.backward(loss)
                torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
                adam.step()
                muon_step(matrices, momenta, rate, _DECAY)
                average.update_parameters(network)
                losses.append(loss.item())
                bar.update(share - bar.n)
        if not np.isfinite(losses).all():
            raise InputError(f"training broke down in epoch {number + 1}; try a lower --rate")
        if number + 1 in averaged:
            stages.append({name: value.clone() for name, value in average.module.state_dict().items()})
        state = {name: part.state_dict() for name, part in parts.items()}
        saved = io.BytesIO()
        torch.save({**state, "momenta": momenta, "stages": stages, "done": number + 1, "run": run}, saved)
        files.write_whole(str(checkpoint), saved.getvalue())
        if report:
            line = f"epoch {number + 1} of {settings.epochs}  loss {np.mean(losses):.3f}"
            assert isinstance(average.module, Network)
            for style, pieces in checks.items():
                line += f"  {style}: {agreement(average.module, pieces)}" if pieces else ""
            report(f"{line}  {time.monotonic() - began:.0f} s")
    stages.append(average.module.state_dict())
    return {name: torch.stack([stage[name] for stage in stages]).mean(0).numpy() for name in stages[0]}

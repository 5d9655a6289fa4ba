"""Models learned from examples. The same examples and seed give the same model."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from .candidates import candidates_of, surroundings
from .examples import Example
from .features import TEXTURE, marks
from .models import Model, shipped
from .network import Lesson, Network, Rows, chances, fitted, untrained
from .picking import beside
from .progress import Progress, ignored
from .texture import INSTRUMENT_COLUMNS, melody_context, texture
from .tones import Flags, Floats, Ints

_MELODY_WIDTHS, _KEEP_WIDTHS, _PLAIN_WIDTHS = (64, 32), (128, 64), (16,)
_WITHOUT_INSTRUMENTS = 0.3
_FEWEST_STEPS, _MOST_STEPS = 200, 12_000


class _Trainer:
    def __init__(self, seed: int, stages: int, progress: Progress) -> None:
        self.random, self.stages, self.progress, self.done = (
            np.random.default_rng(seed),
            stages,
            progress,
            0.0,
        )

    def fit(self, start: Network | tuple[int, ...], lesson: Lesson) -> Network:
        """`start` is a network to go on from, or the widths of a new one."""
        widths = [width for width in start if isinstance(width, int)]
        network = tuple(layer for layer in start if not isinstance(layer, int))
        if widths:
            network = untrained((lesson.rows(np.arange(1)).shape[1], *widths), self.random)

        def advance() -> None:
            self.done += 1 / lesson.steps / self.stages
            self.progress(self.done)

        return fitted(network, lesson, self.random, advance)

    def lesson(self, rows: Rows, answers: Flags, weights: Floats, passes: int, rate: float) -> Lesson:
        def with_fewer_instruments(which: Ints) -> Floats:
            values = rows(which)
            values[self.random.random(len(which)) < _WITHOUT_INSTRUMENTS, :INSTRUMENT_COLUMNS] = 0
            return values

        steps = int(np.clip(passes * np.count_nonzero(weights) // 512, _FEWEST_STEPS, _MOST_STEPS))
        return Lesson(with_fewer_instruments, answers.astype(np.float32), weights, steps, rate)


def _evened(usable: Sequence[Flags]) -> Floats:
    """A long piece counts for more than a short one, but not in proportion, so no one arranger rules."""
    return np.concatenate([flags / max(flags.sum(), 1) ** 0.3 for flags in usable])


def trained(
    examples: Sequence[Example],
    settings: Model,
    *,
    from_scratch: bool,
    seed: int,
    progress: Progress = ignored,
) -> Model:
    """`settings` has the features and their division."""
    if TEXTURE not in settings.features:
        rows = np.concatenate([marks(e.tones, settings.features, settings.division) for e in examples])
        kept = np.concatenate(list(map(_kept_tones, examples))).astype(np.float32)
        lesson = Lesson(
            rows.__getitem__, kept, _evened([e.is_usable[e.tones.frame] for e in examples]), 1500, 0.02
        )
        return settings._replace(keep=_Trainer(seed, 1, progress).fit(_PLAIN_WIDTHS, lesson))
    has_melodies = any(example.is_melody is not None for example in examples)
    trainer, rate = _Trainer(seed, 3 if has_melodies else 1, progress), 0.003 if from_scratch else 0.001
    traits = np.concatenate([texture(example.tones).astype(np.float16) for example in examples])
    edges = [0, *accumulate(len(example.tones) for example in examples)]
    networks, melody = _melody_networks(examples, traits, edges, trainer, from_scratch and has_melodies, rate)
    around, owners, played, usable = [], [], [], []
    for example, first, stop in zip(examples, edges, edges[1:], strict=False):
        found = candidates_of(example.tones, melody[first:stop])
        around.append(surroundings(example.tones, found, melody[first:stop]).astype(np.float16))
        owners.append(first + found.tone)
        played.append(example.played[found.frame, found.key])
        usable.append(example.is_usable[found.frame])
    keys = beside(traits, np.concatenate(around), np.concatenate(owners))
    lesson = trainer.lesson(keys, np.concatenate(played), _evened(usable), 2, rate)
    keep = trainer.fit(_KEEP_WIDTHS if from_scratch else shipped().keep, lesson)
    return settings._replace(keep=keep, melody=networks)


def _melody_networks(
    examples: Sequence[Example],
    traits: Floats,
    edges: list[int],
    trainer: _Trainer,
    is_new: bool,
    rate: float,
) -> tuple[tuple[Network, ...], Floats]:
    """And their opinion of every tone. Without marked melodies, those that are shipped stay."""
    known = [np.full(len(e.tones), e.is_melody is not None) for e in examples]
    answers = np.concatenate(
        [k if e.is_melody is None else e.is_melody for e, k in zip(examples, known, strict=True)]
    )
    networks: list[Network] = []
    rows = beside(traits, np.zeros((len(traits), 0)))
    for stage in range(2):
        network = () if is_new else shipped().melody[stage]
        if any(map(np.any, known)):
            network = trainer.fit(
                network or _MELODY_WIDTHS, trainer.lesson(rows, answers, _evened(known), 3, rate)
            )
        networks.append(network)
        melody = chances(network, rows, len(traits))
        if not stage:
            spans = zip(examples, edges, edges[1:], strict=False)
            rows = beside(traits, np.concatenate([melody_context(e.tones, melody[a:b]) for e, a, b in spans]))
    return tuple(networks), melody


def _kept_tones(example: Example) -> Flags:
    """A tone is kept if its key is struck, or an octave of it that no other tone explains."""
    tones = example.tones
    moved = np.pad(example.played & (tones.struck_keys == 0), ((0, 0), (12, 12)))
    frame, key = tones.frame, tones.key
    return np.asarray(example.played[frame, key] | moved[frame, key] | moved[frame, key + 24])

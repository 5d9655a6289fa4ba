"""A model's opinion: which tones are the melody, and how likely each key is to be struck."""

from typing import NamedTuple

import numpy as np

from .candidates import Candidates, candidates_of, surroundings
from .features import marks
from .models import Model, shipped
from .network import Network, Rows, chances
from .texture import melody_context, texture
from .tones import Flags, Floats, Ints, Tones, group_sum
from .voices import is_sung

_SURE, _MOVED = 0.9, 0.2
"""The chances of a tone that is simply kept, and of its octave."""


class Opinion(NamedTuple):
    candidates: Candidates
    chance: Floats
    """Of each candidate."""
    melody: Floats
    """Of each tone."""
    is_kept: Flags
    """Of each tone. One that is not must not be played."""


def beside(first: Floats, second: Floats, rows: Ints | None = None) -> Rows:
    """Both tables' columns. `rows` says which row of the first belongs to each of the second."""
    return lambda which: np.concatenate(
        [first[which if rows is None else rows[which]], second[which]], 1, dtype=np.float32
    )


def melody_of(tones: Tones, traits: Floats, networks: tuple[Network, ...]) -> Floats:
    first = chances(networks[0], traits.__getitem__, len(tones))
    return chances(networks[1], beside(traits, melody_context(tones, first)), len(tones))


def _with_singers(tones: Tones, melody: Floats) -> Floats:
    """No training piece has words. The highest singer leads, and an instrument may while it holds."""
    parts = [is_sung(part) for part in tones.piece.parts]
    sings = np.array(parts)[tones.part]
    if not sings.any():
        return melody
    heights = (group_sum(tones.voice, tones.key * 1.0) / group_sum(tones.voice)) * sings
    top = tones.most_sounding(heights)[tones.frame]
    others = np.where(top > 0, np.where(sings, 0.25, 0.7), 1)
    return np.where(sings & (heights == top), 0.8 + 0.2 * melody, others * melody)


def opinion(tones: Tones, model: Model) -> Opinion:
    traits = texture(tones)
    melody = _with_singers(tones, melody_of(tones, traits, model.melody or shipped().melody))
    if model.has_texture:
        found = candidates_of(tones, melody)
        rows = beside(traits, surroundings(tones, found, melody), found.tone)
        return Opinion(found, chances(model.keep, rows, len(found.key)), melody, np.ones(len(tones), bool))
    has = marks(tones, model.features, model.division)
    if model.threshold is not None:
        is_kept = has.sum(1) >= model.threshold
    else:
        is_kept = chances(model.keep, has.__getitem__, len(tones)) >= 0.5
    found = candidates_of(tones, melody, is_kept)
    found = found.select(found.frame == tones.frame[found.tone])
    chance = np.where(found.key == tones.key[found.tone], _SURE, _MOVED)
    return Opinion(found, chance, melody * is_kept, is_kept)

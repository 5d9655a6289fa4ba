"""The keys that a pianist might strike at each onset: a tone, its octaves, or a held tone once more."""

from typing import NamedTuple

import numpy as np

from .texture import stacked
from .tones import KEYS, Flags, Floats, Ints, Tones

_LOWEST_MOVED, _HIGHEST_MOVED = 28, 96
_SHIFTS = (0, 12, -12, 24, -24)


class Candidates(NamedTuple):
    """In order of frame and then key."""

    frame: Ints
    key: Ints
    tone: Ints
    """The one that it stands for."""

    def select(self, which: np.ndarray) -> "Candidates":
        return Candidates(self.frame[which], self.key[which], self.tone[which])


def candidates_of(tones: Tones, preference: Floats, is_kept: Flags | None = None) -> Candidates:
    """Of the tones that could give one key, the nearest that is struck is taken, and then the preferred."""
    held, frames = tones.sounding
    again = (frames > tones.frame[held]) & (tones.offset[frames] % tones.beat[frames] == 0)
    tone = np.concatenate([np.tile(tones.index, len(_SHIFTS)), held[again]])
    frame = np.concatenate([np.tile(tones.frame, len(_SHIFTS)), frames[again]])
    shift = np.concatenate([np.repeat(_SHIFTS, len(tones)), np.zeros(again.sum(), np.int64)])
    key = tones.key[tone] + shift
    # Two octaves are for what lies far from the middle, and only towards it.
    is_near = (abs(shift) < 24) | (abs(key - 62) < abs(tones.key[tone] - 62))
    allowed = (shift == 0) | (is_near & (key >= _LOWEST_MOVED) & (key <= _HIGHEST_MOVED))
    if is_kept is not None:
        allowed &= is_kept[tone]
    tone, frame, shift, key = tone[allowed], frame[allowed], shift[allowed], key[allowed]
    distance = abs(shift) + 30 * (frame > tones.frame[tone])
    place = frame * KEYS + key
    order = np.lexsort((distance - preference[tone].clip(0, 1), place))
    first = order[np.unique(place[order], return_index=True)[1]]
    return Candidates(frame[first], key[first], tone[first])


def leading_tones(tones: Tones, values: Floats, held_share: float = 0.6) -> Ints:
    """For each frame, the tone of most value that sounds. The ear turns to one that is new."""
    tone, frame = tones.sounding
    order = np.lexsort((values[tone] * np.where(tones.frame[tone] < frame, held_share, 1), frame))
    return np.asarray(tone[order[np.cumsum(np.bincount(frame)) - 1]])


def surroundings(tones: Tones, found: Candidates, melody: Floats) -> Floats:
    """What a key has about it, besides what its tone has."""
    frame, key, tone = found
    last = len(tones.onsets) - 1
    struck = np.pad(tones.struck_keys, ((0, 0), (24, 24)))
    below = np.cumsum(struck > 0, 1, np.int16)
    sounding = np.pad(tones.sounding_keys, ((0, 0), (24, 24)))
    is_struck = struck > 0
    top, bottom = is_struck.shape[1] - 25 - is_struck[:, ::-1].argmax(1), is_struck.argmax(1) - 24
    lead = leading_tones(tones, melody)[frame]
    tunes = np.zeros((last + 1, 12), np.float32)
    np.maximum.at(tunes, (tones.frame, tones.key % 12), melody.astype(np.float32))
    gaps = np.log(np.clip(np.diff(tones.times, prepend=-9, append=np.inf), 0.03, 2))
    shift, at = key - tones.key[tone], key + 24
    over, under = key - tones.key[lead], key - bottom[frame]
    earlier, later = np.maximum(frame - 1, 0), np.minimum(frame + 1, last)
    return stacked(
        *(shift == step for step in _SHIFTS), frame > tones.frame[tone],
        np.log1p(tones.times[frame] - tones.times[tones.frame[tone]]),
        (key - 64) / 12, key < 36, key < 48, key > 84, key > 91,
        *(np.log1p(struck[frame, at + step]) for step in _SHIFTS),
        *(sounding[frame, at + step] for step in (0, 12, -12)),
        *(is_struck[near, at] for near in (earlier, later)),
        *(np.log1p(abs(below[frame, at + step] - below[frame, at])) for step in (4, -5, 12, -13, 24, -24)),
        np.log1p(below[frame, -1]), gaps[frame], gaps[frame + 1],
        tones.offset[frame] == 0, tones.offset[frame] % tones.beat[frame] == 0,
        np.clip(top[frame] - key, -24, 36) / 12, key == top[frame], top[frame] - key > 12,
        np.clip(under, -24, 36) / 12, under == 0, under == 12, (under > 0) & (under < 12), under > 16,
        (key - tones.lowest[frame]) % 12 == 0, (top[frame] - bottom[frame]) / 24,
        np.clip(over, -36, 24) / 12, over > 0, over == 0, over % 12 == 0, (over < 0) & (over >= -12),
        (tones.key[lead] - 72) / 12, tones.frame[lead] == frame, melody[lead], melody[tone],
        tunes[frame, key % 12], tunes.max(1)[frame],
    )  # fmt: skip

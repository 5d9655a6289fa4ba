"""The best few ways to give each onset's keys to two hands, without regard to the onsets around it.

A hand is 0 for the left and 1 for the right. A set of a frame's candidates is a number with a bit for each.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from .levels import Level
from .tones import Floats, Ints, Tones
from .worth import Worth

MOST_KEYS, GRIPS = 10, 40
IMPOSSIBLE = -1e6
_CELLS = 400_000
_SIDES = np.array([1, -1], np.float32).reshape(2, 1, 1)


class Grips(NamedTuple):
    """By frame, and then by grip and hand."""

    members: Ints
    """The candidates of the frame, from the lowest; -1 where it has no more."""
    score: Floats
    sets: Ints


@cache
def _divisions(count: int, fingers: tuple[int, int]) -> tuple[Ints, Ints]:
    """Every left and right set of so many keys, with the left wholly below."""
    pairs = [
        (left, right)
        for left in range(2**count)
        if left.bit_count() <= fingers[0]
        for right in range(0, 2**count, 2 ** left.bit_length())
        if right.bit_count() <= fingers[1]
    ]
    left, right = np.array(pairs).T
    return left, right


@cache
def ends_of_sets() -> tuple[Ints, Ints, Ints]:
    """The lowest and highest member of each set, and its size."""
    sets = range(2**MOST_KEYS)
    lowest, highest, size = np.array(
        [(max((s & -s).bit_length() - 1, 0), max(s.bit_length() - 1, 0), s.bit_count()) for s in sets]
    ).T
    return lowest, highest, size


def _members(worth: Worth, frames: int) -> Ints:
    frame, key, _ = worth.candidates
    order = np.lexsort((worth.own, key % 12, frame))
    is_best = np.zeros(len(frame), bool)
    is_best[order] = np.diff((frame * 12 + key % 12)[order], append=-1) != 0
    promise = worth.own + is_best * worth.of_class + (worth.as_lowest + worth.as_highest).clip(0, 0.5) * 0.4
    order = np.lexsort((-promise, frame))
    chosen = np.sort(order[np.arange(len(frame)) - np.searchsorted(frame, frame) < MOST_KEYS])
    members = np.full((frames, MOST_KEYS), -1)
    members[frame[chosen], np.arange(len(chosen)) - np.searchsorted(frame[chosen], frame[chosen])] = chosen
    return members


def grips_of(tones: Tones, worth: Worth, level: Level) -> Grips:
    members = _members(worth, len(tones.onsets))
    grips = Grips(
        members,
        np.full((len(members), GRIPS), IMPOSSIBLE, np.float32),
        np.zeros((len(members), GRIPS, 2), np.int16),
    )
    grips.score[:, 0] = 0
    counts = (members >= 0).sum(1)
    for count in range(1, MOST_KEYS + 1):
        frames = np.flatnonzero(counts == count)
        if not len(frames):
            continue
        left, right = _divisions(count, level.fingers)
        for block in np.array_split(frames, 1 + len(frames) * len(left) // _CELLS):
            together, lower, upper = _set_scores(worth, members[block, :count], level)
            scores = together[:, left | right] + lower[:, left] + upper[:, right]
            # The first is to strike nothing, which is always possible.
            taken = min(GRIPS, len(left)) - 1
            best = 1 + np.argpartition(-scores[:, 1:], taken - 1, 1)[:, :taken]
            grips.score[block, 1 : taken + 1] = np.take_along_axis(scores, best, 1)
            grips.sets[block, 1 : taken + 1] = np.stack([left[best], right[best]], 2)
    return grips


def _set_scores(worth: Worth, members: Ints, level: Level) -> tuple[Floats, Floats, Floats]:
    """Of every set: its worth as all that is struck, and as the share of the left and of the right hand."""
    frames, count = members.shape
    keys = worth.candidates.key[members].astype(np.int16)
    own, of_class, as_lowest, as_highest, leaning = (
        column[members].astype(np.float32) for column in worth[1:]
    )
    lowest, highest, size = (column[: 2**count] for column in ends_of_sets())
    total, classes = np.zeros((frames, 2**count), np.float32), np.zeros((frames, 2**count), np.int16)
    against = np.zeros((2, *total.shape), np.float32)
    for member in range(count):
        without, added = slice(2**member), slice(2**member, 2 ** (member + 1))
        bit = (1 << keys[:, member] % 12)[:, None]
        gap = keys[:, member, None] - keys[:, highest[without]]
        # Close intervals are mud in the bass, and a second beside the melody blurs it.
        mud = ((gap < 5) & (keys[:, member, None] < 50)) * np.float32(0.25) + (gap == 1) * np.float32(0.1)
        mud[:, 0] = 0
        is_new = classes[:, without] & bit == 0
        total[:, added] = total[:, without] + own[:, member, None] + is_new * of_class[:, member, None] - mud
        against[..., added] = against[..., without] + (leaning[:, member, None] * _SIDES).clip(0)
        classes[:, added] = classes[:, without] | bit
    low, high = keys[:, lowest], keys[:, highest]
    span = high - low
    # A full hand cannot also stretch.
    strain = (span > 12) * (np.float32(0.15) + 2 * (size > 3)).astype(np.float32) + (size > 3) * np.float32(
        0.05
    )
    lower = (
        0.1 * as_lowest[:, lowest].clip(0) - 0.012 * (high - 62).clip(0) - 0.03 * (low - 64).clip(0) - strain
    )
    upper = (
        0.25 * as_highest[:, highest].clip(0)
        - 0.015 * (59 - low).clip(0)
        - 0.04 * (57 - high).clip(0)
        - strain
    )
    total += as_lowest[:, lowest] + as_highest[:, highest]
    lower, upper = (
        np.where(span > reach, IMPOSSIBLE, hand).astype(np.float32)
        for hand, reach in zip((lower - against[0], upper - against[1]), level.reach, strict=True)
    )
    total[:, 0] = lower[:, 0] = upper[:, 0] = 0
    return total, lower, upper

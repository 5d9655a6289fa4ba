"""The search for one grip at each onset, such that the hands can get from each to the next."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .grips import GRIPS, IMPOSSIBLE, MOST_KEYS, Grips, ends_of_sets
from .levels import Level
from .progress import Progress
from .tones import Floats, Ints, Tones
from .voices import FASTEST_REPEAT
from .worth import Outline, Worth

_BEAM, _BLOCK = 6, 512
# Prices, in the units of a key's worth.
_LEAP, _TRAVEL, _REPEAT = 0.35, 0.004, 0.4
_HASTE, _FLICKER = 0.17, 0.08
"""For each further key of a quick chord, and for each by which it differs in size from the last."""
_LETTING_GO, _BROKEN_LINE, _HANDING_OVER = 0.8, 1.2, 0.1
"""For leaving a held melody or bass, for its jumping an octave, and for a voice that changes hands."""
# What is known of a hand after a grip. The last three are of the bass or melody note that it has.
_TIME, _MIDDLE, _SIZE, _LOW, _HIGH, _LINE, _UNTIL, _WEIGHT = range(8)


class Chord(NamedTuple):
    """What one hand strikes at once, from the lowest."""

    frame: int
    keys: list[int]
    tones: list[int]


class _Block(NamedTuple):
    """By frame, grip and hand."""

    hands: Floats
    came: Floats
    """The key from which the bass or melody came, if the line is not to jump an octave."""
    voices: Ints
    keys: Ints
    """By frame and grip. Both have a bit for each; those 64 apart share one, and seldom meet."""


def _block(tones: Tones, worth: Worth, outline: Outline, grips: Grips, frames: Ints) -> _Block:
    lowest, highest, size = ends_of_sets()
    sets, rows = grips.sets[frames], np.arange(len(frames))[:, None, None]
    keys = worth.candidates.key[grips.members[frames]]
    low, high = keys[rows, lowest[sets]], keys[rows, highest[sets]]
    outer = np.stack([low[..., 0], high[..., 1]], 2)
    line = np.stack([outline.bass[frames], outline.melody[frames]], 1)[:, None]
    has_line = (
        (tones.frame[line] == frames[:, None, None]) & ((outer - tones.key[line]) % 12 == 0) & (sets > 0)
    )
    weight = np.stack([np.full(len(frames), 0.5), outline.sureness[frames]], 1)[:, None] * has_line
    hands = np.empty((*sets.shape, 8))
    columns = (tones.times[frames, None, None], (low + high) / 2, size[sets], low, high, outer)
    for index, column in enumerate((*columns, tones.seconds(tones.end[line]), weight)):
        hands[..., index] = column
    came = outer - (tones.key[line] - tones.key[tones.before[line]])
    voices = tones.voice[worth.candidates.tone[grips.members[frames]]]
    return _Block(hands, came, _bits(voices, sets), np.bitwise_or.reduce(_bits(keys, sets), 2))


def _bits(numbers: Ints, sets: Ints) -> Ints:
    """For each set, the numbers of its members as bits."""
    bits, result = np.uint64(1) << (numbers % 64).astype(np.uint64), np.zeros(sets.shape, np.uint64)
    for member in range(MOST_KEYS):
        result |= (sets >> member & 1).astype(np.uint64) * bits[:, member, None, None]
    return result


def _costs(before: Floats, after: Floats, came: Floats, now: float, level: Level) -> Floats:
    """By way, grip and hand."""
    # What depends on the way alone is worked out first, since it is small.
    gap = now - before[..., _TIME]
    haste = np.maximum(level.quick - 1e-6 - gap, 0) * (level.effort / level.quick)
    move = abs(after[..., _MIDDLE] - before[..., _MIDDLE])
    cost = move * (_TRAVEL * (haste + 0.5 * (gap < 1)))
    if haste.any():
        cost += (move > 12) * ((haste > 0) * _LEAP * (level.effort + haste))
        cost += (after[..., _SIZE] - 1) ** 2 * (_HASTE * haste)
        cost += abs(after[..., _SIZE] - before[..., _SIZE]) * (_FLICKER * haste)
    weight = before[..., _WEIGHT] * (gap < 3)
    jump = abs(came - before[..., _LINE])
    cost += ((jump == 12) | (jump == 24)) * (_BROKEN_LINE * weight) * after[..., _WEIGHT]
    left = np.minimum(before[..., _UNTIL] - now, 0.6)
    if left.max() > 0.01:
        stretch = np.maximum(after[..., _HIGH] - before[..., _LINE], before[..., _LINE] - after[..., _LOW])
        lets_go = (stretch > level.reach) | (level.holds == "nothing")
        price = (_LETTING_GO * level.effort) * weight * np.maximum(left, 0)
        cost += (lets_go & (after[..., _WEIGHT] == 0)) * price
    return np.asarray(cost * (after[..., _SIZE] > 0))


def _best_path(
    tones: Tones, worth: Worth, outline: Outline, grips: Grips, level: Level, progress: Progress
) -> Iterator[tuple[int, int]]:
    """Each frame with its grip, from the last back."""
    states: Floats = np.zeros((1, 2, 8))
    totals = np.zeros(1)
    states[..., _TIME] = -9
    # The voices that each hand should leave to the other, which had them last.
    taken = np.zeros((1, 2), np.uint64)
    recent: list[tuple[float, Ints]] = []
    trail = []
    used = np.flatnonzero(grips.members[:, 0] >= 0)
    for first in range(0, len(used), _BLOCK):
        frames = used[first : first + _BLOCK]
        block = _block(tones, worth, outline, grips, frames)
        # Those that are possible come first in no order, so only the empty places at the end can be cut.
        counts = GRIPS - (grips.score[frames] > IMPOSSIBLE / 2)[:, ::-1].argmax(1)
        for row, (frame, now, count) in enumerate(
            zip(frames.tolist(), tones.times[frames].tolist(), counts.tolist(), strict=True)
        ):
            hands, keys = block.hands[row, :count], block.keys[row, :count]
            costs = _costs(states[:, None], hands, block.came[row, :count], now, level)
            voices = block.voices[row, :count]
            costs += (taken[:, None] & voices != 0) * (
                _HANDING_OVER * (now - states[:, None, ::-1, _TIME] < 0.7)
            )
            scores = totals[:, None] - costs[..., 0] - costs[..., 1]
            recent = [entry for entry in recent[-3:] if now - entry[0] < FASTEST_REPEAT - 1e-6]
            for _, struck in recent:
                scores -= (struck[:, None] & keys != 0) * (_REPEAT * level.effort)
            origins, reached = scores.argmax(0), scores.max(0) + grips.score[frame, :count]
            best = (-reached).argsort()[:_BEAM]
            origins, totals = origins[best], reached[best]
            states = _moved(states[origins], hands[best])
            voices = voices[best]
            taken = taken[origins] & ~voices | voices[:, ::-1]
            recent = [*((time, struck[origins]) for time, struck in recent), (now, keys[best])]
            trail.append((frame, best.tolist(), origins.tolist()))
        progress(min(first + _BLOCK, len(used)) / len(used))
    way = 0
    for frame, chosen, ways in reversed(trail):
        yield frame, chosen[way]
        way = ways[way]


def _moved(states: Floats, hands: Floats) -> Floats:
    """A hand that strikes nothing stays, and one that strikes no bass or melody remembers the last."""
    np.copyto(states[..., :_LINE], hands[..., :_LINE], where=hands[..., _SIZE, None] > 0)
    np.copyto(states[..., _LINE:], hands[..., _LINE:], where=hands[..., _WEIGHT, None] > 0)
    return states


def searched(
    tones: Tones, worth: Worth, outline: Outline, grips: Grips, level: Level, progress: Progress
) -> tuple[list[Chord], list[Chord]]:
    """The chords of the left hand and of the right."""
    hands: tuple[list[Chord], list[Chord]] = [], []
    keys, owners = worth.candidates.key.tolist(), worth.candidates.tone.tolist()
    for frame, grip in _best_path(tones, worth, outline, grips, level, progress):
        members = grips.members[frame].tolist()
        for chords, bits in zip(hands, grips.sets[frame, grip].tolist(), strict=True):
            if chosen := [members[bit] for bit in range(bits.bit_length()) if bits >> bit & 1]:
                chords.append(
                    Chord(frame, [keys[index] for index in chosen], [owners[index] for index in chosen])
                )
    return hands[0][::-1], hands[1][::-1]

"""Following a player through a score, attack by attack, with the few best guesses at each.

A guess gains for each note that its step has, and pays for the others and for an unlikely pace. New
guesses start wherever the score has the next few notes, so a player may begin, leave and return anywhere.
The work grows with the length of the performance alone.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from math import exp, log
from typing import Any, NamedTuple

from .steps import Steps, motifs

OUTSIDE = -1
ONWARD, LEAP, SEARCHED = range(3)
_WRONG, _NEAR, _MISSED = 1.2, 0.5, 0.4
_SEARCH, _LEAVING = 12.0, 4.0
"""The cost of turning up at some place of the score, and of going on without it."""
_MARGIN, _LOCAL_MARGIN, _BEAM, _MOST_PLACES = _SEARCH + 5, 7.0, 16, 6
_PACE, _WORST_PACE, _JITTER, _ADAPTING = 1.0, 2.5, 0.05, 0.4
_SPREAD, _LINGERING = 0.12, 1.0
"""Seconds within which the notes of a step are struck, and the cost of taking longer."""

_Trail = tuple[Any, int, int, int]
_Guess = tuple[float, int, int, float, float, _Trail | None]
"""The gain so far, the step, its keys not yet heard, when it began, seconds a quarter, and the way here."""


class Found(NamedTuple):
    """Where one attack is in the score."""

    step: int
    keys: int
    """Those of its keys that belong to the step."""
    way: int
    """How it follows from the attack before: ONWARD, by a repeat sign or the like (LEAP), or SEARCHED."""


def follow(steps: Steps, chords: Sequence[int], times: Sequence[float]) -> tuple[list[Found], float]:
    """The place of each attack, given by its keys and its time in seconds, and the gain of that way."""
    starts = _starts(steps, chords)
    outside: tuple[float, _Trail | None] = (0.0, None)
    beam: list[_Guess] = []
    for index, (keys, time) in enumerate(zip(chords, times, strict=True)):
        reached = _advanced(steps, beam, keys, time)
        gain, step, _, _, pace, trail = beam[0] if beam else (-_SEARCH, 0, 0, 0.0, 0.0, None)
        if outside[0] > gain:
            gain, trail, pace = *outside, 0.0
        for place, cost in _entries(starts.get(index, ()), step, index):
            hit = keys & steps.keys[place]
            total = gain - cost + hit.bit_count() - _NEAR * (keys ^ hit).bit_count()
            if place not in reached or total > reached[place][0]:
                reached[place] = (
                    total,
                    place,
                    steps.keys[place] ^ hit,
                    time,
                    pace,
                    (trail, place, hit, SEARCHED),
                )
        if beam and beam[0][0] - _LEAVING > outside[0]:
            outside = (beam[0][0] - _LEAVING, beam[0][5])
        outside = (outside[0], (outside[1], OUTSIDE, 0, ONWARD))
        beam = _pruned(reached, outside[0])
    gain, link = (beam[0][0], beam[0][5]) if beam and beam[0][0] >= outside[0] else outside
    way = []
    while link:
        way.append(Found(*link[1:]))
        link = link[0]
    return way[::-1], gain


def _starts(steps: Steps, chords: Sequence[int]) -> dict[int, list[list[int]]]:
    """By attack, lists of the steps from which the score goes on as the performance does."""
    starts = defaultdict(list)
    for index, motif in motifs(chords):
        if places := steps.places.get(motif):
            starts[index].append(places)
    return starts


def _entries(lists: Sequence[list[int]], step: int, index: int) -> list[tuple[int, float]]:
    """Of many places, the first and those nearest to the best guess. Players mostly start at the start."""
    entries = [(0, _NEAR * index)] if index < _SEARCH / _NEAR else []
    for places in lists:
        if len(places) > _MOST_PLACES:
            first = max(bisect_left(places, step) - _MOST_PLACES // 2, 1)
            places = [places[0], *places[first : first + _MOST_PLACES - 1]]
        entries += ((place, _SEARCH + (1e-6 * abs(place - step) if place else -1)) for place in places)
    return entries


def _advanced(steps: Steps, beam: list[_Guess], keys: int, time: float) -> dict[int, _Guess]:
    """The best guess for each step that this attack can be part of."""
    reached: dict[int, _Guess] = {}
    free, near = steps.free, steps.near
    for gain, step, waiting, began, pace, trail in beam:
        elapsed = time - began
        hit = keys & waiting
        other = (keys ^ hit) & ~free[step]
        total = gain + hit.bit_count() - _NEAR * other.bit_count()
        total -= (_WRONG - _NEAR) * (other & ~near[step]).bit_count()
        if hit and elapsed > _SPREAD:
            total -= _LINGERING * min(elapsed / _SPREAD - 1, 1)
        if step not in reached or total > reached[step][0]:
            reached[step] = (total, step, waiting ^ hit, began, pace, (trail, step, hit, ONWARD))
        for to, wanted, quarters, cost, leaps in steps.moves(step):
            hit = keys & wanted
            if not hit and to != step + 1:
                continue
            # A hand that comes late has not missed its note.
            late = (keys ^ hit) & waiting
            other = (keys ^ hit ^ late) & ~(free[to] | free[step])
            total = gain - cost + hit.bit_count() - _NEAR * other.bit_count()
            total += _NEAR * late.bit_count() - _MISSED * (waiting ^ late).bit_count()
            if other:
                total -= (_WRONG - _NEAR) * (other & ~near[to]).bit_count()
            if to in reached and total <= reached[to][0]:
                continue
            if pace:
                surprise = log((elapsed + _JITTER) / (quarters * pace + _JITTER))
                total -= min(_PACE * surprise * surprise * (1 if surprise > 0 else 2), _WORST_PACE)
                new = pace * exp(_ADAPTING * surprise)
            else:
                new = max(elapsed, _JITTER) / quarters
            if to not in reached or total > reached[to][0]:
                reached[to] = (total, to, wanted ^ hit, time, new, (trail, to, hit, LEAP * leaps))
    return reached


def _pruned(reached: dict[int, _Guess], outside: float) -> list[_Guess]:
    """Best first. A guess far from the others may lag further behind, since it paid for the search."""
    ranked = sorted(reached.values(), key=lambda guess: -guess[0])
    floor = max(ranked[0][0], outside) - _MARGIN if ranked else 0
    kept: list[_Guess] = []
    leaders: list[_Guess] = []
    for guess in ranked:
        if guess[0] < floor or len(kept) == _BEAM:
            break
        for leader in leaders:
            if abs(leader[1] - guess[1]) <= 8:
                if guess[0] > leader[0] - _LOCAL_MARGIN:
                    kept.append(guess)
                break
        else:
            leaders.append(guess)
            kept.append(guess)
    return kept

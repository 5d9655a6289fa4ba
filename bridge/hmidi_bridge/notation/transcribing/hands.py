"""Which parts get two staves, and which of their notes go on each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from operator import attrgetter
from statistics import median

from ...model import Note, Part
from .instruments import instrument_of

_LOW, _HIGH = 55, 64
"""Notes below the first need a bass clef, and notes above the second a treble clef."""
_REACH = 16
_HAND_NAMES = r"(?i)\W*\b(?:right|left|upper|lower|[rl]\.? ?h|rechts|links|droite|gauche)\b(?: hand)?\W*"


def needs_two_staves(part: Part) -> bool:
    instrument = instrument_of(part)
    if not part.notes or part.percussion or instrument.staves == 1:
        return False
    keys = sorted(note.midi for note in part.notes)
    low, high = keys[len(keys) // 20], keys[-1 - len(keys) // 20]
    if _has_both_hands(part):
        return True
    chords = len(keys) - len({note.start for note in part.notes})
    is_wide = (low < _LOW - 2 and high > _HIGH + 7) or (high - low > 21 and 6 * chords > len(keys))
    return instrument.staves == 2 and is_wide


def _has_both_hands(part: Part) -> bool:
    low = {note.start for note in part.notes if note.midi < _LOW}
    high = {note.start for note in part.notes if note.midi > _HIGH}
    return len(low & high) * 20 > len(low | high)


def with_hands_joined(parts: Sequence[Part]) -> list[Part]:
    """Notation programs export a keyboard as a track for each staff."""

    def keyboard(indexed: tuple[int, Part]) -> object:
        index, part = indexed
        is_hand = part.notes and part.staves == 1 and not (part.notated or part.percussion)
        name = re.sub(_HAND_NAMES, "", part.name or parts[max(index - 1, 0)].name)
        return (name, part.program) if is_hand and instrument_of(part).staves == 2 else index

    result = []
    for key, found in groupby(enumerate(parts), keyboard):
        run = [part for _, part in found]
        if isinstance(key, tuple) and len(run) == 2 and _are_hands(*run):
            upper, lower = run
            notes = upper.notes + [replace(note, staff=2) for note in lower.notes]
            pedals = {mark[:3] for mark in upper.marks}
            marks = upper.marks + [mark for mark in lower.marks if mark[:3] not in pedals]
            by_start = attrgetter("start")
            run = [
                replace(upper, name=key[0], notes=sorted(notes, key=by_start), staves=2, marks=sorted(marks))
            ]
        result += run
    return result


def _are_hands(upper: Part, lower: Part) -> bool:
    right, left = (median(note.midi for note in part.notes) for part in (upper, lower))
    return right > left + 4 and left < _HIGH and not any(note.lyrics for note in upper.notes)


def with_hands(part: Part, upper_odds: Mapping[tuple[int, int], float]) -> Part:
    """Notes that start together are split at one point, which leaves each hand a chord that it can reach."""
    notes: list[Note] = []
    for _, together in groupby(part.notes, attrgetter("start")):
        found = sorted(together, key=attrgetter("midi"))
        chord = [note for note in found if not note.grace] or found
        costs = list(accumulate((upper_odds[note.start, note.midi] for note in chord), initial=0.0))
        for split in range(len(costs)):
            spans = (hand[-1].midi - hand[0].midi for hand in (chord[:split], chord[split:]) if hand)
            costs[split] += sum(2 + span / 12 for span in spans if span > _REACH)
        split = costs.index(min(costs))
        staves = {note.midi: 2 if index < split else 1 for index, note in enumerate(chord)}
        # A grace note goes with the note that it is nearest to.
        notes += (replace(n, staff=staves[min((abs(key - n.midi), key) for key in staves)[1]]) for n in found)
    return replace(part, notes=notes, staves=2)

"""Which parts get two staves, and which of their notes go on each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from operator import attrgetter
from statistics import median

from ...model import Note, Part
from .instruments import instrument_of

_LOW, _HIGH = 55, 64
"""Notes below the first need a bass clef, and notes above the second a treble clef."""
_REACH = 16
_GAP_ODDS, _VOICE_ODDS = 2.5, 1.5
"""What it is worth to close a gap in a line, and to save a hand a second voice."""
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
    """The odds are by start and MIDI number."""
    first = _split(part, upper_odds)
    odds = dict(upper_odds)
    for note in _gap_fillers(first.notes):
        odds[note.start, note.midi] += _GAP_ODDS if note.staff == 2 else -_GAP_ODDS
    return _split(part, odds)


def _gap_fillers(notes: Sequence[Note]) -> Iterator[Note]:
    """Notes of a hand that is busy anyway, which are just what a line of the other hand lacks."""
    starting: defaultdict[tuple[int, int], list[Note]] = defaultdict(list)
    ending: defaultdict[tuple[int, int], list[Note]] = defaultdict(list)
    for note in (note for note in notes if note.duration):
        starting[note.staff, note.start].append(note)
        ending[note.staff, note.start + note.duration].append(note)
    reach = {1: 0, 2: 0}
    for note in (note for note in notes if note.duration):
        other, end = 3 - note.staff, note.start + note.duration
        is_busy = reach[note.staff] > note.start or len(starting[note.staff, note.start]) > 1
        is_gap = reach[other] <= note.start and not starting[other, note.start]
        sides = (ending[other, note.start], starting[other, end])
        if (
            is_busy
            and is_gap
            and all(
                any(abs(n.midi - note.midi) <= 12 and n.duration == note.duration for n in side)
                for side in sides
            )
        ):
            yield note
        reach[note.staff] = max(reach[note.staff], end)


def _split(part: Part, upper_odds: Mapping[tuple[int, int], float]) -> Part:
    """Notes that start together are split at one point, which leaves each hand a chord that it can reach."""
    notes: list[Note] = []
    for _, together in groupby(part.notes, attrgetter("start")):
        found = sorted(together, key=attrgetter("midi"))
        chord = [note for note in found if not note.grace] or found
        costs = list(accumulate((upper_odds[note.start, note.midi] for note in chord), initial=0.0))
        for split in range(len(costs)):
            for hand in filter(None, (chord[:split], chord[split:])):
                span = hand[-1].midi - hand[0].midi
                costs[split] += (2 + span / 12) * (span > _REACH)
                costs[split] += _VOICE_ODDS * (len({note.duration for note in hand}) - 1)
        split = costs.index(min(costs))
        staves = {note.midi: 2 if index < split else 1 for index, note in enumerate(chord)}
        # A grace note goes with the note that it is nearest to.
        notes += (replace(n, staff=staves[min((abs(key - n.midi), key) for key in staves)[1]]) for n in found)
    return replace(part, notes=notes, staves=2)

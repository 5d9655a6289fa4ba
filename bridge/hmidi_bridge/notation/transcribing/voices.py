"""Voices for the notes of one staff: as few as can be, each a smooth line, with the first on top."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from ...model import Note

MOST_VOICES = 4
_RANKS = (3, 0, 2, 1)
"""The height of each voice: the second is the lowest, with the third and fourth between."""
_PRICES = (0, 0.3, 2.5, 9)
_BEAM, _HOPELESS = 8, 12
_CROSSING, _ALONE, _ENTRY, _OFF_BEAT, _SHARING, _RESTRUCK = 6, 0.8, 1.2, 2, 7, 100


class _Chord(NamedTuple):
    start: int
    end: int
    keys: frozenset[int]
    height: float


_Voices = tuple[_Chord | None, ...]
"""What each voice has last."""
_Trail = tuple[int, "_Trail"] | None


def with_voices(notes: list[Note], beats: Collection[int], first: int) -> list[Note]:
    """Numbered from `first`. A voice may get notes that overlap; they are written with ties."""
    groups: defaultdict[tuple[int, int], list[Note]] = defaultdict(list)
    for note in notes:
        if not note.grace:
            groups[note.start, note.start + note.duration].append(note)
    chords = [
        _Chord(start, end, frozenset(note.midi for note in group), sum(n.midi for n in group) / len(group))
        for (start, end), group in groups.items()
    ]
    chords.sort(key=lambda chord: (chord.start, -chord.height))
    voices = {chord[:2]: voice for chord, voice in zip(chords, _search(chords, beats), strict=True)}
    lent = _lent_notes(chords, voices, beats)
    at: defaultdict[int, list[_Chord]] = defaultdict(list)
    for chord in chords:
        at[chord.start].append(chord)
    result = []
    for note in notes:
        span = note.start, note.start + note.duration
        if note.grace and at[note.start]:
            span = min(at[note.start], key=lambda chord: min(abs(key - note.midi) for key in chord.keys))[:2]
        result.append(note.moved(note.start, note.duration))
        result[-1].voice = first + lent.get((*span, note.midi), voices.get(span, 0))
    return result


def _lent_notes(
    chords: list[_Chord], voices: dict[tuple[int, int], int], beats: Collection[int]
) -> dict[tuple[int, int, int], int]:
    """By start, end and key. Where two voices meet in a chord, each keeps a note and needs no rest."""
    spans = [sorted(span for span, own in voices.items() if own == voice) for voice in (0, 1)]
    lent = {}
    for start, end, keys, _ in chords if spans[1] else ():
        other = 1 - voices[start, end]
        if other < 0 or len(keys) < 2:
            continue
        index = bisect_left(spans[other], (start, 0))
        before = spans[other][index - 1][1] if index else -1
        after = spans[other][index][0] if index < len(spans[other]) else end + 1
        goes_on = (before == start and (start not in beats or after == end)) or (
            after == end and end not in beats
        )
        if before <= start and after >= end and goes_on:
            lent[start, end, min(keys) if other else max(keys)] = other
            spans[other].insert(index, (start, end))
    return lent


def _search(chords: list[_Chord], beats: Collection[int]) -> list[int]:
    reaches = accumulate((chord.end for chord in chords), max)
    overlaps = [reach > after.start for reach, after in zip(reaches, chords[1:], strict=False)]
    if not any(overlaps):
        return [0] * len(chords)
    ways: list[tuple[float, _Voices, _Trail]] = [(0, (None,) * MOST_VOICES, None)]
    for index, chord in enumerate(chords):
        # Away from any overlap one voice is enough, which saves most of the search.
        most = MOST_VOICES if any(overlaps[max(index - 2, 0) : index + 2]) else 1
        found: dict[_Voices, tuple[float, _Voices, _Trail]] = {}
        for total, voices, trail in ways:
            # A voice that has ended matters no more, so ways that differ only in such become one.
            voices = tuple(last if last and last.end >= chord.start else None for last in voices)
            for voice in range(min(most, 2 + MOST_VOICES - voices.count(None))):
                cost = total + _cost(chord, voice, voices, beats)
                after = (*voices[:voice], _joined(voices[voice], chord), *voices[voice + 1 :])
                if after not in found or cost < found[after][0]:
                    found[after] = cost, after, (voice, trail)
        ways = sorted(found.values(), key=itemgetter(0))[:_BEAM]
        ways = [way for way in ways if way[0] < ways[0][0] + _HOPELESS]
    result, trail = [], ways[0][2]
    while trail:
        result.append(trail[0])
        trail = trail[1]
    return result[::-1]


def _joined(last: _Chord | None, chord: _Chord) -> _Chord:
    if last is None or last.end <= chord.start:
        return chord
    return _Chord(chord.start, max(last.end, chord.end), last.keys | chord.keys, chord.height)


def _cost(chord: _Chord, voice: int, voices: _Voices, beats: Collection[int]) -> float:
    last, cost = voices[voice], _PRICES[voice]
    if last is None:
        cost += _ENTRY + _OFF_BEAT * (chord.start not in beats) * (1 if voice else 0.7)
    elif last.end > chord.start:
        # Ties suit notes that gather into a chord and end together.
        cost += _SHARING * (1 if last.end == chord.end else 3) + _RESTRUCK * bool(last.keys & chord.keys)
    else:
        cost += min(abs(chord.height - last.height) / 8, 2)
    for other, sounding in enumerate(voices):
        if other != voice and sounding and sounding.end > chord.start:
            cost += _CROSSING * ((chord.height - sounding.height) * (_RANKS[voice] - _RANKS[other]) < 0)
    leader = voices[0]
    return cost + _ALONE * (voice > 0 and not (leader and leader.end > chord.start))
